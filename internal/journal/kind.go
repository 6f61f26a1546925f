package journal

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
)

// KindByOrg is the kind of a sign-in that was refused before it showed its method. The user's org decides the
// method, so the control API looks it up there.
const KindByOrg = "sign-in"

// A handler names its flow's kind. These are the kinds for when a rule or the rate limit answers in its place.
var kindsByPath = []struct{ role, pathStart, kind string }{
	{role.SpotnanaServer, "/v2/auth/oauth2-token", "api"},
	{role.SpotnanaServer, "/get-auth-token", "api-legacy"},
	{role.SpotnanaServer, "/v2/auth/config", KindByOrg},
	{role.SpotnanaServer, "/v2/auth/token/companies/", "auth-code"},
	{role.SpotnanaServer, "/v2/auth/m2m/", "m2m"},
	{role.SpotnanaIdP, "/login", "password"},
	{role.SpotnanaIdP, "/signup", "signup"},
	{role.SpotnanaIdP, "/confirm", "signup"},
	{role.SpotnanaIdP, "/oauth2/authorize", KindByOrg},
	{role.SpotnanaUI, "/auth/code", "auth-code"},
	{role.PartnerServer, "/v1/spotnana-tokens", "iframe"},
	{role.PartnerServer, "/v1/auth-codes", "auth-code"},
	{role.PartnerServer, "/v1/m2m-token", "m2m"},
	{role.PartnerIdP, "/authorize", "oidc"},
	{role.PartnerIdP, "/saml/sso", "saml"},
	{role.PartnerIdP, "/m2m/callback", "m2m"},
}

// kindOf returns the kind of a flow: the first that a hop shows, or else the first that is presumed.
func kindOf(hops []Entry) string {
	presumed := ""
	for _, hop := range hops {
		if hop.isForWebhook() {
			return "webhook"
		}
		if hop.Kind != "" {
			return hop.Kind
		}
		presumed = cmp.Or(presumed, hop.presumedKind)
	}
	return cmp.Or(presumed, "other")
}

// presumeKind returns the kind of flow that a request was meant for, if its handler may not have run.
func (e *Entry) presumeKind() string {
	if e.Reason != string(refusal.Scripted) && e.Reason != string(refusal.RateLimited) {
		return ""
	}
	_, rawQuery, _ := strings.Cut(e.URL, "?")
	query, _ := url.ParseQuery(rawQuery) // what is well formed in it still counts
	switch {
	case e.Role == role.SpotnanaUI && query.Has("idp"),
		e.Endpoint == role.Token && e.Role == role.SpotnanaServer && strings.Contains(e.Request.Body, "token-exchange"):
		return "iframe"
	case e.Endpoint == role.SubjectToken && slices.Contains([]string{"iframe", "auth-code"}, query.Get("for")):
		return query.Get("for") // the fake partner's login serves both, so its callers say which
	}
	for _, known := range kindsByPath {
		if e.Role == known.role && strings.HasPrefix(e.Path, known.pathStart) {
			return known.kind
		}
	}
	return ""
}
