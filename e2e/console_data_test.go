package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// addNewhire makes a user of acme with the family name Newhire, and returns their id.
func (b *box) addNewhire(given, email string) string {
	b.t.Helper()
	acme := b.control("GET info").at("world.orgs.acme")
	return b.call(server, "POST /v2/users", b.asAPIUser("backend"), obj{
		"persona":      "EMPLOYEE",
		"externalId":   "hr-" + email,
		"personalInfo": obj{"name": obj{"given": given, "family1": "Newhire"}, "email": email},
		"businessInfo": obj{
			"email":           email,
			"organizationRef": obj{"id": acme.text("id")},
			"legalEntityRef":  obj{"id": acme.text("legalEntityId")},
		},
	}).is(201).text("id")
}

func TestDataListsTheRecordsAsTheyAreNow(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	seeded := b.control("GET data/users?limit=0").has("items.#", "0").text("total")
	zoe := b.addNewhire("Zoë", "zoe@acme.example")
	b.addNewhire("Yan", "yan@acme.example")
	b.control("GET data/users?start=2").has("items.#", seeded)
	for query, emails := range map[string]string{
		"limit=2":                      "yan@acme.example zoe@acme.example",
		"start=1&limit=1":              "zoe@acme.example",
		"q=" + url.QueryEscape("ZOË"):  "zoe@acme.example",
		"q=" + zoe:                     "zoe@acme.example",
		"q=hr-yan":                     "yan@acme.example",
		"q=newhire&org=globex":         "",
		"q=former&org=acme":            "former@acme.example",
		"q=" + url.QueryEscape("%' _"): "",
	} {
		t.Run(query, func(t *testing.T) {
			equal(t, b.in(t).control("GET data/users?"+query).each("items", "email"), emails)
		})
	}
	b.control("GET data/users/"+zoe).has("org", "Acme", "key", "", "record.personalInfo.name.given", "Zoë")

	trip := obj{"tripName": "Offsite", "userId": obj{"id": zoe}}
	tripID := b.call(server, "POST /v2/trips", b.asAPIUser("backend"), trip).is(201).text("id")
	b.control("GET data/trips?user=zoe@acme.example").has("total", "1", "items.0.id", tripID, "items.0.name", "Offsite")
	b.control("GET data/trips?user=zoe@acme.example&org=globex").has("total", "0")
	equal(t, b.control("GET data/bookings?trip=acme-new-york").each("items", "type"), "HOTEL AIR")
	equal(t, b.control("GET data/users?org=northwind").each("items", "email"), "traveler@umbrella.example")
	b.control("GET data/trips?user=zoe@acme.example&org=wayfare").has("total", "1")
	b.control("GET data/trips?user=zoe@acme.example&org=northwind").has("total", "0")
	b.control("GET data/companies?q=globex.example").has("total", "1", "items.0.key", "globex")

	b.call(console, "GET /control/data/user").refused(404, "not_found", `"users"`)
	b.call(console, "GET /control/data/users?org=nope").refused(404, "not_found", "nope")
	b.call(console, "GET /control/data/users?trip=1").refused(400, "invalid_request", "trip")
	b.call(console, "GET /control/data/users?limit=1001").refused(400, "invalid_request", "1000")
	b.control("POST reset")
	b.call(console, "GET /control/data/users/"+zoe).refused(404, "not_found", "reset")
}

func TestConsoleData(t *testing.T) {
	t.Parallel()
	b := start(t, fmt.Sprintf("world: {orgs: {acme: {name: %q}}, trips: {acme-new-york: {name: %[1]q}}}", markup))
	p := browse(t).open(b.urls[console] + "/data").shows(traveler).isAt("/data/users").catchCopies()
	zoe := b.addNewhire(markup, "zoe@acme.example")
	p.shows("zoe@acme.example").search("newhire").shows("1–1 of 1").press(kb.Enter).showsSelected("zoe@acme.example")
	p.showsMarkupAsText().isAccessibleAtAnyWidth()

	token := bearer(p.click("Copy a token").until("window.copied", "eyJ").js("window.copied"))
	b.call(server, "GET /v2/users/"+zoe, token).is(200)
	p.click("Expire tokens").shows("have expired")
	b.call(server, "GET /v2/users/"+zoe, token).refused(401, "token_expired")

	p.click("Book for").fill("amount", "420.5").fill("currency", "no such").click("Book it").shows("invalid_request").
		isAccessibleAtAnyWidth()
	p.fill("currency", "EUR").click("Book it").showsSelected("AIR").shows("420.50 EUR", "BOOKING_TICKETED").
		isAccessibleAtAnyWidth()
	p.click("Void").shows("TICKET_VOIDED", "allows no further action")
	pnr := b.control("GET data/bookings?user=zoe@acme.example").has("total", "1").text("items.0.id")
	b.control("GET bookings/"+pnr).has("tickets.0.status", "VOIDED")

	p.click("Trips").search("onerror -zurich").shows("1–2 of 2").press(kb.Enter).showsSelected("Flight")
	p.press(kb.ArrowDown).showsSelected("<img").showsMarkupAsText().isAccessibleAtAnyWidth()
	p.click("Its 2 bookings").shows("1–2 of 2", "HOTEL")
	p.click("Companies").search("acme.example").shows("1–1 of 1").press(kb.Enter).showsSelected("<img").
		showsMarkupAsText().isAccessibleAtAnyWidth()
	p.click("Its users").shows("zoe@acme.example").isAt("/data/users?org=acme")

	p.click("zoe@acme.example").showsSelected("zoe@acme.example")
	b.control("POST reset")
	p.shows("That user is gone")
}

func TestConsoleWebhooks(t *testing.T) {
	t.Parallel()
	var well atomic.Bool
	var got atomic.Int32
	receiver := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		if got.Add(1); !well.Load() {
			http.Error(w, markup, http.StatusInternalServerError)
		}
	})
	b := start(t, fmt.Sprintf("world: {webhooks: {ours: {tmc: wayfare, name: %q, url: %q, events: [TRAVELER_V2]}}}", markup, receiver))
	p := browse(t).open(b.urls[console] + "/webhooks").shows("No deliveries yet").isAccessibleAtAnyWidth()
	b.addNewhire("Zoe", "zoe@acme.example")
	p.shows("retrying", "6 tries").press(kb.ArrowDown).showsSelected("CREATE").
		shows("Next try", "Try 6", "zoe@acme.example")
	p.until(`document.querySelector(".keys").textContent`, "Enter read · / search · Esc back")
	p.until(`document.querySelector(".rows tbody").innerText`, "zoe@acme.example")
	p.count("td.next time.day", 1).showsMarkupAsText().isAccessibleAtAnyWidth().click("Move the clock").shows("Try 7")

	well.Store(true)
	p.click("Send again").until(`document.querySelector(".rows").textContent`, "delivered", "8 tries")
	equal(t, got.Load(), 8)
	p.click("Try 8").showsSelected("POST /").showsSelected("CREATE").click("Show in its flow").
		showsSelected("7 refused").isAccessibleAtAnyWidth()
	p.until(`[...document.querySelectorAll(".lane")].map((e) => e.textContent)`, "Your server,Spotnana server")
	p.until(`document.querySelector(".arrow.chosen").textContent`, "POST /", "CREATE")

	p.click("Fail this next time").shows("New rule").choose("does", "delivery").click("Add rule").shows("is in force")
	b.addNewhire("Yan", "yan@acme.example")
	eventually(t, "a delivery and its duplicate", func() bool { return got.Load() == 10 })
	p.click("Close")

	p.click("Webhooks").click("Subscriptions").shows(receiver, "1 signature").showsMarkupAsText().
		isAccessibleAtAnyWidth()
	p.click("Rotate the secret").shows("whsec_", "2 signatures").isAccessibleAtAnyWidth()

	plain := start(t, "")
	p.open(plain.urls[console] + "/webhooks").click("Subscribe the fake partner").shows("No deliveries yet")
}
