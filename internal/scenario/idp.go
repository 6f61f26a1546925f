package scenario

import "cmp"

// OIDC is how Spotnana IdP reaches an org's OpenID provider.
type OIDC struct {
	Issuer       string   `json:"issuer,omitempty" is:"url" doc:"The issuer URL, under which discovery is served."`
	DiscoveryURL string   `json:"discoveryUrl,omitempty" is:"url" doc:"The discovery document's whole URL, if it is not under the issuer or needs a query."`
	ClientID     string   `json:"clientId" default:"spotnana" doc:"Spotnana's client id there."`
	ClientSecret string   `json:"clientSecret" default:"sandbox-oidc-secret" doc:"Spotnana's client secret there."`
	TokenRequest string   `json:"tokenRequest" default:"form" enum:"form,json,basic" doc:"For json and basic, the Spotnana server translates the token request."`
	Scopes       []string `json:"scopes" default:"openid email profile" doc:"The scopes to ask for."`
	EmailClaim   string   `json:"emailClaim" default:"email" doc:"The ID token's claim with the email address, or with a list of them."`
}

// Given reports whether the scenario names a provider of the user's own.
func (o OIDC) Given() bool { return o.Issuer != "" || o.DiscoveryURL != "" }

// SAML is how Spotnana IdP reaches an org's SAML identity provider.
type SAML struct {
	Metadata
	EmailAttribute string `json:"emailAttribute" default:"email" doc:"The attribute with the email address."`
}

// PartnerIdP holds the settings of the role partner-idp.
type PartnerIdP struct {
	Script
	Signer
	AutoLogin bool               `json:"autoLogin" doc:"Skip the sign-in page when the request has a login_hint."`
	Deny      []string           `json:"deny,omitempty" doc:"Addresses that it, or your own IdP, refuses to sign in. * stands for any text."`
	Accepts   string             `json:"accepts" default:"any" enum:"any,form,json,basic" doc:"How a token request may come. any is form or basic."`
	TokenTTL  Duration           `json:"tokenTTL" default:"1h" is:"lifetime" doc:"How long its tokens last."`
	ClockSkew Duration           `json:"clockSkew" doc:"How far this role's clock is ahead; negative for behind."`
	Clients   map[string]*Client `json:"clients,omitempty" doc:"OIDC clients. Spotnana's own is always there."`
	SAML      PartnerSAML        `json:"saml" doc:"The SAML side."`
}

// A Client is registered at the fake partner IdP.
type Client struct {
	ClientID     string   `json:"clientId" doc:"The key, unless given."`
	ClientSecret string   `json:"clientSecret,omitempty" doc:"Leave it out for a public client, which must use PKCE."`
	RedirectURIs []string `json:"redirectUris,omitempty" is:"uri" doc:"Where codes may be sent. They must match exactly."`

	PostLogoutRedirectURIs []string `json:"postLogoutRedirectUris,omitempty" is:"uri" doc:"Where the browser may be sent after logout. They must match exactly."`
}

// PartnerSAML holds the fake partner IdP's SAML settings.
type PartnerSAML struct {
	SignResponse     bool                        `json:"signResponse" default:"true" doc:"Sign the response."`
	SignAssertion    bool                        `json:"signAssertion" default:"true" doc:"Sign the assertion."`
	ServiceProviders map[string]*ServiceProvider `json:"serviceProviders,omitempty" doc:"Service providers besides Spotnana IdP."`
}

// A ServiceProvider is registered at the fake partner IdP, by metadata or by hand.
type ServiceProvider struct {
	Metadata
	EntityID string `json:"entityId,omitempty" doc:"Its entity id, if there is no metadata."`
	ACSURL   string `json:"acsUrl,omitempty" is:"url" doc:"Where responses are posted, if there is no metadata."`
	SLOURL   string `json:"sloUrl,omitempty" is:"url" doc:"Where logout messages are sent, if no metadata says so."`
}

// Metadata says where a SAML party's metadata is.
type Metadata struct {
	MetadataURL  string `json:"metadataUrl,omitempty" is:"url" doc:"Where its metadata is served."`
	MetadataFile *File  `json:"metadataFile,omitempty" doc:"A file with its metadata."`
}

// Given reports whether the scenario names any metadata.
func (m Metadata) Given() bool { return m.MetadataURL != "" || m.MetadataFile != nil }

func (v *validator) checkSSO(org *Org, at place) {
	v.checkMetadata(org.SAML.Metadata, at.in("saml"))
	if !at.in("login").given() && (org.OIDC.Given() || org.SAML.Given()) {
		v.fault(at,
			"this org has an identity provider, but does not say that it is used. Add login: oidc, or login: saml")
	}
}

func (v *validator) checkMetadata(m Metadata, at place) {
	if m.MetadataURL != "" && m.MetadataFile != nil {
		v.fault(at.in("metadataFile"),
			"metadataUrl and metadataFile are both given. Keep one, or set the other to null")
	}
	if m.MetadataFile != nil {
		m.MetadataFile.Data = DecodeText(m.MetadataFile.Data)
	}
}

func (v *validator) checkPartnerIdP(at place) {
	idp, taken := &v.s.PartnerIdP, uniqueValues{}
	eachEntry(idp.Clients, at.in("clients"), func(key string, client *Client, at place) {
		client.ClientID = cmp.Or(client.ClientID, key)
		if key != SpotnanaClient && len(client.RedirectURIs) == 0 && !at.faulty {
			v.fault(at, "the client %s has no redirectUris, so nobody could sign in to it. Add one", key)
		}
		taken.claim(v, at, "clientId", client.ClientID, key)
	})
	if idp.Clients == nil {
		idp.Clients = map[string]*Client{}
	}
	spotnana := cmp.Or(idp.Clients[SpotnanaClient], &Client{ClientID: SpotnanaClient})
	spotnana.ClientSecret = cmp.Or(spotnana.ClientSecret, spotnanaSecret)
	idp.Clients[SpotnanaClient] = spotnana
	providers := at.in("saml", "serviceProviders")
	eachEntry(idp.SAML.ServiceProviders, providers, func(_ string, sp *ServiceProvider, at place) {
		v.checkMetadata(sp.Metadata, at)
		if !sp.Given() {
			v.require(at, "entityId", "acsUrl")
		}
	})
}
