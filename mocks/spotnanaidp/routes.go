// Package spotnanaidp plays Spotnana's identity provider. It checks passwords and
// OTPs, stands between the UI and a partner's IdP, and signs every Spotnana token.
package spotnanaidp

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
)

type idp struct {
	keys      partner.Keys
	providers partner.Providers
	entities  partner.Entities
}

// New returns the role.
func New() pipeline.Role {
	p := &idp{}
	credentials := func(secret string) *schema.Shape {
		return schema.Object(schema.Fields{
			"clientId!":  schema.Text(),
			"email!":     schema.Email(),
			secret + "!": schema.Text(),
			"orgId":      schema.Text(),
		})
	}
	return pipeline.Role{Name: role.SpotnanaIdP, Routes: []pipeline.Route{
		{On: "POST /internal/tokens", Internal: true, Issues: true, Handle: mintForServer},
		{On: "GET /internal/apps/{clientId}/keys", Internal: true, Handle: appKeys},

		{
			On: "POST /login", Fidelity: pipeline.Described, Issues: true,
			Summary: "Sign in with a password",
			JSON:    credentials("password"), Handle: pipeline.WithBody(login),
		}, {
			On: "POST /signup", Fidelity: pipeline.Described, Status: http.StatusAccepted,
			Summary: "Choose a new password, and get an OTP by mail",
			JSON:    credentials("password"), Handle: pipeline.WithBody(signUp),
		}, {
			On: "POST /confirm", Fidelity: pipeline.Described, Issues: true,
			Summary: "Confirm the new password with the OTP",
			JSON:    credentials("otp"), Handle: pipeline.WithBody(confirm),
		},

		{
			On:       "GET /oauth2/authorize",
			Endpoint: role.Authorize,
			Fidelity: pipeline.Ours,
			Status:   http.StatusFound,
			Summary:  "Start single sign-on",
			Query:    schema.TextsOf[authorization]("client_id", "redirect_uri"),
			Handle:   pipeline.WithQuery(p.authorize),
		}, {
			On: "GET /oauth2/idpresponse", Fidelity: pipeline.Ours, Status: http.StatusFound,
			Summary: "Where a partner's OpenID provider answers",
			Query:   schema.TextsOf[oidcAnswer](), Handle: pipeline.WithQuery(p.oidcResponse),
		}, {
			On: "POST /saml2/idpresponse", Fidelity: pipeline.Ours, Status: http.StatusFound,
			Summary: "Where a partner's SAML provider answers",
			Form:    schema.TextsOf[samlPost]("SAMLResponse"), Handle: pipeline.WithBody(p.samlResponse),
		}, {
			On: "GET /saml2/metadata", Endpoint: role.SAMLMetadata, Fidelity: pipeline.Ours,
			Summary: "Spotnana's SAML metadata",
			Handle:  samlMetadata,
		}, {
			On: "POST /oauth2/token", Endpoint: role.Token, Fidelity: pipeline.Described, Issues: true,
			Summary: "Redeem a code, renew a token, or get an app's token",
			Form:    schema.TextsOf[oauth.TokenRequest]("grant_type"), Handle: pipeline.WithBody(tokenEndpoint),
		},

		{
			On: "GET /oauth2/userinfo", Endpoint: role.UserInfo, Fidelity: pipeline.Ours,
			Summary: "Who a token is for",
			Handle:  userInfo,
		}, {
			On: "POST /oauth2/userinfo", Endpoint: role.UserInfo, Fidelity: pipeline.Ours,
			Summary: "The same, with the token in the header or in a form",
			Handle:  userInfo,
		}, {
			On: "GET /.well-known/jwks.json", Endpoint: role.JWKS, Fidelity: pipeline.Ours,
			Summary: "The keys that sign Spotnana's tokens",
			Handle:  oauth.JWKS(role.SpotnanaIdP),
		}, {
			On: "GET /.well-known/openid-configuration", Endpoint: role.Discovery, Fidelity: pipeline.Ours,
			Summary: "OpenID discovery",
			Handle:  discovery,
		}, {
			On: "GET /", Fidelity: pipeline.Ours,
			Summary: "A page with its URLs",
			Handle:  home,
		},
	}}
}
