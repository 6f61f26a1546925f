package e2e

import (
	"bufio"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

func TestClock(t *testing.T) {
	t.Parallel()
	base := time.Date(2031, 5, 6, 7, 0, 0, 0, time.UTC)
	b := start(t, "", func(o *sandbox.Options) { o.Now = func() time.Time { return base } })
	b.control("GET clock").has("now", "2031-05-06T07:00:00Z", "frozen", "false")
	b.control("POST clock", obj{"advance": "1d1h30m"}).has("now", "2031-05-07T08:30:00Z", "offset", "25h30m")
	b.control("POST clock", obj{"set": "2040-01-01T01:00:00+01:00", "frozen": true}).
		has("now", "2040-01-01T00:00:00Z", "frozen", "true")
	issued := b.token("backend")
	issued.claims("access_token").has("iat", "2208988800")
	b.advance("3599s")
	b.profile(bearer(issued.text("access_token"))).is(200)
	b.advance("1s")
	b.profile(bearer(issued.text("access_token"))).refused(401, "token_expired")

	b.call(console, "POST /control/clock", obj{"advance": "90", "frozen": false}).
		refused(400, "invalid_request", "no unit")
	b.call(console, "POST /control/clock", obj{"advanse": "1h"}).refused(400, "unsupported", `"advance"`)
	b.control("GET clock").has("frozen", "true")
}

func TestReset(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-server: {rateLimit: {requests: 1, per: 1h}}")
	b.advance("2d")
	cached, signedIn := bearer(b.token("backend").text("access_token")), b.login(traveler, password).asUI("access_token")
	keys := b.call(idp, "GET /.well-known/jwks.json").body
	made := b.call(server, "POST /v2/api-users", cached, obj{})
	madeToken := bearer(b.call(server, tokenRoute, credentialsOf(made)).text("access_token"))
	b.signUp("admin@acme.example", "another-password").is(202)
	b.confirm("admin@acme.example", b.otp("admin@acme.example")).is(200)
	b.rule("{role: partner-server, respond: {status: 500}}")

	b.control("POST reset")
	b.control("GET journal").has("total", "0")
	b.control("GET mail").has("total", "0")
	b.control("GET rules").has("rules.#", "0")
	b.control("GET clock").has("offset", "0s")
	b.profile(cached).is(200)
	b.profile(madeToken).refused(401, "token_revoked")
	b.profile(signedIn).refused(401, "token_revoked")
	b.login("admin@acme.example", password).is(200)
	b.token("backend").is(200)
	equal(t, b.call(idp, "GET /.well-known/jwks.json").body, keys)
}

func TestPutScenario(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.control("PUT scenario", `{"name": "mine", "extends": "outage"}`)
	b.token("backend").is(503)
	bad := b.call(console, "PUT /control/scenario", "name: other\nmailbox: {rules: [{respond: {stauts: 550}}]}").
		refused(422, "invalid_scenario")
	bad.has("faults.0.line", "2", "faults.0.column", "30")
	for _, reaching := range []string{
		"extends: " + keysLayer,
		"name: ${HOME}",
		"spotnana-idp: {keyFile: " + keysLayer + "}",
		"spotnana-ui: {rules: [{respond: {bodyFile: " + keysLayer + "}}]}",
	} {
		b.call(console, "PUT /control/scenario", reaching).refused(422, "invalid_scenario", "file")
	}
	b.control("GET info").has("scenario", "mine")
	b.control("GET journal").has("total", "1")

	b.call(console, "POST /control/rules", "{role: server, respond: {status: 500}}").
		refused(422, "invalid_scenario", "spotnana-server")
	b.call(console, "DELETE /control/rules/none").refused(404, "not_found")
	b.control("PUT scenario", "extends: none")
	b.token("backend").is(403)
	b.call(partner, "POST /token", form("grant_type", "refresh_token", "refresh_token", "x"),
		basic("spotnana", "sandbox-oidc-secret")).refused(400, "refresh_invalid")
}

func TestReload(t *testing.T) {
	t.Parallel()
	var log logBuffer
	b := start(t, "world: {users: {leaver: {org: acme, email: leaver@acme.example}}}",
		func(o *sandbox.Options) { o.Log = &log })
	save := func(text string) { equal(t, os.Rename(write(b.file+".new", text), b.file), nil) }
	b.signUp(traveler, "typed-password").is(202)
	signedIn := b.confirm(traveler, b.otp(traveler)).asUI("access_token")
	b.signUp("joiner@acme.example", "signed-up-first").is(202)
	b.confirm("joiner@acme.example", b.otp("joiner@acme.example")).is(200)
	b.rule("{role: spotnana-ui, respond: {status: 500}}")

	save("world: {users: {acme-traveler: {name: New Name}, joiner: {org: acme, email: joiner@acme.example}}}")
	eventually(t, "the reload", func() bool { return strings.Contains(log.String(), "Reloaded") })
	b.profile(signedIn).has("personalInfo.name.given", "New")
	b.login(traveler, "typed-password").is(200)
	b.login("joiner@acme.example", password).is(200)
	b.login("leaver@acme.example", password).refused(400, "unknown_user")
	contains(t, log.String(), "made at run time with it, is deactivated")
	b.control("GET mail").has("total", "2")
	b.call(ui, "GET /").is(500)

	save("world: {users: {joiner: {org: acne}}}")
	eventually(t, "the report", func() bool { return strings.Contains(log.String(), b.file+":1:31: there is no org") })
	contains(t, b.control("GET scenario").text("faults"), "acne")
	b.login("joiner@acme.example", password).is(200)

	save("world: {users: {acme-traveler: {password: edited-password}}}")
	becomes(t, "the cure", "0", func() string {
		return b.control("GET scenario").text("faults.#")
	})
	b.login(traveler, "edited-password").is(200)
}

func TestControlTokens(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-idp: {rules: [{tamper: expired}]}")
	made := b.control("POST tokens", obj{"user": "TRAVELER@acme.example", "expiresIn": 60}).
		has("userId", b.id("users.acme-traveler"), "orgId", b.id("orgs.acme"), "expiresIn", "60")
	b.profile(bearer(made.text("accessToken"))).is(200)
	b.profile(bearer(b.control("POST tokens", obj{"apiUser": "apiuser@wayfare.example", "expiresIn": "-1m"}).text("accessToken"))).refused(401, "token_expired")
	b.call(console, "POST /control/tokens", obj{"user": "acme-traveller"}).refused(404, "not_found", `"acme-traveler"`)
	b.call(console, "POST /control/tokens", obj{"user": "acme-former"}).refused(403, "inactive_user")
}

func TestKeyRotation(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	old := b.asAPIUser("backend")
	b.profile(old).is(200)
	kid := b.control("POST keys/spotnana-idp/rotate").text("kid")
	b.call(idp, "GET /.well-known/jwks.json").has("keys.#", "2", "keys.0.kid", kid)
	b.profile(old).is(200)
	b.profile(b.asAPIUser("backend")).is(200)
	b.control("POST keys/spotnana-idp/rotate", obj{"dropOld": true})
	b.profile(old).refused(401, "token_invalid", "kid")
	b.call(console, "POST /control/keys/mailbox/rotate").refused(404, "not_found", "partner-idp")
}

func TestTheEventStreamNamesWhatChanged(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	stream, err := b.client.Get(b.urls[console] + "/control/events")
	equal(t, err, nil)
	defer stream.Body.Close()
	b.signUp(traveler, password).is(202)
	waiting := map[string]bool{"event: journal": true, "event: mail": true}
	for lines := bufio.NewScanner(stream.Body); len(waiting) > 0 && lines.Scan(); {
		delete(waiting, lines.Text())
	}
	equal(t, strings.Join(slices.Sorted(maps.Keys(waiting)), ", "), "") // the events that never came
}

func TestTheConsoleKeepsWebPagesOut(t *testing.T) {
	t.Parallel()
	b := start(t, "", func(o *sandbox.Options) { o.AllowHosts = []string{"Sandbox.corp.example"} })
	for _, host := range []string{
		"sandbox:8700", "10.1.2.3", "[::1]:8700", "app.localhost", "sandbox.corp.example",
		"host.docker.internal:8700", "host.containers.internal:8700", "Host.Testcontainers.Internal.:8700",
	} {
		b.call(console, "GET /control/info", header{"Host": host}).is(200)
	}
	for _, host := range []string{"rebound.example:8700", "host.corp.internal:8700", "host.containers.internal.rebound.example"} {
		b.call(console, "GET /control/info", header{"Host": host}).refused(403, "host_not_allowed", "--allow-host")
	}
	for _, from := range []header{
		{"Origin": "http://evil.example"}, {"Origin": "null"}, {"Origin": b.urls[ui]},
		{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"}, {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate", "Sec-Fetch-Dest": "iframe"},
	} {
		for _, line := range []string{"POST /control/reset", "GET /api/v2/messages", "GET /"} {
			equal(t, b.call(console, line, from).refused(403, "origin_not_allowed").header.Get("Access-Control-Allow-Origin"), "")
		}
	}
	b.call(console, "POST /control/reset", header{"Origin": b.urls[console]}).is(200)
	b.call(console, "GET /flows", header{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate", "Sec-Fetch-Dest": "document"}).is(200)
}

func TestControlToken(t *testing.T) {
	t.Parallel()
	b := start(t, "", func(o *sandbox.Options) { o.ControlToken = "sesame" })
	b.call(console, "GET /control/health").is(http.StatusOK)
	for _, line := range []string{"GET /control/info", "GET /api/v1/messages", "GET /mail"} {
		b.call(console, line).refused(401, "token_missing")
		b.call(console, line, bearer("guess")).refused(401, "token_invalid")
		b.call(console, line, bearer("sesame")).is(200)
		b.call(console, line, basic("any", "sesame")).is(200)
	}
	b.token("backend").is(200)
}

func TestARequestDoesNotOutliveAReset(t *testing.T) {
	t.Parallel()
	arrived, leave := make(chan bool), make(chan bool)
	own := serve(t, func(w http.ResponseWriter, r *http.Request) {
		arrived <- true
		<-leave
		answer(200, `{"user": {"email": "traveler@acme.example"}}`)(w, r)
	})
	b := start(t, wayfare(`{userDetail: {url: "`+own+`"}}`))
	replies := make(chan reply)
	go func() { replies <- must(b.try(server, tokenRoute, exchangeForm("opaque"))) }()
	<-arrived
	b.control("POST reset")
	close(leave)
	(<-replies).refused(409, "reset_meanwhile")

	b.rule("{role: spotnana-server, when: {path: /v2/trips}, delay: 3s}")
	user, trip := b.asAPIUser("backend"), obj{"tripName": "Late", "userId": obj{"id": b.id("users.acme-traveler")}}
	go func() { replies <- must(b.try(server, "POST /v2/trips", user, trip)) }()
	becomes(t, "the rule's hit", "1", func() string {
		return b.control("GET rules").text("rules.0.hits")
	})
	b.control("POST reset")
	(<-replies).refused(409, "reset_meanwhile")
}

func TestExpiringTokensOutright(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	backend, other := b.asAPIUser("backend"), b.asAPIUser("portal")
	tokens := b.exchange(b.subjectToken(traveler)).is(200)
	users := bearer(tokens.text("access_token"))

	b.control("POST tokens/expire", obj{"client": "backend"}).has("clientId", "sandbox-backend")
	b.profile(backend).refused(401, "token_expired", "/control/tokens/expire")
	b.profile(other).is(200)
	b.profile(users).is(200)
	b.profile(bearer(b.token("backend").text("access_token"))).is(200)

	b.control("POST tokens/expire", obj{"user": traveler})
	b.profile(users).refused(401, "token_expired")
	renewal := form("grant_type", "refresh_token", "client_id", "spotnana-ui",
		"refresh_token", tokens.text("refresh_token"))
	b.profile(bearer(b.call(idp, "POST /oauth2/token", renewal).text("access_token"))).is(200)

	b.call(console, "POST /control/tokens/expire", obj{"client": "backedn"}).refused(404, "not_found", `"backend"`)
	b.call(console, "POST /control/tokens/expire", obj{}).refused(400, "invalid_request", "client and user")
}
