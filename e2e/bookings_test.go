package e2e

import (
	"encoding/base64"
	"strconv"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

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
			wantTotalAddsUp(pnr)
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
	wantTotalAddsUp(a.do("GET"+pnr).has("bookingStatus", "CONFIRMED_STATUS", "airPnr.legs.1.legStatus", "CANCELLED_STATUS"))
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
		wantTotalAddsUp(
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

func TestAPNRIsFoundByItsNumbers(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		b := start(t, "", mode)
		booked := b.control("POST bookings", obj{"user": "acme-traveler", "kind": "air"})
		auth, id, trip := b.asUser("acme-traveler"), booked.text("pnrId"), booked.text("tripId")
		pnr := b.call(server, "GET /v3/trips/"+trip+"/pnrs/"+id, auth)
		ticket := pnr.text("airPnr.travelerInfos.0.tickets.0.ticketNumber")
		for inputType, number := range map[string]string{
			"SOURCE_PNR":          pnr.text("sourceInfo.sourcePnrId"),
			"TICKET_NUMBER":       ticket,
			"VENDOR_CONFIRMATION": pnr.text("airPnr.legs.0.flights.0.vendorConfirmationNumber"),
		} {
			search := "GET /v2/pnrs/search?inputType=" + inputType + "&searchText=" + number
			b.call(server, search, auth).is(200).clean().has("pnrId", id, "tripId", trip)
			b.call(server, search, b.asUser("globex-traveler")).refused(404, "not_found", number)
		}
		b.call(server, "GET /v2/pnrs/search?inputType=SOURCE_PNR&searchText="+ticket, auth).
			refused(404, "not_found", "its TICKET_NUMBER")
		b.call(server, "GET /v2/pnrs/search", auth).refused(400, "invalid_request", "searchText")
		b.call(server, "GET /v2/documents", auth).refused(400, "invalid_request", "entityId")
	})
}
