package spotnanaidp

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/sliceutil"
)

// userAttributes are what an identity provider says about a user: the texts of each claim or attribute.
type userAttributes map[string][]string

func attributesOfClaims(claims schema.Doc) userAttributes {
	attributes := userAttributes{}
	for name, value := range claims {
		values, isList := value.([]any)
		if !isList {
			values = []any{value}
		}
		attributes[name] = nil
		for _, value := range values {
			text, _ := value.(string)
			attributes.add(name, text)
		}
	}
	return attributes
}

func (a userAttributes) add(name, text string) {
	text = strings.TrimSpace(text)
	if text != "" {
		a[name] = append(a[name], text)
	}
}

func (a userAttributes) addresses(name string) []string {
	return sliceutil.Filter(a[name], schema.IsEmail)
}

// emailUnder returns the address under name, or "". Of several it takes the one that the user typed, or else the first.
func (a userAttributes) emailUnder(name, typed string) string {
	found := a.addresses(name)
	isTyped := func(one string) bool { return scenario.FoldEmail(one) == scenario.FoldEmail(typed) }
	if email, ok := sliceutil.Find(found, isTyped); ok {
		return email
	}
	return cmp.Or(found...)
}

// chooseEmail is emailUnder, with a warning if it had to choose among several addresses.
func (a userAttributes) chooseEmail(c *pipeline.Call, name, typed string) string {
	email := a.emailUnder(name, typed)
	if found := a.addresses(name); len(found) > 1 && scenario.FoldEmail(email) != scenario.FoldEmail(typed) {
		c.Warn(refusal.ClaimMismatch.Hint("%s has the addresses %s, and none is %s, which the user typed. "+
			"The first is taken.", name, suggest.List(found), typed))
	}
	return email
}

func (a userAttributes) names() []string { return slices.Sorted(maps.Keys(a)) }

// hintAtOtherName returns a sentence that suggests, for the org's setting, an attribute that has an address, or "".
func (a userAttributes) hintAtOtherName(setting string) string {
	for _, name := range a.names() {
		if len(a.addresses(name)) > 0 {
			return fmt.Sprintf("There is an address in %s: to read that, make it the org's %s.", name, setting)
		}
	}
	return ""
}

// findEmail returns the address in an ID token, or if that has none, the one at userinfo.
func (s oidcSignIn) findEmail(id token.Verified, accessToken string) (string, error) {
	attributes, claim := attributesOfClaims(id.Claims), s.org.OIDC.EmailClaim
	if email := s.addressIn("The ID token", id.Claims); email != "" {
		return email, nil
	}
	cure := attributes.hintAtOtherName("oidc.emailClaim")
	if id.Claims[claim] != nil {
		cure = cmp.Or(cure, "Send the address there, or change the org's oidc.emailClaim.")
		return "", refusal.ClaimMismatch.Hint("The ID token has %s %s, which is no email address. %s",
			claim, id.Quote(claim), cure)
	}
	email, whyNot := s.emailAtUserInfo(id, accessToken)
	if email != "" {
		s.c.Warn(refusal.ClaimMismatch.Hint("The ID token has no %s, so it was read from userinfo, as OIDC Core 5.4 "+
			"allows. Spotnana may not do so. Have the provider put it into the ID token too.", claim))
		return email, nil
	}
	cure = cmp.Or(cure, "Add it, or change the org's oidc.emailClaim, or its oidc.scopes.")
	return "", refusal.ClaimMismatch.Hint("The ID token has the claims %s, but no %s. %s%s",
		suggest.List(attributes.names()), claim, cure, whyNot)
}

// addressIn returns the address among claims, or "". source names them in a warning.
func (s oidcSignIn) addressIn(source string, claims schema.Doc) string {
	claim, verified := s.org.OIDC.EmailClaim, claims["email_verified"]
	email := attributesOfClaims(claims).chooseEmail(s.c, claim, s.pending.Email)
	if email != "" && claim == "email" && (verified == false || verified == "false") {
		s.c.Warn(refusal.ClaimMismatch.Hint("%s has email_verified false for %s. "+
			"It is taken here, but Spotnana may not take it. Verify the address at the provider.", source, email))
	}
	return email
}

// emailAtUserInfo asks the provider for the user's claims. Without an address, it may give a sentence on why not.
func (s oidcSignIn) emailAtUserInfo(id token.Verified, accessToken string) (email, whyNot string) {
	if s.provider.UserInfo == "" || accessToken == "" {
		return "", ""
	}
	out := outbound.Request{Role: role.PartnerIdP, URL: s.provider.UserInfo}.At(role.UserInfo)
	reply, err := s.c.Client().Send(out.WithBearer(accessToken))
	if err == nil && reply.Status == http.StatusNotFound {
		return "", ""
	}
	var claims schema.Doc
	if err == nil {
		claims, err = reply.Object()
	}
	switch {
	case err != nil:
		return "", " Asking userinfo failed: " + refusal.From(err).Hint
	case claims.Text("sub") != id.Claims.Text("sub"):
		return "", fmt.Sprintf(" What userinfo gives must not be used, since its sub is %s, and the ID token's is %s "+
			"(OIDC Core 5.3.2).", partner.Quote(claims.Text("sub")), id.Quote("sub"))
	}
	return s.addressIn("Userinfo", claims), " Userinfo has none either."
}

// attributesOfAssertion returns an assertion's attributes by name. A friendly name counts if it is the wanted one.
func attributesOfAssertion(assertion *saml.Assertion, wanted string) userAttributes {
	attributes := userAttributes{}
	for _, statement := range assertion.AttributeStatements {
		for _, attribute := range statement.Attributes {
			name := attribute.Name
			if attribute.FriendlyName == wanted {
				name = wanted
			}
			if _, seen := attributes[name]; !seen {
				attributes[name] = nil
			}
			for _, value := range attribute.Values {
				attributes.add(name, value.Value)
			}
		}
	}
	return attributes
}

func emailInAssertion(c *pipeline.Call, attributes userAttributes, attribute, typed string) (string, error) {
	if email := attributes.chooseEmail(c, attribute, typed); email != "" {
		return email, nil
	}
	cure := cmp.Or(attributes.hintAtOtherName("saml.emailAttribute"), "Send the address in it, or change the org's "+
		"saml.emailAttribute.")
	values, given := attributes[attribute]
	switch {
	case len(attributes) == 0:
		return "", refusal.ClaimMismatch.Hint("The assertion has no attributes, and its NameID is not read. "+
			"Send the address in the attribute %s.", attribute)
	case !given:
		return "", refusal.ClaimMismatch.Hint("The assertion has the attributes %s, not %s. %s",
			suggest.List(attributes.names()), attribute, cure)
	case values == nil:
		return "", refusal.ClaimMismatch.Hint("The assertion has the attribute %s, but with no value. "+
			"Check that the user has an address at the identity provider. %s", attribute, cure)
	default:
		return "", refusal.ClaimMismatch.Hint("The assertion's attribute %s is %s, which is no email address. %s",
			attribute, partner.Quote(values[0]), cure)
	}
}
