package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

// stillHas wants all that an older reply had. A newer one may have more fields.
func stillHas(t *testing.T, at string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case obj:
		fields, _ := got.(obj)
		for name := range want {
			stillHas(t, at+"."+name, fields[name], want[name])
		}
	case []any:
		items, _ := got.([]any)
		if len(items) != len(want) {
			t.Errorf("%s has %d items, want %d", at, len(items), len(want))
			return
		}
		for i := range want {
			stillHas(t, fmt.Sprint(at, ".", i), items[i], want[i])
		}
	default:
		if got != want {
			t.Errorf("%s is %v, want %v", at, got, want)
		}
	}
}

// The first release wrote testdata/released.db, and gave the replies in released.json. The folder has
// every kind of record, edits and deletions of seeded ones, and some whose owner has left the scenario.
// Only its keys were removed, since no private key is committed.
func TestAFolderOfTheFirstReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	read := func(extension string) string { return readFile("testdata/released." + extension) }
	dir, scenario, stored := folderWith(t, read("db")), read("yaml"), reply{t: t, body: read("json")}
	written := must(time.Parse(time.RFC3339, stored.text("now")))
	open := func(scenario string) *box {
		return start(t, scenario, func(o *sandbox.Options) { o.DataDir, o.Now = dir, func() time.Time { return written } })
	}
	// The first start migrates, and the second reads what that wrote.
	for range 2 {
		b := open(scenario)
		for _, call := range stored.items("calls") {
			got := b.call(server, call.text("line"), b.asAPIUser(call.text("as")), call.value("body")).is(200)
			stillHas(t, got.line, got.decoded(), call.value("reply"))
		}
		b.login("new@hooli.example", "typed-password").is(200)
		b.login("admin@acme.example", "typed-password").is(200)
		b.refresh(stored.text("refreshToken")).is(200)
		b.call(server, tokenRoute, credentialsOf(stored.at("apiUser"))).is(200)
		b.token("portal").refused(403, "bad_credentials")
		b.control("GET mail").has("total", "4")
		b.control("GET mail?q=itinerary").has("total", "1")
		newAdmin(b).do("GET /v2/users/" + stored.text("orphan")).is(404)
		newAdmin(b).do("GET /v2/trips/" + stored.text("leftTrip")).is(404)
		equal(t, b.Close(), nil)
	}

	const returned = "  orgs: {leaver: {tmc: wayfare}}\n  users:\n    left: {org: acme, email: left@acme.example}\n"
	a := newAdmin(open(strings.Replace(scenario, "  users:\n", returned, 1)))
	a.do("GET /v3/trips/"+stored.text("orphanTrip")+"/detail").has("pnrs.#", "1")
	a.do("GET /v2/trips/"+stored.text("leftTrip")).has("tripName", "Left behind")
	a.call(server, "POST /v2/auth/token/companies/"+a.wayfare, obj{"authCode": stored.text("authCode")}).is(200)
	a.confirm(traveler, a.otp(traveler)).is(200)
	a.login(traveler, "waiting-password").is(200)
}
