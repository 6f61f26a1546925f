package e2e

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
)

// This file has the pieces from which tests build a partner's own systems.

func serve(t testing.TB, handler http.HandlerFunc) string {
	s := httptest.NewServer(handler)
	t.Cleanup(s.Close)
	return s.URL
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// deadURL returns a URL at which nothing listens. Port 1 is never handed out as a free one.
func deadURL() string { return "http://" + net.JoinHostPort("localhost", "1") }

func ownJWK(kid string) jose.JSONWebKey {
	return jose.JSONWebKey{Key: &ownKey.PublicKey, KeyID: kid, Algorithm: "RS256", Use: "sig"}
}

func jwks(keys ...jose.JSONWebKey) string { return jsonText(jose.JSONWebKeySet{Keys: keys}) }

func signWith(algorithm jose.SignatureAlgorithm, key any, kid string, claims obj) string {
	if _, given := claims["exp"]; !given {
		claims["exp"] = time.Now().Add(time.Hour).Unix()
	}
	signer := must(jose.NewSigner(jose.SigningKey{Algorithm: algorithm, Key: key}, (&jose.SignerOptions{}).WithHeader("kid", kid)))
	return must(must(signer.Sign([]byte(jsonText(claims)))).CompactSerialize())
}

func sign(kid string, claims obj) string { return signWith(jose.RS256, ownKey, kid, claims) }

// wayfare returns a scenario that gives the default world's first TMC these partner settings.
func wayfare(partner string) string { return "world: {tmcs: {wayfare: {partner: " + partner + "}}}\n" }
