package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestEachConditionOfARule(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	user, admin := b.id("users.acme-traveler"), b.id("users.acme-admin")
	type request struct {
		line  string
		parts []any
	}
	req := func(line string, parts ...any) request { return request{line, parts} }
	config := func(email string) request {
		return req("POST /v2/auth/config", obj{"email": email, "deep": obj{"n": 1.5}})
	}
	for when, c := range map[string]struct{ hit, miss request }{
		"method: put":       {req("PUT /x"), req("GET /x")},
		"path: '/a/{id}/b'": {req("GET /a/1/b"), req("GET /a/1/2/b")},
		"path: /a/*":        {req("GET /a/1/2"), req("GET /b/a/1")},
		"header: {x-tag: 'v*'}": {req("GET /x", header{"X-Tag": "v1"}),
			req("GET /x", header{"X-Tag": "w1"})},
		"query: {n: 007}": {req("GET /x?n=007"), req("GET /x?n=7")},
		"body: {grant_type: password}": {req(tokenRoute, form("grant_type", "password")),
			req(tokenRoute, credentials("backend"))},
		"body: {$.deep.n: 1.5, email: 'a@*'}": {config("a@acme.example"), config("b@acme.example")},
		"client: backend": {req(tokenRoute, credentials("backend")),
			req(tokenRoute, credentials("portal"))},
		"client: sandbox-portal": {req("GET /v2/users", b.asAPIUser("portal")),
			req("GET /v2/users", b.asAPIUser("backend"))},
		"user: acme-traveler": {config(" TRAVELER@acme.example"), config("admin@acme.example")},
		"user: Traveler@Acme.example": {req(tokenRoute, exchangeForm(b.subjectToken(traveler))),
			req(tokenRoute, exchangeForm(b.subjectToken("admin@acme.example")))},
		"user: " + user: {req("GET /v2/users/"+user, b.asUser("acme-traveler")), req("GET /v2/users/"+admin, b.asUser("acme-admin"))},
	} {
		id := b.rule("{role: spotnana-server, when: {" + when + "}, respond: {status: 418}}")
		if hit, miss := b.call(server, c.hit.line, c.hit.parts...), b.call(server, c.miss.line, c.miss.parts...); hit.status != 418 || miss.status == 418 {
			t.Errorf("%s: got %d for the hit and %d for the miss, want 418 for the hit alone", when,
				hit.status, miss.status)
		}
		b.control("DELETE rules/" + id)
	}
}

func (b *box) statuses(n int, key string) string {
	var got []string
	for range n {
		got = append(got, fmt.Sprint(b.token(key).status))
	}
	return strings.Join(got, " ")
}

func TestRuleCountersAndOrder(t *testing.T) {
	t.Parallel()
	b := start(t, `
spotnana-server:
  rules:
    - {name: third and fourth, skip: 2, times: 2, respond: {status: 429}}
    - {times: 3, respond: {status: 503}}`)
	b.rule("{role: spotnana-server, times: 1, respond: {status: 500}}")
	equal(t, b.statuses(7, "backend"), "500 503 503 429 429 503 200")
	equal(t, b.control("GET rules").each("rules", "hits"), "1 2 3")
	b.control("GET journal?status=429").has("total", "2", "entries.0.rule", "third and fourth",
		"entries.0.reason", "scripted")
	b.control("POST reset")
	equal(t, b.statuses(3, "backend"), "503 503 429")
}

func TestCountersAreExactUnderParallelCalls(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.rule("{role: spotnana-server, times: 1, respond: {status: 503}}")
	equal(t, race(50, func(int) int { return b.token("backend").status })[503], 1)

	b.rule("{role: spotnana-server, when: {state: start}, setState: taken, respond: {status: 418}}")
	equal(t, race(30, func(int) int { return b.token("backend").status })[418], 1)

	workers := []string{"portal", "northwind-backend"}
	race(2, func(i int) int {
		b.rule("{role: spotnana-server, when: {client: " + workers[i] + "}, times: 1, respond: {status: 500}}")
		if got := b.statuses(2, workers[i]); got != "500 200" {
			t.Errorf("%s got %s, want 500 200", workers[i], got)
		}
		return 0
	})
}

func TestProbabilityRepeatsBySeed(t *testing.T) {
	t.Parallel()
	const script = "spotnana-server: {rules: [{probability: 0.5, respond: {status: 503}}]}\nseed: "
	b := start(t, script+"1")
	first := b.statuses(40, "backend")
	contains(t, first, "200", "503")
	b.control("POST reset")
	equal(t, b.statuses(40, "backend"), first)
	b.control("PUT scenario", script+"2")
	differs(t, b.statuses(40, "backend"), first)
}

func TestNamedStatesSpanRoles(t *testing.T) {
	t.Parallel()
	b := start(t, `
partner-server: {rules: [{when: {path: /v1/login}, setState: {partner: awake}}]}
spotnana-server: {rules: [{when: {state: {partner: awake, other: start}}, respond: {status: 503}}]}`)
	b.token("backend").is(200)
	b.subjectToken(traveler)
	b.token("backend").is(503)
	b.control("GET rules").has("states.partner", "awake")
}

func TestARuleRespondsWithItsStatusHeadersAndBody(t *testing.T) {
	t.Parallel()
	file := write(filepath.Join(t.TempDir(), "reply.bin"), "\xff\x00 as it is\r\n")
	b := start(t, `
spotnana-server:
  rules:
    - {when: {path: /v2/air/search}, respond: {body: {z: 1.10, a: [007, no, "1", null, true, "<é>"], big: 12345678901234567890}}}
    - {when: {path: /text}, respond: {status: 201, headers: {Content-Type: text/csv, X-N: 1.0}, body: "a, b\n"}}
    - {when: {path: /file}, respond: {bodyFile: '`+file+`'}}
    - {when: {path: /get-auth-token}, respond: {status: 429, headers: {Retry-After: 7}}}
spotnana-idp: {rules: [{when: {path: /login}, respond: {status: 503}}]}
spotnana-ui: {rules: [{respond: {status: 502, body: <h1>Bad gateway</h1>}}]}`)
	b.call(server, "POST /v2/air/search").refused(401, "token_missing")
	searched := b.call(server, "POST /v2/air/search", b.asAPIUser("backend")).refused(200, "scripted")
	equal(t, searched.body, `{"z":1.10,"a":["007","no","1",null,true,"<é>"],"big":12345678901234567890}`)
	equal(t, searched.header.Get("Content-Type"), "application/json")

	text := b.call(server, "GET /text").is(201)
	equal(t, text.body+text.header.Get("Content-Type")+" "+text.header.Get("X-N"), "a, b\ntext/csv 1.0")
	equal(t, b.call(server, "GET /file").body, "\xff\x00 as it is\r\n")
	equal(t, b.call(server, "POST /get-auth-token").has("errorMessages.0.errorCode", "TOO_MANY_REQUESTS").header.Get("Retry-After"), "7")
	b.login(traveler, password).refused(503, "scripted").has("error", "temporarily_unavailable")
	b.call(ui, "GET /").is(502).headerHas("Content-Type", "text/html")
}

func TestDelayThenTheRealHandler(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-server: {rules: [{delay: 200ms..300ms}]}")
	began := time.Now()
	b.profile(bearer(b.token("backend").text("access_token"))).is(200)
	atLeast(t, "the delay", time.Since(began), 400*time.Millisecond)
}

func TestConnectionFaults(t *testing.T) {
	t.Parallel()
	// There are two API users at first, and some faults come only after the handler has made a third.
	for fault, apiUsers := range map[string]string{
		"reset": "2", "garbage": "2", "hang": "2", "truncate": "3", "lost-reply": "3",
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			b := start(t, "spotnana-server: {rules: [{when: {method: POST}, fault: "+fault+"}]}")
			admin, impatient := b.asAPIUser("backend"), attach(t, b.urls)
			b.profile(admin).is(200)
			if fault == "hang" {
				impatient.client.Timeout = time.Second
			}
			_, err := impatient.try(server, "POST /v2/api-users", admin, obj{})
			fails(t, err)
			if os.IsTimeout(err) != (fault == "hang") {
				t.Fatalf("got the error %v, but a hang and nothing else is a timeout", err)
			}
			b.control("GET journal?method=POST").has("entries.0.reason", "scripted", "entries.0.status", "0")
			b.call(server, "GET /v2/api-users", admin).has("totalCount", apiUsers)
		})
	}
}

func TestRulesActOnHopsBetweenRoles(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.passes("flow: iframe") // so that the hop below reuses a connection, on which Go would retry a GET
	b.rule("{role: partner-server, when: {path: /v1/user-detail}, times: 1, fault: reset}")
	b.passes("{flow: iframe, expect: partner_unreachable}")
	b.rule("{role: partner-server, when: {path: /v1/user-detail}, times: 1, fault: garbage}")
	b.passes("{flow: iframe, expect: partner_bad_reply}")
	b.rule("{role: spotnana-idp, times: 1, respond: {status: 503}}")
	b.token("backend").refused(502, "upstream_failed")
}

func TestTamperAndClaims(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for _, role := range []string{server, idp} {
		for tamper, hint := range map[string]string{
			"expired": "expired", "not-yet-valid": "not valid for another", "wrong-audience": "aud", "wrong-issuer": "issuer",
			"bad-signature": "signature", "unknown-key": "kid", "unsigned": `"none"`,
		} {
			t.Run(role+" "+tamper, func(t *testing.T) {
				b := b.in(t)
				b.rule("{role: " + role + ", times: 1, tamper: " + tamper + "}")
				// Neither of these issues anything, so the rule waits.
				b.token("nobody").is(403)
				b.call(idp, "GET /.well-known/jwks.json").is(200)
				refused := b.profile(bearer(b.token("backend").text("access_token"))).is(401)
				refused.headerHas("Sandbox-Hint", hint)
				b.profile(bearer(b.token("backend").text("access_token"))).is(200)
			})
		}
	}
	b.rule("{role: spotnana-server, skip: 1, claims: {email: null, tier: {n: 1}}}")
	b.token("backend").claims("access_token").has("tier", "")
	b.token("backend").claims("access_token").has("email", "", "tier.n", "1")
}

func TestTamperFindsTheUserBehindAnOpaqueToken(t *testing.T) {
	t.Parallel()
	b := start(t, wayfare(`{userDetail: {url: "`+serve(t, answer(200, `{"user": {"email": "traveler@acme.example"}}`))+`"}}`)+
		"spotnana-server: {rules: [{when: {user: acme-traveler}, tamper: expired}]}")
	b.profile(bearer(b.exchange("opaque").text("access_token"))).refused(401, "token_expired")
}

func TestNearMissesAreJournalled(t *testing.T) {
	t.Parallel()
	b := start(t, `
spotnana-server:
  rules:
    - {name: other client, when: {method: POST, client: portal}, respond: {status: 503}}
    - {name: typo, when: {path: /v2/auth/oauth2_token}, respond: {status: 503}}
    - {name: far off, when: {method: GET, path: /v2/companies}, respond: {status: 503}}
    - {name: secret, when: {body: {client_secret: other}}, respond: {status: 503}}`)
	b.token("backend").is(200)
	misses := b.control("GET journal?role=spotnana-server").text("entries.0.nearMisses")
	contains(t, misses, `client is "sandbox-backend", not "sandbox-portal"`,
		`path is "/v2/auth/oauth2-token", not "/v2/auth/oauth2_token"`, "client_secret is ***")
	lacks(t, misses, "far off", "sandbox-backend-secret")
}

func TestCORSOnErrorsAndPreflightsUseNoRule(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-server: {rules: [{times: 1, respond: {status: 503}}]}")
	origin := header{"Origin": "http://localhost:3000"}
	preflight := b.call(server, "OPTIONS /v2/users", origin,
		header{"Access-Control-Request-Method": "GET", "Access-Control-Request-Headers": "authorization,orgid"}).is(204)
	equal(t, preflight.header.Get("Access-Control-Allow-Headers"), "authorization,orgid")
	for _, r := range []reply{preflight, b.profile(origin).is(401), b.call(server, tokenRoute, origin).is(503)} {
		equal(t, r.header.Get("Access-Control-Allow-Origin"), "http://localhost:3000")
	}
}
