package token

import (
	"crypto/rsa"
	"errors"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// decoded is a JWT taken apart.
type decoded struct {
	raw, kid string
	claims   schema.Doc
	verify   func(key *rsa.PublicKey) bool
	signer   *rsa.PublicKey // the key that is known to have signed it; nil unless it is from a Cache
}

// signedBy reports whether the signature holds under a key.
func (t *decoded) signedBy(key *rsa.PublicKey) bool {
	if t.signer != nil && t.signer.Equal(key) {
		return true
	}
	return t.verify(key)
}

// decode takes a token apart, unless the cache has it. what names the token in hints.
func decode(what, raw string, cache *Cache) (*decoded, error) {
	if known := cache.get(raw); known != nil {
		return known, nil
	}
	token, err := decodeWellFormed(what, raw)
	if err != nil {
		return decodeMalformed(what, raw, err)
	}
	return token, nil
}

func decodeWellFormed(what, raw string) (*decoded, error) {
	signed, err := jose.ParseSignedCompact(raw, []jose.SignatureAlgorithm{jose.RS256})
	if wrong, ok := errors.AsType[*jose.ErrUnexpectedSignatureAlgorithm](err); ok {
		return nil, refusal.BadSignature.Hint("%s has alg %q, but only RS256 is taken. "+
			"Sign it with an RSA key and SHA-256.", what, wrong.Got)
	}
	if err != nil {
		fault := "one of its three parts cannot be read as base64url or JSON"
		if dots := strings.Count(raw, "."); dots != 2 {
			fault = fmt.Sprintf("a JWT has two dots, and this has %d", dots)
		}
		return nil, refusal.BadSignature.Hint("%s (length %d) is not a JWT: %s. "+
			"Send it whole, with no quotes or prefix.", what, len(raw), fault)
	}
	header := signed.Signatures[0].Header
	if _, critical := header.ExtraHeaders["crit"]; critical {
		return nil, refusal.BadSignature.Hint("%s has crit in its header, but no extension of JWS is understood here. "+
			"Leave it out.", what)
	}
	return &decoded{
		raw:    raw,
		kid:    header.KeyID,
		claims: schema.Parse(signed.UnsafePayloadWithoutVerification()),
		verify: func(key *rsa.PublicKey) bool {
			_, err := signed.Verify(key)
			return err == nil
		},
	}, nil
}
