package partner

import (
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// The ways to send a client's secret.
const (
	secretInForm   = "client_secret_post"
	secretInHeader = "client_secret_basic"
)

// capabilities are what a discovery document says of the requests that its provider takes. A list is nil if the
// document leaves it out.
type capabilities struct {
	authMethods, challengeMethods, grants, modes, scopes []string
	wantsPushed, wantsSigned                             bool
}

func capabilitiesIn(doc schema.Doc) capabilities {
	return capabilities{
		authMethods:      doc.Texts("token_endpoint_auth_methods_supported"),
		challengeMethods: doc.Texts("code_challenge_methods_supported"),
		grants:           doc.Texts("grant_types_supported"),
		modes:            doc.Texts("response_modes_supported"),
		scopes:           doc.Texts("scopes_supported"),
		wantsPushed:      doc.Bool("require_pushed_authorization_requests"),
		wantsSigned:      doc.Bool("require_signed_request_object"),
	}
}

// lacks reports whether a provider has a list, and leaves wanted out of it.
func lacks(offered []string, wanted string) bool {
	return offered != nil && !slices.Contains(offered, wanted)
}

func (caps capabilities) takesNoSecret() bool {
	return lacks(caps.authMethods, secretInForm) && lacks(caps.authMethods, secretInHeader)
}

// SecretMismatch says why, by its discovery, the provider does not take the secret as an org sends it, or returns "".
func (p Provider) SecretMismatch(org *scenario.Org) string {
	method, other := secretInForm, "basic"
	if org.OIDC.TokenRequest == "basic" {
		method, other = secretInHeader, "form"
	}
	listed := fmt.Sprintf("%s lists only %s in token_endpoint_auth_methods_supported",
		p.Issuer, suggest.List(p.capabilities.authMethods))
	switch {
	case p.capabilities.takesNoSecret():
		return fmt.Sprintf("%s, and Spotnana has only a secret. Allow %s or %s there.",
			listed, secretInForm, secretInHeader)
	case lacks(p.capabilities.authMethods, method):
		return fmt.Sprintf("%s, but the oidc.tokenRequest of %s is %s, which is %s. Use %s.",
			listed, org.Key, org.OIDC.TokenRequest, method, other)
	}
	return ""
}

// warnOfMismatches warns of what an org uses and discovery does not list. It refuses nothing, since providers often
// take more than these lists say.
func (p Provider) warnOfMismatches(c *pipeline.Call, org *scenario.Org) {
	if why := p.SecretMismatch(org); why != "" && !p.capabilities.takesNoSecret() {
		c.Warn(refusal.PartnerRefused.Hint("%s", why))
	}
	if lacks(p.capabilities.challengeMethods, "S256") {
		c.Warn(refusal.PartnerRefused.Hint("Spotnana sends a PKCE challenge with S256, but %s lists only %s. "+
			"Turn S256 on there.", p.Issuer, suggest.List(p.capabilities.challengeMethods)))
	}
	isUnlisted := func(scope string) bool { return lacks(p.capabilities.scopes, scope) }
	if unlisted := sliceutil.Filter(scopesOf(org), isUnlisted); len(unlisted) > 0 {
		c.Warn(refusal.PartnerRefused.Hint("Spotnana asks for %s, but %s lists only %s in scopes_supported. "+
			"If it refuses the others, change the oidc.scopes of %s.",
			suggest.List(unlisted), p.Issuer, suggest.List(p.capabilities.scopes), org.Key))
	}
}

// scopesOf returns an org's scopes one by one, though an item of its list may hold several.
func scopesOf(org *scenario.Org) []string { return strings.Fields(strings.Join(org.OIDC.Scopes, " ")) }

// incompatibilities lists what rules out a sign-in, if the provider keeps to its word and to the standards.
func (p Provider) incompatibilities(org *scenario.Org) (found []*refusal.Refusal) {
	conflict := func(format string, args ...any) {
		problem := fmt.Sprintf(format, args...)
		found = append(found, refusal.PartnerRefused.Hint("The discovery of %s %s", p.Issuer, problem))
	}
	if p.capabilities.wantsPushed {
		conflict("has require_pushed_authorization_requests, but Spotnana sends its request through the browser. " +
			"Make pushed requests optional there (RFC 9126).")
	}
	if p.capabilities.wantsSigned {
		conflict("has require_signed_request_object, but Spotnana sends plain parameters. " +
			"Make request objects optional there (RFC 9101).")
	}
	if lacks(p.capabilities.grants, "authorization_code") {
		conflict("has only %s in grant_types_supported. Turn on authorization_code, which Spotnana uses.",
			suggest.List(p.capabilities.grants))
	}
	if lacks(p.capabilities.modes, "query") {
		conflict("has only %s in response_modes_supported. Turn on query, where Spotnana reads the answer.",
			suggest.List(p.capabilities.modes))
	}
	if p.capabilities.takesNoSecret() {
		found = append(found, refusal.PartnerRefused.Hint("%s", p.SecretMismatch(org)))
	}
	if scopes := scopesOf(org); !slices.Contains(scopes, "openid") {
		found = append(found, refusal.InvalidRequest.Hint("The oidc.scopes of %s are %q. Add openid, without which a "+
			"provider owes no ID token (OIDC Core 3.1.2.1).", org.Key, strings.Join(scopes, " ")))
	}
	return found
}
