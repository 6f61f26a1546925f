package e2e

import (
	"fmt"
	"testing"

	sandbox "spotnana-sandbox"
)

// policyBody returns a default policy, with any fields replaced.
func policyBody(more ...obj) obj {
	body := obj{"name": "Travel", "type": "DEFAULT", "currency": obj{"currencyCode": "USD"}, "userGroups": []obj{}}
	return withFields(body, more...)
}

func fareLimit(limit obj) obj {
	return nested("airPolicyRules.maxFlightBookingPriceByDuration.maxFlightBookingPriceByDurationProps", obj{
		"maxPricePerDurationList": []obj{{"maxPrice": limit, "durationRange": obj{"min": 0, "max": 24}}},
		"isTaxIncluded":           true,
	})
}

func forGroup(name string, group obj) obj {
	return obj{"name": name, "type": "GROUP", "userGroups": []obj{group}}
}

func whenOutOfPolicy(info obj) obj { return obj{"outOfPolicyApprovalInfos": []obj{info}} }

func (a *admin) policies() string { return " /v2/companies/" + a.acme + "/policies" }

func (a *admin) addPolicy(more ...obj) string {
	a.t.Helper()
	return a.do("POST"+a.policies(), policyBody(more...)).is(201).clean().text("id")
}

func TestAPolicyIsCreatedReadReplacedAndDeleted(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		a := newAdmin(start(t, "", mode))
		a.do("GET"+a.policies()).has("length", "0", "elements.#", "0")
		id := a.addPolicy(fareLimit(usd(500)))
		one := a.policies() + "/" + id
		got := a.do("GET"+one).has("id", id, "version", "1", "name", "Travel")
		contains(t, got.body, `"amount":500`)

		a.do("PUT"+one, with(got.editable(), "name", "Renamed")).is(204).clean()
		a.do("GET"+one).has("version", "2", "name", "Renamed")
		a.do("PUT"+one, got.editable()).is(204).warns("conflict", "version is 1")
		a.do("GET"+a.policies()).has("length", "1", "elements.0.id", id)
		a.do("GET"+a.policies()+"?categories=GUEST").has("length", "0")
		a.do("GET"+a.policies()+"?categories=GUEST&categories=EMPLOYEE").has("length", "1")

		a.do("DELETE" + one).is(204)
		a.do("GET"+one).refused(404, "not_found", "no policy")
	})
}

func TestABadPolicyIsRefusedAndChangesNothing(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "world: {policies: {theirs: {org: globex}}}"))
	theirs := a.do("GET /v2/companies/" + a.id("orgs.globex") + "/policies").text("elements.0.id")
	approver := func(id string) obj {
		return whenOutOfPolicy(obj{"approvalProcessType": "HARD_APPROVAL", "designatedApprovers": []obj{ref(id)}})
	}
	for name, c := range map[string]struct {
		fields obj
		hint   string
	}{
		"an unknown approver":     {approver(nobody), "outOfPolicyApprovalInfos[0].designatedApprovers[0]"},
		"another org's approver":  {approver(a.id("users.umbrella-traveler")), "names no user of Acme"},
		"an inactive approver":    {approver(a.id("users.acme-former")), "inactive"},
		"another org's parent":    {obj{"parentPolicyId": theirs}, "names no policy of this company"},
		"a department by name":    {forGroup("Sales", obj{"departments": []string{"Sales"}}), "names no department"},
		"a price below zero":      {fareLimit(usd(-1)), "maxPrice.amount"},
		"an unknown kind of step": {whenOutOfPolicy(obj{"approvalProcessType": "HARD"}), "HARD_APPROVAL"},
	} {
		t.Run(name, func(t *testing.T) {
			a.in(t).call(server, "POST"+a.policies(), a.token, policyBody(c.fields)).
				refused(400, "invalid_request", c.hint)
		})
	}
	a.do("GET"+a.policies()).has("length", "0")

	for _, method := range []string{"GET", "DELETE"} {
		a.do(method+a.policies()+"/"+theirs).refused(404, "not_found", "another company")
	}
	a.call(server, "GET /v2/companies/"+a.id("orgs.globex")+"/policies/"+theirs, a.asUser("acme-admin")).
		refused(403, "wrong_tenant")
	a.call(server, "POST"+a.policies(), a.asUser("acme-traveler"), policyBody()).refused(403, "role_forbidden")

	parent := a.addPolicy()
	child := a.addPolicy(forGroup("Child", obj{"countryCodes": []string{"US"}}), obj{"parentPolicyId": parent})
	a.do("PUT"+a.policies()+"/"+parent, policyBody(obj{"id": parent, "parentPolicyId": child})).
		refused(400, "invalid_request", "inherit from itself")
	a.do("PUT"+a.policies()+"/"+parent, policyBody(obj{"id": child})).refused(400, "invalid_request", "the path names")
	a.do("DELETE"+a.policies()+"/"+parent).refused(409, "conflict", "Child")
	a.do("GET"+a.policies()+"/"+parent).has("version", "1")
}

func TestWhatAPolicyStoresToNoEffectGetsAWarning(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	emissions := nested("airPolicyRules.co2EmissionPerPassengerPerKm.co2EmissionPerPassengerPerKmProps.emission", 3)
	railAs := func(ruleType string) obj {
		value := nested("universalProps.railAdvanceBookingWindowProps.numDaysInAdvance", 3)
		return obj{"rules": []obj{{"ruleType": ruleType, "policyValue": value}}}
	}
	for hint, fields := range map[string]obj{
		"co2EmissionPerPassengerPerKm is stored": emissions,
		"RAIL_ADVANCE_BOOKING_WINDOW":            railAs("RAIL_ADVANCE_BOOKING_WINDOW"),
		"but not its props":                      railAs("CAR_TYPES_NOT_ALLOWED"),
		"no parent or default":                   nested("airPolicyRules.restrictedAirlines.isLinked", true),
		"selects nobody":                         forGroup("Nobody", obj{}),
		"acts as HARD_APPROVAL":                  whenOutOfPolicy(obj{"approvalProcessType": "PRE_APPROVAL"}),
	} {
		id := a.do("POST"+a.policies(), policyBody(fields)).is(201).warns("unsupported", hint).text("id")
		a.do("DELETE" + a.policies() + "/" + id).is(204)
	}
	a.addPolicy()
	a.do("POST"+a.policies(), policyBody()).is(201).warns("conflict", "2 DEFAULT policies")
}

func TestApplicablePoliciesFollowFromGroups(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	names := func(user string) string {
		return a.do("GET /v2/users/"+a.id("users."+user)+"/applicable-policies").is(200).each("policies", "name")
	}
	equal(t, names("acme-traveler"), "")
	a.addPolicy(forGroup("Named", obj{"userIds": []obj{ref(a.id("users.acme-traveler"))}}))
	a.addPolicy(forGroup("Entity", obj{"legalEntityIds": []obj{ref(a.acmeEntity)}, "countryCodes": []string{"USA"}}))
	a.addPolicy(forGroup("Abroad", obj{"legalEntityIds": []obj{ref(a.acmeEntity)}, "countryCodes": []string{"DE"}}))
	a.addPolicy()
	equal(t, names("acme-traveler"), "Named Entity Travel")
	equal(t, names("acme-admin"), "Entity Travel")
	equal(t, names("globex-traveler"), "")
}

func TestEachRuleMarksThePNRThatBreaksIt(t *testing.T) {
	t.Parallel()
	day := func(a *admin, ahead int) string { return a.now().AddDate(0, 0, ahead).Format("2006-01-02") }
	median := nested("airPolicyRules.maxFlightBookingPriceDomestic.maxFlightBookingPriceProps",
		obj{"type": "MEDIAN", "sign": "MORE", "difference": obj{"money": usd(100)}})
	economy := with(nested("policyValue.universalProps.cabinClassNotAllowedInternationalProps.cabins", []string{"ECONOMY"}),
		"ruleType", "CABIN_CLASS_NOT_ALLOWED_INTERNATIONAL")
	rooms := nested("hotelPolicyRules.maxHotelPriceByLocation.maxHotelPriceByLocationProps", obj{
		"maxDefaultPrice": usd(100), "isTaxIncluded": true,
		"maxPricePerLocationList": []obj{{
			"maxPrice": usd(300), "address": obj{"addressLines": []string{}, "regionCode": "US", "locality": "New York"},
		}},
	})
	britain := nested("commonPolicyRules.restrictedCountries.countryProps.restrictions",
		[]obj{{"type": "BLOCK_TRAVEL_TO_COUNTRY", "countryCode": "GB"}})
	a := newAdmin(start(t, ""))
	for name, c := range map[string]struct {
		rule           obj
		kind           string
		keeps, breaks  []any
		predicate, why string
	}{
		"a fare": {fareLimit(usd(500)), "air", []any{"amount", 500}, []any{"amount", 500.01},
			"MAX_FARE_PER_TRAVELLER_VIOLATION_INCLUDING_TAX", "500.01 USD"},
		"a fare in another currency": {fareLimit(usd(500)), "air", []any{"amount", 75000, "currency", "JPY"},
			[]any{"amount", 75001, "currency", "JPY"}, "MAX_FARE_PER_TRAVELLER_VIOLATION_INCLUDING_TAX", "limit is 75000 JPY"},
		"the median fare": {median, "air", []any{"amount", 100}, []any{"amount", 9000},
			"FARE_MORE_THAN_MEDIAN", "9000 USD"},
		"a cabin abroad": {obj{"rules": []obj{economy}}, "air", nil, []any{"destination", "LHR"},
			"HIGHEST_ALLOWED_CABIN_VIOLATION", "ECONOMY"},
		"days in advance": {
			nested("airPolicyRules.flightAdvanceBookingWindow.flightAdvanceBookingWindowProps.numDaysInAdvance", 7), "air",
			[]any{"startDate", day(a, 8)}, []any{"startDate", day(a, 6)}, "FLIGHT_ADVANCE_BOOKING_WINDOW_VIOLATION", "are 7"},
		"a country": {britain, "air", []any{"destination", "CDG"}, []any{"destination", "LHR"},
			"RESTRICTED_LOCATION_VIOLATION", "GB"},
		"a room by its city": {rooms, "hotel", []any{"destination", "New York"}, []any{"destination", "Boston"},
			"MAX_HOTEL_BOOKING_PRICE_INCLUDING_TAX", "218.50 USD a night"},
		"a room whose nights do not divide its price": {rooms, "hotel", []any{"destination", "New York"},
			[]any{"destination", "Boston", "amount", 1000}, "MAX_HOTEL_BOOKING_PRICE_INCLUDING_TAX", "333.33 USD a night"},
	} {
		t.Run(name, func(t *testing.T) {
			a := a.inSubtest(t)
			id := a.addPolicy(c.rule)
			defer a.do("DELETE" + a.policies() + "/" + id)
			const applied = "policyInfo.appliedPolicyInfo."
			a.do("GET "+pnrPath(a.book(c.kind, c.keeps...))).
				has("policyInfo.outOfPolicy", "false", applied+"policies.0.id", id, applied+"ruleResultInfos.#", "0")
			broken := a.do("GET "+pnrPath(a.book(c.kind, c.breaks...))).has("policyInfo.outOfPolicy", "true",
				"bookingStatus", "CONFIRMED_STATUS", applied+"ruleResultInfos.0.violationInfos.0.predicate", c.predicate)
			contains(t, broken.text(applied+"ruleResultInfos.0.actions.0.flag.message"), c.why)
		})
	}
}

func TestALinkedRuleComesFromTheDefaultPolicy(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	a.addPolicy(fareLimit(usd(500)))
	a.addPolicy(forGroup("Linked", obj{"userIds": []obj{ref(a.id("users.acme-traveler"))}}),
		nested("airPolicyRules.maxFlightBookingPriceByDuration.isLinked", true),
		whenOutOfPolicy(obj{"approvalProcessType": "PREVENT_BOOKING", "travelTypes": []string{"AIR"}}))
	a.call(console, "POST /control/bookings", obj{"user": "acme-traveler", "kind": "air"}).
		refused(403, "booking_prevented", "Linked", "the limit is 500 USD")
	a.book("air", "amount", 400)
	a.book("air", "user", "acme-admin")
}

func TestAScenariosPolicyIsSpotnanasDocument(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, `world: {policies: {sales: {org: acme, users: [acme-traveler], currency: EUR, maxFare: 500,
		maxNightlyRate: 200, maxDailyCarRate: 50, maxCabin: business, maxStars: 4, daysInAdvance: 7, restrictedAirlines: [ZZ],
		restrictedHotels: [H1], restrictedCountries: [GB], outOfPolicy: hard, inPolicy: passive, approvers: [acme-admin]}}}`, strict))
	one := a.policies() + "/" + a.do("GET"+a.policies()).text("elements.0.id")
	got := a.do("GET"+one).has("type", "GROUP", "name", "sales",
		"outOfPolicyApprovalInfos.0.designatedApprovers.0.id", a.id("users.acme-admin"))
	a.do("PUT"+one, with(got.editable(), "name", "Edited")).is(204).clean()
	a.addPolicy()
	a.control("POST reset")
	newAdmin(a.box).do("GET"+a.policies()).has("length", "1", "elements.0.name", "sales")

	for entry, hint := range map[string]string{
		"{org: acme, approvers: [acme-admn]}":       `there is no user "acme-admn"`,
		"{org: acme, approvers: [globex-traveler]}": "belongs to globex",
		"{org: acme, maxFare: 0}":                   "above 0",
		"{org: acme, restrictedCountries: [Iran]}":  "two capitals",
		"{org: acme}, q: {org: acme}":               "whose default both would be",
		"{maxFare: 5}":                              "names no org",
	} {
		scenario := scenarioFile(t, fmt.Sprintf("world: {policies: {p: %s}}", entry))
		_, err := sandbox.Start(t.Context(), sandbox.Options{Scenarios: []string{scenario}})
		fails(t, err)
		contains(t, err.Error(), hint, "scenario.yaml:1")
	}
}
