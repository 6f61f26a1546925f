package e2e

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

const firstTicket = "airPnr.travelerInfos.0.tickets.0."

// A moneyFixture is a strict sandbox whose clock stands still, with a receiver of its PNRs' events.
type moneyFixture struct {
	*admin
	rc *receiver
}

func newMoneyFixture(t *testing.T, edits ...func(*sandbox.Options)) moneyFixture {
	rc := newReceiver(t)
	b := start(t, rc.world("events: [PNR_V3, SERVICE_CHARGE]"), append(edits, strict)...)
	b.control("POST clock", obj{"frozen": true, "set": "2027-01-05T09:30:45Z"})
	return moneyFixture{newAdmin(b), rc}
}

// buy books for 1,000, and takes the events of that.
func (d moneyFixture) buy(kind string, options ...any) (booked reply, path string) {
	booked = d.book(kind, append([]any{"amount", 1000}, options...)...)
	d.rc.take(len(asList(booked.value("events"))))
	return booked, pnrPath(booked)
}

// read gets a PNR whose sums agree.
func (d moneyFixture) read(path string) reply {
	pnr := d.do("GET " + path).is(200)
	wantMoneyAgrees(pnr)
	return pnr
}

func (d moneyFixture) advanceAndRenewToken(by string) {
	d.advance(by)
	d.token = d.asAPIUser("backend")
}

func TestNoMoreComesBackThanWasPaid(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	flight, path := d.buy("air")
	d.do("POST "+path+"/cancel", cancelling("FULL_REFUND", "JOURNEY", "1")).is(200)
	pnr := d.read(path).editable()
	delete(within(pnr, "airPnr", "travelerInfos", 0, "tickets", 0), "refundInfo")
	d.do("PUT "+path, pnr).is(204).clean()
	pnr = d.read(path).editable()
	delete(within(pnr, "airPnr", "travelerInfos", 0), "tickets")
	d.do("PUT "+path, pnr).is(204).warns("conflict", flight.text("tickets.0.number"), "so it stays")
	d.act(flight, "refund", obj{"penalty": 100}).has("refunded", "900", "penalty", "100", "total", "100",
		"tickets.0.refunded", "900", "invoices.0.amount", "1000", "invoices.0.creditNote", "",
		"invoices.2.amount", "-400", "invoices.2.creditNote", "true")
	d.read(path).has("paymentInfo.0.totalRefund.amount", "900")
}

func TestATicketThatIsSentTwiceWarns(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	flight, path := d.buy("air")
	pnr := d.read(path).editable()
	holder := within(pnr, "airPnr", "travelerInfos", 0)
	holder["tickets"] = append(asList(holder["tickets"]), within(holder, "tickets", 0))
	d.do("PUT "+path, pnr).is(204).warns("conflict", "tickets[1] repeats", flight.text("tickets.0.number"))
	d.do("PUT "+path, d.read(path).editable()).is(204).clean()
}

func TestAChangedFarePostsItsDifference(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		kind string
		fare []any
	}{
		"a hotel's total":  {"hotel", []any{"totalFareAmount"}},
		"a hotel's rate":   {"hotel", []any{"hotelPnr", "room", "rateInfo", "totalRate"}},
		"a car's rate":     {"car", []any{"carPnr", "rate"}},
		"a flight's total": {"air", []any{"totalFareAmount"}},
		"a ticket":         {"air", []any{"airPnr", "travelerInfos", 0, "tickets", 0, "amount"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newMoneyFixture(t)
			_, path := d.buy(c.kind)
			put := func(base any) reply {
				pnr := d.read(path).editable()
				within(pnr, c.fare...)["base"] = usd(base)
				return d.do("PUT "+path, pnr)
			}
			put(5000.005).refused(400, "invalid_request", "base.amount is 5000.005", "2 decimals")
			put(json.Number("1e30")).refused(400, "invalid_request", "base.amount is 1e30", "held exactly")
			put(-1).refused(400, "invalid_request", "negative")
			put(5000).is(204).clean()
			d.rc.expects("BOOKING_OTHER_UPDATE INVOICE_GENERATED")
			d.read(path).has("totalFare.amount", "5130.43", "transactions.1.ctc.0.amount.amount", "4130.43")
			d.do("POST "+path+"/cancel", obj{}).is(200)
			d.read(path).has("paymentInfo.0.totalCharge.amount", "5130.43",
				"paymentInfo.0.totalRefund.amount", "5130.43")
			put(6000).refused(409, "conflict", "cancel")
		})
	}
}

func TestCancellingAFlight(t *testing.T) {
	t.Parallel()
	const refunded = "TICKET_REFUNDED INVOICE_GENERATED"
	for name, c := range map[string]struct {
		after, events string
		body          obj
		want          []string
	}{
		"within a day is a void": {"23h59m30s", "TICKET_VOIDED INVOICE_GENERATED", obj{},
			[]string{firstTicket + "status", "VOIDED"}},
		"after a day is a refund": {"24h", refunded, obj{},
			[]string{firstTicket + "status", "REFUNDED", "totalFare.amount", "0"}},
		"with no refund has no credit note": {"1h", "TICKET_REFUNDED", obj{"cancellationType": "NO_REFUND"},
			[]string{"totalFare.amount", "1000", "invoiceInfos.#", "1"}},
		"one journey for a credit": {"1h", "TICKET_REFUNDED", cancelling("FULL_CREDIT", "JOURNEY", "1"), []string{
			firstTicket + "createdUnusedCredit.totalFare.amount", "500", firstTicket + "status", "ISSUED",
			"totalFare.amount", "1000", "invoiceInfos.#", "1",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newMoneyFixture(t)
			_, path := d.buy("air")
			d.advanceAndRenewToken(c.after)
			d.do("POST "+path+"/cancel", c.body).is(200).clean()
			d.rc.expects(c.events)
			d.read(path).has(c.want...)
		})
	}
}

func TestEveryInvoiceHasItsEventAndItsExactAmount(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	d.book("car", "serviceFee", 10).has("events", "[BOOKING_CREATED SERVICE_FEE INVOICE_GENERATED INVOICE_GENERATED]",
		"invoices.0.type", "FARE_INVOICE", "invoices.1.type", "SERVICE_FEE_INVOICE")
	flight := d.book("air", "amount", 1000)
	d.act(flight, "exchange").has("events", "[TICKET_REFUNDED BOOKING_TICKETED INVOICE_GENERATED]", "total", "1100",
		"invoices.1.amount", "100", "refunded", "")
	hotel := d.book("hotel", "amount", 900_000_000, "currency", "JPY")
	d.act(hotel, "modify").has("events", "[BOOKING_UPDATED INVOICE_GENERATED]", "total", "1200000000")
	d.act(hotel, "cancel").has("events", "[BOOKING_CANCELED_BY_TRAVELER INVOICE_GENERATED]", "refunded", "1200000000")
	d.read(pnrPath(hotel)).has("transactions.2.itemGroups.0.transactionFareDetails.1.amount.amount", "-1200000000")

	hotel = d.book("hotel", "amount", 1_000_000_000, "currency", "KWD")
	d.act(hotel, "modify", obj{"endDate": "2200-01-01"}).refused(400, "invalid_request", "held exactly")
	d.read(pnrPath(hotel)).has("totalFare.amount", "1000000000", "version", "2")
}

func TestAStayIsCancelledByItsTerms(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	trip := d.do("GET /v3/trips/" + d.id("trips.acme-new-york") + "/detail")
	seeded := d.control("GET bookings/" + trip.text("pnrs.1.pnrId"))
	d.act(seeded, "cancel").has("events", "[BOOKING_CANCELED_BY_TRAVELER]", "refunded", "", "penalty", "891.63")
	d.read(pnrPath(seeded)).has("totalFare.amount", "891.63", "paymentInfo.0.totalRefund.amount", "0")

	late, byVendor := d.book("hotel", "amount", 900), d.book("hotel", "amount", 900)
	d.read(pnrPath(late)).at("hotelPnr.room.cancellationPolicy").
		has("deadline.iso8601", "2027-01-18T15:00",
			"deadlineUtc.iso8601", "2027-01-18T20:00:00Z", "amount.amount", "300")
	d.advanceAndRenewToken("336h")
	d.act(late, "cancel").has("refunded", "600", "penalty", "300")
	d.act(byVendor, "cancel", obj{"by": "vendor"}).has("refunded", "900", "penalty", "")
}

func TestAClientOfOlderFilesSendsAPNRBackWithNoWarning(t *testing.T) {
	t.Parallel()
	needFiles(t)
	t.Run("with Spotnana's files", func(t *testing.T) { sendBackInPart(t, newMoneyFixture(t, withFiles)) })
	t.Run("without them", func(t *testing.T) { sendBackInPart(t, newMoneyFixture(t)) })
}

func sendBackInPart(t *testing.T, d moneyFixture) {
	_, path := d.buy("air", "serviceFee", 5)
	before := d.read(path)
	pnr := before.editable()
	within(pnr, "documents", 0, "documentMetadata")["entityMetadata"] = obj{}
	delete(within(pnr, "transactions", 0, "itemGroups", 0), "transactionFareDetails")
	delete(within(pnr, "invoiceInfos", 0), "isRefunded")
	delete(pnr, "totalFareAmount")
	d.do("PUT "+path, pnr).is(204).clean()
	sameText(t, jsonText(d.read(path).editable()), jsonText(with(before.editable(), "version", 5)))

	pnr = d.read(path).editable()
	within(pnr, "documents", 0)["url"] = "https://elsewhere.example/invoice.pdf"
	d.do("PUT "+path, pnr).is(204).warns("read_only_field", "documents")
}

func TestWhatIsNotComputedComesBackUntouched(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	flight := a.book("air", "amount", 1000)
	pnr := a.do("GET " + pnrPath(flight)).editable()
	const odd = `{"a":false,"b":"","c":null,"d":[],"e":{},"f":12345678901234567890.10}`
	places := map[string][]any{
		"": {}, "airPnr.legs.0.flights.0.": {"airPnr", "legs", 0, "flights", 0},
		firstTicket:             {"airPnr", "travelerInfos", 0, "tickets", 0},
		"totalFareAmount.base.": {"totalFareAmount", "base"},
	}
	for _, steps := range places {
		within(pnr, steps...)["ours"] = json.RawMessage(odd)
	}
	pnr["invoiceDelayedBooking"], within(pnr, "airPnr", "legs", 0)["brandName"] = false, ""
	made := a.do("POST /v3/trips/"+flight.text("tripId")+"/pnrs", pnr).is(201)
	imported := a.control("GET bookings/" + made.text("id"))
	a.act(imported, "exchange").is(200)
	a.act(imported, "refund").is(200)
	after := a.do("GET "+pnrPath(imported)).has("invoiceDelayedBooking", "false")
	wantMoneyAgrees(after)
	equal(t, after.value("airPnr.legs.0.brandName"), any(""))
	for path := range places {
		sameText(t, jsonText(after.value(path+"ours")), odd)
	}
}

func TestManyTicketsAreCancelledInOneStep(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	flight, path := d.buy("air")
	imported := func(n int) (reply, []obj) {
		var tickets, details []obj
		for i := range n {
			tickets = append(tickets, obj{"ticketNumber": strconv.Itoa(i),
				"amount": obj{"base": usd(10), "tax": usd(1)}})
			part := obj{"cancelObjectType": "TICKET", "cancelObjectId": strconv.Itoa(i)}
			details = append(details, obj{"cancelObjectDetail": part})
		}
		air := within(d.read(path).editable(), "airPnr")
		within(air, "travelerInfos", 0)["tickets"] = tickets
		return d.do("POST /v3/trips/"+flight.text("tripId")+"/pnrs", obj{"airPnr": air}), details
	}
	tooMany, _ := imported(1001)
	tooMany.refused(413, "too_large", "at most 1000")
	made, details := imported(400)
	many := "/v3/trips/" + flight.text("tripId") + "/pnrs/" + made.is(201).text("id")
	d.do("POST "+many+"/cancel", obj{"cancellationDetails": details}).is(200)
	d.rc.expects("BOOKING_CREATED TICKET_REFUNDED INVOICE_GENERATED")[1].
		has("operationSummary.ticketsRefunded.#", "400")
	d.read(many).has("paymentInfo.0.totalRefund.amount", "4400", "bookingStatus", "CANCELLED_STATUS")
}

func TestABookingFollowsItsTrip(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	trip := d.do("POST /v2/trips", obj{
		"tripName": "Offsite in London", "userId": obj{"id": d.id("users.acme-traveler")},
		"registrarId": obj{"id": d.id("users.acme-traveler")},
		"startDate":   date("2027-11-08"), "endDate": date("2027-11-12"),
	}).text("id")
	flight := d.book("air", "tripId", trip, "ticketed", false).has("title", "SFO → LHR", "start", "2027-11-08T07:15")
	d.do("GET "+pnrPath(flight)).at("airPnr.legs.0.flights.0").
		has("duration.iso8601", "PT11H0M", "arrivalDateTime.iso8601", "2027-11-09T02:15")
	d.act(flight, "decline").is(200)
	d.do("GET /v3/trips/"+trip+"/detail").has("tripStatus", "PAYMENT_DECLINED")

	d.call(server, "POST /sandbox/bookings", obj{"kind": "hotel", "tripId": trip}, d.asUser("acme-traveler")).
		has("title", "Sample Hotel London", "start", "2027-11-08T15:00", "end", "2027-11-12T11:00")
	d.book("car", "tripId", trip, "destination", "Leeds").has("title", "Car at Leeds", "start", "2027-11-08T10:00")
	d.book("air", "tripId", "acme-zurich").has("title", "SFO → ZRH")
}

func TestAnUpdateThatEndsTheLastTicketSaysThatTheFlightsStay(t *testing.T) {
	t.Parallel()
	d := newMoneyFixture(t)
	_, path := d.buy("air")
	voided := jsonObject(strings.Replace(d.read(path).body, `"status":"ISSUED"`, `"status":"VOIDED"`, 1))
	d.do("PUT "+path, voided).is(204).warns("conflict", "last ticket", "/cancel")
	d.read(path).has("bookingStatus", "CONFIRMED_STATUS", "totalFare.amount", "0")
}
