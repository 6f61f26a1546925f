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
	b.control("GET data/users?search=traveler&start=1&limit=2").
		has("items.#", "2", "total", b.control("GET data/users?q=traveler").text("total"))
	b.control("GET mail?q=march+invoice").has("total", "0") // q is still one text
	for _, list := range []string{"journal", "flows", "mail", "webhooks", "data/users"} {
		b.call(console, "GET /control/"+list+"?search="+strings.Repeat("a+", 101)).
			refused(400, "invalid_request", "at most 100 words")
	}
}
