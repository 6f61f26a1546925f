package e2e

import (
	"os/exec"
	"strings"
	"testing"
)

func TestBookingInTheExamplesFrameMakesAnExpense(t *testing.T) {
	t.Parallel()
	b, appURL := startExample(t)
	p := browse(t).open(appURL)
	const expenses = `document.querySelector("#expenses").innerText`
	frame := p.frame(b.urls[ui]).signedInAs("traveler@hooli.example")
	frame.click("Book a flight").shows("SFO to JFK", "612.40 USD", "issued")
	p.until(expenses, "Expense", "$612.40").shows("BOOKING_TICKETED", "Invoice 1")
	frame.click("Refund").shows("refunded")
	p.until(expenses, "Reversal", "-$").shows("TICKET_REFUNDED")
	equal(t, b.control("GET advice").text("advice.#"), "0")
}

func TestTheBookingPages(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, webhooks]")
	p := browse(t).signIn(b).click("Flights").setField("destination", "Paris")
	p.click("Book a flight").shows("three letters").isAccessible()
	p.click("Hotels").shows("Book a hotel").setField("destination", "<img id=injected>").setField("amount", "300.5")
	p.click("Book a hotel").shows("300.50 USD", "SBX-").isText()
	p.click("Book a car").shows("Car at New York").click("Cancel").shows("cancelled").isAccessible()
	p.click("All trips").click("Customer visit").shows("612.40 USD").click("Ticket").shows("issued")
	b.delivery("operation=BOOKING_TICKETED&state=delivered")
	p.open(b.urls[portal]).click("Webhooks received").shows("BOOKING_TICKETED", "accepted").isAccessible()
	b.control("POST layers", obj{"name": "forged-webhook"})
	b.book("air")
	b.delivery("operation=INVOICE_GENERATED&state=delivered&after=9")
	p.open(b.urls[console] + "/flows/" + b.control("GET flows?kind=webhook").text("flows.0.id")).shows("bad_signature")
}

func TestTheBookCommand(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	run := func(args ...string) string {
		command := exec.Command(binary(), append([]string{"book"}, args...)...)
		command.Env = append(command.Environ(), "SANDBOX_URL="+b.urls[console])
		out, _ := command.CombinedOutput()
		return strings.TrimSpace(string(out))
	}
	pnr := run("acme-traveler", "air", "--to", "LHR", "--amount", "820.50")
	contains(t, run(pnr, "refund", "--penalty", "50", "--json"), "TICKET_REFUNDED")
	b.control("GET bookings/"+pnr).has("title", "SFO → LHR", "total", "50")
	contains(t, run(pnr, "refund"), "REFUNDED", "cannot take")
	contains(t, run("acme-traveler", "hotle"), `"hotel"`)
	contains(t, run("acme-traveler", "air", "--penalty", "5"), "air takes no --penalty", "--fee", "--no-ticket")
	contains(t, run(pnr, "exchange", "--to", "LHR"), "It takes --start, --end, --amount, --fee")
	contains(t, run("acme-traveler", "car", "--end", "2001-01-01"), "--end is 2001-01-01", "a --start too")
	b.call(console, "POST /control/layers", obj{"name": "hard-approval"})
	contains(t, run("acme-traveler", "air"), "awaits a hard approval")
}
