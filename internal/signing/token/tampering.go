package token

import (
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/signing/keys"
)

// Tampering is what a rule does to a token or assertion. Its zero value does nothing.
type Tampering struct {
	Tamper string                     `json:"tamper,omitempty"`
	Claims map[string]json.RawMessage `json:"claims,omitempty"`
}

// Validity returns the times to write into a token or assertion: when it was issued, and the span in which it is valid.
func (t Tampering) Validity(now time.Time, ttl time.Duration) (issued, from, until time.Time) {
	switch t.Tamper {
	case "expired":
		now = now.Add(-ttl - time.Hour)
	case "not-yet-valid":
		return now, now.Add(time.Hour), now.Add(time.Hour + ttl)
	}
	return now, now.Add(-Backdate), now.Add(ttl)
}

// Names returns the issuer and the audience to write.
func (t Tampering) Names(issuer, audience string) (string, string) {
	switch t.Tamper {
	case "wrong-issuer":
		issuer = WrongIssuer
	case "wrong-audience":
		audience = WrongAudience
	}
	return issuer, audience
}

// SetAttributes changes a SAML assertion's attributes as the rule's claims say.
func (t Tampering) SetAttributes(values map[string][]string) {
	for name, raw := range t.Claims {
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
func (t Tampering) Key(set *keys.Set, owner string) (*keys.Key, error) {
	if t.Tamper == "unknown-key" {
		return set.Unpublished()
	}
	return set.Current(owner)
}

// CorruptSignature changes a signature in base64 so that it still decodes, but no longer verifies.
func CorruptSignature(signature string) string {
	const at = 8 // not the first digit, which could take the number past the modulus
	digit := "A"
	if signature[at] == 'A' {
		digit = "B"
	}
	return signature[:at] + digit + signature[at+1:]
}
