package partneridp

import (
	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/sliceutil"
)

func discovery(c *pipeline.Call) error {
	const basic, post, none = "client_secret_basic", "client_secret_post", "none"
	methods := []string{post, none}
	switch c.Scenario.PartnerIdP.Accepts {
	case "any":
		methods = []string{basic, post, none}
	case "basic":
		methods = []string{basic, none}
	}
	base, browserBase := c.Site.URL(role.PartnerIdP), c.Site.Browser().URL(role.PartnerIdP)
	return oauth.Discovery(c, role.PartnerIdP, schema.Doc{
		"authorization_endpoint": browserBase + "/authorize",
		"end_session_endpoint":   browserBase + "/logout",
		"token_endpoint":         base + "/token",
		"userinfo_endpoint":      base + "/userinfo",
		"revocation_endpoint":    base + "/revoke",
		"introspection_endpoint": base + "/introspect",
		"jwks_uri":               base + "/jwks",

		"grant_types_supported": []string{"authorization_code", "refresh_token"},
		"scopes_supported":      servedScopes(),

		"token_endpoint_auth_methods_supported":         methods,
		"revocation_endpoint_auth_methods_supported":    []string{basic, post, none},
		"introspection_endpoint_auth_methods_supported": []string{basic, post},
	})
}

func samlMetadata(c *pipeline.Call) error {
	keys, err := c.Keys.All(role.PartnerIdP)
	if err != nil {
		return err
	}
	browserBase := c.Site.Browser().URL(role.PartnerIdP)
	descriptor := saml.IDPSSODescriptor{SingleSignOnServices: bothBindings(browserBase + "/saml/sso")}
	descriptor.SingleLogoutServices = bothBindings(browserBase + "/saml/slo")
	descriptor.ProtocolSupportEnumeration = partner.SAML2Protocol
	descriptor.NameIDFormats = nameIDFormats()
	for _, key := range keys {
		certificate, err := key.Certificate()
		if err != nil {
			return err
		}
		descriptor.KeyDescriptors = append(descriptor.KeyDescriptors, partner.SigningDescriptor(certificate))
	}
	return oauth.ServeMetadata(c, &saml.EntityDescriptor{
		EntityID:          partner.FakeIdPEntityID,
		IDPSSODescriptors: []saml.IDPSSODescriptor{descriptor},
	})
}

func home(c *pipeline.Call) error {
	base := c.Site.URL(role.PartnerIdP)
	clients := sliceutil.Map(scenario.Sorted(c.Scenario.PartnerIdP.Clients), func(client *scenario.Client) string {
		return client.ClientID
	})
	return oauth.Home{
		Name: "Partner identity provider",
		About: "It stands in for a company's own IdP, and signs in any address with no password. A sign-in starts " +
			"at the Spotnana UI, or at an app that your scenario registers under partner-idp.",
		Sections: []oauth.Section{
			{Title: "OpenID Connect", Facts: []oauth.Fact{
				{Name: "Issuer", Value: base},
				{Name: "Discovery", Value: base + "/.well-known/openid-configuration", Link: true},
				{Name: "Keys", Value: base + "/jwks", Link: true},
				{Name: "Clients", Value: suggest.List(clients)},
			}},
			{Title: "SAML", Facts: []oauth.Fact{
				{Name: "Entity id", Value: partner.FakeIdPEntityID},
				{Name: "Metadata", Value: base + "/saml/metadata", Link: true},
				{Name: "Sign-on", Value: base + "/saml/sso"},
				{Name: "Logout", Value: base + "/saml/slo"},
			}},
			{Title: "Try it", Facts: []oauth.Fact{
				{Name: "Spotnana UI", Value: c.Site.Browser().URL(role.SpotnanaUI), Link: true},
			}},
		},
	}.Serve(c)
}
