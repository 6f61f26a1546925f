package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAFlightHasOnePriceFromResultToWebhook(t *testing.T) {
	t.Parallel()
	for _, currency := range []string{"USD", "JPY", "KWD"} {
		t.Run(currency, func(t *testing.T) {
			t.Parallel()
			hooks := newReceiver(t)
			org := "world: {orgs: {acme: {profile: {billingCurrency: " + currency + "}}}, "
			f := start(t, strings.Replace(hooks.world("events: [PNR_V3]"), "world: {", org, 1), strict).flyer()
			admin, child := f.id("users.acme-admin"), obj{"travelerType": "CHILD", "travelerAge": obj{"numYears": 7}}
			a := f.choose(f.search(obj{
				"travelers": []any{flyingAdult(f.user), flyingAdult(admin), child},
				"legs":      []any{flightLeg("JFK", "LHR", 30), flightLeg("LHR", "JFK", 37)},
			}), "BASIC")
			seat, seatPrice := freeSeat(a.seats, 1, 0)
			bags := a.checkout.at("baggageInfo.baggageSelectionGroups.1.travelerBaggageOptions.0.baggageOptions.singleSelectOptions.1")
			wifi := a.checkout.at("ancillaries.0.ancillaryOptions.0")
			a.travelers = []any{ // in another order than the search's
				flyingTraveler(obj{"name": obj{"given": "Kit", "family1": "<Lee>"}}),
				flyingTraveler(obj{"travelerInfo": flyingUser(admin)}, obj{
					"seats":                  []any{obj{"flightId": "flight_1_0", "seatNumbers": []any{seat}}},
					"specialServiceRequests": []any{obj{"code": "VGML"}},
				}),
				flyingTraveler(obj{"travelerInfo": flyingUser(f.user), "dob": obj{"iso8601": "1990-12-10"}}, obj{
					"baggages":    []any{obj{"legId": "leg_1", "baggageIds": []any{bags.text("baggageOptionId")}}},
					"ancillaries": []any{obj{"ancillaryId": wifi.text("ancillaryId")}},
				}),
			}
			fare := fareAt(a.itinerary, "fareInfo.totalFare")
			equal(t, fareAt(f.air("intermediate-revalidate-itinerary", a.result).is(200), "fareBreakDown.totalFare"), fare)
			total := fare + seatPrice + fareAt(bags,
				"complexBag.complexBagFareInfo.totalAmount.totalFare") + amountAt(wifi, "fare")
			equal(t, fareAt(a.revalidate().is(200).clean(), "fareBreakDown.totalFare"), total)
			a.priced.has("perTravelerPrices.#", "2", "perTravelerPrices.0.numTravelers", "2",
				"perTravelerPrices.1.travelerAge.numYears", "7")

			answer := obj{"fieldId": admin, "armId": admin, "selectedOptions": []any{obj{"name": "Sales"}}}
			created := f.air("create-pnr", obj{"bookingId": a.priced.text("bookingId"), "customFieldV3Responses": []any{answer}})
			a.pnr = created.clean().has("pnrStatus", "SUCCESS").text("pnrId")
			pnr := a.read().has("bookingStatus", "CONFIRMED_STATUS",
				"sourceInfo.sourcePnrId", created.text("sourcePnrId"),
				"customFieldsV3Responses.0.selectedResponses.0.selectedOptions.0.name", "Sales",
				"totalFareAmount.base.currencyCode", currency, "pnrTravelers.0.personalInfo.dob.iso8601", "1990-12-10",
				"pnrTravelers.1.userId.id", admin, "pnrTravelers.2.personalInfo.name.family1", "<Lee>",
				"airPnr.travelerInfos.1.booking.seats.0.number", seat, "airPnr.travelerInfos.1.specialServiceRequestInfos.#", "2",
				"airPnr.travelerInfos.0.booking.otherAncillaries.0.type", "WIFI", "airPnr.travelerInfos.2.paxType", "CHILD")
			equal(t, fareAt(pnr, "totalFareAmount"), total)
			equal(t, amountAt(pnr, "paymentInfo.0.totalCharge"), total)
			shown := f.air("selected-itinerary", a.result).at("itinerary.legs.1.flights.0.flightData.flightData")
			for _, field := range []string{"marketing.num", "departureDateTime.iso8601", "arrivalDateTime.iso8601"} {
				equal(t, pnr.text("airPnr.legs.1.flights.0."+field), shown.text(field))
			}
			for _, event := range hooks.expects("BOOKING_CREATED BOOKING_TICKETED INVOICE_GENERATED") {
				equal(t, fareAt(event, "payload.totalFareAmount"), total)
			}
		})
	}
}

func TestAWrongAirIDSaysWhereTheRightOneIs(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	a, other := f.choose(f.search(), "STANDARD"), f.choose(f.search(obj{"legs": []any{flightLeg("BER", "LIS", 31)}}), "STANDARD")
	a.revalidate().is(200)
	other.revalidate().is(200)
	workflow := func(fields obj) obj {
		return obj{"workflowIds": withFields(a.ids(), obj{"initiateBookingId": a.initiated}, fields), "tripId": obj{"id": a.trip}}
	}
	for name, c := range map[string]struct {
		step           string
		body           obj
		status         int
		reason, source string
	}{
		"no booking id": {"create-pnr", obj{}, 400, "invalid_request",
			"bookingId in the reply of POST /v2/air/revalidate-itinerary"},
		"one never issued": {"create-pnr", obj{"bookingId": "string"}, 400, "id_invalid", "revalidate-itinerary"},
		"one of the wrong kind": {"create-pnr", obj{"bookingId": a.initiated}, 400, "id_invalid",
			"it is initiateBookingResponseId"},
		"a new booking's": {"modify-book", obj{"bookingId": a.priced.text("bookingId"), "tripData": obj{"tripId": obj{"id": a.trip}}}, 400, "id_invalid", "create-pnr"},
		"no itinerary id": {"flight-checkout", obj{"searchId": a.result["searchId"]}, 400, "invalid_request",
			"itineraries[].itineraryId"},
		"another search's": {"flight-checkout",
			withFields(a.result, obj{"itineraryId": other.result["itineraryId"]}), 400, "id_invalid", "no result of this search"},
		"no checkout": {"initiate-booking", obj{}, 400, "invalid_request", "flight-checkout"},
		"no initiation": {"revalidate-itinerary", workflow(obj{"initiateBookingId": ""}), 400,
			"invalid_request", "initiate-booking"},
		"another's initiation": {"revalidate-itinerary", workflow(obj{"initiateBookingId": other.initiated}), 400,
			"id_invalid", "another itinerary"},
		"another's seat map": {"revalidate-itinerary",
			workflow(obj{"seatMapResponseId": other.seats.text("seatMapResponseId")}), 400, "id_invalid", "seat-map"},
		"no trip": {"revalidate-itinerary", obj{"workflowIds": workflow(nil)["workflowIds"]}, 400,
			"invalid_request", "POST /v2/trips"},
		"an unknown trip": {"revalidate-itinerary", withFields(workflow(nil), obj{"tripId": obj{"id": "1"}}),
			404, "not_found", "POST /v2/trips"},
		"no option":      {"cancel-pnr", obj{"pnrId": "1"}, 400, "invalid_request", "cancellation-details"},
		"an unknown PNR": {"cancel-pnr", obj{"pnrId": "1", "optionId": "1"}, 404, "not_found", "create-pnr"},
		"no itinerary for seats": {"seat-map", obj{"itinerary": obj{}, "travelerInfos": []any{}}, 400,
			"invalid_request", "search-flights"},
	} {
		t.Run(name, func(t *testing.T) { f.in(t).air(c.step, c.body).refused(c.status, c.reason, c.source) })
	}

	stranger := f
	stranger.auth = f.asUser("globex-traveler")
	stranger.search().refused(403, "wrong_tenant")
	stranger.air("flight-checkout", a.result).refused(403, "wrong_tenant", "searchId")
	stranger.air("create-pnr", obj{"bookingId": a.priced.text("bookingId")}).refused(403, "wrong_tenant", "bookingId")

	f.advance("16m")
	a.create().refused(410, "id_expired", "bookingId", "revalidate-itinerary")
	a.revalidate().is(200)
	a.create().is(200)
	f.advance("15m")
	f.air("selected-itinerary", a.result).refused(410, "id_expired", "searchId", "search-flights")
}

func TestAFlightIsNeverBookedTwice(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	a := f.choose(f.search(), "STANDARD")
	a.initiate().is(200)
	f.air("create-pnr", obj{"initiateBookingId": a.initiated}).
		refused(400, "invalid_request", "revalidate-itinerary first")
	bodies := []obj{{"bookingId": a.revalidate().text("bookingId")}, {"bookingId": a.revalidate().text("bookingId")}, {"initiateBookingId": a.initiated}}
	equal(t, fmt.Sprint(race(9, func(i int) int { return f.air("create-pnr", bodies[i%3]).status })),
		"map[200:1 409:8]")
	pnrs := f.call(server, "GET /v3/trips/"+a.trip+"/detail", f.auth).has("pnrs.#", "1")
	a.create().refused(409, "id_used", pnrs.text("pnrs.0.pnrId"))
}

func TestBadChoicesAtAirCheckout(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	admin := f.id("users.acme-admin")
	a := f.choose(f.search(obj{"travelers": []any{flyingAdult(f.user), flyingAdult(admin)}}), "STANDARD")
	seat, _ := freeSeat(a.seats, 0, 1)
	another, _ := freeSeat(a.seats, 0, 2)
	seats := func(flight string, numbers ...any) obj {
		return obj{"seats": []any{obj{"flightId": flight, "seatNumbers": numbers}}}
	}
	bags := func(leg string, ids ...any) obj { return obj{"baggages": []any{obj{"legId": leg, "baggageIds": ids}}} }
	request := func(fields obj) obj { return obj{"specialServiceRequests": []any{fields}} }
	for name, c := range map[string]struct {
		second obj // laid over the second traveller
		status int
		hint   string
	}{
		"the first one's seat":   {seats("flight_0_0", seat), 409, "travelers[1].seats[0].seatNumbers[0]"},
		"another cabin's seat":   {seats("flight_0_0", "1A"), 400, "no seat in the cabin ECONOMY"},
		"two seats":              {seats("flight_0_0", another, seat), 400, "a second seat"},
		"an unknown flight":      {seats("flight_0", another), 400, "one of flight_0_0"},
		"an unknown leg":         {bags("leg_1", "bags_1x23kg"), 400, "baggages[0].legId"},
		"an unknown bag":         {bags("leg_0", "big"), 400, "baggageOptionId"},
		"two choices of bags":    {bags("leg_0", "bags_1x23kg", "bags_2x23kg"), 400, "take one"},
		"the first one's Wi-Fi":  {obj{"ancillaries": []any{obj{"ancillaryId": a.checkout.text("ancillaries.0.ancillaryOptions.0.ancillaryId")}}}, 400, "this traveller"},
		"an unknown service":     {request(obj{"code": "FOOD"}), 400, "special-service-requests"},
		"a service with no text": {request(obj{"code": "PETC"}), 400, "isFreeTextMandatory"},
		"somebody else":          {obj{"travelerDetails": obj{"travelerInfo": flyingUser(f.id("users.globex-traveler"))}}, 400, "no traveller of the search"},
		"another type":           {obj{"travelerDetails": obj{"travelerType": "CHILD"}}, 400, "the type ADULT"},
	} {
		t.Run(name, func(t *testing.T) {
			attempt := *a
			attempt.flyer = f.in(t)
			attempt.travelers = []any{flyingTraveler(obj{}, seats("flight_0_0", seat)), flyingTraveler(obj{}, c.second)}
			attempt.initiate().is(c.status).headerHas("Sandbox-Hint", c.hint)
		})
	}
	a.initiate(obj{"travelers": []any{flyingTraveler(obj{})}}).refused(400, "invalid_request", "the search was for 2")

	needy := f.choose(f.search(jsonObject(`{"filters": [{"alliance": {"airlines": ["W0"]}}]}`)), "STANDARD")
	equal(t, needy.checkout.each("mandatoryCheckoutParams", "parameter"), "DATE_OF_BIRTH GENDER")
	needy.revalidate().refused(400, "invalid_request", "travelers[0].travelerDetails.dob", "mandatoryCheckoutParams")
	needy.revalidate(obj{"travelers": []any{flyingTraveler(obj{"dob": obj{"iso8601": "1990-01-01"}, "gender": "MALE"})}}).is(200)
}

func TestOnlyAUsableCardPaysForAFlight(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	save := func(user string, travelType string) string {
		return f.call(server, "POST /v2/payment/users/"+user+"/payment-sources", f.auth, newCard(nil, travelType)).
			is(200).text("id")
	}
	own, forHotels, others := save(f.user, "AIR"), save(f.user, "HOTEL"), save(f.id("users.acme-admin"), "AIR")
	a := f.choose(f.search(), "STANDARD")
	a.itinerary.has("allowedFopRules.0.paymentRules.0.paymentSourceIds.#", "2",
		"allowedFopRules.0.paymentRules.0.paymentSourceIds.1", own)
	for _, card := range []string{forHotels, others} {
		a.card = card
		a.initiate().refused(400, "card_unusable")
	}
	a.initiate(obj{"bookingCharges": []any{}}).is(200)
	a.revalidate().refused(400, "invalid_request", "paymentSourceId is missing")
	dollar := obj{"amount": 1, "currencyCode": "USD"}
	charge := obj{"amount": obj{"base": dollar, "tax": dollar}, "paymentMethod": obj{"selectedPaymentSource": obj{"paymentSourceId": own, "cvv": cardCVV}}}
	a.revalidate(obj{"bookingCharges": []any{charge}}).is(200).warns("invalid_request", "an amount of 2.00 USD")
	a.create().is(200)
	contains(t, a.read().at("paymentInfo").body, "1881")
	lacks(t, f.control("GET journal?format=har").body, `cvv\":\"`+cardCVV)
}

func TestTroubleWithFlights(t *testing.T) {
	t.Parallel()
	under := func(t *testing.T, name string) flyer { return start(t, "extends: "+name, strict).flyer() }
	t.Run("no-results", func(t *testing.T) {
		f := under(t, "no-results")
		found := f.search().is(200).has("itineraryDetails.itineraries.#", "0", "paginationParams.numResults", "0")
		f.air("flight-attributes", obj{"searchId": found.text("searchId")}).has("itineraryDetails.itineraries.#", "0")
	})
	t.Run("sold-out", func(t *testing.T) {
		f := under(t, "sold-out")
		f.choose(f.search(), "FLEX").revalidate().refused(409, "sold_out")
	})
	t.Run("a flight that leaves meanwhile", func(t *testing.T) {
		f := start(t, "").flyer()
		departure := zonedTime(f.search().at("itineraryDetails.flightData.0"), "departure", "origin")
		f.advance(fmt.Sprint(int(time.Until(departure).Minutes())-10, "m"))
		f = f.flyer()
		a := f.choose(f.search(), "FLEX")
		a.revalidate().is(200)
		f.advance("12m")
		a.create().refused(409, "sold_out", "has left")
		lacks(t, f.search().body, a.itinerary.text("itineraryId"))
	})
	t.Run("card-declined, once", func(t *testing.T) {
		f := start(t, "spotnana-server: {rules: [{trouble: card-declined, times: 1}]}").flyer()
		a := f.choose(f.search(), "FLEX")
		a.create().refused(402, "card_declined")
		a.create().has("pnrStatus", "SUCCESS")
		f.call(server, "GET /v3/trips/"+a.trip+"/detail", f.auth).has("pnrs.#", "1")
	})
	t.Run("pending-booking", func(t *testing.T) {
		f := under(t, "pending-booking")
		a := f.choose(f.search(), "FLEX")
		a.create().has("pnrStatus", "CONFIRMATION_PENDING")
		a.read().has("bookingStatus", "PENDING_STATUS", "airPnr.travelerInfos.0.tickets.0", "")
		f.control("POST bookings/" + a.pnr + "/ticket")
		equal(t, fareAt(a.read(), "airPnr.travelerInfos.0.tickets.0.amount"), fareAt(a.itinerary, "fareInfo.totalFare"))
	})
	t.Run("price-change", func(t *testing.T) {
		f := under(t, "price-change")
		careful := f.choose(f.search(), "FLEX")
		raised := fareAt(careful.revalidate(), "fareBreakDown.totalFare")
		atLeast(t, "the new price", raised, fareAt(careful.itinerary, "fareInfo.totalFare")*109/100)
		careful.revalidate(obj{"bookingCharges": careful.charges(obj{"amount": careful.priced.value("fareBreakDown.totalFare")})}).clean()
		careful.create().is(200)
		equal(t, fareAt(careful.read(), "totalFareAmount"), raised)
		lacks(t, f.control("GET advice").body, "price")
		f.book("FLEX")
		contains(t, f.control("GET advice").each("advice", "code"), "price")
	})
}

func TestAPolicyMarksAndHoldsFlights(t *testing.T) {
	t.Parallel()
	world := "world: {policies: {travel: {org: acme, maxCabin: ECONOMY, outOfPolicy: %s, approvers: [acme-admin]}}}"
	f := start(t, fmt.Sprintf(world, "hard"), strict).flyer()
	f.search(jsonObject(`{"filters": [{"policyFilter": {"onlyInPolicy": true}}]}`)).
		has("paginationParams.numResults", "36")
	f.choose(f.search(), "FLEX").create().has("pnrStatus", "SUCCESS")
	a := f.choose(f.search(), "BUSINESS")
	const predicate = ".ruleResultInfos.0.violationInfos.0.predicate"
	a.itinerary.has("policyInfos"+predicate, "HIGHEST_ALLOWED_CABIN_VIOLATION")
	a.revalidate().has("policyDetails"+predicate, "HIGHEST_ALLOWED_CABIN_VIOLATION")
	a.create().has("pnrStatus", "APPROVAL_PENDING")
	a.exchangeDetails().has("ticketToExchangeInfos.0.exchangeNotSupportedReasons.0", "APPROVAL_PENDING")

	f = start(t, fmt.Sprintf(world, "prevent"), strict).flyer()
	f.choose(f.search(), "BUSINESS").create().refused(403, "booking_prevented")
}

func TestTheStepsOfAFlightBookingAreOneFlow(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	f.book("FLEX")
	f.book("FLEX")
	flows := map[string]int{}
	for _, entry := range f.control("GET journal?limit=100").items("entries") {
		if strings.HasPrefix(entry.text("path"), "/v2/air/") {
			flows[entry.text("flowId")]++
		}
	}
	equal(t, fmt.Sprint(slices.Collect(maps.Values(flows))), "[6 6]")
	f.passes("{flow: air}")
}
