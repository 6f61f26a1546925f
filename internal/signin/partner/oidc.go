package partner

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

const wellKnown = "/.well-known/openid-configuration"

// A Provider is what discovery says about an OpenID provider.
type Provider struct {
	Issuer, Authorize, Token, JWKS string
	UserInfo                       string // may be empty
	SendsIssuer                    bool   // its answers have the iss parameter of RFC 9207

	capabilities capabilities
	cacheKey     string
}

// Providers caches discovery documents.
type Providers struct {
	cache Cache[Provider]
}

// Of returns an org's OpenID provider.
func (p *Providers) Of(c *pipeline.Call, org *scenario.Org) (Provider, error) {
	issuer, from := org.OIDC.Issuer, org.OIDC.DiscoveryURL
	if !org.OIDC.Given() {
		issuer = c.Site.URL(role.PartnerIdP)
	}
	switch {
	case isTemplate(issuer):
		return Provider{}, refusal.PartnerBadReply.Hint("The oidc.issuer of %s is %s, with a placeholder in it. %s",
			org.Key, issuer, useOwnTenant)
	case from == "" && strings.ContainsAny(issuer, "?#"):
		return Provider{}, refusal.PartnerBadReply.Hint("The oidc.issuer of %s is %s, but an issuer has no query. "+
			"Give the discovery document's whole URL as oidc.discoveryUrl instead.", org.Key, issuer)
	}
	issuer = strings.TrimSuffix(strings.TrimSuffix(issuer, wellKnown), "/")
	from = cmp.Or(from, issuer+wellKnown)
	key := issuer + " " + from
	provider, err := p.cache.Get(c, key, nil, func() (Provider, error) { return discover(c, issuer, from) })
	provider.cacheKey = key
	return provider, err
}

// useOwnTenant is the cure for an issuer that isTemplate.
const useOwnTenant = "Use the tenant's own URL, with its directory id in place of common, organizations or the " +
	"placeholder."

// isTemplate reports whether a name is that of Entra ID's endpoints for all tenants, with {tenantid} or {tenant} in it.
func isTemplate(name string) bool {
	name = strings.ToLower(name)
	return strings.Contains(name, "{tenant") || strings.Contains(name, "%7btenant")
}

// discover reads a discovery document. With no issuer to hold it against, it takes the document's word.
func discover(c *pipeline.Call, issuer, from string) (Provider, error) {
	reply, err := c.Client().Send(outbound.Request{Role: role.PartnerIdP, URL: from}.At(role.Discovery))
	if err != nil {
		return Provider{}, err
	}
	doc, err := readPublicDocument(reply)
	if err != nil {
		if reply.Status == http.StatusNotFound && from == issuer+wellKnown {
			refusal.From(err).Hint += " If discovery is not under the issuer, give its URL as oidc.discoveryUrl."
		}
		return Provider{}, err
	}
	if why := unusableDiscovery(doc, issuer); why != "" {
		return Provider{}, reply.Unusable(why)
	}
	return Provider{
		Issuer:       doc.Text("issuer"),
		Authorize:    doc.Text("authorization_endpoint"),
		Token:        doc.Text("token_endpoint"),
		JWKS:         doc.Text("jwks_uri"),
		UserInfo:     doc.Text("userinfo_endpoint"),
		SendsIssuer:  doc.Bool("authorization_response_iss_parameter_supported"),
		capabilities: capabilitiesIn(doc),
	}, nil
}

// unusableDiscovery returns the end of a sentence on why Spotnana cannot use a discovery document, or "".
func unusableDiscovery(doc schema.Doc, issuer string) (why string) {
	if oauthErr := ErrorIn(doc); oauthErr.Code != "" && !doc.Has("issuer") {
		return "it gives " + oauthErr.String() + "."
	}
	for _, name := range []string{"issuer", "authorization_endpoint", "token_endpoint", "jwks_uri"} {
		if !isWebURL(doc.Text(name)) {
			return fmt.Sprintf("its %s is %q. Discovery must give an absolute URL there.", name, doc.Text(name))
		}
	}
	switch named := doc.Text("issuer"); {
	case isTemplate(named):
		return fmt.Sprintf("it calls itself %s, so it is the document for all tenants, and no token has that issuer. "+
			"%s", named, useOwnTenant)
	case issuer != "" && strings.TrimSuffix(named, "/") != issuer:
		return fmt.Sprintf("it calls itself %s, and the scenario's issuer is %s. The two must be the same. "+
			"If it is the right provider, make that name the oidc.issuer, and this URL the oidc.discoveryUrl.",
			named, issuer)
	case lacks(doc.Texts("response_types_supported"), "code"):
		return "response_types_supported lacks code, which Spotnana uses. Turn on the authorization code flow."
	case lacks(doc.Texts("id_token_signing_alg_values_supported"), "RS256"):
		return "id_token_signing_alg_values_supported lacks RS256, which Spotnana verifies. " +
			"Give the provider an RSA key."
	}
	return ""
}

// Ready returns an org's OpenID provider for the start of a sign-in, or for a contract check. Unlike Of, it also
// checks the org's settings against the provider.
func (p *Providers) Ready(c *pipeline.Call, org *scenario.Org) (Provider, error) {
	provider, err := p.Of(c, org)
	if err != nil {
		return provider, err
	}
	provider.warnOfMismatches(c, org)
	err = RefuseEachIfStrict(c, provider.incompatibilities(org))
	if err != nil {
		p.cache.Forget(provider.cacheKey) // so that a mended document is seen
	}
	return provider, err
}

// IsNamed reports whether an iss claim or parameter names the provider.
func (p Provider) IsNamed(issuer string) bool {
	// Google documents both forms.
	return issuer == p.Issuer || p.Issuer == "https://accounts.google.com" && issuer == "accounts.google.com"
}
