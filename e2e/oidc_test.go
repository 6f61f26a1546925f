package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

const ownClient = `
partner-idp:
  autoLogin: true
  tokenTTL: 20m
  clients:
    app: {clientSecret: "a+b/c%:d", redirectUris: ["http://app.test/back?x=1"]}
    spa: {clientId: our-spa, redirectUris: ["http://app.test/spa"]}
`

func (b *box) appClient() oauth2.Config {
	endpoint := oauth2.Endpoint{AuthURL: b.urls[partner] + "/authorize", TokenURL: b.urls[partner] + "/token"}
	return oauth2.Config{ClientID: "app", ClientSecret: "a+b/c%:d", RedirectURL: "http://app.test/back?x=1", Endpoint: endpoint, Scopes: []string{"openid"}}
}

func TestSSOByOIDCWithStandardClients(t *testing.T) {
	t.Parallel()
	b := start(t, "partner-idp: {autoLogin: true}")
	provider, client := must(oidc.NewProvider(t.Context(), b.urls[idp])), b.uiClient()
	equal(t, provider.Endpoint().AuthURL, client.Endpoint.AuthURL)
	back := b.follow(authorizeURL(client, "traveler@globex.example"), client.RedirectURL)
	equal(t, back.Get("state"), "the-state")

	tokens := must(client.Exchange(t.Context(), back.Get("code"), oauth2.VerifierOption(verifier)))
	id := must(provider.Verifier(&oidc.Config{ClientID: "spotnana-ui"}).Verify(t.Context(), tokens.Extra("id_token").(string)))
	equal(t, id.Nonce, "the-nonce")
	equal(t, id.Subject, b.id("users.globex-traveler"))
	equal(t, must(provider.UserInfo(t.Context(), oauth2.StaticTokenSource(tokens))).Email, "traveler@globex.example")
	b.profile(bearer(tokens.Extra("id_token").(string))).refused(401, "token_invalid", "ID token")

	redeemed := b.control("GET journal?role=partner-idp&path=/token").text("entries.0.request.body")
	contains(t, redeemed, "client_id=spotnana", "client_secret=***")
}

func TestBothIdPsGuardTheirCodes(t *testing.T) {
	t.Parallel()
	b := start(t, ownClient)
	for name, client := range map[string]oauth2.Config{idp: b.uiClient(), partner: b.appClient()} {
		t.Run(name, func(t *testing.T) {
			b := b.in(t)
			code := func() string {
				return b.follow(authorizeURL(client, "traveler@globex.example"), client.RedirectURL).Get("code")
			}
			redeem := func(code, verifier, redirect string) reply {
				return b.call("", "POST "+client.Endpoint.TokenURL,
					form("grant_type", "authorization_code", "code", code,
						"client_id", client.ClientID, "client_secret", client.ClientSecret, "code_verifier", verifier, "redirect_uri", redirect))
			}
			guessed := code()
			redeem(guessed, "wrong", client.RedirectURL).refused(400, "pkce_mismatch").has("error", "invalid_grant")
			redeem(guessed, "wrong", client.RedirectURL).is(400).has("error", "invalid_grant")
			redeem(code(), "", client.RedirectURL).refused(400, "pkce_mismatch")
			redeem(code(), verifier, "http://other.test").refused(400, "code_invalid", "redirect_uri")
			raced := code()
			equal(t, race(20, func(int) int { return redeem(raced, verifier, client.RedirectURL).status })[200], 1)
			late := code()
			b.advance("6m")
			redeem(late, verifier, client.RedirectURL).refused(400, "code_expired")

			silent := b.follow(authorizeURL(client, "traveler@globex.example", oauth2.SetAuthURLParam("prompt", "none")), client.RedirectURL)
			equal(t, silent.Get("error"), "login_required")
			for _, elsewhere := range []string{"http://evil.test/", client.RedirectURL + "/..", client.RedirectURL + "@evil.test"} {
				offList := client
				offList.RedirectURL = elsewhere
				equal(t, b.call("", "GET "+authorizeURL(offList, traveler)).refused(400, "redirect_not_allowed").header.Get("Location"), "")
			}
		})
	}
}

func TestPartnerIdPServesAnyRegisteredClient(t *testing.T) {
	t.Parallel()
	b := start(t, ownClient)
	provider, client := must(oidc.NewProvider(t.Context(), b.urls[partner])), b.appClient()
	b.client.Jar = must(cookiejar.New(nil))
	back := b.follow(authorizeURL(client, "traveler@globex.example"), "http://app.test/back?x=1&")
	tokens := must(client.Exchange(t.Context(), back.Get("code"), oauth2.VerifierOption(verifier)))
	behind := provider.Verifier(&oidc.Config{ClientID: "app", Now: func() time.Time { return time.Now().Add(-2 * time.Second) }})
	equal(t, must(behind.Verify(t.Context(), tokens.Extra("id_token").(string))).Nonce, "the-nonce")
	equal(t, must(provider.UserInfo(t.Context(), oauth2.StaticTokenSource(tokens))).Email, "traveler@globex.example")

	b.rule("{role: partner-idp, when: {client: app, path: /token}, claims: {seen: true}}")
	renew := form("grant_type", "refresh_token", "refresh_token", tokens.RefreshToken)
	inForm := form("grant_type", "refresh_token", "refresh_token", tokens.RefreshToken, "client_id", "app",
		"client_secret", "a+b/c%:d")
	for _, way := range [][]any{{renew, basic("app", "a+b/c%:d")}, {renew, basic("app", url.QueryEscape("a+b/c%:d"))}, {inForm}} {
		claims := b.call(partner, "POST /token", way...).has("expires_in", "1200").claims("id_token").
			has("aud", "app", "email", "traveler@globex.example", "seen", "true")
		differs(t, claims.text("auth_time"), "")
		atMost(t, "nbf", must(strconv.Atoi(claims.text("nbf"))), must(strconv.Atoi(claims.text("iat")))-3)
	}
	b.call(partner, "POST /token", renew, basic("app", "wrong")).refused(401, "bad_credentials")
	b.call(partner, "POST /token", renew, basic("spotnana", "sandbox-oidc-secret")).refused(400, "refresh_invalid")
	b.call(partner, "POST /token", form("grant_type", "refresh_token", "refresh_token", "junk"),
		basic("app", "a+b/c%:d")).is(400).has("error", "invalid_grant")

	again := b.follow(client.AuthCodeURL("s", oauth2.SetAuthURLParam("prompt", "none")), client.RedirectURL)
	hasCode(t, again)
	client.ClientID, client.RedirectURL = "our-spa", "http://app.test/spa"
	contains(t, b.follow(client.AuthCodeURL("s"), client.RedirectURL).Get("error_description"), "PKCE")
}

func TestTheServerTranslatesTokenRequests(t *testing.T) {
	t.Parallel()
	for way, cure := range map[string]string{
		"json":  "oidc.tokenRequest is form",
		"basic": "oidc.tokenRequest of globex is form, which is client_secret_post. Use basic.",
	} {
		t.Run(way, func(t *testing.T) {
			b := start(t, "partner-idp: {accepts: "+way+"}")
			contains(t, b.passes("{flow: oidc, expect: partner_refused}").text("message"), cure)
			b.control("PUT scenario", fmt.Sprintf("partner-idp: {accepts: %s, clients: {spotnana: {clientSecret: 'a+b %%'}}}\nworld: {orgs: {globex: {oidc: {tokenRequest: %[1]s, clientSecret: 'a+b %%'}}}}", way))
			b.passes("flow: oidc")
			b.control("GET journal?role=partner-idp&path=/token").has("total", "1", "entries.0.from", server)
		})
	}
}

func TestTamperedSSOTokensAreRefused(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	reasons := maps.Clone(reasonForTampering)
	reasons["claims: {email: admin@acme.example}"] = "wrong_tenant"
	for tampering, reason := range reasons {
		for _, flow := range []string{"oidc", "saml"} {
			t.Run(flow+" "+tampering, func(t *testing.T) {
				b := b.in(t)
				b.rule("{role: partner-idp, times: 1, " + tampering + "}")
				b.passes("{flow: " + flow + ", expect: " + reason + "}")
			})
		}
	}
	b.rule("{role: partner-idp, times: 1, claims: {nonce: other}}")
	b.passes("{flow: oidc, expect: claim_mismatch}")
	b.passes("flow: oidc")
	contains(t, b.follow(authorizeURL(b.uiClient(), traveler), b.urls[ui]).Get("error_description"),
		"sign in with a password")
}

func TestOwnOpenIDProvider(t *testing.T) {
	t.Parallel()
	var nonce atomic.Value
	var asksForPassword atomic.Bool
	var issuer string
	issuer = serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch query := r.URL.Query(); {
		case r.URL.Path == "/.well-known/openid-configuration":
			fmt.Fprint(w, jsonText(obj{"issuer": issuer, "authorization_endpoint": issuer + "/auth", "token_endpoint": issuer + "/token", "jwks_uri": issuer + "/keys"}))
		case r.URL.Path == "/keys":
			fmt.Fprint(w, jwks(ownJWK("k1")))
		case r.URL.Path == "/auth" && asksForPassword.Load():
			fmt.Fprint(w, `<form action="/login"><input type="password"></form>`)
		case r.URL.Path == "/auth" && query.Get("scope") == "openid upn":
			nonce.Store(query.Get("nonce"))
			http.Redirect(w, r, query.Get("redirect_uri")+"?code=c&state="+query.Get("state"), http.StatusFound)
		case r.PostFormValue("client_secret") == "s3cret":
			fmt.Fprint(w, jsonText(obj{"id_token": sign("k1", obj{"iss": issuer, "aud": "ours", "nonce": nonce.Load(), "upn": "traveler@globex.example"})}))
		}
	})
	b := start(t, `world: {orgs: {globex: {oidc: {issuer: "`+issuer+`", clientId: ours, clientSecret: s3cret, scopes: [openid, upn], emailClaim: upn}}}}`)
	b.passes("contract: oidc")
	b.passes("flow: oidc")
	b.advance("2h")
	contains(t, b.passes("{flow: oidc, expect: token_expired}").text("message"), "the sandbox clock is 2h ahead")

	asksForPassword.Store(true)
	contains(t, b.check("flow: oidc").has("outcome", "skipped").text("message"), issuer+"/auth?")
}
