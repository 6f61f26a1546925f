package token

import (
	"cmp"
	"crypto/rsa"
	"encoding/base64"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/keys"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/suggest"
)

// A Source is where a verifier's keys come from.
type Source struct {
	Name string // for hints: "your JWKS at …"
	// Keys may answer from a cache, unless that lacks kid.
	Keys func(kid string) ([]jose.JSONWebKey, error)
	// Decoder may be nil.
	Decoder *Decoder
}

// Own returns a role's keys, for it to verify what it signed itself.
func Own(set *keys.Set, owner string) Source {
	return Source{Name: "the JWKS of " + owner, Keys: func(string) ([]jose.JSONWebKey, error) {
		jwks, err := set.JWKS(owner)
		return jwks.Keys, err
	}}
}

// Peek returns a JWT's claims unverified, or none if raw is no JWT.
func Peek(raw string) shape.Doc {
	parts := strings.SplitN(raw, ".", 4)
	if len(parts) != 3 {
		return nil
	}
	payload, _ := base64.RawURLEncoding.DecodeString(parts[1])
	return shape.Parse(payload)
}

// Verified is a JWT whose signature holds. Its claims are still to be checked.
type Verified struct {
	What   string    // for hints: "The subject token"
	Claims shape.Doc // shared with other requests, so never changed
	KeyID  string
	Key    *rsa.PublicKey
}

// SigningKey returns the key if it can verify RS256, or else the rest of a sentence that says why not.
func SigningKey(key jose.JSONWebKey) (public *rsa.PublicKey, unfit string) {
	public, isRSA := key.Key.(*rsa.PublicKey)
	switch {
	case key.Key == nil:
		return nil, "cannot be read: it needs kty RSA, and n and e in base64url with no padding"
	case !isRSA:
		return nil, "is no public RSA key"
	case key.Use == "enc" || cmp.Or(key.Algorithm, "RS256") != "RS256":
		return nil, "is not for RS256 signatures: it needs use sig and alg RS256, or neither"
	case public.N.BitLen() < 2048:
		return nil, "has fewer than 2048 bits"
	}
	return public, ""
}

// Verify checks that raw is an RS256 JWT signed by a key of the source's.
func Verify(what, raw string, source Source) (Verified, error) {
	token, err := source.Decoder.decode(what, raw)
	if err != nil {
		return Verified{}, err
	}
	kid := token.kid
	published, err := source.Keys(kid)
	if err != nil {
		return Verified{}, err
	}
	var kids []string
	var failed error
	for _, key := range published {
		if kids = append(kids, cmp.Or(key.KeyID, "a key with no kid")); key.KeyID != kid || kid == "" {
			continue
		}
		public, unfit := SigningKey(key)
		if unfit != "" {
			failed = refusal.BadSignature.Hint("%s has the kid %q, but in %s that key %s.", what, kid, source.Name, unfit)
			continue
		}
		if token.signedBy(public) {
			return Verified{what, token.claims, kid, public}, nil
		}
		failed = refusal.BadSignature.Hint("%s has a signature that does not match the key %q in %s. It was altered, or signed with another key under the same kid.", what, kid, source.Name)
	}
	if failed != nil {
		return Verified{}, failed
	}
	if kid == "" {
		return Verified{}, refusal.UnknownKey.Hint("%s has no kid in its header, and %s has %s. Put the signing key's kid into the header.", what, source.Name, suggest.List(kids))
	}
	return Verified{}, refusal.UnknownKey.Hint("%s has the kid %s, but %s has %s. A key must be published before it signs, and until its tokens expire.", what, kid, source.Name, suggest.List(kids))
}

// Time returns a claim that is a time, or the zero time.
func (v Verified) Time(claim string) time.Time {
	number, _ := v.Claims[claim].(json.Number)
	seconds, err := number.Float64()
	if err != nil {
		return time.Time{}
	}
	return time.Unix(int64(max(min(seconds, 1e15), -1e9)), 0).UTC()
}

// CheckExpiry refuses a token that has expired, or does not say when it will.
func (v Verified) CheckExpiry(clk *clock.Clock) error {
	const millisecondsFrom = 1e11 // as seconds, this is the year 5138
	expires, now := v.Time("exp"), clk.Now()
	switch {
	case expires.IsZero():
		return refusal.ClaimMismatch.Hint("%s has no exp claim that is a number. Add one, in seconds since 1970.", v.What)
	case expires.Unix() > millisecondsFrom:
		return refusal.ClaimMismatch.Hint("%s has exp %d, which looks like milliseconds. Give it in seconds since 1970.", v.What, expires.Unix())
	case !now.Before(expires):
		return refusal.TokenExpired.Hint("%s expired at %s, %s ago. Get a new one shortly before the old one runs out.%s",
			v.What, expires.Format(time.RFC3339), clock.Span(now.Sub(expires)), clk.Note())
	}
	return nil
}

// CheckStart refuses a token whose nbf is more than leeway ahead.
func (v Verified) CheckStart(clk *clock.Clock, leeway time.Duration) error {
	if early := v.Time("nbf").Sub(clk.Now()); early > leeway {
		return refusal.ClaimMismatch.Hint("%s is not valid for another %s (its nbf claim). Check the signer's clock.%s", v.What, clock.Span(early), clk.Note())
	}
	return nil
}

// CheckClaim refuses a token whose claim neither is nor lists want. An empty want takes anything.
func (v Verified) CheckClaim(claim, want string) error {
	if got, _ := v.Claims[claim].(string); want == "" || got == want || slices.Contains(v.Claims.Texts(claim), want) {
		return nil
	}
	got, _ := json.Marshal(v.Claims[claim])
	return refusal.ClaimMismatch.Hint("%s has %s %s, but %q is expected. Make the two agree.", v.What, claim, got, want)
}

// Require returns a claim that must be text.
func (v Verified) Require(claim string) (string, error) {
	if text, _ := v.Claims[claim].(string); text != "" {
		return text, nil
	}
	return "", refusal.ClaimMismatch.Hint("%s has the claims %s, but no text in %s. Add it.", v.What, suggest.List(slices.Sorted(maps.Keys(v.Claims))), claim)
}

// VerifyPartner checks a partner's JWT whole: signature, times, and issuer and audience if given.
func VerifyPartner(what, raw string, source Source, clk *clock.Clock, issuer, audience string) (Verified, error) {
	v, err := Verify(what, raw, source)
	if err != nil {
		return v, err
	}
	if err := v.CheckExpiry(clk); err != nil {
		return v, refusal.From(err).Forbidden()
	}
	for _, err := range []error{v.CheckStart(clk, time.Minute), v.CheckClaim("iss", issuer), v.CheckClaim("aud", audience)} {
		if err != nil {
			return v, err
		}
	}
	return v, nil
}
