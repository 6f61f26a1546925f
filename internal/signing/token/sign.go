// Package token signs JWTs, tampers with them on request, and verifies them.
package token

import (
	"crypto/rand"
	"encoding/base64"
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

// A Draft is a token to sign.
type Draft struct {
	Signer           string // the role
	Issuer, Audience string
	Now              time.Time
	TTL              time.Duration
	Claims           schema.Doc // Sign adds the standard ones to these
	Tampering        Tampering
}

// Sign returns the draft as an RS256 JWT.
func (d Draft) Sign(set *keys.Set) (string, error) {
	claims := d.Claims
	issued, from, until := d.Tampering.Validity(d.Now, d.TTL)
	claims["iss"], claims["aud"] = d.Tampering.Names(d.Issuer, d.Audience)
	claims["iat"], claims["nbf"], claims["exp"] = issued.Unix(), from.Unix(), until.Unix()
	claims["jti"] = rand.Text()
	for name, value := range d.Tampering.Claims {
		claims[name] = value
		if string(value) == "null" {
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
		raw = raw[:dot] + CorruptSignature(raw[dot:])
	}
	return raw, err
}
