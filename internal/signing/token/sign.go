// Package token signs JWTs, tampers with them on request, and verifies them.
package token

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/keys"
)

// The kinds of token that Spotnana IdP signs, as the token_use claim gives them.
const (
	UseUI       = "ui"       // the Spotnana UI signed a user in; it needs the tenant headers
	UseAPI      = "api"      // an API user's
	UseExchange = "exchange" // a user's, from token exchange or an authorization code
	UseM2M      = "m2m"      // a user's, from the machine-to-machine flow
	UseApp      = "app"      // an app's, for one step of that flow
	UseID       = "id"       // an OpenID Connect ID token
)

// Fixed values of claims.
const (
	Audience      = "spotnana-api"
	WrongAudience = "urn:spotnana-sandbox:wrong-audience"
	WrongIssuer   = "https://wrong-issuer.invalid"
)

// Backdate is how long before its issue a token is valid, for verifiers whose clock is behind.
const Backdate = 30 * time.Second

// Tampering is what a rule does to a token or assertion. Its zero value does nothing.
type Tampering struct {
	Tamper string                     `json:"tamper,omitempty"`
	Claims map[string]json.RawMessage `json:"claims,omitempty"`
}

// Validity returns when something was issued, and from when until when it is valid.
func (s Tampering) Validity(now time.Time, ttl time.Duration) (issued, from, until time.Time) {
	switch s.Tamper {
	case "expired":
		now = now.Add(-ttl - time.Hour)
	case "not-yet-valid":
		return now, now.Add(time.Hour), now.Add(time.Hour + ttl)
	}
	return now, now.Add(-Backdate), now.Add(ttl)
}

// Names returns the issuer and the audience to write.
func (s Tampering) Names(issuer, audience string) (string, string) {
	switch s.Tamper {
	case "wrong-issuer":
		issuer = WrongIssuer
	case "wrong-audience":
		audience = WrongAudience
	}
	return issuer, audience
}

// SetAttributes changes a SAML assertion's attributes as the rule's claims say.
func (s Tampering) SetAttributes(values map[string][]string) {
	for name, raw := range s.Claims {
		items := []json.RawMessage{raw}
		_ = json.Unmarshal(raw, &items) // a list gives several values, null none, and anything else stays one
		delete(values, name)
		for _, item := range items {
			text := string(item)
			_ = json.Unmarshal(item, &text) // what is no string goes out as its JSON
			values[name] = append(values[name], text)
		}
	}
}

// Key returns the key to sign with.
func (s Tampering) Key(set *keys.Set, owner string) (*keys.Key, error) {
	if s.Tamper == "unknown-key" {
		return set.Stray()
	}
	return set.Current(owner)
}

// Break changes a signature in base64 so that it still decodes, but no longer verifies.
func Break(signature string) string {
	const at = 8 // not the first digit, which could take the number past the modulus
	digit := "A"
	if signature[at] == 'A' {
		digit = "B"
	}
	return signature[:at] + digit + signature[at+1:]
}

// A Draft is a token to sign.
type Draft struct {
	Signer           string // the role
	Issuer, Audience string
	Now              time.Time
	TTL              time.Duration
	Claims           schema.Doc // those of its own; Sign adds the standard ones
	Tampering        Tampering
}

// Sign returns the draft as an RS256 JWT.
func (d Draft) Sign(set *keys.Set) (string, error) {
	claims := d.Claims
	issued, from, until := d.Tampering.Validity(d.Now, d.TTL)
	claims["iss"], claims["aud"] = d.Tampering.Names(d.Issuer, d.Audience)
	claims["iat"], claims["nbf"], claims["exp"], claims["jti"] = issued.Unix(), from.Unix(), until.Unix(), rand.Text()
	for name, value := range d.Tampering.Claims {
		if claims[name] = value; string(value) == "null" {
			delete(claims, name)
		}
	}
	if d.Tampering.Tamper == "unsigned" {
		encode := base64.RawURLEncoding.EncodeToString
		return encode([]byte(`{"alg":"none","typ":"JWT"}`)) + "." + encode(claims.JSON()) + ".", nil
	}
	key, err := d.Tampering.Key(set, d.Signer)
	if err != nil {
		return "", err
	}
	signed, err := key.Signer.Sign(claims.JSON())
	if err != nil {
		return "", err
	}
	raw, err := signed.CompactSerialize()
	if d.Tampering.Tamper == "bad-signature" && err == nil {
		dot := strings.LastIndexByte(raw, '.') + 1
		raw = raw[:dot] + Break(raw[dot:])
	}
	return raw, err
}
