package e2e

import (
	"net/url"
	"strings"
	"testing"
)

func TestEveryListTakesOneSearchLanguage(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, webhooks]")
	b.send("Subject: Your invoice\n\nThe total is\ndue in March.", "ann@x.example")
	b.send("Subject: Welcome\n\nYour March newsletter", "bob@x.example")
	booked := b.control("POST bookings", obj{"user": "acme-admin", "kind": "air"})
	pnr, ticket := booked.text("pnrId"), booked.text("tickets.0.number")
	b.delivery("operation=BOOKING_TICKETED&state=delivered")
	zurich := b.id("trips.acme-zurich")
	lists := map[string][2]string{
		"mail": {"messages", "subject"}, "webhooks": {"deliveries", "operation"}, "data/users": {"items", "email"},
		"data/companies": {"items", "key"}, "data/trips": {"items", "id"}, "data/bookings": {"items", "id"},
	}
	for _, c := range []struct{ list, typed, want string }{
		{"mail", "march invoice", "Your invoice"},
		{"mail", ` "total is due" `, "Your invoice"},
		{"mail", "march -ann@x.example", "Welcome"},
		{"mail", `"march invoice"`, ""},
		{"webhooks", "delivered " + ticket + ` "BOOKING_TICKETED PNR_V3"`, "BOOKING_TICKETED"},
		{"webhooks", "held", ""},
		{"data/users", "acme-traveler", traveler},
		{"data/users", "inactive acme", "former@acme.example"},
		{"data/companies", "TMC -wayfare", "northwind"},
		{"data/trips", "zurich acme-traveler", zurich},
		{"data/trips", "acme-zurich", zurich},
		{"data/bookings", ticket, pnr},
		{"data/bookings", `"AIR ` + pnr + `" confirmed`, pnr},
	} {
		t.Run(c.list+" "+c.typed, func(t *testing.T) {
			found := b.in(t).control("GET " + c.list + "?search=" + url.QueryEscape(c.typed))
			equal(t, found.each(lists[c.list][0], lists[c.list][1]), c.want)
		})
	}
	b.control("GET data/users?search=traveler&start=1&limit=2").has("items.#", "2", "total", b.control("GET data/users?q=traveler").text("total"))
	b.control("GET mail?q=march+invoice").has("total", "0") // q is still one text
	for _, list := range []string{"journal", "flows", "mail", "webhooks", "data/users"} {
		b.call(console, "GET /control/"+list+"?search="+strings.Repeat("a+", 101)).refused(400, "invalid_request", "at most 100 words")
	}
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

func TestPastedTextIsALayer(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	const mine = "name: mine\nworld: {users: {ann: {org: acme, email: ann@acme.example}}}\n"
	const rule = "spotnana-server: {rules: [{when: {user: ann}, respond: {status: 503}}]}"
	b.control("PUT scenario", mine)
	b.control("POST layers", obj{"text": rule})
	b.control("POST layers", obj{"name": "rate-limit"})
	equal(t, b.control("POST layers", obj{"text": "mailbox: {rules: [{fault: drop}]}"}).each("layers", "name"), "pasted-1 rate-limit pasted-2")
	b.control("DELETE layers/pasted-2")
	b.call(server, "GET /v2/users/"+b.id("users.ann"), b.asUser("ann")).refused(503, "scripted")
	equal(t, b.control("GET layers/pasted-1/text").body, rule)
	equal(t, b.control("GET scenario/text").body, mine)

	b.call(console, "POST /control/layers", obj{"text": "nmae: x"}).refused(422, "invalid_scenario", ":1:1")
	b.call(console, "POST /control/layers", obj{"text": " "}).refused(400, "invalid_request", "name", "text")
	b.call(console, "PUT /control/scenario", "# one\n---\n# two\n").refused(422, "invalid_scenario", "nothing but comments")
	b.control("GET scenario").has("name", "mine", "layers.#", "2")
	b.control("DELETE scenario")
	b.call(console, "GET /control/scenario/text").refused(404, "not_found")
	b.call(console, "GET /control/layers/pasted-1/text").refused(404, "not_found")
}
