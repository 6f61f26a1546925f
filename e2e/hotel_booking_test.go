package e2e

import (
	"fmt"
	"net/http"
	"testing"
)

// worldBilledIn returns a world of one traveller, whose org has a currency and is near an airport of its own.
func worldBilledIn(currency string) string {
	return fmt.Sprintf(`
world:
  airports:
    XKQ: {name: Kerguelen, city: Port-aux-Francais, country: TF, latitude: -49.35, longitude: 70.22, timeZone: Indian/Kerguelen}
  tmcs: {agency: {}}
  orgs: {ours: {tmc: agency, domains: [ours.example], profile: {billingCurrency: %s}}}
  users: {ann: {org: ours, email: ann@ours.example}}
`, currency)
}

func TestAStayHasOnePrice(t *testing.T) {
	t.Parallel()
	for _, currency := range []string{"USD", "JPY", "KWD"} {
		t.Run(currency, func(t *testing.T) {
			t.Parallel()
			g := start(t, worldBilledIn(currency), strict).hotelGuest("ann")
			asked := searchFor(nearAirport("XKQ"),
				nights(20, 4, obj{"numAdults": 2}, obj{"numAdults": 1, "numChildren": 1}))
			found := g.search(asked).clean().at("hotels.0").has("rateInfo.totalRate.base.currencyCode", currency)
			price := found.text("rateInfo.totalRate")
			rate := g.rooms(asked).clean().at(firstRate).has("rateInfo.totalRate", price, "rateInfo.nightlyRate.#", "4")
			checked := g.priceCheck(rate).clean().has("price", price, "priceChange", "false")
			pnr := g.pnr(g.confirm("create-pnr", checked).clean().has("pnrStatus", "SUCCESS"))
			pnr.has("totalFareAmount", price, "bookingStatus", "CONFIRMED_STATUS", "invoiceInfos.#", "1",
				"paymentInfo.0.totalCharge", pnr.text("totalFare"), "paymentInfo.0.fop.card.number", "XXXXXXXXXXXX1111")
			pnr.at("hotelPnr").has("hotelInfo.name", found.text("hotelSpec.name"), "numberOfRooms", "2",
				"occupancy.1.numChildren", "1", "hotelInfo.address.locality", "Port-aux-Francais",
				"room.cancellationPolicy.deadline", rate.text("cancellationPolicy.terms.0.deadline.deadlineAbsolute"))
		})
	}
}

func TestAStayIsBookedModifiedRebookedAndCancelled(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	g := start(t, rc.world(""), strict).hotelGuest("acme-traveler")
	checked := g.priceCheck(g.rooms().rate("DLX-FLEX"))
	booked := g.confirm("create-pnr", checked).is(200).clean()
	event := rc.expects("BOOKING_CREATED INVOICE_GENERATED")[0]
	event.has("payload.totalFareAmount", checked.text("price"))

	at := "pnrs/" + booked.text("pnrId")
	options := g.step(at+"/modify-details", obj{"occupancyDates": nights(31, 2)}).is(200).clean()
	options.has("bookedRooms.0.rateOptions.0.rateInfo.totalRate", checked.text("price"),
		"rooms.0.penaltyAmount.amount", "0")
	longer := g.priceCheck(options.rate("DLX-FLEX"))
	g.confirm("create-pnr", longer).refused(400, "id_invalid", "modify-book")
	g.confirm(at+"/modify-book", g.priceCheck(g.rooms().at(firstRate))).refused(400, "id_invalid", "modify-details")
	modified := g.confirm(at+"/modify-book", longer).is(200).clean().has("pnrStatus", "CONFIRMED")
	g.confirm(at+"/modify-book", longer).refused(409, "id_used", modified.text("pnrId"))
	g.pnr(modified).has("totalFareAmount", longer.text("price"), "hotelPnr.rebookReference.rebookType", "MODIFY")
	g.pnr(booked).has("bookingStatus", "CANCELLED_STATUS", "paymentInfo.0.netCharge.amount", "0")
	g.step(at+"/cancel-pnr", obj{}).refused(409, "conflict", "new pnrId")

	at = "pnrs/" + modified.text("pnrId")
	same := g.step(at+"/modify-details", obj{"occupancyDates": nights(31, 2)}).rate("DLX-FLEX")
	g.confirm(at+"/modify-book", g.priceCheck(same), obj{"hotelSpecialRequests": obj{"checkIn": "LATE_CHECK_IN"}}).
		is(200).has("pnrId", modified.text("pnrId"))
	g.pnr(modified).has("hotelPnr.hotelSpecialRequests.checkIn", "LATE_CHECK_IN",
		"totalFareAmount", longer.text("price"))

	validate := func(source string) reply {
		return g.step("validate-rebooking", obj{"cancelSourcePnrId": source, "travelers": []obj{{}}, "tripId": obj{"id": g.trip}})
	}
	source := modified.text("externalPnrId")
	validate(modified.text("pnrId")).refused(400, "id_invalid", "externalPnrId")
	validate(booked.text("externalPnrId")).has("isValid", "false").warns("conflict", "CANCELLED")
	validate(source).is(200).clean().has("isValid", "true", "spotnanaPnrId", modified.text("pnrId"))
	savings := obj{"actualSavings": obj{"amount": 10, "currencyCode": "USD"}}
	rebooked := g.bookRate(g.rooms().rate("STD-FLEX"),
		obj{"cancelSourcePnrId": source, "hotelRateAssuranceInfo": savings})
	g.pnr(rebooked.clean()).at("hotelPnr.rebookReference").has("cancelledPnrIds.0", modified.text("pnrId"),
		"hotelRateAssuranceMetadata.actualSavings.amount", "10")
	g.pnr(modified).has("bookingStatus", "CANCELLED_STATUS")

	differs(t, g.send("POST /v2/hotel/pnrs/"+rebooked.text("pnrId")+"/cancel-pnr").is(200).clean().text("confirmationId"), "")
	g.pnr(rebooked).has("bookingStatus", "CANCELLED_STATUS", "paymentInfo.0.netCharge.amount", "0")
}

func TestARatesTermsHold(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	g := b.hotelGuest("acme-traveler")
	rooms := g.rooms()
	saver, flexible := g.bookRate(rooms.rate("DLX-SAVE")), g.bookRate(rooms.rate("DLX-FLEX"))
	g.pnr(g.bookRate(rooms.rate("DLX-DESK"))).has("hotelPnr.payment.paymentType", "PAY_AT_HOTEL")
	step := func(booked reply, name string, body obj) reply {
		return g.step("pnrs/"+booked.text("pnrId")+"/"+name, body)
	}
	step(saver, "modify-details", obj{"occupancyDates": nights(31, 1)}).refused(409, "conflict", "isModifiable")
	step(saver, "cancel-pnr", obj{}).is(200)
	equal(t, cents(g.pnr(saver).text("paymentInfo.0.netCharge.amount")),
		rooms.rate("DLX-SAVE").withTax("rateInfo.totalRate"))
	step(b.book("air"), "cancel-pnr", obj{}).refused(400, "id_invalid", "no hotel stay")

	b.advance("31d")
	g.auth = b.asUser("acme-traveler")
	penalty := rooms.rate("DLX-FLEX").text("cancellationPolicy.terms.1.penalty.penaltyAmount")
	step(flexible, "modify-details", obj{"occupancyDates": nights(40, 1)}).has("rooms.0.penaltyAmount", penalty)
	step(flexible, "cancel-pnr", obj{}).is(200)
	g.pnr(flexible).has("paymentInfo.0.netCharge", penalty)
}

func TestAStayThatNoSearchBookedCanBeModified(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	g, booked := b.hotelGuest("acme-traveler"), b.book("hotel")
	g.trip = booked.text("tripId")
	name, at := g.send("GET "+pnrPath(booked)).text("hotelPnr.hotelInfo.name"), "pnrs/"+booked.text("pnrId")
	options := g.step(at+"/modify-details", obj{"occupancyDates": nights(50, 2)}).is(200).has("hotelSpec.name", name)
	g.pnr(g.confirm(at+"/modify-book", g.priceCheck(options.at(firstRate)))).has("hotelPnr.hotelInfo.name", name)
}

func TestABookingKeyBooksOnceAndOutlivesARestart(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	keep := inFolder(data)
	g := start(t, "", keep).hotelGuest("acme-traveler")
	checked := g.priceCheck(g.rooms().at(firstRate))
	must(0, g.Close())
	g = g.within(start(t, "", keep))
	g.auth = g.asUser("acme-traveler")
	counts := race(6, func(int) int { return g.confirm("create-pnr", checked).status })
	equal(t, fmt.Sprint(counts), fmt.Sprint(map[int]int{http.StatusOK: 1, http.StatusConflict: 5}))
	g.send("GET /v3/trips/"+g.trip+"/detail").has("pnrs.#", "1")
}

func TestWhoStaysAndWhatPays(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	g, stranger := b.hotelGuest("acme-traveler"), b.hotelGuest("globex-traveler")
	save := func(who *hotelGuest, travelType string) obj {
		return obj{"paymentSourceId": who.send("POST "+who.cards(), newCard(nil, travelType)).is(200).text("id")}
	}
	rooms := g.rooms(searchFor(nearAirport("LIS"), nights(30, 3, obj{"numAdults": 2})))
	rate := rooms.rate("STD-FLEX")
	checked := g.priceCheck(rate)
	extrasOf := func(rate reply) reply {
		return g.step("ancillaries", obj{"priceValidateKey": rate.text("priceValidateKey")}).is(200).at("ancillaries.0")
	}
	wifi, me := extrasOf(rate), guestNamed(g.user, "Gil")
	for name, test := range map[string]struct {
		body         obj
		status       int
		reason, hint string
	}{
		"another's card":     {paidBy(save(stranger, "ALL")), 400, "card_unusable", g.card},
		"another org's card": {paidBy(obj{"paymentSourceId": stranger.card}), 400, "card_unusable", "no card of"},
		"a card for flights": {paidBy(save(g, "AIR")), 400, "card_unusable", "not for HOTEL"},
		"no card":            {paidBy(obj{}), 400, "invalid_request", "paymentSourceId is missing"},
		"another amount":     {paidBy(obj{"paymentSourceId": g.card, "amount": obj{"amount": 1, "currencyCode": "USD"}}), 400, "invalid_request", "1.00 USD"},
		"a negative amount": {paidBy(obj{"paymentSourceId": g.card, "amount": obj{"amount": -5, "currencyCode": "USD"}}),
			400, "invalid_request", "cannot be negative"},
		"another's trip": {obj{"tripData": obj{"tripId": obj{"id": stranger.trip}}}, 403, "wrong_tenant",
			"POST /v2/trips"},
		"no such trip": {obj{"tripData": obj{"tripId": obj{"id": "1"}}}, 404, "not_found", "POST /v2/trips"},
		"a stranger": {obj{"travelers": []obj{me, guestNamed(stranger.user, "Sam")}}, 403,
			"wrong_tenant", ""},
		"too many guests": {obj{"travelers": []obj{me, me, me}}, 400, "invalid_request", "occupancy"},
		"another rate's extra": {obj{"ancillaryKeys": []string{extrasOf(rooms.rate("DLX-FLEX")).text("ancillaryKey")}},
			400, "id_invalid", "another rate"},
	} {
		t.Run(name, func(t *testing.T) {
			g.within(b.in(t)).confirm("create-pnr", checked, test.body).refused(test.status, test.reason, test.hint)
		})
	}
	g.send("GET /v3/trips/"+g.trip+"/detail").has("pnrs.#", "0")

	friend := guestNamed(g.user, "Fay")
	friend["adhocInfo"], me["loyaltyInfo"] = obj{}, obj{"id": "77", "type": "HOTEL", "issuedBy": "ZS"}
	answer := obj{"fieldId": g.card, "armId": g.card, "selectedOptions": []obj{{"name": "Sales"}}}
	booked := g.confirm("create-pnr", checked, paidBy(save(g, "HOTEL")), obj{
		"travelers": []obj{me, friend}, "ancillaryKeys": []string{wifi.text("ancillaryKey")}, "customFieldV3Responses": []obj{answer},
	}).clean()
	pnr := g.pnr(booked).has("paymentInfo.0.fop.card.number", "XXXXXXXXXXXX1881",
		"hotelPnr.ancillaries.0.category", "WIFI",
		"pnrTravelers.1.personalInfo.name.given", "Fay", "hotelPnr.travelerInfos.0.loyaltyInfos.0.id", "77",
		"hotelPnr.travelerInfos.0.userId.id", g.user, "customFieldsV3Responses.0.entity.id", booked.text("pnrId"))
	equal(t, pnr.withTax("totalFareAmount"), checked.withTax("price")+cents(wifi.text("totalPrice.amount")))
}
