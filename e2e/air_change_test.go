package e2e

import (
	"cmp"
	"fmt"
	"testing"
)

func (a *airBooking) exchangeDetails() reply {
	a.t.Helper()
	return a.call(server, "GET /v2/air/pnrs/"+a.pnr+"/exchange-details", a.auth).is(200)
}

func (a *airBooking) searchExchange(legs ...any) reply {
	a.t.Helper()
	return a.air("modify-search", obj{"pnrId": a.pnr, "legs": legs})
}

func newFlightLeg(from, to string, days int) obj {
	return obj{"origin": from, "destination": to, "date": obj{"iso8601": flyingDay(days) + "T00:00"}}
}

func removedLeg(index int) obj { return obj{"index": index, "remove": true} }

// quoteExchange takes a result in a brand up to its final price, and returns what then books it.
func (a *airBooking) quoteExchange(found reply, brand string) (exchange *airBooking, book func() reply) {
	a.t.Helper()
	exchange = a.choose(found, brand)
	exchange.priced = a.air("revalidate-itinerary", obj{"workflowIds": exchange.ids()}).is(200).clean()
	return exchange, func() reply {
		return a.air("modify-book", obj{"bookingId": exchange.priced.text("bookingId"), "tripData": obj{"tripId": obj{"id": a.trip}}})
	}
}

func TestAnExchangeKeepsOneLegAndChangesTheOther(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	a := f.choose(f.search(obj{"legs": []any{flightLeg("BER", "LIS", 30), flightLeg("LIS", "BER", 34)}}), "STANDARD")
	seat, seatPrice := freeSeat(a.seats, 1, 0)
	a.travelers = []any{flyingTraveler(obj{}, obj{"seats": []any{obj{"flightId": "flight_1_0", "seatNumbers": []any{seat}}}})}
	a.create().is(200)
	before := a.read()
	a.exchangeDetails().has("ticketToExchangeInfos.0.exchangeState", "EXCHANGEABLE_BY_OBT",
		"ticketToExchangeInfos.0.ticketNumber", before.text("airPnr.travelerInfos.0.tickets.0.ticketNumber"))

	found := a.searchExchange(removedLeg(0), obj{"index": 1}, newFlightLeg("BER", "MAD", 28),
		newFlightLeg("MAD", "LIS", 30)).clean()
	exchange, book := a.quoteExchange(found, "FLEX")
	_, bookAnother := a.quoteExchange(found, "BUSINESS")
	total := fareAt(exchange.itinerary, "fareInfo.totalFare") + seatPrice + 75_000
	equal(t, amountAt(exchange.priced, "fareBreakDown.changeFee"), 75_000)
	equal(t, fareAt(exchange.priced, "fareBreakDown.totalFare"), total)
	f.air("create-pnr", obj{"bookingId": exchange.priced.text("bookingId")}).refused(400, "id_invalid", "modify-book")
	book().is(200).clean().has("pnrId", a.pnr, "pnrStatus", "TICKETED")

	after := a.read().has("airPnr.travelerInfos.0.booking.seats.0.number", seat,
		"airPnr.travelerInfos.0.booking.seats.0.legIdx", "2",
		"airPnr.legs.2.flights.0.marketing.num", before.text("airPnr.legs.1.flights.0.marketing.num"))
	equal(t, after.each("airPnr.legs", "flights.0.origin"), "BER MAD LIS")
	equal(t, after.each("airPnr.travelerInfos.0.tickets", "status"), "EXCHANGED ISSUED")
	equal(t, amountAt(after, "paymentInfo.0.netCharge"), total)
	book().refused(409, "id_used")
	bookAnother().refused(410, "id_expired", "has changed since")

	_, dropFirst := a.quoteExchange(a.searchExchange(removedLeg(0), obj{"index": 1}, obj{"index": 2}).has("paginationParams.numResults", "1"), "FLEX")
	dropFirst().is(200)
	equal(t, a.read().each("airPnr.legs", "flights.0.origin"), "MAD LIS")
}

func TestExchangesThatAreRefused(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	a := f.book("FLEX", obj{"legs": []any{flightLeg("BER", "LIS", 30), flightLeg("LIS", "BER", 34)}})
	keep := obj{"index": 0}
	for hint, legs := range map[string][]any{
		"keeps all or removes all": {keep, obj{"index": 1}},
		"legs[1].index is 2":       {keep, removedLeg(2)},
		"a second time":            {keep, removedLeg(0)},
		"legs[2].date puts":        {keep, removedLeg(1), newFlightLeg("LIS", "BER", 29)},
		"in the past":              {keep, removedLeg(1), newFlightLeg("LIS", "BER", -2)},
		"legs[2].origin":           {keep, removedLeg(1), newFlightLeg("QQQ", "BER", 35)},
		"origin, destination and":  {keep, removedLeg(1), obj{"origin": "LIS"}},
	} {
		a.searchExchange(legs...).refused(400, "invalid_request", hint)
	}
	a.searchExchange(keep, newFlightLeg("LIS", "BER", 35)).is(200).
		warns("invalid_request", "leaves out the booking's leg 1")

	basic := f.book("BASIC")
	basic.exchangeDetails().has("ticketToExchangeInfos.0.exchangeNotSupportedReasons.0", "NON_EXCHANGEABLE")
	basic.searchExchange(removedLeg(0), newFlightLeg("BER", "LIS", 31)).refused(409, "conflict", "allows no changes")
	f.call(server, "POST /v2/air/modify-search", f.asUser("globex-traveler"), obj{"pnrId": a.pnr, "legs": []any{keep}}).
		refused(403, "wrong_tenant")
	car := f.control("POST bookings", obj{"user": "acme-traveler", "kind": "car"}).text("pnrId")
	f.call(server, "GET /v2/air/pnrs/"+car+"/exchange-details", f.auth).refused(400, "invalid_request", "for flights")
}

func TestABookingThatNoSearchMadeCanBeExchanged(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	booked := f.control("POST bookings", obj{"user": "acme-traveler", "kind": "air"})
	a := &airBooking{flyer: f, pnr: booked.text("pnrId"), trip: booked.text("tripId")}
	legs := []any{newFlightLeg("BER", "LIS", 90)}
	for i := range a.read().items("airPnr.legs") {
		legs = append(legs, obj{"index": i})
	}
	f.air("fare-rules/fetch", obj{"pnrId": a.pnr}).is(200).
		has("legRuleInfos.0.origin", a.read().text("airPnr.legs.0.flights.0.origin"))
	exchange, book := a.quoteExchange(a.searchExchange(legs...), "STANDARD")
	book().is(200)
	equal(t, fareAt(a.read().has("airPnr.legs.-1.flights.0.origin", "BER"), "totalFareAmount"),
		fareAt(exchange.priced, "fareBreakDown.totalFare"))
}

func TestEveryLevelOfCancellationOptionWorks(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	two := obj{"travelers": []any{flyingAdult(f.user), flyingAdult(f.id("users.acme-admin"))}}
	for level, statuses := range map[string]string{"": "VOIDED VOIDED", "travelers.1.": "ISSUED VOIDED", "travelers.0.tickets.0.": "VOIDED ISSUED"} {
		t.Run("the options of "+cmp.Or(level, "the PNR"), func(t *testing.T) {
			f := f.in(t)
			a := f.book("STANDARD", two)
			body := obj{"pnrId": a.pnr, "optionId": a.cancellation().text(level + "cancellationOptions.0.optionId")}
			f.call(server, "POST /v2/air/cancel-pnr", f.asUser("globex-traveler"), body).refused(403, "wrong_tenant")
			f.air("cancel-pnr", body).clean().has("status", "CANCELLED",
				"automaticCancellationInfo.automaticRefundSuccessful", "true",
				"automaticCancellationInfo.segmentsCancelled", fmt.Sprint(level == ""))
			equal(t, a.read().each("airPnr.travelerInfos", "tickets.0.status"), statuses)
			atLeast(t, "the status of a second try", f.air("cancel-pnr", body).status, 400)
		})
	}
}

func TestAFaresTermsDecideWhatComesBack(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	admin := f.id("users.acme-admin")
	premium, standard := f.book("PREMIUM"), f.book("STANDARD", obj{"travelers": []any{flyingAdult(f.user), flyingAdult(admin)}})
	rules := f.air("fare-rules/fetch", obj{"searchId": premium.result["searchId"], "rateOptionId": premium.result["itineraryId"], "userId": f.user})
	contains(t, rules.body, "Refundable for 50.00 USD")
	equal(t, f.air("fare-rules/fetch", obj{"pnrId": premium.pnr}).body, rules.body)
	f.advance("25h")
	f = f.flyer()
	premium.flyer, standard.flyer = f, f

	f.air("cancel-pnr", obj{"pnrId": premium.pnr, "optionId": premium.cancellation().text("cancellationOptions.0.optionId")}).is(200)
	equal(t, amountAt(premium.read(), "paymentInfo.0.netCharge"), 50_000)

	credits := func(user string) reply {
		return f.call(server, "POST /v3/air/fetch-traveler-unused-credits", f.auth,
			obj{"travelerInfo": flyingUser(user)}).is(200)
	}
	credits(admin).has("unusedCreditInfo.#", "0")
	option := standard.cancellation().at("travelers.1.cancellationOptions.1").has("cancellationType", "UNUSED_CREDITS")
	f.air("cancel-pnr", obj{"pnrId": standard.pnr, "optionId": option.text("optionId")}).
		has("automaticCancellationInfo.automaticRefundSuccessful", "false")
	credit := credits(admin).has("unusedCreditInfo.#", "1").at("unusedCreditInfo.0").
		has("spotnanaPnr", standard.pnr, "airlineCode", "ZZ")
	equal(t, amountAt(credit, "totalFare"), fareAt(standard.itinerary, "travelers.1.fareInfo.totalFare"))
	credits(f.user).has("unusedCreditInfo.#", "0")
}

func TestABookedFlightIsUpdated(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	a := f.book("STANDARD", obj{"legs": []any{flightLeg("BER", "LIS", 30), flightLeg("LIS", "BER", 34)}})
	update := func(traveler obj, fields ...obj) reply {
		t.Helper()
		item := withFields(obj{"traveler": obj{"travelerId": f.user}}, traveler)
		return f.air("pnrs/"+a.pnr+"/update", withFields(obj{"pnrId": a.pnr, "travelerInfo": []any{item}}, fields...))
	}
	seatMap := func() reply {
		return f.air("seat-map", obj{"itinerary": obj{"pnr": obj{"pnrId": a.pnr}}, "travelerInfos": []any{flyingAdult(f.user)}}).is(200)
	}
	seats := seatMap()
	sameText(t, seats.at("seatMaps").body, a.seats.at("seatMaps").body)
	seat, price := freeSeat(seats, 1, 0)
	choice := obj{"updateTypes": []any{"SEAT"}, "seats": []any{obj{"flightIndex": 1, "seatNumber": seat}}}
	update(choice).refused(400, "invalid_request", "seatMapResponseId", "seat-map")
	update(choice, obj{"seatMapResponseId": seats.text("seatMapResponseId")}).is(200).clean()
	next, _ := freeSeat(seatMap(), 1, 0)
	differs(t, next, seat)

	services := jsonObject(`{"updateTypes": ["SEAT_PREFERENCE", "OTHER_ANCILLARY", "SPECIAL_SERVICE_REQUEST", "LOYALTY_INFO", "KNOWN_TRAVELER_NUMBER"],
		"seatPreference": "WINDOW", "otherAncillaries": [{"ancillaryType": "WIFI", "legIndex": 1, "flightIndex": 0}],
		"specialServiceRequests": [{"code": "PETC", "info": "a cat", "flightIndex": 0}],
		"traveler": {"travelerInfo": {"user": {"identityDocs": [{"ktn": {"number": "K1", "issueCountry": "US"}}]},
			"travelerPersonalInfo": {"loyaltyInfos": [{"id": "7", "type": "AIR", "issuedBy": "ZZ"}]}}}}`)
	update(services, jsonObject(`{"pnrUpdateTypes": ["OTHER_SERVICE_INFO"], "otherServiceInformationItems": [{"info": "VIP"}]}`)).is(200).clean()
	update(jsonObject(`{"updateTypes": ["REDRESS_NUMBER"], "seatPreference": "AISLE",
		"traveler": {"travelerInfo": {"user": {"identityDocs": [{"redress": {"number": "R1", "issueCountry": "US"}}]}}}}`)).
		is(200).warns("unsupported", "travelerInfo[0].seatPreference")
	pnr := a.read().has("airPnr.otherServiceInfos.0.customText", "VIP", "pnrTravelers.0.loyalties.0.id", "7",
		"pnrTravelers.0.personalInfo.identityDocs.0.ktn.number", "K1", "pnrTravelers.0.personalInfo.identityDocs.1.redress.number", "R1",
		"airPnr.travelerInfos.0.specialServiceRequestInfos.0.customText", "a cat")
	matches(t, pnr.each("airPnr.travelerInfos.0.booking.seats", "number"), `^`+seat+` \d+[AF]$`)
	equal(t, fareAt(pnr, "totalFareAmount"), fareAt(a.itinerary, "fareInfo.totalFare")+price+8_000)

	update(services).refused(409, "conflict", "WIFI", "already")
	update(obj{"updateTypes": []any{"CHECK_IN"}}).refused(400, "unsupported", "no check-in")
	update(obj{"updateTypes": []any{"OTHER_ANCILLARY"}}).refused(400, "invalid_request", "otherAncillaries is missing")
	update(withFields(choice, obj{"traveler": obj{"travelerId": "x"}, "updateTypes": []any{}})).
		refused(400, "invalid_request", f.user)
	equal(t, a.read().text("version"), pnr.text("version"))
}
