package token

import (
	"cmp"
	"strings"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
)

// go-jose's JWK has no field for key_ops. They say the same as use (RFC 7517, section 4.3), so those that forbid
// verifying are kept in its Use, after this prefix.
const keyOpsPrefix = "key_ops "

// MarkKeyOps marks a key whose key_ops lack verify. It still verifies, but that is a violation.
func MarkKeyOps(key jose.JSONWebKey, ops []string) jose.JSONWebKey {
	key.Use = keyOpsPrefix + suggest.List(ops)
	return key
}

// KeyOpsViolation returns a violation if the key's key_ops forbid verifying, or else nil. source names its JWKS.
func KeyOpsViolation(key jose.JSONWebKey, source string) *refusal.Refusal {
	ops, marked := strings.CutPrefix(key.Use, keyOpsPrefix)
	if !marked {
		return nil
	}
	return refusal.PartnerBadReply.Hint("In %s, the key %s has only %s in its key_ops. Put verify there, or leave "+
		"key_ops out (RFC 7517, section 4.3).", source, cmp.Or(key.KeyID, "with no kid"), ops)
}

// SigningKeys returns the keys that can verify RS256. Those whose key_ops forbid it count only if there are no others.
func SigningKeys(published []jose.JSONWebKey) []jose.JSONWebKey {
	fit := sliceutil.Filter(published, func(key jose.JSONWebKey) bool {
		_, unfit := SigningKey(key)
		return unfit == ""
	})
	mayVerify := func(key jose.JSONWebKey) bool { return !strings.HasPrefix(key.Use, keyOpsPrefix) }
	if allowed := sliceutil.Filter(fit, mayVerify); len(allowed) > 0 {
		return allowed
	}
	return fit
}
