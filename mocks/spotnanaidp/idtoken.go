package spotnanaidp

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
)

// verifyIDToken checks the ID token like any partner's JWT, and applies the scenario's effects to it.
func (s oidcSignIn) verifyIDToken(
	raw string, keys token.Source, effects *partner.ScenarioEffects,
) (token.Verified, error) {
	issuer, client := s.provider.Issuer, s.org.OIDC.ClientID
	if named := token.Peek(raw).Text("iss"); s.provider.IsNamed(named) {
		issuer = named
	}
	id, err := token.VerifyPartner("The ID token", raw, keys, s.c.Clock, issuer, client)
	if err != nil {
		return id, err
	}
	email := attributesOfClaims(id.Claims).emailUnder(s.org.OIDC.EmailClaim, s.pending.Email)
	return effects.ApplyToToken(id, email, issuer, client)
}

// checkIDTokenClaims makes the checks of OIDC Core 3.1.3.7 that verifyIDToken does not.
func (s oidcSignIn) checkIDTokenClaims(id token.Verified, accessToken string) error {
	if err := id.CheckClaim("nonce", s.pending.Upstream); err != nil {
		return err
	}
	violations := slices.Concat(id.Violations, s.idTokenViolations(id, accessToken))
	if err := partner.RefuseEachIfStrict(s.c, violations); err != nil {
		return err
	}
	// How far off iat may be is the client's choice, and Spotnana's is not known.
	if early := id.Time("iat").Sub(s.c.Now()); early > 5*time.Minute && id.Violations == nil {
		s.c.Warn(refusal.ClaimMismatch.Hint("The ID token's iat is %s ahead. Check the provider's clock.%s",
			clock.Span(early), s.c.Clock.Note()))
	}
	return nil
}

// idTokenViolations lists what OIDC Core asks of an ID token beyond what any JWT must keep to.
func (s oidcSignIn) idTokenViolations(id token.Verified, accessToken string) (violations []*refusal.Refusal) {
	const longestSubject = 255
	claims, client := id.Claims, s.org.OIDC.ClientID
	violate := func(claim, format string, args ...any) {
		violations = append(violations, refusal.ClaimMismatch.Hint("The ID token "+format, args...).On(claim))
	}
	if subject := claims["sub"]; subject == nil || subject == "" {
		violate("sub", "has no sub. Add the user's lasting id at the provider (OIDC Core, section 2).")
	}
	if length := len(claims.Text("sub")); length > longestSubject {
		violate("sub", "has a sub of %d characters, where OIDC Core, section 2, allows %d.", length, longestSubject)
	}
	if !claims.Has("iat") {
		violate("iat", "has no iat. Add the time of its issue, in seconds since 1970 (OIDC Core, section 2).")
	}
	if claims.Text("nonce") == "" {
		violate("nonce", "has nonce %s, where text is expected (OIDC Core, section 2).", id.Quote("nonce"))
	}
	othersToo := slices.ContainsFunc(claims.Texts("aud"), func(audience string) bool { return audience != client })
	switch {
	case claims.Has("azp") && claims.Text("azp") != client:
		violate("azp", "has azp %s, so it was issued to another client than %q (OIDC Core 3.1.3.7).",
			id.Quote("azp"), client)
	case othersToo && !claims.Has("azp"):
		violate("aud", "has aud %s, and no azp. Name only %q, or add that as azp (OIDC Core 3.1.3.7).",
			id.Quote("aud"), client)
	}
	if claims.Has("at_hash") && accessToken != "" && claims.Text("at_hash") != atHash(accessToken) {
		violate("at_hash", "has an at_hash that is not that of the access token beside it (OIDC Core 3.1.3.8).")
	}
	return violations
}

// atHash returns the at_hash claim for an access token: the left half of its SHA-256 hash.
func atHash(accessToken string) string {
	sum := sha256.Sum256([]byte(accessToken))
	return base64.RawURLEncoding.EncodeToString(sum[:len(sum)/2])
}
