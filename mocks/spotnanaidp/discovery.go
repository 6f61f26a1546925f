package spotnanaidp

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
)

func discovery(c *pipeline.Call) error {
	base := c.Site.URL(role.SpotnanaIdP)
	return oauth.Discovery(c, role.SpotnanaIdP, schema.Doc{
		"authorization_endpoint": c.Site.Browser().URL(role.SpotnanaIdP) + "/oauth2/authorize",
		"token_endpoint":         base + "/oauth2/token",
		"userinfo_endpoint":      base + "/oauth2/userinfo",
		"jwks_uri":               base + "/.well-known/jwks.json",
		"grant_types_supported":  []string{"authorization_code", "refresh_token", "client_credentials"},

		"token_endpoint_auth_methods_supported": []string{"client_secret_post", "client_secret_basic", "none"},
	})
}

func home(c *pipeline.Call) error {
	base := c.Site.URL(role.SpotnanaIdP)
	return oauth.Home{
		Name: "Spotnana identity provider",
		About: "It checks passwords, passes single sign-on on to an org's own IdP, and signs every Spotnana token. " +
			"It has no sign-in page of its own: a sign-in starts at the Spotnana UI.",
		Sections: []oauth.Section{
			{Title: "To register at your IdP", Facts: []oauth.Fact{
				{Name: "Redirect URI", Value: redirectURI(c)},
				{Name: "Entity id", Value: scenario.SpotnanaEntityID},
				{Name: "Consumer", Value: acsURL(c)},
				{Name: "Metadata", Value: base + "/saml2/metadata", Link: true},
			}},
			{Title: "To verify its tokens", Facts: []oauth.Fact{
				{Name: "Issuer", Value: base},
				{Name: "Discovery", Value: base + "/.well-known/openid-configuration", Link: true},
				{Name: "Keys", Value: base + "/.well-known/jwks.json", Link: true},
			}},
			{Title: "Try it", Facts: []oauth.Fact{
				{Name: "Spotnana UI", Value: c.Site.Browser().URL(role.SpotnanaUI), Link: true},
			}},
		},
	}.Serve(c)
}
