package token

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"errors"
	"hash/crc32"
	"strings"
	"sync/atomic"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/shape"
)

// decoded is a JWT taken apart. Nothing about it has been verified.
type decoded struct {
	raw, kid  string
	claims    shape.Doc
	signature []byte
}

// signedBy checks the signature over the text as it came. go-jose would decode
// the header and encode the payload once more to do that.
func (t *decoded) signedBy(key *rsa.PublicKey) bool {
	digest := sha256.Sum256([]byte(t.raw[:strings.LastIndexByte(t.raw, '.')]))
	return rsa.VerifyPKCS1v15(key, crypto.SHA256, digest[:], t.signature) == nil
}

func decode(what, raw string) (*decoded, error) {
	signed, err := jose.ParseSignedCompact(raw, []jose.SignatureAlgorithm{jose.RS256})
	if wrong, ok := errors.AsType[*jose.ErrUnexpectedSignatureAlgorithm](err); ok {
		return nil, refusal.BadSignature.Hint("%s has alg %q, but only RS256 is taken. Sign it with an RSA key and SHA-256.", what, wrong.Got)
	} else if err != nil {
		return nil, refusal.BadSignature.Hint("%s is not a JWT: it has %d characters in %d parts, where three base64url parts joined by dots are expected. Send it whole, with no quotes or prefix.",
			what, len(raw), strings.Count(raw, ".")+1)
	}
	only := signed.Signatures[0]
	if _, critical := only.Header.ExtraHeaders["crit"]; critical {
		return nil, refusal.BadSignature.Hint("%s has crit in its header, but no extension of JWS is understood here. Leave it out.", what)
	}
	return &decoded{raw, only.Header.KeyID, shape.Parse(signed.UnsafePayloadWithoutVerification()), only.Signature}, nil
}

// A Decoder spares decoding a token that comes again and again, which costs as
// much as half its signature check. It keeps no verdict: each check runs each time.
type Decoder struct {
	recent [128]atomic.Pointer[decoded]
}

// decode works on a nil Decoder too, which remembers nothing.
func (d *Decoder) decode(what, raw string) (*decoded, error) {
	const longestKept = 4 << 10
	if d == nil || len(raw) > longestKept {
		return decode(what, raw)
	}
	slot := &d.recent[crc32.ChecksumIEEE([]byte(raw))%uint32(len(d.recent))]
	if known := slot.Load(); known != nil && known.raw == raw {
		return known, nil
	}
	token, err := decode(what, strings.Clone(raw)) // raw may be a slice of a large body
	if err == nil {
		slot.Store(token)
	}
	return token, err
}
