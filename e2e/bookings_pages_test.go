package e2e

import (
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
	b.control("GET advice").has("advice.#", "0")
}

func TestTheBookingPages(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, webhooks]")
	p := browse(t).signIn(b).click("Flights").setField("destination", "Paris")
	p.click("Book a flight").shows("three letters").isAccessible()
	p.click("Hotels").shows("Book a hotel").setField("destination", "<img id=injected>").setField("amount", "300.5")
	p.click("Book a hotel").shows("300.50 USD", "SBX-").showsMarkupAsText()
	p.click("Book a car").shows("Car at New York").click("Cancel").shows("cancelled").isAccessible()
	p.click("All trips").click("Customer visit").shows("612.40 USD").click("Ticket").shows("issued")
	b.delivery("operation=BOOKING_TICKETED&state=delivered")
	p.open(b.urls[portal]).click("Webhooks received").shows("BOOKING_TICKETED", "accepted").isAccessible()
	b.control("POST layers", obj{"name": "forged-webhook"})
	b.book("air")
	b.delivery("operation=INVOICE_GENERATED&state=delivered&after=9")
	p.open(b.urls[console] + "/flows/" + b.control("GET flows?kind=webhook").text("flows.0.id")).shows("bad_signature")
}
