package e2e

import (
	"encoding/base64"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// hasOwnAccessTest tells the routes that need more than the default world to aim at.
func hasOwnAccessTest(route string) bool {
	parts := []string{
		" /v2/pnrs", " /v2/invoicing/", " /sandbox/bookings", " /v3/webhooks/", " /v2/documents", " /v2/air", " /v3/air/",
		" /v2/hotel", " /v2/payment/", "/approvals/", "policies",
	}
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(route, part) })
}

// book books for the acme traveller. options are names and values.
func (b *box) book(kind string, options ...any) reply {
	b.t.Helper()
	order := obj{"user": "acme-traveler", "kind": kind}
	for i := 0; i < len(options); i += 2 {
		order[options[i].(string)] = options[i+1]
	}
	return b.control("POST bookings", order).is(201)
}

func (b *box) act(booked reply, action string, options ...any) reply {
	b.t.Helper()
	return b.call(console, "POST /control/bookings/"+booked.text("pnrId")+"/"+action, options...)
}

func pnrPath(booked reply) string {
	return "/v3/trips/" + booked.text("tripId") + "/pnrs/" + booked.text("pnrId")
}

func cents(amount string) int { return int(math.Round(100 * must(strconv.ParseFloat(amount, 64)))) }

// addsUp wants a PNR's total to be what was charged, less what was given back.
func addsUp(pnr reply) {
	pnr.t.Helper()
	sum := 0
	transactions, _ := pnr.value("transactions").([]any)
	for i := range transactions {
		diff := pnr.at("transactions." + strconv.Itoa(i) + ".itemGroups.0.totalAmountDiff")
		sum += cents(diff.text("base.amount")) + cents(diff.text("tax.amount"))
	}
	if ticketless := pnr.value("airPnr") != nil && pnr.value("airPnr.travelerInfos.0.tickets") == nil; !ticketless {
		equal(pnr.t, sum, cents(pnr.text("totalFare.amount")))
	}
}

func TestEveryPNRFitsPnrDataAfterEveryAction(t *testing.T) {
	t.Parallel()
	j := needFiles(t)
	a := newAdmin(start(t, "", strict))
	seeded := func(i string) func() reply {
		return func() reply {
			a.control("POST reset")
			detail := a.do("GET /v3/trips/" + a.id("trips.acme-new-york") + "/detail")
			return a.control("GET bookings/" + detail.text("pnrs."+i+".pnrId"))
		}
	}
	starts := []func() reply{
		func() reply { return a.book("air", "serviceFee", 12.5) },
		func() reply { return a.book("air", "ticketed", false, "currency", "JPY", "amount", 98001) },
		func() reply { return a.book("hotel", "destination", "Zürich", "currency", "CHF") },
		func() reply { return a.book("car") },
		seeded("0"),
		seeded("1"),
	}
	judge := func(booked reply) {
		pnr := a.do("GET " + pnrPath(booked)).is(200)
		equal(t, j.checkReply(j.find("GET", pnrPath(booked)), pnr), nil)
		if pnr.value("transactions") != nil {
			addsUp(pnr)
		}
	}
	for _, begin := range starts {
		for _, first := range begin().value("actions").([]any) {
			booked := begin()
			judge(booked)
			// Then whatever is left, until nothing is.
			next := first.(string)
			for round := 0; next != "" && round < 4; round++ {
				booked = a.act(booked, next).is(200)
				judge(booked)
				next = booked.text("actions." + strconv.Itoa(-1-round%2))
			}
			a.do("PUT "+pnrPath(booked), a.do("GET "+pnrPath(booked)).editable()).is(204).clean()
			judge(booked)
		}
	}
}

func TestBookingRefusalsNameTheCauseAndChangeNothing(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	order := func(body obj) reply { return a.call(console, "POST /control/bookings", body) }
	order(obj{"user": "acme-traveler", "kind": "rail"}).refused(400, "invalid_request", "kind", "hotel")
	order(obj{"user": "nobody", "kind": "air"}).refused(404, "not_found", "nobody")
	order(obj{"user": traveler, "kind": "air", "amount": -1}).refused(400, "invalid_request", "amount")
	order(obj{"user": traveler, "kind": "air", "destination": "Paris"}).refused(400, "invalid_request", "three letters")
	order(obj{"user": traveler, "kind": "car", "tripId": "globex-zurich"}).refused(400, "invalid_request", "tripId")
	list := a.do("POST /v3/trips/companies/"+a.acme+"/list", obj{"paginationRequestParams": obj{}})
	list.has("paginationResponseParams.totalNumResults", "2")

	flight := a.book("air", "startDate", "2031-03-15").has("version", "3", "status", "CONFIRMED_STATUS")
	a.do("GET /v2/trips/"+flight.text("tripId")).has("startDate.iso8601", "2031-03-15", "endDate.iso8601", "2031-03-18")
	a.act(flight, "ticket").refused(409, "conflict", "ticketed already", "refund")
	a.act(flight, "refnud").refused(404, "not_found", `"refund"`)
	a.act(flight, "void", obj{"penalty": 5}).refused(400, "invalid_request", "penalty")
	a.control("GET bookings/"+flight.text("pnrId")).has("version", "3")
	a.act(flight, "refund", obj{"penalty": 50}).has("events", "[TICKET_REFUNDED INVOICE_GENERATED]", "version", "5")
	a.act(flight, "refund").refused(409, "conflict", "REFUNDED")
}

func TestInvoicesOpenAndGoWithTheirTrip(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	hotel := a.book("hotel", "amount", 300, "serviceFee", 10).has("invoices.#", "2")
	file := a.call("", "GET "+hotel.text("invoices.0.url")).is(200)
	equal(t, file.header.Get("Content-Type"), "application/pdf")
	contains(t, file.body, "%PDF-", "SAMPLE", "300.00", hotel.text("invoices.0.number"))
	a.do("DELETE /v3/trips/" + hotel.text("tripId")).is(204)
	a.call("", "GET "+hotel.text("invoices.0.url")).refused(404, "not_found")
}

func pnrsStory(a *admin) {
	flight := a.book("air")
	pnr, older := " "+pnrPath(flight), " "+strings.Replace(pnrPath(flight), "/v3/", "/v2/", 1)
	a.do("GET"+older+"/cancellation-details").
		has("cancellationDetails.air.travelers.0.tickets.0.cancellationOptions.0.cancellationType", "VOID")
	pdf := must(base64.StdEncoding.DecodeString(a.do("POST" + older + "/download-invoice").text("data")))
	contains(a.t, string(pdf), "%PDF-", flight.text("invoices.0.number"))
	invoice := obj{"invoiceIds": []string{a.do("GET" + pnr).text("invoiceInfos.0.invoiceId")}}
	a.do("POST /v2/invoicing/invoice-data", invoice).has("invoices.0.invoiceNumber", flight.text("invoices.0.number"))

	remark := obj{"sabre": obj{"type": "GENERAL", "text": "Aisle"}}
	a.do("POST"+pnr+"/remarks", obj{"remarks": []obj{remark, remark}}).
		has("processedRemarks.#", "1", "ignoredRemarks.#", "1")
	a.do("POST"+pnr+"/suspend", obj{"reason": "EXCHANGE"}).is(200)
	a.act(flight, "void").refused(409, "conflict", "suspended")
	a.do("POST"+pnr+"/finalize", obj{}).is(200)

	edited := a.do("GET"+pnr).has("version", "6", "isFinalized", "true").editable()
	edited["externalInfo"] = obj{"externalPnrId": "ours-1"}
	edited["approvalInfo"] = []obj{{"approvalStatus": "APPROVAL_PENDING"}}
	a.do("PUT"+pnr, edited).is(204).clean()
	a.do("GET /v2/pnrs?externalId=ours-1").has("pnrId", flight.text("pnrId"), "tripId", flight.text("tripId"))
	approval, approved := "POST /v2/pnrs/"+flight.text("pnrId")+"/process-approval", obj{"approvalType": "APPROVED"}

	for _, key := range []string{"globex-traveler", "umbrella-traveler"} {
		outsider := a.asUser(key)
		a.call(server, "GET /v2/pnrs?externalId=ours-1", outsider).refused(404, "not_found")
		a.call(server, "POST /v2/invoicing/invoice-data", invoice, outsider).refused(403, "wrong_tenant")
		a.call(server, approval, approved, outsider).refused(403, "wrong_tenant")
		a.call(server, "POST /sandbox/bookings/"+flight.text("pnrId")+"/void", outsider).refused(403, "wrong_tenant")
		a.call(server, "POST /sandbox/bookings", obj{"kind": "car", "tripId": flight.text("tripId")}, outsider).is(400)
	}
	a.call(server, approval, approved, a.asUser("acme-traveler")).refused(403, "role_forbidden")
	a.do(approval, approved).is(200)
	a.do(approval, approved).refused(409, "conflict", "awaits no approval")

	part := func(kind, id string) obj {
		return obj{
			"cancellationDetails": []obj{{"cancelObjectDetail": obj{"cancelObjectType": kind, "cancelObjectId": id}}},
		}
	}
	a.do("POST"+pnr+"/cancel", part("TICKET", "1")).is(200).warns("invalid_request", "no such ticket")
	a.do("POST"+pnr+"/cancel", part("JOURNEY", "1")).is(200).clean()
	addsUp(a.do("GET"+pnr).has("bookingStatus", "CONFIRMED_STATUS", "airPnr.legs.1.legStatus", "CANCELLED_STATUS"))
	a.do("POST"+pnr+"/cancel", obj{}).is(200).clean()
	a.do("POST"+pnr+"/cancel", obj{}).is(200).warns("conflict", "already")
	a.do("PUT"+pnr, edited).is(204).warns("invalid_request", "version").warns("read_only_field", "bookingStatus")
	a.do("GET"+pnr).has("bookingStatus", "CANCELLED_STATUS")
}

func TestStrictPNRs(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	car := a.book("car")
	pnr, create := " "+pnrPath(car), "POST /v3/trips/"+car.text("tripId")+"/pnrs"
	read := func() obj { return a.do("GET" + pnr).editable() }
	a.do("PUT"+pnr, with(read(), "version", 1)).refused(400, "invalid_request", "at version 2")
	a.do("PUT"+pnr, with(read(), "bookingStatus", "HOLD_STATUS")).is(204).warns("read_only_field", "bookingStatus")
	a.do("GET"+pnr).has("bookingStatus", "CONFIRMED_STATUS", "version", "3")
	zoned := read()
	zoned["carPnr"].(obj)["pickupDateTime"] = date("2031-03-15T10:00:00.000Z")
	a.do(create, zoned).refused(400, "invalid_request", "carPnr.pickupDateTime.iso8601", "no milliseconds")
	a.do(create, obj{}).is(201).warns("invalid_request", "books nothing")
	a.do(create, obj{"hotelPNR": obj{}}).is(201).warns("unknown_field", "hotelPnr")
	a.do("POST"+pnr+"/cancel").refused(400, "invalid_request", "empty")
	a.do("GET /v2/pnrs").refused(400, "invalid_request", "externalId")
}

func TestAPNRGoesBackAsItWasReadWithSpotnanasFiles(t *testing.T) {
	t.Parallel()
	needFiles(t)
	a := newAdmin(start(t, "", withFiles))
	for _, kind := range []string{"air", "hotel", "car"} {
		pnr := " " + pnrPath(a.book(kind, "serviceFee", 5))
		before := a.do("GET" + pnr)
		a.do("PUT"+pnr, before.editable()).is(204)
		addsUp(
			a.do("GET"+pnr).has("documents.0.url", before.text("documents.0.url"), "bookingStatus", "CONFIRMED_STATUS"),
		)
	}
}

func TestNothingIsBoughtForADeactivatedUser(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	flight, held, hotel := b.book("air"), b.book("air", "ticketed", false), b.book("hotel")
	b.call(server, "DELETE /v2/users/"+b.id("users.acme-traveler"), b.asAPIUser("backend")).is(204)
	b.act(flight, "exchange").refused(409, "conflict", "inactive")
	b.act(held, "ticket").refused(409, "conflict", "inactive")
	b.act(hotel, "modify").refused(409, "conflict", "inactive")
	lacks(t, b.control("GET bookings/"+flight.text("pnrId")).text("actions"), "exchange")
	b.act(flight, "refund").is(200)
}
