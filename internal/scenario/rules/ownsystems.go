package rules

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// This file has the part of the review that is about the user's own systems.

// ownRoutes lists the routes of the user's own systems in a role, and reports whether the scenario tells them all.
func ownRoutes(s *scenario.Scenario, owner string) (routes []Route, complete bool) {
	add := func(method, rawURL, endpoint string) {
		if u, err := url.Parse(rawURL); err == nil {
			path := cmp.Or(ReadPath(u.EscapedPath()), "/")
			routes = append(routes,
				Route{Method: method, Path: path, Endpoint: endpoint, Issues: endpoint == role.Callback})
		}
	}
	complete = true
	for _, own := range s.OwnEndpoints() {
		switch {
		case own.Role != owner:
		case own.Endpoint == role.Discovery, own.Endpoint == role.SAMLMetadata:
			complete = false // its endpoints come from that document
		case own.Endpoint == role.Callback, own.Endpoint == role.Webhook, own.Endpoint == role.WebhookToken:
			add(http.MethodPost, own.URL, own.Endpoint)
		default:
			add(http.MethodGet, own.URL, own.Endpoint)
		}
	}
	for _, check := range s.Checks {
		switch obtain := check.Obtain; {
		case obtain == nil || owner != role.PartnerServer:
		case check.UsesAuthCode():
			add(obtain.Method, obtain.URL, "")
		default:
			add(obtain.Method, obtain.URL, role.SubjectToken)
		}
	}
	return routes, complete
}

// explainOwnPath is for a path that is none of the user's own, unless the rule may well be there to serve it.
func explainOwnPath(own []Route, path string, serves bool) string {
	var paths []string
	for _, route := range own {
		paths = sliceutil.AppendNew(paths, route.Path)
	}
	limit := min(typoDistance, len(path)/3)
	isNear := func(other string) bool { return suggest.Distance(path, other, limit) <= limit }
	if paths == nil || serves && !slices.ContainsFunc(paths, isNear) {
		return ""
	}
	return fmt.Sprintf("Spotnana does not call your own systems at %s. %s", path, suggest.Choice(path, paths))
}

// explainOwnSystem is for a rule that would act on a fake, but cannot act on the user's system in its place.
func (v reviewer) explainOwnSystem(owner string, rule *scenario.Rule) string {
	if rule.Delivery != "" || owner != role.PartnerServer && owner != role.PartnerIdP {
		return ""
	}
	when, routes := rule.When, routesNamedBy(v.routes[owner], rule.When)
	if rule.Tampers() {
		if len(routes) == 0 { // the path is one of the user's own
			routes = routesNamedBy(v.routes[owner], scenario.When{Endpoint: when.Endpoint})
		}
		return v.explainCannotTamper(when, sliceutil.Filter(routes, func(r Route) bool { return r.Issues }))
	}
	if len(routes) == 0 || slices.ContainsFunc(routes, func(r Route) bool { return r.Endpoint != routes[0].Endpoint }) {
		return ""
	}
	endpoint := routes[0].Endpoint
	systems := v.ownSystemsAt(endpoint, when)
	if systems == nil {
		return ""
	}
	yours := suggest.List(systems)
	switch endpoint {
	case role.Authorize, role.SAMLSignOn:
		return fmt.Sprintf("a browser goes straight to %s, so this rule acts there only in a check. To fail a "+
			"sign-in in a browser too, use tamper, partner-idp.deny, or the endpoint token.", yours)
	case role.SubjectToken:
		return fmt.Sprintf("%s issues its tokens out of the sandbox's sight, so this rule acts there only on "+
			"a check's obtain. To fail the exchange, use the endpoint userDetail or jwks.", yours)
	case role.Logout, role.Revocation, role.Introspection, role.SAMLLogout:
		if idp := v.s.PartnerIdP; len(idp.Clients) == 1 && len(idp.SAML.ServiceProviders) == 0 {
			return fmt.Sprintf("Spotnana never calls %s at %s, and no app is registered at the fake, so this rule "+
				"never acts.", endpoint, yours)
		}
	}
	return ""
}

// explainCannotTamper is for a rule that cannot tamper with what the user's own systems issue in these routes' place.
func (v reviewer) explainCannotTamper(when scenario.When, issuing []Route) string {
	for _, route := range issuing {
		if opaque := v.servers(when, isOpaque); route.Endpoint == role.SubjectToken && opaque != nil {
			return fmt.Sprintf("the tokens of %s are opaque to Spotnana, so this rule cannot alter them. To have one "+
				"refused, use when: {endpoint: userDetail} and respond: {status: 401}.", suggest.List(opaque))
		}
		if yours, key := v.ownSystemsAt(route.Endpoint, when), unobservable(when); yours != nil && key != "" {
			return fmt.Sprintf("the sandbox sees only what %s issues, and not the request for it, so with "+
				"when.%s this rule cannot act there. Match by endpoint, path, user, client or state.",
				suggest.List(yours), key)
		}
	}
	return ""
}

// unobservable names a condition that cannot hold for a token which the user's own system has issued, or returns "".
func unobservable(when scenario.When) string {
	switch {
	case wantsAny(when.Header):
		return "header"
	case wantsAny(when.Query):
		return "query"
	case wantsAny(when.Body.Fields) || when.Body.Text != nil:
		return "body"
	case when.Method != "" && when.Method != http.MethodPost:
		return "method"
	}
	return ""
}

func wantsAny(wants map[string]scenario.Wanted) bool {
	return slices.ContainsFunc(scenario.Sorted(wants), func(w scenario.Wanted) bool { return w.Values != nil })
}

func isOpaque(partner scenario.Partner) bool {
	return partner.OwnSubjectTokens() && partner.SubjectToken != "jwt"
}

// ownSystemsAt names the user's systems that serve an endpoint in a fake's place, for the user and client of a rule.
func (v reviewer) ownSystemsAt(endpoint string, when scenario.When) (names []string) {
	switch endpoint {
	case role.SubjectToken:
		return v.servers(when, scenario.Partner.OwnSubjectTokens)
	case role.Authorize, role.Token, role.Logout, role.Revocation, role.Introspection:
		return v.providers(when, func(org *scenario.Org) bool {
			return org.Login == scenario.LoginOIDC && org.OIDC.Given() && isFor(when, org.OIDC.ClientID)
		})
	case role.SAMLSignOn, role.SAMLLogout:
		return v.providers(when, func(org *scenario.Org) bool {
			return org.Login == scenario.LoginSAML && org.SAML.Given() && isFor(when, scenario.SpotnanaEntityID)
		})
	case role.Callback:
		for _, app := range scenario.Sorted(v.s.World.Apps) {
			if app.CallbackURL != "" && isFor(when, app.ClientID) {
				names = append(names, "the callback of "+app.Key)
			}
		}
	}
	return names
}

func isFor(when scenario.When, client string) bool {
	return when.ClientID == "" || textWildcard(when.ClientID)(client)
}

func (v reviewer) servers(when scenario.When, suits func(scenario.Partner) bool) (names []string) {
	user := v.s.User(when.User)
	for _, tmc := range scenario.Sorted(v.s.World.TMCs) {
		if suits(tmc.Partner) && (user == nil || v.s.World.TMCOf(user) == tmc) {
			names = append(names, "the server of "+tmc.Key)
		}
	}
	return names
}

func (v reviewer) providers(when scenario.When, suits func(*scenario.Org) bool) (names []string) {
	user := v.s.User(when.User)
	for _, org := range scenario.Sorted(v.s.World.Orgs) {
		if suits(org) && (user == nil || user.Org == org.Key) {
			names = append(names, "the identity provider of "+org.Key)
		}
	}
	return names
}
