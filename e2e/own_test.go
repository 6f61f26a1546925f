package e2e

import (
	"encoding/json"
	"html"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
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

// nowhere returns a URL at which nothing listens. Port 1 is never handed out as a free one.
func nowhere() string { return "http://" + net.JoinHostPort("localhost", "1") }

func jsonText(value any) string { return string(must(json.Marshal(value))) }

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

func exchangeForm(subjectToken string) url.Values {
	values := credentials("backend")
	values.Set("grant_type", "urn:ietf:params:oauth:grant-type:token-exchange")
	values.Set("subject_token", subjectToken)
	values.Set("subject_token_type", "urn:ietf:params:oauth:token-type:access_token")
	values.Set("scope", "openid")
	return values
}

func (b *box) exchange(subjectToken string) reply {
	b.t.Helper()
	return b.call(server, tokenRoute, exchangeForm(subjectToken))
}

func (b *box) subjectToken(email string) string {
	b.t.Helper()
	return b.call(portal, "POST /v1/login", obj{"email": email}).is(200).text("token")
}

func wayfare(partner string) string { return "world: {tmcs: {wayfare: {partner: " + partner + "}}}\n" }

var (
	hiddenField = regexp.MustCompile(`<input type="hidden" name="(\w+)" value="([^"]*)"`)
	formAction  = regexp.MustCompile(`<form[^>]* action="([^"]*)"`)
)

// form returns where a page's form posts to, and its hidden fields.
func (r reply) form() (string, url.Values) {
	r.t.Helper()
	contains(r.t, r.is(200).body, "<form")
	fields := url.Values{}
	for _, match := range hiddenField.FindAllStringSubmatch(r.body, -1) {
		fields.Set(match[1], html.UnescapeString(match[2]))
	}
	return html.UnescapeString(formAction.FindStringSubmatch(r.body)[1]), fields
}
