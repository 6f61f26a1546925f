package token

import (
	"crypto/rand"
	"crypto/rsa"
	"strconv"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
)

func TestACacheVouchesOnlyForOneTextUnderOneKey(t *testing.T) {
	t.Parallel()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	signer, err := rsa.GenerateKey(rand.Reader, 2048)
	check(err)
	other, err := rsa.GenerateKey(rand.Reader, 2048)
	check(err)
	signing, err := jose.NewSigner(
		jose.SigningKey{Algorithm: jose.RS256, Key: signer}, (&jose.SignerOptions{}).WithHeader("kid", "k"))
	check(err)
	signed, err := signing.Sign([]byte(`{"sub":"a"}`))
	check(err)
	raw, err := signed.CompactSerialize()
	check(err)

	cache := &Cache{}
	holds := func(raw string, key *rsa.PrivateKey, kid string) bool {
		published := []jose.JSONWebKey{{Key: &key.PublicKey, KeyID: kid}}
		source := Source{Cache: cache, Keys: func(string) ([]jose.JSONWebKey, error) { return published, nil }}
		_, err := Verify("The token", raw, source)
		return err == nil
	}
	if holds(raw, other, "k") || len(cache.tokens) != 0 {
		t.Error("a token that does not verify was taken, or kept")
	}
	if !holds(raw, signer, "k") || cache.tokens[raw] == nil || !holds(raw, signer, "k") {
		t.Error("a good token was refused, or not kept")
	}
	if holds(raw, other, "k") || holds(raw, signer, "renamed") {
		t.Error("a kept token holds though its key is withdrawn")
	}
	parts := strings.Split(raw, ".")
	if holds(parts[0]+".eyJzdWIiOiJiIn0."+parts[2], signer, "k") {
		t.Error("a kept token's signature holds for other claims")
	}
}

func TestACacheIsBounded(t *testing.T) {
	t.Parallel()
	var cache Cache
	key, padding := &rsa.PublicKey{}, strings.Repeat("x", 1000)
	for i := range 3 * maxCachedBytes / len(padding) {
		cache.add(&decoded{raw: strconv.Itoa(i) + padding}, key)
	}
	long := strings.Repeat("x", longestCached+1)
	cache.add(&decoded{raw: long}, key)
	held := 0
	for raw := range cache.tokens {
		held += len(raw)
	}
	if held != cache.bytes || held > maxCachedBytes || held < maxCachedBytes/2 || cache.tokens[long] != nil {
		t.Errorf("it holds %d bytes, and counts %d", held, cache.bytes)
	}
}
