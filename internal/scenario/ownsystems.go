package scenario

import (
	"cmp"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// OwnEndpoint is an endpoint at which the user's own system stands in for a fake.
type OwnEndpoint struct {
	Role     string `json:"role"`
	Endpoint string `json:"endpoint"`
	What     string `json:"what"`
	URL      string `json:"url"`
}

// OwnEndpoints lists the endpoints of the user's own systems that the scenario names.
func (s *Scenario) OwnEndpoints() []OwnEndpoint {
	all := []OwnEndpoint{}
	add := func(owner, endpoint, what, url string) {
		if url != "" {
			all = append(all, OwnEndpoint{Role: owner, Endpoint: endpoint, What: what, URL: url})
		}
	}
	for _, tmc := range Sorted(s.World.TMCs) {
		add(role.PartnerServer, role.UserDetail, "user detail of "+tmc.Key, tmc.Partner.UserDetail.URL)
		add(role.PartnerServer, role.AuthCode, "authorization codes of "+tmc.Key, tmc.Partner.AuthCode.URL)
		add(role.PartnerServer, role.JWKS, "JWKS of "+tmc.Key, tmc.Partner.JWT.JWKSURL)
	}
	for _, org := range Sorted(s.World.Orgs) {
		add(role.PartnerIdP, role.Discovery, "OIDC of "+org.Key, cmp.Or(org.OIDC.Issuer, org.OIDC.DiscoveryURL))
		metadata := cmp.Or(org.SAML.MetadataURL, cmp.Or(org.SAML.MetadataFile, &File{}).Path)
		add(role.PartnerIdP, role.SAMLMetadata, "SAML of "+org.Key, metadata)
	}
	for _, app := range Sorted(s.World.Apps) {
		add(role.PartnerIdP, role.Callback, "callback of "+app.Key, app.CallbackURL)
		add(role.PartnerIdP, role.JWKS, "JWKS of "+app.Key, app.JWKSURL)
	}
	for _, hook := range Sorted(s.World.Webhooks) {
		add(role.PartnerServer, role.Webhook, "webhooks of "+hook.Key, hook.URL)
		add(role.PartnerServer, role.WebhookToken, "webhook tokens of "+hook.Key,
			cmp.Or(hook.OAuth, &WebhookOAuth{}).TokenURL)
	}
	return all
}

// warnOfOwnSystems says where a built-in scenario cannot act on the user's own systems.
func (v *validator) warnOfOwnSystems(root place) {
	builtIn := func(at place) bool { return at.given() && at.node.source.builtIn }
	for _, tmc := range Sorted(v.s.World.TMCs) {
		if at := root.in("world", "tmcs", tmc.Key, "partner", "subjectToken"); builtIn(at) {
			v.warnOfSwitch(tmc, at)
		}
	}
	for _, org := range Sorted(v.s.World.Orgs) {
		at := root.in("world", "orgs", org.Key, "oidc", "tokenRequest")
		if builtIn(at) && org.OIDC.Given() {
			v.warn(at.node.position, "this cannot change what the identity provider of %s takes. "+
				"It gets token requests as %s, and may refuse them.", org.Key, org.OIDC.TokenRequest)
		}
	}
	for i, rule := range v.s.PartnerServer.Rules {
		at, user := root.in(role.PartnerServer, "rules").item(i), v.s.World.Users[rule.When.User]
		aboutStandIn := user != nil && strings.HasPrefix(user.Key, standInPrefix)
		if builtIn(at) && aboutStandIn && v.s.ownKeys(role.PartnerServer) != nil {
			v.warn(at.node.position, "this rule is about a user who is not yours, so it cannot act on your subject "+
				"tokens, and its check is skipped. Copy it into your scenario, with a user of your own.")
		}
	}
	for i, check := range v.s.Checks {
		at := root.in("checks").item(i).in("rotateKey")
		if own := v.s.ownKeys(check.RotateKey); builtIn(at) && own != nil {
			v.warn(at.node.position, "this rotates the keys of the fake %s, and cannot act on yours: %s. "+
				"Rotate those yourself while the sandbox runs.", check.RotateKey, suggest.List(own))
		}
	}
}

// warnOfSwitch warns of a built-in scenario that is about another kind of subject token than the user's server has.
func (v *validator) warnOfSwitch(tmc *TMC, at place) {
	const instead = "While it is on, %s takes only the fake partner's subject tokens, and refuses yours."
	switch partner := tmc.Partner; {
	case partner.SubjectToken == "jwt" && partner.JWT.JWKSURL == "" && partner.UserDetail.URL != "":
		v.warn(at.node.position, "this is about subject tokens that are JWTs, and cannot act on your server, which "+
			"has a userDetail.url and no jwt.jwksUrl. "+instead, tmc.Key)
	case partner.SubjectToken == "userDetail" && partner.UserDetail.URL == "" && partner.JWT.JWKSURL != "":
		v.warn(at.node.position, "this is about a user-detail API, and cannot act on your server, which "+
			"has a jwt.jwksUrl and no userDetail.url. "+instead, tmc.Key)
	}
}

// ownKeys names the user's systems that sign in a role's place.
func (s *Scenario) ownKeys(owner string) (names []string) {
	for _, own := range s.OwnEndpoints() {
		signs := own.Endpoint == role.JWKS || own.Endpoint == role.Discovery || own.Endpoint == role.SAMLMetadata
		if own.Role == owner && signs {
			names = append(names, "the "+own.What)
		}
	}
	return names
}
