package e2e

import (
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/oauth2"

	sandbox "spotnana-sandbox"
)

// withApps starts a fake IdP with two clients and three service providers, and a browser that keeps cookies.
func withApps(t *testing.T, edits ...func(*sandbox.Options)) *box {
	b := start(t, `
partner-idp:
  autoLogin: true
  clients:
    app: {clientSecret: s3cret, redirectUris: ["http://app.test/back"], postLogoutRedirectUris: ["http://app.test/bye"]}
    spa: {redirectUris: ["http://app.test/back"]}
  saml:
    serviceProviders:
      one: {entityId: "urn:one", acsUrl: "http://one.test/acs", sloUrl: "http://one.test/slo"}
      two: {metadataUrl: "`+serve(t, answer(200, metadataOfTwo))+`"}
      mute: {entityId: "urn:mute", acsUrl: "http://mute.test/acs"}
`, edits...)
	b.client.Jar = must(cookiejar.New(nil))
	return b
}

var asApp = basic("app", "s3cret")

// authorize sends a good request of the client app, with these pairs over it.
func (b *box) authorize(pairs ...string) reply {
	b.t.Helper()
	return b.call(partner, "GET /authorize?"+form(append([]string{
		"client_id", "app", "redirect_uri", "http://app.test/back", "response_type", "code",
		"scope", "openid email", "state", "s t", "login_hint", traveler,
	}, pairs...)...).Encode())
}

func redemption(authorized reply) url.Values {
	code := authorized.location().Query().Get("code")
	return form("grant_type", "authorization_code", "code", code, "redirect_uri", "http://app.test/back")
}

func (b *box) appTokens(pairs ...string) reply {
	b.t.Helper()
	return b.call(partner, "POST /token", redemption(b.authorize(pairs...)), asApp).is(200)
}

func (b *box) renew(tokens reply, pairs ...string) reply {
	b.t.Helper()
	pairs = append(pairs, "grant_type", "refresh_token", "refresh_token", tokens.text("refresh_token"))
	return b.call(partner, "POST /token", form(pairs...), asApp)
}

func (b *box) userInfo(tokens reply) reply {
	b.t.Helper()
	return b.call(partner, "GET /userinfo", bearer(tokens.text("access_token")))
}

func TestOpenIDClientAndNodeSAMLAtTheFakeIdP(t *testing.T) {
	t.Parallel()
	needNode(t, "openid-client", "@node-saml/node-saml")
	b := withApps(t, strict)
	var complaints strings.Builder
	script := exec.Command("node", "testdata/idp-clients.js", b.urls[partner])
	script.Stderr = &complaints
	out, err := script.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &complaints)
	}
	seen := reply{t: t, body: string(out)}
	seen.at("oidc").has(
		"email", globexTraveler, "active", "true",
		"revoked", "invalid_grant", "activeOnceRevoked", "false",
		"leftTo", "http://app.test/bye?state=s", "silentAfterwards", "login_required",
		"renewalAfterwards", "invalid_grant", "userInfoAfterwards", "invalid_token",
	)
	seen.at("saml").has(
		"email", globexTraveler, "passive", globexTraveler,
		"toldAt", "http://two.test/slo", "toldOf", "true",
		"answeredAt", "http://one.test/slo", "signed", "true", "relayState", "re lay",
		"loggedOut", "true", "passiveAfterwards", "nobody",
	)
	equal(t, len(seen.text("saml.persistent")), 36)
	journalled := b.control("GET journal").each("entries", "endpoint")
	contains(t, journalled, "logout", "revocation", "introspection", "samlLogout")
}

func TestResponseModes(t *testing.T) {
	t.Parallel()
	b := withApps(t)
	back := b.authorize("response_mode", "fragment").clean().location()
	inFragment := must(url.ParseQuery(back.EscapedFragment()))
	equal(t, back.RawQuery+inFragment.Get("state"), "s t")
	hasCode(t, inFragment)

	action, posted := b.authorize("response_mode", "form_post", "response_type", "token", "state", markup).form()
	equal(t, action+" "+posted.Get("error"), "http://app.test/back unsupported_response_type")
	equal(t, posted.Get("state"), markup)
	b.call(partner, "GET /.well-known/openid-configuration").
		has("response_modes_supported", "[query fragment form_post]")
}

func TestUserInfoByPost(t *testing.T) {
	t.Parallel()
	b := withApps(t)
	for line, token := range map[string]string{
		"POST " + b.urls[partner] + "/userinfo":    b.appTokens().text("access_token"),
		"POST " + b.urls[idp] + "/oauth2/userinfo": b.exchange(b.subjectToken(traveler)).text("access_token"),
	} {
		b.call("", line, bearer(token)).is(200).has("email", traveler)
		b.call("", line, form("access_token", token)).is(200).has("email", traveler)
		b.call("", line, form("access_token", token), bearer(token)).refused(400, "invalid_request", "one way only")
		b.call("", line).refused(401, "token_missing")
	}
}

func TestSilentSignIns(t *testing.T) {
	t.Parallel()
	b := withApps(t)
	others := b.appTokens("login_hint", globexTraveler).text("id_token")
	own := b.appTokens().text("id_token")
	silently := func(pairs ...string) reply { return b.authorize(append(pairs, "prompt", "none")...) }
	b.advance("10m")
	hasCode(t, silently("max_age", "900", "id_token_hint", own).clean().location().Query())
	for _, refused := range []reply{
		silently("max_age", "300").refused(302, "login_required", "max_age=300", "10m"),
		silently("max_age", "0"),
		silently("id_token_hint", others).refused(302, "login_required", "another user's"),
		b.authorize("id_token_hint", others),
	} {
		equal(t, refused.location().Query().Get("error"), "login_required")
	}
	b.control("POST layers", obj{"name": "sso-denied"})
	silently().refused(302, "partner_refused", "partner-idp.deny")
	b.advance("1h")
	silently().refused(302, "login_required", "nobody is signed in")
}

func TestWhatTheRFCsRefuseIsFlagged(t *testing.T) {
	t.Parallel()
	lenient, exact := withApps(t), withApps(t, strict)
	for _, c := range []struct {
		pairs       []string
		hint, error string
	}{
		{pairs: []string{"scope", "email"}, hint: "Add openid", error: "invalid_scope"},
		{pairs: []string{"scope", "openid profile"}, hint: "Add email", error: "invalid_scope"},
		{pairs: []string{"response_mode", "web_message"}, hint: "form_post", error: "invalid_request"},
		{pairs: []string{"prompt", "none login"}, hint: "stand alone", error: "invalid_request"},
		{pairs: []string{"prompt", "logni"}, hint: `Did you mean "login"?`, error: "invalid_request"},
		{pairs: []string{"claims", "{bäd"}, hint: "must be JSON", error: "invalid_request"},
		{pairs: []string{"max_age", "-1"}, hint: "whole number", error: "invalid_request"},
		{pairs: []string{"id_token_hint", "junk"}, hint: "not a JWT", error: "invalid_request"},
		{pairs: []string{"code_challenge", "short"}, hint: "43 to 128", error: "invalid_request"},
		{pairs: []string{"code_challenge_method", "S256"}, hint: "no code_challenge", error: "invalid_request"},
		{
			pairs: []string{"code_challenge_method", "S256", "code_challenge", verifier[:43] + "="},
			hint:  "no padding", error: "invalid_request",
		},
		{pairs: []string{"request_uri", "urn:x"}, hint: "not read", error: "request_uri_not_supported"},
	} {
		t.Run(strings.Join(c.pairs, " "), func(t *testing.T) {
			lenient, exact := lenient.in(t), exact.in(t)
			hasCode(t, lenient.authorize(c.pairs...).warns("invalid_request", c.hint).location().Query())
			back := exact.authorize(c.pairs...).refused(302, "invalid_request", c.hint).location()
			equal(t, back.Query().Get("error"), c.error)
			matches(t, back.Query().Get("error_description"), `^[ !#-\[\]-~]+$`)
		})
	}
	for name, value := range map[string]string{"scope": "openid email groups", "claims": "{}", "acr_values": "mfa"} {
		taken := exact.authorize(name, value)
		taken.headerHas("Sandbox-Warning", name, "nothing here")
		hasCode(t, taken.location().Query())
	}
	lenient.appTokens("scope", "").warns("invalid_request", "Add openid").claims("id_token").has("email", traveler)

	for hint, send := range map[string]func(*box) reply{
		"one way only": func(b *box) reply {
			return b.renew(b.appTokens().clean(), "client_secret", "s3cret")
		},
		"Make the two agree":  func(b *box) reply { return b.renew(b.appTokens(), "client_id", "spa") },
		"cannot ask for more": func(b *box) reply { return b.renew(b.appTokens(), "scope", "openid admin") },
		"5 characters": func(b *box) reply {
			challenge := oauth2.S256ChallengeFromVerifier("short")
			request := redemption(b.authorize("code_challenge", challenge, "code_challenge_method", "S256"))
			request.Set("code_verifier", "short")
			return b.call(partner, "POST /token", request, asApp)
		},
	} {
		send(lenient).is(200).headerHas("Sandbox-Warning", hint)
		send(exact).is(400).headerHas("Sandbox-Hint", hint)
	}
	exact.renew(exact.appTokens(), "scope", "openid").is(200).has("scope", "openid")
}

func TestACodeThatComesTwiceEndsItsTokens(t *testing.T) {
	t.Parallel()
	replayed := func(b *box) reply {
		request := redemption(b.authorize())
		tokens := b.call(partner, "POST /token", request, asApp).is(200)
		b.call(partner, "POST /token", request, asApp).refused(400, "code_used")
		b.call(partner, "POST /introspect", form("token", tokens.text("access_token")), asApp).has("active", "false")
		return tokens
	}
	lenient, exact := withApps(t), withApps(t, strict)
	tokens := replayed(lenient)
	lenient.userInfo(tokens).is(200).warns("token_revoked", "sent twice")
	lenient.renew(tokens).is(200).warns("refresh_invalid", "sent twice")

	others := exact.appTokens()
	tokens = replayed(exact)
	exact.userInfo(tokens).refused(401, "token_revoked", "sent twice")
	exact.renew(tokens).refused(400, "refresh_invalid", "sent twice")
	exact.userInfo(exact.renew(others).is(200)).is(200)
}

func TestRevocationAndIntrospection(t *testing.T) {
	t.Parallel()
	b := withApps(t)
	asSpotnana := basic("spotnana", "sandbox-oidc-secret")
	ask := func(route, token string, client header) reply {
		return b.call(partner, "POST /"+route, form("token", token, "token_type_hint", "access_token"), client)
	}
	tokens := b.appTokens()
	access, refresh := tokens.text("access_token"), tokens.text("refresh_token")
	ask("introspect", access, asSpotnana).has("active", "true", "client_id", "app", "username", traveler)
	ask("introspect", refresh, asApp).has("active", "true", "scope", "openid email")
	for _, inactive := range []string{refresh, tokens.text("id_token"), "junk"} {
		equal(t, ask("introspect", inactive, asSpotnana).is(200).body, `{"active":false}`+"\n")
	}
	ask("introspect", access, basic("app", "wrong")).refused(401, "bad_credentials")
	b.call(partner, "POST /introspect", form("token", access, "client_id", "spa")).refused(401, "bad_credentials")

	ask("revoke", access, asSpotnana).refused(400, "invalid_request", "issued to the client app")
	ask("revoke", "junk", asApp).is(200).warns("token_invalid", "Nothing was revoked")
	b.userInfo(tokens).is(200)
	ask("revoke", access, asApp).is(200).clean()
	ask("revoke", access, asApp).is(200).clean()
	b.userInfo(tokens).refused(401, "token_revoked")
	renewed, unrelated := b.renew(tokens).is(200), b.appTokens()
	b.userInfo(renewed).is(200)

	ask("revoke", refresh, asApp).is(200)
	b.renew(tokens).refused(400, "refresh_invalid", "revoked")
	b.userInfo(renewed).refused(401, "token_revoked", "its refresh token")
	b.userInfo(unrelated).is(200)
	b.advance("2h")
	ask("introspect", unrelated.text("access_token"), asApp).refused(200, "token_expired").has("active", "false")
}

func TestLogoutByOIDC(t *testing.T) {
	t.Parallel()
	const back = "post_logout_redirect_uri"
	b := withApps(t)
	logout := func(pairs ...string) reply { return b.call(partner, "GET /logout?"+form(pairs...).Encode()) }
	logout().is(200).warns("login_required", "Nobody was signed out")

	tokens, offline := b.appTokens(), b.appTokens("scope", "openid email offline_access")
	hint, unredeemed := tokens.text("id_token"), redemption(b.authorize())
	logout("id_token_hint", hint, back, "http://other.test").
		refused(400, "redirect_not_allowed", "postLogoutRedirectUris")
	logout(back, "http://app.test/bye").refused(400, "invalid_request", "id_token_hint or client_id")
	logout("id_token_hint", hint, "client_id", "spa").refused(400, "invalid_request", "issued to app")
	logout("id_token_hint", tokens.text("access_token")).refused(400, "invalid_request", "another kind")
	logout("id_token_hint", sign("k1", obj{})).refused(400, "invalid_request", "k1")
	b.userInfo(tokens).is(200)

	equal(t, logout("client_id", "app", back, "http://app.test/bye").warns("invalid_request", "asks the user to confirm").location().String(), "http://app.test/bye")
	b.userInfo(tokens).refused(401, "token_revoked", "signed out")
	b.call(partner, "POST /token", unredeemed, asApp).refused(400, "code_invalid", "signed out")
	b.userInfo(b.renew(offline).is(200)).is(200)

	// A hint is enough, also one that has expired. It leaves alone whoever else is signed in.
	tokens = b.appTokens()
	b.advance("2h")
	others := b.appTokens("login_hint", globexTraveler)
	left := b.call(partner, "POST /logout", form("id_token_hint", tokens.text("id_token"))).is(200)
	contains(t, left.warns("claim_mismatch", "stays signed in").body, "You are signed out")
	b.renew(tokens).refused(400, "refresh_invalid", "signed out")
	b.renew(others).is(200)
}

func TestRulesReachEveryEndpointOfTheFakeIdP(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for line, endpoint := range map[string]string{
		"GET /logout": "logout", "POST /logout": "logout", "POST /userinfo": "userinfo",
		"POST /revoke": "revocation", "POST /introspect": "introspection",
		"GET /saml/slo": "samlLogout", "POST /saml/slo": "samlLogout",
	} {
		b.rule("{role: partner-idp, times: 1, when: {endpoint: " + endpoint + "}, respond: {status: 503}}")
		b.call(partner, line).refused(503, "scripted")
	}
}

func TestThePagesOfBothIdPs(t *testing.T) {
	t.Parallel()
	app := serve(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, "%s with a code of %d", r.Method, len(r.PostFormValue("code")))
	})
	scenario := `partner-idp: {clients: {app: {clientSecret: s, redirectUris: ["` + app + `"]}}}
world:
  users:
`
	for i := range 30 {
		scenario += fmt.Sprintf("    u%d: {org: globex, email: u%[1]d@globex.example}\n", i)
	}
	b, p := start(t, scenario), browse(t)
	p.open(b.urls[idp]).shows(b.urls[idp]+"/oauth2/idpresponse", b.urls[idp]+"/saml2/metadata").isAccessible()
	p.open(b.urls[partner]).shows(b.urls[partner]+"/saml/metadata", "app and spotnana").isAccessible()

	request := form("client_id", "app", "redirect_uri", app, "response_type", "code", "response_mode", "form_post")
	p.open(b.urls[partner] + "/authorize?" + request.Encode()).shows("more. Type an address")
	p.jsIs(`document.querySelector(".primary").getBoundingClientRect().bottom < 480`, "true")
	p.enter("[name=email]", "u29\r").shows("POST with a code of 26")
	p.open(b.urls[partner] + "/logout").shows("You are signed out").isAccessible()
	b.control("GET journal?path=/logout").has("entries.0.user", "u29@globex.example")
}

func TestARuleForOneUserStopsTheirRevocationAndLogout(t *testing.T) {
	t.Parallel()
	b := withApps(t)
	tokens := b.appTokens()
	b.rule("{role: partner-idp, times: 3, when: {user: acme-traveler}, respond: {status: 503}}")
	b.call(partner, "POST /revoke", form("token", tokens.text("access_token")), asApp).refused(503, "scripted")
	b.call(partner, "POST /revoke", form("token", tokens.text("refresh_token")), asApp).refused(503, "scripted")
	b.call(partner, "GET /logout?id_token_hint="+tokens.text("id_token")).refused(503, "scripted")
	b.userInfo(tokens).is(200)
}

func TestALoopbackRedirectURITakesAnyPort(t *testing.T) {
	t.Parallel()
	b := start(t, `partner-idp: {autoLogin: true, clients: {
		cli: {redirectUris: ["http://127.0.0.1/cb", "http://[::1]:80/six", "http://localhost/cb"]},
		web: {clientSecret: s, redirectUris: ["http://127.0.0.1:3000/cb"]}}}`)
	for _, c := range []struct {
		client, uri string
		taken       bool
	}{
		{"cli", "http://127.0.0.1:53111/cb", true},
		{"cli", "http://[::1]:53111/six", true},
		{"cli", "http://127.0.0.1:53111/other", false},
		{"cli", "http://127.0.0.1:53111/cb?more", false},
		{"cli", "http://127.0.0.1:53111@app.test/cb", false},
		{"cli", "https://127.0.0.1:53111/cb", false},
		{"cli", "http://localhost:53111/cb", false},
		{"web", "http://127.0.0.1:53111/cb", false},
	} {
		t.Run(c.client+" "+c.uri, func(t *testing.T) {
			client := b.appClient()
			client.ClientID, client.RedirectURL = c.client, c.uri
			answer := b.in(t).call("", "GET "+authorizeURL(client, "traveler@globex.example"))
			if !c.taken {
				answer.refused(400, "redirect_not_allowed")
				return
			}
			contains(t, answer.location().String(), c.uri+"?code=")
			b.in(t).call(partner, "POST /token", form("grant_type", "authorization_code", "client_id", c.client,
				"code", answer.location().Query().
					Get("code"), "redirect_uri", c.uri, "code_verifier", verifier)).is(200)
		})
	}
}

func TestALogoutWithNoHintIsFlagged(t *testing.T) {
	t.Parallel()
	start(t, "").call(partner, "GET /logout").is(200).warns("invalid_request", "asks the user to confirm")
	start(t, "", strict).call(partner, "GET /logout").refused(400, "invalid_request", "id_token_hint")
}
