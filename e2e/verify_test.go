package e2e

import (
	"strings"
	"testing"
	"time"
)

func (b *box) verify(yaml string) reply {
	b.t.Helper()
	return b.call(console, "POST /control/verify", yaml)
}

func TestVerifyCountsTheUsersOwnRequests(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.passes("{flow: api}") // whose requests are the sandbox's own
	b.token("backend").is(200)
	b.token("backend").is(200)
	b.profile(b.asUser("acme-traveler"), header{"X-Trace": "t1"}).is(200)
	b.call(server, "POST /v2/trips", b.asAPIUser("backend"), obj{"tripName": strings.Repeat("x", 70_000)})
	b.send("Subject: Hello\r\n\r\nHi", "ada@example.test")

	const api, tokens = "role: spotnana-server, ", "role: spotnana-server, when: {path: /v2/auth/oauth2-token}, "
	for name, c := range map[string]struct {
		asked  string
		status int
		says   string
	}{
		"an exact count": {tokens + "count: 2", 200, "found 2"},
		"too many": {tokens + "atMost: 1", 409,
			"Expected at most 1 such requests to spotnana-server, and found 2"},
		"too few":            {tokens + "atLeast: 3", 409, "1 more match, but the sandbox's own"},
		"a range":            {tokens + "atLeast: 1, atMost: 2", 200, "from 1 to 2"},
		"by user and header": {api + "when: {user: acme-traveler, header: {x-trace: t1}}, count: 1", 200, ""},
		"by client and body": {api + "when: {client: backend, path: /v2/auth/*, body: {grant_type: client_*}}, count: 2", 200, ""},
		"mail":               {"role: mailbox, when: {to: ada@*, header: {Subject: Hello}}, count: 1", 200, ""},
		"none":               {api + "when: {method: DELETE}, count: 0", 200, ""},
		"none but our own":   {"role: spotnana-idp, count: 0", 200, "own roles"},
		"an unknown mailbox": {"role: mailbox, when: {to: travler@acme.example}, count: 0", 200,
			`mean "traveler@acme.example"`},
		"an empty name": {api + `when: {user: ""}`, 422, "when.user is empty"},
		"a near miss": {
			api + `when: {path: "/v2/users/{id}", header: {x-trace: t2}}`, 409, `header x-trace is "t1", not "t2"`,
		},
		"another role": {"role: spotnana-idp, when: {header: {x-trace: t1}}", 409, `role is "spotnana-server"`},
		"an unknown address": {api + "when: {user: travler@acme.example}, count: 0", 409,
			`mean "traveler@acme.example"`},
		"an unknown client": {api + "when: {client: bakend}, count: 0", 409, `no client "bakend"`},
		"a misspelt path": {api + "when: {path: /v2/auth/oauth-token}, count: 0", 409,
			"Did you mean /v2/auth/oauth2"},
		"a masked value": {api + "when: {body: {client_secret: x}, path: /v2/auth/*}, count: 0", 409,
			"journal masks it"},
		"a body that is cut":  {api + "when: {body: {userId.id: x}}, count: 0", 409, "has cut the body"},
		"an unknown key":      {api + "when: {user: acme-travler}", 422, `Did you mean "acme-traveler"?`},
		"an unknown role":     {"role: spotnana", 422, "role must name"},
		"two kinds of bound":  {api + "count: 1, atMost: 2", 422, "Keep one"},
		"what can never fail": {api + "atLeast: 0", 422, "can never fail"},
		"a state":             {api + "when: {state: x}", 422, "does not keep the state"},
		"too long a wait":     {api + "wait: 2m", 422, "1m at most"},
	} {
		t.Run(name, func(t *testing.T) {
			contains(t, b.in(t).verify("{"+c.asked+"}").is(c.status).text("message"), c.says)
		})
	}
	b.verify("{"+api+"when: {path: /v9/nothing/here}, count: 0}").is(200).warns("not_found", "has no route at")
}

func TestVerifyWaits(t *testing.T) {
	t.Parallel()
	for asked, status := range map[string]int{"atLeast: 1": 200, "count: 0": 409} {
		t.Run(asked, func(t *testing.T) {
			b := start(t, "")
			late := time.AfterFunc(100*time.Millisecond,
				func() { _, _ = b.try(server, tokenRoute, credentials("backend")) })
			defer late.Stop()
			b.verify("{role: spotnana-server, wait: 60s, "+asked+"}").is(status).has("count", "1")
		})
	}
}

func TestVerifyDoesNotTrustAJournalThatHasDroppedRequests(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.token("backend").is(200)
	for padding := strings.Repeat("x", 64<<10); b.control("GET journal?limit=1&brief=true").text("dropped") == "0"; {
		for range 100 {
			b.call(server, "POST /filler", padding)
		}
	}
	const none = "{role: spotnana-server, when: {path: /v2/auth/oauth2-token}, count: 0}"
	b.verify(none).refused(409, "not_verified", "proves nothing", "has dropped its oldest")
	b.verify("{role: spotnana-server, when: {path: /filler}, atLeast: 5}").is(200)
	b.control("DELETE journal")
	b.verify(none).is(200)
}
