package e2e

import (
	"fmt"
	"maps"
	"testing"

	sandbox "spotnana-sandbox"
)

func TestAFlightIsBookedAsItsSearchResultWasMarked(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		a := newAdmin(start(t, "", mode))
		rules := nested("maxFlightBookingPriceInternational.maxFlightBookingPriceProps",
			obj{"type": "MEDIAN", "sign": "MORE", "difference": obj{"percentage": 5}})
		maps.Copy(rules, nested("highestFlightCabinByDurationInternational.highestFlightCabinByDurationProps",
			obj{"highestCabinForDurationList": []obj{{"cabin": "ECONOMY", "durationRange": obj{"max": 10}}}}))
		a.addPolicy(obj{"airPolicyRules": rules}, whenOutOfPolicy(obj{"approvalProcessType": "HARD_APPROVAL"}))

		f, outcomes := a.flyer(), map[string]int{}
		for _, legs := range [][]any{
			{flightLeg("BER", "LIS", 30)},
			{flightLeg("SFO", "LHR", 20), flightLeg("LHR", "SFO", 25)},
		} {
			found, seen := f.search(obj{"legs": legs}), map[string]bool{}
			for _, result := range itinerariesOf(found) {
				brand := result.text("legs.0.brandCode")
				if seen[brand] {
					continue
				}
				seen[brand] = true
				order := f.choose(found, brand)
				marks, want := order.itinerary.at("policyInfos"), "APPROVAL_PENDING"
				if marks.text("ruleResultInfos.#") == "0" {
					want = "SUCCESS"
				}
				order.create().has("pnrStatus", want).clean()
				sameText(t, order.read().at("policyInfo.appliedPolicyInfo").body, marks.body)
				outcomes[want]++
			}
		}
		atLeast(t, fmt.Sprint("the kinds of outcome in ", outcomes), len(outcomes), 2)
	})
}

func TestARoomIsBookedAsItsRateWasMarked(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		hotel := start(t, "").hotelGuest("acme-traveler").search().text("hotels.0.hotelSpec.hotelId")
		a := newAdmin(start(t, `world: {policies: {travel: {org: acme, outOfPolicy: hard, currency: EUR,
			maxNightlyRate: 10, maxStars: 1, daysInAdvance: 40, restrictedCountries: [PT], restrictedHotels: ["`+hotel+`"]}}}`, mode))
		guest := a.hotelGuest("acme-traveler")
		rate := guest.rooms().at(firstRate).has("policyInfo.approvalType", "HARD_APPROVAL",
			"policyInfo.ruleResultInfos.#", "5")
		booked := guest.bookRate(rate).has("pnrStatus", "APPROVAL_PENDING")
		sameText(t, guest.pnr(booked).at("policyInfo.appliedPolicyInfo.ruleResultInfos").body,
			rate.at("policyInfo.ruleResultInfos").body)
		a.decide("acme-admin", a.newestApproval(), "APPROVED").is(200)
		guest.pnr(booked).has("bookingStatus", "CONFIRMED_STATUS")
	})
}

func TestAPreventedResultSaysSoAndCannotBeBooked(t *testing.T) {
	t.Parallel()
	b := start(t, "world: {policies: {travel: {org: acme, restrictedCountries: [PT], outOfPolicy: prevent}}}")
	const prevents = "ruleResultInfos.0.actions.1.preventBooking.prevent"
	f, guest := b.flyer(), b.hotelGuest("acme-traveler")
	found := f.search()
	order := f.choose(found, itinerariesOf(found)[0].has("policyInfos."+prevents, "true").text("legs.0.brandCode"))
	order.create().refused(403, "booking_prevented", "The country PT")
	guest.bookRate(guest.rooms().at(firstRate).has("policyInfo."+prevents, "true")).refused(403, "booking_prevented")
	for _, trip := range []string{order.trip, guest.trip} {
		b.call(server, "GET /v3/trips/"+trip+"/detail", f.auth).has("pnrs.#", "0")
	}
}
