package partner

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"slices"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/sliceutil"
)

// Keys caches JWKS documents.
type Keys struct {
	cache    Cache[[]jose.JSONWebKey]
	verified token.Cache
}

// HasKey reports whether one of keys has this kid.
func HasKey(keys []jose.JSONWebKey, kid string) bool {
	return slices.ContainsFunc(keys, func(key jose.JSONWebKey) bool { return key.KeyID == kid })
}

// Source returns the keys at a URL, for one request. They are fetched again on an
// unknown kid, and at a bounded rate when a known one does not verify.
func (k *Keys) Source(c *pipeline.Call, from outbound.Request) token.Source {
	var cached bool // whether the keys that were last given came from the cache
	return token.Source{
		Name:  "the JWKS at " + from.URL,
		Cache: &k.verified,
		Keys: func(kid string) ([]jose.JSONWebKey, error) {
			usable := func(keys []jose.JSONWebKey) bool {
				cached = HasKey(keys, kid)
				return cached
			}
			return k.cache.Get(c, from.URL, usable, func() ([]jose.JSONWebKey, error) { return FetchKeys(c, from) })
		},
		Forget: func() (again bool, note string) {
			if !cached {
				return false, ""
			}
			cached = false
			const paced = " The JWKS was fetched again less than a second ago; " +
				"if the key is newer than that, try once more."
			return k.cache.Forget(from.URL), paced
		},
	}
}

// JWKSOf returns the request for a TMC's subject-token keys.
func JWKSOf(c *pipeline.Call, tmc *scenario.TMC) outbound.Request {
	return c.Client().ToPartner(tmc.Partner.JWT.JWKSURL, role.PartnerServer, "/.well-known/jwks.json")
}

// FetchKeySet gets a JWKS as it is served.
func FetchKeySet(c *pipeline.Call, from outbound.Request) (schema.Doc, error) {
	reply, err := c.Client().Send(from.At(role.JWKS))
	if err != nil {
		return nil, err
	}
	explained := reply.Header.Get(refusal.ReasonHeader) != ""
	if explained && from.Role == role.SpotnanaIdP && reply.Status == http.StatusBadGateway {
		return nil, reply.Relayed() // the IdP fetched them for us, and failed
	}
	set, err := readPublicDocument(reply)
	if err != nil {
		return nil, err
	}
	if _, isList := set["keys"].([]any); !isList {
		return nil, reply.Unusable(`it has no "keys" array. ` +
			`A JWKS looks like {"keys": [{"kty": "RSA", "kid": …, "n": …, "e": …}]}.`)
	}
	return set, nil
}

// FetchKeys gets a JWKS. An entry that cannot be read keeps its kid and has a
// token.Unreadable as its key, so that it does not make the others unusable.
func FetchKeys(c *pipeline.Call, from outbound.Request) ([]jose.JSONWebKey, error) {
	set, err := FetchKeySet(c, from)
	if err != nil {
		return nil, err
	}
	return sliceutil.Map(set.Docs("keys"), readKey), nil
}

func readKey(entry schema.Doc) (key jose.JSONWebKey) {
	// The numbers are the key. A certificate beside them adds nothing, and Go refuses some that are in use.
	for _, name := range []string{"x5c", "x5t", "x5t#S256", "x5u"} {
		delete(entry, name)
	}
	if key.UnmarshalJSON(entry.JSON()) == nil {
		if ops := entry.Texts("key_ops"); key.Use != "enc" && lacks(ops, "verify") {
			key = token.MarkKeyOps(key, ops)
		}
		return key
	}
	key = jose.JSONWebKey{KeyID: entry.Text("kid")}
	why := "it is no JWK by RFC 7517"
	switch {
	case entry.Has("kid") && key.KeyID == "":
		key.KeyID, why = fmt.Sprint(entry["kid"]), "its kid is no string, so put that in quotes"
	case entry.Text("kty") != "RSA":
		why = fmt.Sprintf("its kty is %q, where RSA is needed", entry.Text("kty"))
	case !isBase64URL(entry.Text("n")) || !isBase64URL(entry.Text("e")):
		why = "it needs n and e, in base64url with no padding"
	}
	key.Key = token.Unreadable(why)
	return key
}

func isBase64URL(text string) bool {
	_, err := base64.RawURLEncoding.DecodeString(text)
	return text != "" && err == nil
}
