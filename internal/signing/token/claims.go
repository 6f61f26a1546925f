package token

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
)

// Time returns a claim that is a time, or the zero time.
func (v Verified) Time(claim string) time.Time {
	number, _ := v.Claims[claim].(json.Number)
	seconds, err := number.Float64()
	if err != nil {
		return time.Time{}
	}
	const earliest, latest = -1e9, 1e15 // so that no number overflows a Time
	return time.Unix(int64(max(min(seconds, latest), earliest)), 0).UTC()
}

// Quote returns a claim as JSON, for hints.
func (v Verified) Quote(claim string) string { return quoteJSON(v.Claims[claim]) }

func quoteJSON(value any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // it came from JSON
	return strings.TrimSpace(text.String())
}

// refuseMilliseconds refuses a time that is too large to be seconds.
func (v Verified) refuseMilliseconds(claim string) *refusal.Refusal {
	const from = 1e11 // as seconds, this is the year 5138
	if v.Time(claim).Unix() <= from {
		return nil
	}
	return refusal.ClaimMismatch.Hint("%s has %s %s, which looks like milliseconds. Give it in seconds since 1970.",
		v.What, claim, v.Quote(claim))
}

func (v Verified) refuseNonNumber(claim string) *refusal.Refusal {
	return refusal.ClaimMismatch.Hint("%s has %s %s, which is no number. Give it in seconds since 1970, with no "+
		"quotes (RFC 7519, section 2).", v.What, claim, v.Quote(claim))
}

// CheckExpiry refuses a token that has expired, or does not say when it will.
func (v Verified) CheckExpiry(clk *clock.Clock) error {
	expires, now := v.Time("exp"), clk.Now()
	tooLarge := v.refuseMilliseconds("exp")
	switch {
	case v.Claims["exp"] == nil:
		return refusal.ClaimMismatch.Hint("%s has no exp claim that is a number. "+
			"Add one, in seconds since 1970.", v.What)
	case expires.IsZero():
		return v.refuseNonNumber("exp")
	case tooLarge != nil:
		return tooLarge
	case !now.Before(expires):
		return refusal.TokenExpired.Hint("%s expired at %s, %s ago. "+
			"Get a new one shortly before the old one runs out.%s",
			v.What, expires.Format(time.RFC3339), clock.Span(now.Sub(expires)), clk.Note())
	}
	return nil
}

// CheckStart refuses a token whose nbf is more than leeway ahead.
func (v Verified) CheckStart(clk *clock.Clock, leeway time.Duration) error {
	if tooLarge := v.refuseMilliseconds("nbf"); tooLarge != nil {
		return tooLarge
	}
	if early := v.Time("nbf").Sub(clk.Now()); early > leeway {
		return refusal.ClaimMismatch.Hint("%s is not valid for another %s (its nbf claim). Check the signer's clock.%s",
			v.What, clock.Span(early), clk.Note())
	}
	return nil
}

// CheckClaim refuses a token whose claim neither is nor lists want. An empty want takes anything.
func (v Verified) CheckClaim(claim, want string) error {
	got, _ := v.Claims[claim].(string)
	if want == "" || got == want || slices.Contains(v.Claims.Texts(claim), want) {
		return nil
	}
	if v.Claims[claim] == nil {
		return refusal.ClaimMismatch.Hint("%s has no %s claim, but %q is expected there. Add it.", v.What, claim, want)
	}
	return refusal.ClaimMismatch.Hint("%s has %s %s, but %q is expected. Make the two agree.",
		v.What, claim, v.Quote(claim), want)
}

// Require returns a claim that must be text.
func (v Verified) Require(claim string) (string, error) {
	if text, _ := v.Claims[claim].(string); text != "" {
		return text, nil
	}
	if _, given := v.Claims[claim]; given {
		return "", refusal.ClaimMismatch.Hint("%s has %s %s, where text is expected.", v.What, claim, v.Quote(claim))
	}
	return "", refusal.ClaimMismatch.Hint("%s has the claims %s, but no text in %s. Add it.",
		v.What, suggest.List(slices.Sorted(maps.Keys(v.Claims))), claim)
}

// wrongTypes lists the registered claims that are not of the type that RFC 7519 gives them.
func (v Verified) wrongTypes() (violations []*refusal.Refusal) {
	for _, claim := range []string{"nbf", "iat"} {
		if _, given := v.Claims[claim]; given && v.Time(claim).IsZero() {
			violations = append(violations, v.refuseNonNumber(claim).On(claim))
		} else if tooLarge := v.refuseMilliseconds(claim); tooLarge != nil {
			violations = append(violations, tooLarge.On(claim))
		}
	}
	noText := func(value any) bool {
		_, isText := value.(string)
		return !isText
	}
	for _, claim := range []string{"iss", "sub", "aud", "jti"} {
		value, given := v.Claims[claim]
		values, isList := value.([]any)
		if !isList || claim != "aud" {
			values = []any{value}
		}
		if given && slices.ContainsFunc(values, noText) {
			violation := refusal.ClaimMismatch.Hint("%s has %s %s, where RFC 7519, section 4.1, wants text. "+
				"Send it as a JSON string.", v.What, claim, v.Quote(claim))
			violations = append(violations, violation.On(claim))
		}
	}
	return violations
}

// VerifyPartner checks a partner's JWT whole: signature, times, and issuer and audience if given.
func VerifyPartner(what, raw string, source Source, clk *clock.Clock, issuer, audience string) (Verified, error) {
	v, err := Verify(what, raw, source)
	if err != nil {
		return v, err
	}
	return v.CheckPartner(clk, issuer, audience)
}

// Leeway is how far a partner's clock may be ahead.
const Leeway = time.Minute

// CheckPartner checks the claims as VerifyPartner does, and returns the token with its Violations filled in.
func (v Verified) CheckPartner(clk *clock.Clock, issuer, audience string) (Verified, error) {
	if err := v.CheckExpiry(clk); err != nil {
		return v, refusal.From(err).Forbidden()
	}
	err := cmp.Or(v.CheckStart(clk, Leeway), v.CheckClaim("iss", issuer), v.CheckClaim("aud", audience))
	if err != nil {
		return v, err
	}
	v.Violations = v.wrongTypes()
	if v.keyOpsViolation != nil {
		v.Violations = append(v.Violations, v.keyOpsViolation)
	}
	return v, nil
}
