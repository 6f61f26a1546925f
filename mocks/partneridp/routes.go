// Package partneridp plays a partner's identity provider, by OIDC and by SAML,
// and the third party of the machine-to-machine flow.
package partneridp

import (
	"net/http"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
)

type idp struct {
	entities partner.Entities
}

// New returns the role.
func New() pipeline.Role {
	p := &idp{}
	authorization := schema.TextsOf[authorization]("client_id", "redirect_uri")
	tokenRequest := schema.TextsOf[oauth.TokenRequest]("grant_type")
	inquiry := schema.TextsOf[tokenInquiry]("token")
	logout := schema.TextsOf[logoutRequest]()
	signOnMessage := schema.TextsOf[samlSignOnFields]("SAMLRequest")
	logoutMessage := schema.TextsOf[samlLogoutFields]()
	return pipeline.Role{Name: role.PartnerIdP, Routes: []pipeline.Route{
		{
			On: "GET /", Fidelity: pipeline.Ours,
			Summary: "A page with its URLs",
			Handle:  home,
		}, {
			On: "GET /.well-known/openid-configuration", Endpoint: role.Discovery, Fidelity: pipeline.Ours,
			Summary: "OpenID discovery",
			Handle:  discovery,
		}, {
			On: "GET /jwks", Endpoint: role.JWKS, Fidelity: pipeline.Ours,
			Summary: "Its signing keys",
			Handle:  oauth.JWKS(role.PartnerIdP),
		}, {
			On: "GET /authorize", Endpoint: role.Authorize, Fidelity: pipeline.Ours,
			Summary: "Sign in by OIDC",
			Query:   authorization, Handle: pipeline.WithQuery(authorize),
		}, {
			On: "POST /authorize", Endpoint: role.Authorize, Fidelity: pipeline.Ours, Status: http.StatusFound,
			Summary: "The same as a form, and the sign-in page's answer",
			Form:    authorization, Handle: pipeline.WithBody(authorize),
		}, {
			On: "POST /token", Endpoint: role.Token, Fidelity: pipeline.Ours, Issues: true,
			Summary: "Redeem a code or a refresh token",
			Form:    tokenRequest, JSON: tokenRequest, Handle: pipeline.WithBody(tokenEndpoint),
		}, {
			On: "GET /userinfo", Endpoint: role.UserInfo, Fidelity: pipeline.Ours,
			Summary: "Who a token is for",
			Handle:  userInfo,
		}, {
			On: "POST /userinfo", Endpoint: role.UserInfo, Fidelity: pipeline.Ours,
			Summary: "The same, with the token in the header or in a form",
			Handle:  userInfo,
		}, {
			On: "POST /revoke", Endpoint: role.Revocation, Fidelity: pipeline.Ours, Strict: true,
			Summary: "End an access token or a refresh token",
			Form:    inquiry, Handle: pipeline.WithBody(revoke),
		}, {
			On: "POST /introspect", Endpoint: role.Introspection, Fidelity: pipeline.Ours, Strict: true,
			Summary: "Whether a token is active, and what it stands for",
			Form:    inquiry, Handle: pipeline.WithBody(introspect),
		}, {
			On: "GET /logout", Endpoint: role.Logout, Fidelity: pipeline.Ours, Strict: true,
			Summary: "Sign out by OIDC",
			Query:   logout, Handle: pipeline.WithQuery(p.logout),
		}, {
			On: "POST /logout", Endpoint: role.Logout, Fidelity: pipeline.Ours, Strict: true,
			Summary: "The same as a form",
			Form:    logout, Handle: pipeline.WithBody(p.logout),
		},

		{
			On: "GET /saml/metadata", Endpoint: role.SAMLMetadata, Fidelity: pipeline.Ours,
			Summary: "Its SAML metadata",
			Handle:  samlMetadata,
		}, {
			On: "GET /saml/sso", Endpoint: role.SAMLSignOn, Fidelity: pipeline.Ours, Issues: true,
			Summary: "Sign in by SAML, Redirect binding",
			Query:   signOnMessage, Handle: pipeline.WithQuery(p.samlSignOn),
		}, {
			On: "POST /saml/sso", Endpoint: role.SAMLSignOn, Fidelity: pipeline.Ours, Issues: true,
			Summary: "Sign in by SAML, POST binding, and the sign-in page's answer",
			Form:    signOnMessage, Handle: pipeline.WithBody(p.samlSignOn),
		}, {
			// Not strict, since a service provider under development seldom has a key to sign its requests with.
			On: "GET /saml/slo", Endpoint: role.SAMLLogout, Fidelity: pipeline.Ours, Status: http.StatusFound,
			Summary: "Single logout by SAML, Redirect binding",
			Query:   logoutMessage, Handle: pipeline.WithQuery(p.samlLogout),
		}, {
			On: "POST /saml/slo", Endpoint: role.SAMLLogout, Fidelity: pipeline.Ours,
			Summary: "Single logout by SAML, POST binding",
			Form:    logoutMessage, Handle: pipeline.WithBody(p.samlLogout),
		},

		{
			On: "POST /m2m/callback", Endpoint: role.Callback, Fidelity: pipeline.Ours, Issues: true,
			Summary: "Vouch for a user, and fetch their Spotnana token",
			JSON:    schema.Object(schema.Fields{"email!": schema.Email()}), Handle: pipeline.WithBody(m2mCallback),
		},
	}}
}

// now returns the time by this role's own clock.
func now(c *pipeline.Call) time.Time { return c.Now().Add(c.Scenario.PartnerIdP.ClockSkew.D()) }
