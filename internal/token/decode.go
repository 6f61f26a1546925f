package token

import (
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
	raw    string
	signed *jose.JSONWebSignature
	claims shape.Doc
}

func decode(what, raw string) (*decoded, error) {
	signed, err := jose.ParseSignedCompact(raw, []jose.SignatureAlgorithm{jose.RS256})
	if wrong, ok := errors.AsType[*jose.ErrUnexpectedSignatureAlgorithm](err); ok {
		return nil, refusal.BadSignature.Hint("%s has alg %q, but only RS256 is taken. Sign it with an RSA key and SHA-256.", what, wrong.Got)
	} else if err != nil {
		return nil, refusal.BadSignature.Hint("%s is not a JWT: it has %d characters in %d parts, where three base64url parts joined by dots are expected. Send it whole, with no quotes or prefix.",
			what, len(raw), strings.Count(raw, ".")+1)
	}
	return &decoded{raw, signed, shape.Parse(signed.UnsafePayloadWithoutVerification())}, nil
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
