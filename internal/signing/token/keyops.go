package token

import (
	"cmp"
	"slices"
	"strings"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
)

// The JWK type has no key_ops. They say the same as use (RFC 7517, section 4.3), so they are kept there, after this.
const opsMark = "key_ops "

// OnlyFor marks a key whose key_ops lack verify. It still verifies, but that is a violation.
func OnlyFor(key jose.JSONWebKey, ops []string) jose.JSONWebKey {
	key.Use = opsMark + suggest.List(ops)
	return key
}

// Misuse returns the violation in verifying with a key of the named source, or nil.
func Misuse(key jose.JSONWebKey, source string) *refusal.Refusal {
	ops, marked := strings.CutPrefix(key.Use, opsMark)
	if !marked {
		return nil
	}
	return refusal.PartnerBadReply.Hint("In %s, the key %s has only %s in its key_ops. Put verify there, or leave "+
		"key_ops out (RFC 7517, section 4.3).", source, cmp.Or(key.KeyID, "with no kid"), ops)
}

// SigningKeys returns those that can verify RS256. Keys whose key_ops forbid it count only if there are no others.
func SigningKeys(published []jose.JSONWebKey) []jose.JSONWebKey {
	fit := slices.DeleteFunc(slices.Clone(published), func(key jose.JSONWebKey) bool {
		_, unfit := SigningKey(key)
		return unfit != ""
	})
	isMarked := func(key jose.JSONWebKey) bool { return strings.HasPrefix(key.Use, opsMark) }
	if meant := slices.DeleteFunc(slices.Clone(fit), isMarked); len(meant) > 0 {
		return meant
	}
	return fit
}
