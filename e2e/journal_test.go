package e2e

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

func TestJournalFilters(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.token("backend").is(200)
	b.token("nobody").is(403)
	b.login(traveler, "wrong").is(400)
	b.call(console, "GET /control/health").is(200)
	for query, paths := range map[string]string{
		"":                             "/v2/auth/oauth2-token /internal/tokens /v2/auth/oauth2-token /login",
		"role=spotnana-idp":            "/internal/tokens /login",
		"method=get":                   "",
		"path=/v2/*&status=403":        "/v2/auth/oauth2-token",
		"user=acme-traveler":           "/login",
		"user=TRAVELER@acme.example":   "/login",
		"client=backend":               "/v2/auth/oauth2-token /internal/tokens",
		"reason=bad_credentials":       "/v2/auth/oauth2-token /login",
		"refused=true&q=sandbox-nobod": "/v2/auth/oauth2-token",
		"limit=1":                      "/login",
	} {
		t.Run(query, func(t *testing.T) {
			equal(t, b.in(t).control("GET journal?"+query).each("entries", "path"), paths)
		})
	}
	b.call(console, "GET /control/journal?rol=x").refused(400, "unsupported", `"role"`)
	b.control("GET journal?format=har").has("log.version", "1.2", "log.entries.#", "4",
		"log.entries.2.response.status", "403", "log.entries.3.request.url", b.urls[idp]+"/login")
	b.control("DELETE journal")
	b.control("GET journal").has("total", "0")
}

func TestSecretsAreMaskedAndLogLinesStayLines(t *testing.T) {
	t.Parallel()
	var log logBuffer
	b := start(t, "", func(o *sandbox.Options) { o.RequestLog = &log })
	const secret = "hunter2-hunter2"
	b.login(traveler, `"`+secret)
	b.signUp(traveler, secret).is(202)
	b.call(idp, "POST /login", sentAsJSON, `{"password": "`+secret)
	b.call(idp, "POST /login", obj{"clientId": "spotnana-ui", "email": traveler, "password": 424242424242})
	b.call(server, tokenRoute+"?client_secret="+secret,
		form("grant_type", "client_credentials", "client_id", "sandbox-backend", "client_secret", secret))
	b.call(server, tokenRoute, header{"Content-Type": "multipart/form-data; boundary=x"},
		"--x\r\nContent-Disposition: form-data; name=\"client_secret\"\r\n\r\n"+secret+"\r\n--x--")
	b.call(idp, "POST /oauth2/token", form("grant_type", "client_credentials"), basic("sandbox-m2m", secret),
		header{"X-Client-Secret": secret})
	made := b.call(server, "POST /v2/api-users", b.asAPIUser("backend"), obj{}).text("clientSecret")
	b.passes("flow: oidc")
	b.call(server, "GET /a%0Aforged%1B[31m")

	all := b.control("GET journal").body + b.control("GET journal?format=har").body + log.String()
	lacks(t, all, secret, "424242424242", made, "sandbox-oidc-secret", basic("sandbox-m2m", secret)["Authorization"],
		"Sandbox-Hop")
	contains(t, log.String(), `404 GET /a\nforged\x1b[31m  unknown_route`)
	lacks(t, log.String(), "\nforged", "\x1b")
}

func TestTheJournalIsBounded(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	const sent = 600
	body := strings.Repeat("x", 100<<10)
	for range sent {
		b.call(server, "POST /nowhere", body).is(404)
	}
	journal := b.control("GET journal?limit=1").has("entries.0.request.cut", "true", "entries.0.request.size", "102400")
	equal(t, len(journal.text("entries.0.request.body")), 64<<10)
	kept, dropped := must(strconv.Atoi(journal.text("total"))), must(strconv.Atoi(journal.text("dropped")))
	equal(t, kept+dropped, sent)
	atMost(t, "bytes kept", kept*(64<<10), 32<<20)
	atLeast(t, "entries kept", kept, 401)
}

// The clients here send nothing to say which sign-in a request is part of.
func TestParallelSignInsStayApart(t *testing.T) {
	t.Parallel()
	const each = 4
	scenario := "partner-idp: {autoLogin: true}\nworld:\n  users:\n"
	for i := range each {
		scenario += fmt.Sprintf("    s%d: {org: globex, email: s%[1]d@globex.example}\n    f%[1]d: {org: acme, email: f%[1]d@acme.example}\n", i)
	}
	b := start(t, scenario)
	use := func(tokens reply, path string) {
		b.call(server, "GET /v2/users/"+tokens.claims(path).text("sub"), tokens.asUI(path)).is(200)
	}
	race(3*each, func(n int) int {
		switch i := strconv.Itoa(n / 3); n % 3 {
		case 0:
			email := "n" + i + "@acme.example"
			b.call(server, "POST /v2/auth/config", obj{"email": email}).is(200)
			b.signUp(email, password).is(202)
			use(b.confirm(email, b.otp(email)), "access_token")
		case 1:
			code := b.follow(authorizeURL(b.uiClient(), "s"+i+"@globex.example"), b.urls[ui]).Get("code")
			redemption := form("grant_type", "authorization_code", "client_id", "spotnana-ui", "code", code,
				"code_verifier", verifier, "redirect_uri", b.uiClient().RedirectURL)
			use(b.call(idp, "POST /oauth2/token", redemption), "access_token")
		default:
			tokens := b.exchange(b.subjectToken("f" + i + "@acme.example"))
			use(b.call(server, "POST /v2/auth/session", obj{"accessToken": tokens.text("access_token"), "refreshToken": tokens.text("refresh_token")}), "token")
		}
		return 0
	})
	flows := b.control("GET flows").has("total", strconv.Itoa(3*each))
	for i := range 3 * each {
		flow := flows.at("flows."+strconv.Itoa(i)).has("status", "ok")
		for user := range strings.FieldsSeq(flow.each("hops", "user")) {
			equal(t, user, flow.text("user"))
		}
		contains(t, flow.each("hops", "path"), map[string][]string{
			"signup": {"/v2/auth/config /signup " + flow.text("user") + " /confirm"},
			"oidc":   {"/oauth2/authorize", " /authorize /oauth2/idpresponse", " /token", "/oauth2/token"},
			"iframe": {"/v1/login /v2/auth/oauth2-token /v1/user-detail", "/v2/auth/session"},
		}[flow.text("kind")]...)
		contains(t, flow.each("hops", "path"), "/v2/users/")
	}
}

func TestAFailedFlowBlamesTheHopThatRefused(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: wrong-claim-id")
	flow := b.control("GET flows/"+b.check("flow: m2m").text("flowId")).
		has("kind", "m2m", "status", "failed", "reason", "claim_mismatch")
	b.control("GET journal/"+flow.text("cause")).has("path", "/v2/auth/m2m/token")
}

func TestAFlowIsOKOnceSpotnanaHasSignedTheUserIn(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.send("Subject: no flow\n\nx", "a@x.example")
	b.call(portal, "POST /v1/auth-codes", bearer(b.subjectToken(traveler))).is(200)
	b.call(portal, "POST /v1/m2m-token", obj{"email": traveler}).is(200)
	flows := b.control("GET flows")
	equal(t, flows.each("flows", "kind")+": "+flows.each("flows", "status"), "m2m auth-code: ok open")
}

func TestAdvice(t *testing.T) {
	t.Parallel()
	for code, habit := range map[string]func(b *box){
		"token_not_reused": func(b *box) { b.statuses(11, "backend") },
		"retry_without_pause": func(b *box) {
			b.rule("{role: spotnana-server, respond: {status: 429}}")
			b.statuses(40, "backend")
		},
		"expired_token_resent": func(b *box) {
			token := b.asAPIUser("backend")
			b.advance("2h")
			for range 4 {
				b.profile(token).is(401)
			}
		},
		"deprecated_token_route": func(b *box) {
			b.call(server, "POST /get-auth-token",
				obj{"clientId": "sandbox-backend", "clientSecret": "sandbox-backend-secret"})
		},
		"secret_in_url":      func(b *box) { b.call(server, tokenRoute+"?client_secret=x", credentials("backend")) },
		"sandbox_only_route": func(b *box) { b.call(server, "POST /v2/auth/config", obj{"email": traveler}) },
		// Good behaviour, and the fakes.
		"": func(b *box) {
			for range 12 {
				token := bearer(b.token("backend").text("access_token"))
				b.exchange(b.subjectToken(traveler)).is(200)
				b.call(portal, "POST /v1/m2m-token", obj{"email": traveler}).is(200)
				b.advance("1h")
				b.profile(token).is(401)
			}
			b.control("POST checks")
			b.passes("{flow: api, repeat: 12}")
		},
	} {
		t.Run(code, func(t *testing.T) {
			t.Parallel()
			b := start(t, "")
			habit(b)
			advice := b.control("GET advice")
			equal(t, advice.each("advice", "code"), code)
			if code != "" {
				b.control("GET journal/"+advice.text("advice.0.evidence.0")).has("from", "client")
			}
		})
	}
}

func TestTheJournalKeepsWhatWasSent(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	last := func() reply { return b.control("GET journal").at("entries.-1.request") }
	b.call(portal, "POST /x", "caf\xe9")
	encoded := base64.StdEncoding.EncodeToString([]byte("caf\xe9"))
	last().has("body", encoded, "encoding", "base64")
	b.control("GET journal?format=har").has("log.entries.0.request.postData.text", encoded)
	for _, body := range []string{`{"tripName": "Top secret: offsite"}`, `{"note": "password: \"x\"", "hasPassword": true}`, "Top secret: offsite"} {
		b.call(portal, "POST /x", body)
		last().has("body", body, "encoding", "")
	}
	b.call(portal, "POST /x", "a"+strings.Repeat("é", 40<<10))
	last().has("cut", "true", "encoding", "")
}

func TestSecretsAreMaskedInMangledRequests(t *testing.T) {
	t.Parallel()
	var log logBuffer
	b := start(t, "", func(o *sandbox.Options) { o.RequestLog = &log })
	for _, joint := range []string{"\n", "\r\n", " ", ",", "%26", "?", "&amp;"} {
		for _, fields := range [][]string{
			{"grant_type=client_credentials", "client_id=sandbox-backend", "client_secret=hunter2"},
			{"grant_type=client_credentials&client_id=sandbox-backend", "client_secret=hunter2"},
		} {
			b.call(server, tokenRoute, strings.Join(fields, joint),
				header{"Content-Type": "application/x-www-form-urlencoded"})
		}
	}
	b.call(server, tokenRoute, "client_id: a\nclient_secret: hunter2")
	b.call(server, "POST /get-auth-token", obj{"clientId": "a&client_secret=hunter2", "clientSecret": "hunter2"})
	b.call(server, "POST /get-auth-token", strconv.Quote(`{"clientId": "a", "clientSecret": "\"hunter2"}`))
	b.call(server, "POST /get-auth-token", obj{"body": `{"password":"hunter2"}`})
	lacks(t, b.control("GET journal").body+log.String(), "hunter2")

	swapped := form("grant_type", "client_credentials", "client_id", "sandbox-backend-secret",
		"client_secret", "sandbox-backend")
	before := len(log.String())
	b.call(server, tokenRoute, swapped).refused(403, "bad_credentials", "wrong way round")
	lacks(t, b.control("GET journal").body+log.String()[before:], "sandbox-backend-secret")
}

func TestARulesGoodReplyIsNoRefusal(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-ui: {rules: [{respond: {status: 200}}]}")
	b.call(ui, "GET /anything").is(200)
	b.control("GET flows").has("flows.0.status", "ok", "flows.0.refusals", "")
	b.control("GET journal?refused=true").has("total", "0")
}

func TestASignInThatARuleRefusesKeepsItsKind(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for _, role := range []string{server, idp, portal} {
		b.rule("{role: " + role + ", respond: {status: 503}}")
	}
	for flow := range strings.FieldsSeq("api api-legacy password signup oidc saml iframe auth-code m2m") {
		t.Run(flow, func(t *testing.T) {
			b := b.in(t)
			b.control("GET flows/"+b.check("flow: "+flow).text("flowId")).has("kind", flow, "status", "failed")
		})
	}
}

func TestTheJournalFiltersByWarningAndByGeneratedReply(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	auth := b.asAPIUser("backend")
	b.call(server, b.petsOf("acme-traveler"), auth, obj{"name": "Tom", "nmae": "Tom"}).is(201)
	b.profile(auth).is(200)
	reason := b.control("GET journal?generated=true").has("total", "1").text("entries.0.warnings.0.reason")
	b.control("GET journal?warning="+reason).has("total", "1", "entries.0.generated", "true")
	b.control("GET journal?search=generated").has("total", "1")
	b.control("GET journal?warning=token_expired").has("total", "0")
}

func TestTheJournalsFiltersWarnOfUnknownNames(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.login("stranger@nowhere.test", "x")
	b.control("GET journal?user=acme-travler").warns("not_found", `Did you mean "acme-traveler"?`)
	b.control("GET journal?client=bakend").warns("not_found", `no client "bakend"`)
	b.control("GET journal?reason=token_expird").warns("not_found", "token_expired")
	b.control("GET journal?user=stranger@nowhere.test&client=spotnana-ui").clean()
}
