package e2e

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// chooseOffer follows the link of an offer, counted from 0.
func (p tab) chooseOffer(n int) tab {
	p.t.Helper()
	p.js(fmt.Sprintf(`document.querySelectorAll(".offers a")[%d].click()`, n))
	return p
}

func (p tab) searchFlights(from, to string) tab {
	p.t.Helper()
	p.shows("Leaving from").setField("from", from).setField("to", to).setField("depart", "2031-03-15").
		setField("return", "2031-03-19")
	return p.click("Search flights")
}

func TestAFlightIsSearchedAndBookedInTheFrame(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "\nstrict: true\nextends: [default, hard-approval]")
	p := b.framed(browse(t), parent, "/flights", "acme", b.frameTokens())
	frame := p.frame(b.urls[ui]).signedInAs(traveler)
	frame.searchFlights("Berlin", "<img id=injected>").shows("No airport or city").showsMarkupAsText()
	frame.searchFlights("Berlin", "BER").shows("legs[0].destination")
	frame.searchFlights("Berlin", "lisbon").shows("Flights from BER to LIS", "out of policy", "More flights")
	frame.chooseOffer(5).shows("Your flight", "out of policy", "Company card")
	frame.click("Confirm and book").shows("Trip to Lisbon", "BER to LIS", "LIS to BER", "approval requested")
	b.control("GET journal?warned=true").has("total", "0")

	// The mail to the approver ends the traveller's flow, and Spotnana sends it.
	eventually(t, "the mail in the flow", func() bool {
		return strings.HasSuffix(b.control("GET flows?kind=air").each("flows.0.hops", "method"), "SMTP")
	})
	flows := b.control("GET flows?kind=air").has("flows.0.user", traveler)
	if senders := flows.each("flows.0.hops", "from"); !strings.HasSuffix(senders, "spotnana-server") {
		t.Errorf("the flow's requests came from %s, but spotnana-server sent the last", senders)
	}
}

func TestAHotelIsBookedOnceAndOnlyAtAPriceThatWasSeen(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, price-change]", strict)
	p := browse(t).signIn(b).click("Hotels").shows("Check-in")
	p.setField("near", "Lisbon").setField("checkIn", "2031-03-15").setField("checkOut", "2031-03-17").
		click("Search hotels")
	p.shows("Hotels near LIS").isAccessible().click("More hotels").shows("First hotels").back().shows("More hotels")
	p.reload().shows("Hotels near LIS").chooseOffer(0).shows("Free to cancel until").isAccessibleAtAnyWidth()
	p.chooseOffer(0).shows("Pay with").reload().shows("Pay with").isAccessibleAtAnyWidth()

	bookings := "GET data/bookings?user=" + b.id("users.acme-traveler")
	before := must(strconv.Atoi(b.control(bookings).text("total")))
	p.doubleClick("Confirm and book").shows("The price went from", "nothing was booked")
	b.control(bookings).has("total", strconv.Itoa(before))
	agreed := p.js(`document.querySelector("form p strong").textContent`)
	p.doubleClick("Confirm and book").shows("Trip to Lisbon", "confirmed", agreed)
	b.control(bookings).has("total", strconv.Itoa(before+1))
	b.control("GET advice").has("advice.#", "0")
	p.back().shows("Free to cancel until") // the rooms, and not the checkout that would book again
	lacks(t, p.js("document.body.textContent"), "Confirm and book")

	p.click("Flights").searchFlights("BER", "LIS").shows("Flights from BER to LIS").isAccessibleAtAnyWidth().
		chooseOffer(0)
	p.shows("Your flight").click("Confirm and book").shows("The price went from")
	b.advance("31m")
	p.reload().shows("id_expired", "Leaving from")
}
