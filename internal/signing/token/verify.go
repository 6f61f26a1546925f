package token

import (
	"cmp"
	"crypto/rsa"
	"encoding/base64"
	"strings"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/sliceutil"
)

// A Source is where a verifier's keys come from.
type Source struct {
	Name string // for hints: "your JWKS at …"
	// Keys may answer from a cache, unless that lacks kid.
	Keys func(kid string) ([]jose.JSONWebKey, error)
	// Forget, if set, is called when no key fits a token. It drops cached keys, since the signer
	// may have a new one under the old kid, and reports whether Keys is worth calling again.
	// If not, note may say why, as a sentence for the hint.
	Forget func() (again bool, note string)
	// KidOptional is for ID tokens, which need no kid where there is no choice (OIDC Core 10.1).
	KidOptional bool
	// Cache may be nil.
	Cache *Cache
}

// OwnKeys returns a role's keys, for it to verify what it signed itself.
func OwnKeys(set *keys.Set, owner string) Source {
	return Source{Name: "the JWKS of " + owner, Keys: func(string) ([]jose.JSONWebKey, error) {
		jwks, err := set.JWKS(owner)
		return jwks.Keys, err
	}}
}

// Peek returns a JWT's claims unverified, or none if raw is no JWT.
func Peek(raw string) schema.Doc {
	parts := strings.SplitN(raw, ".", 4)
	if len(parts) != 3 {
		return nil
	}
	payload, _ := base64.RawURLEncoding.DecodeString(parts[1])
	return schema.Parse(payload)
}

// Verified is a JWT whose signature holds. Its claims are still to be checked.
type Verified struct {
	What   string     // for hints: "The subject token"
	Claims schema.Doc // shared with other requests, so never changed
	KeyID  string
	Key    *rsa.PublicKey
	// Violations are faults that do not stop VerifyPartner. Its caller warns of them, or refuses them when strict.
	Violations []*refusal.Refusal

	keyOpsViolation *refusal.Refusal // set if the key_ops of Key forbid verifying
}

// Unreadable stands in a JWK for a key that could not be read. It is the rest of a sentence that says why.
type Unreadable string

// SigningKey returns the key if it can verify RS256, or else the rest of a sentence that says why not.
func SigningKey(key jose.JSONWebKey) (public *rsa.PublicKey, unfit string) {
	public, isRSA := key.Key.(*rsa.PublicKey)
	why, unreadable := key.Key.(Unreadable)
	switch {
	case unreadable:
		return nil, "cannot be read: " + string(why)
	case !isRSA:
		return nil, "is no public RSA key"
	case key.Use == "enc" || cmp.Or(key.Algorithm, "RS256") != "RS256":
		return nil, "is not for RS256 signatures: it needs use sig and alg RS256, or neither"
	case public.N.BitLen() < 2048:
		return nil, "has fewer than 2048 bits"
	}
	return public, ""
}

// Verify checks that raw is an RS256 JWT signed by one of the source's keys. what names the token in hints.
func Verify(what, raw string, source Source) (Verified, error) {
	token, err := decode(what, raw, source.Cache)
	if err != nil {
		return Verified{}, err
	}
	published, err := source.Keys(token.kid)
	if err != nil {
		return Verified{}, err
	}
	verified, failed := source.match(what, token, published)
	if failed == nil {
		source.Cache.add(token, verified.Key)
		return verified, nil
	}
	if source.Forget == nil {
		return Verified{}, failed
	}
	again, note := source.Forget()
	if !again {
		failed.Hint += note
		return Verified{}, failed
	}
	source.Forget = nil // so that there is only one more try
	return Verify(what, raw, source)
}

// keyWithoutKid returns the key that an ID token needs no kid for: the only one that
// can verify RS256, or else the only such key that has no kid itself.
func keyWithoutKid(published []jose.JSONWebKey) (key jose.JSONWebKey, found bool) {
	fit := SigningKeys(published)
	if len(fit) > 1 {
		fit = sliceutil.Filter(fit, func(key jose.JSONWebKey) bool { return key.KeyID == "" })
	}
	if len(fit) != 1 {
		return key, false
	}
	return fit[0], true
}

// candidates returns the keys that a token with this kid may be signed by.
func (s Source) candidates(kid string, published []jose.JSONWebKey) []jose.JSONWebKey {
	keys := sliceutil.Filter(published, func(key jose.JSONWebKey) bool { return kid != "" && key.KeyID == kid })
	if len(keys) == 0 && s.KidOptional {
		if key, found := keyWithoutKid(published); found && (kid == "" || key.KeyID == "") {
			keys = append(keys, key)
		}
	}
	return keys
}

// match finds the published key that signed a token, or says why there is none.
func (s Source) match(what string, token *decoded, published []jose.JSONWebKey) (Verified, *refusal.Refusal) {
	kid := token.kid
	var failed *refusal.Refusal
	for _, key := range s.candidates(kid, published) {
		public, unfit := SigningKey(key)
		switch {
		case unfit != "":
			failed = cmp.Or(failed, refusal.BadSignature.Hint("%s has the kid %q, but in %s that key %s.",
				what, kid, s.Name, unfit))
		case token.signedBy(public):
			violation := KeyOpsViolation(key, s.Name)
			return Verified{What: what, Claims: token.claims, KeyID: kid, Key: public, keyOpsViolation: violation}, nil
		case kid == "" || key.KeyID == "":
			failed = refusal.BadSignature.Hint("%s has a signature that does not match the one key in %s "+
				"that it could be meant for. It was altered, or signed with a key that is not published.", what, s.Name)
		default:
			failed = refusal.BadSignature.Hint("%s has a signature that does not match the key %q in %s. "+
				"It was altered, or signed with another key under the same kid.", what, kid, s.Name)
		}
	}
	if failed != nil {
		return Verified{}, failed
	}
	kids := sliceutil.Map(published, func(key jose.JSONWebKey) string { return cmp.Or(key.KeyID, "a key with no kid") })
	if kid == "" {
		return Verified{}, refusal.UnknownKey.Hint("%s has no kid in its header, and %s has %s. "+
			"Put the signing key's kid into the header.", what, s.Name, suggest.List(kids))
	}
	return Verified{}, refusal.UnknownKey.Hint("%s has the kid %s, but %s has %s. "+
		"A key must be published before it signs, and until its tokens expire.", what, kid, s.Name, suggest.List(kids))
}
