package e2e

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

// flightsOf returns a search's flights by their references.
func flightsOf(found reply) map[string]reply {
	flights := map[string]reply{}
	for _, flight := range found.items("itineraryDetails.flightData") {
		flights[flight.text("flightRef")] = flight
	}
	return flights
}

// zonedTime reads a flight's departure or arrival in its airport's zone.
func zonedTime(flight reply, at, airport string) time.Time {
	zone := must(time.LoadLocation(flight.text(airport + ".zoneName")))
	return must(time.ParseInLocation("2006-01-02T15:04", flight.text(at+"DateTime.iso8601"), zone))
}

func TestAFlightSearchAnswersItsQuestion(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	child := obj{"travelerType": "CHILD", "travelerAge": obj{"numYears": 7}}
	question := obj{
		"travelers": []any{flyingAdult(f.user), child},
		"legs":      []any{flightLeg("BER", "JFK", 30), flightLeg("JFK", "NRT", 33), flightLeg("NRT", "BER", 40)},
	}
	found := f.search(question).clean()
	flights, seen := flightsOf(found), map[string]bool{}
	for _, itinerary := range itinerariesOf(found) {
		sum, route, landed := 0, "", time.Time{}
		for _, leg := range itinerary.items("legs") {
			sum += fareAt(leg, "totalLegFare")
			equal(t, fareAt(leg, "travelerInfos.0.travelerLegFare")+fareAt(leg, "travelerInfos.1.travelerLegFare"),
				fareAt(leg, "totalLegFare"))
			hops := leg.items("flights")
			first, last := flights[hops[0].text("flightData.flightRef.flightRef")], reply{}
			for _, hop := range hops {
				last = flights[hop.text("flightData.flightRef.flightRef")]
				departure, arrival := zonedTime(last, "departure", "origin"), zonedTime(last, "arrival", "destination")
				equal(t, arrival.Sub(departure), must(time.ParseDuration(strings.ToLower(last.text("duration.iso8601")[2:]))))
				atLeast(t, "the wait", departure.Sub(landed), time.Hour)
				landed, seen[hop.text("cabin")] = arrival, true
				seen["overnight"] = seen["overnight"] || arrival.Day() != departure.Day()
			}
			route += fmt.Sprint(first.text("origin.airportCode"), "-", last.text("destination.airportCode"), " ",
				first.text("departureDateTime.iso8601")[:10], " ")
			seen[strconv.Itoa(len(hops))+" flights"], seen[leg.text("travelerInfos.0.fareRules.cancellationPolicy.assessmentType")] = true, true
		}
		equal(t, route, fmt.Sprintf("BER-JFK %s JFK-NRT %s NRT-BER %s ", flyingDay(30), flyingDay(33), flyingDay(40)))
		equal(t, fareAt(itinerary, "fareInfo.totalFare"), sum)
		atMost(t, "the child's fare", fareAt(itinerary, "travelers.1.fareInfo.totalFare"), sum*45/100)
	}
	contains(t, fmt.Sprint(seen), "1 flights:true", "2 flights:true", "overnight:true", "ECONOMY", "PREMIUM_ECONOMY",
		"BUSINESS", "FIRST",
		"FEE", "BENEFIT", "RESTRICTION")

	t.Run("and so does another sandbox", func(t *testing.T) {
		sameText(t, start(t, "").flyer().search(question).at("itineraryDetails").body,
			found.at("itineraryDetails").body)
	})
	t.Run("amenities can come later", func(t *testing.T) {
		bare := f.in(t).search(question, obj{"legSearchParams": obj{"asyncRouteHappy": true}}).is(200)
		lacks(t, bare.body, "seatAmenity")
		later := f.in(t).air("flight-attributes", obj{"searchId": bare.text("searchId")}).is(200)
		sameText(t, later.at("itineraryDetails").body, found.at("itineraryDetails").body)
	})
}

func TestFlightsAreChosenLegByLeg(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	legs := obj{"legs": []any{flightLeg("LHR", "AMS", 20), flightLeg("AMS", "LHR", 22)}}
	outward := f.search(legs)
	chosen := itinerariesOf(outward)[14]
	params := obj{"searchId": outward.text("searchId"), "selectedRateOptionId": chosen.text("itineraryId"), "legIndex": 1}
	back, returns := f.search(legs, obj{"legSearchParams": params}).clean(), map[string]bool{}
	for _, itinerary := range itinerariesOf(back) {
		equal(t, itinerary.at("legs.0").body, chosen.at("legs.0").body)
		returns[itinerary.text("legs.1.flights.0.flightData.flightRef.flightRef")] = true
	}
	equal(t, len(returns), 12)
	f.search(legs, obj{"legSearchParams": obj{"searchId": back.text("searchId"), "legIndex": 1, "pageNumber": 2, "pageSize": 10}}).
		has("itineraryDetails.itineraries.#", "2",
			"itineraryDetails.itineraries.0.legs.0.brandCode", chosen.text("legs.0.brandCode"))

	f.search(legs, obj{"legSearchParams": obj{"legIndex": 1}}).
		refused(400, "invalid_request", "legSearchParams.searchId", "search-flights")
	f.search(legs, obj{"legSearchParams": withFields(params, obj{"selectedRateOptionId": ""})}).
		refused(400, "invalid_request", "selectedRateOptionId", "itineraryId")
	f.search(obj{"legs": []any{flightLeg("LHR", "AMS", 20), flightLeg("AMS", "LHR", 23)}, "legSearchParams": params}).
		refused(400, "id_invalid", "other travellers or legs")
}

func TestFlightFilters(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	found := f.search()
	all, flights := itinerariesOf(found), flightsOf(found)
	flight := func(it reply, hop string) reply {
		return flights[it.text("legs.0.flights."+hop+".flightData.flightRef.flightRef")]
	}
	brand := func(codes ...string) func(reply) bool {
		return func(it reply) bool { return slices.Contains(codes, it.text("legs.0.brandCode")) }
	}
	airline := func(codes ...string) func(reply) bool {
		return func(it reply) bool { return slices.Contains(codes, flight(it, "0").text("marketing.airlineCode")) }
	}
	leaves := func(it reply) string { return flight(it, "0").text("departureDateTime.iso8601")[11:16] }
	connection := flight(all[len(all)-1], "1")
	via := connection.text("origin.airportCode")
	for filter, passes := range map[string]func(reply) bool{
		`{"maxNumStops": 0}`: func(it reply) bool { return it.text("legs.0.flights.#") == "1" },
		`{"cabin": {"type": "ALL", "cabin": "ECONOMY"}}`: brand("BASIC",
			"STANDARD", "FLEX"),
		`{"changeable": "REFUNDABLE_WITH_PENALTY"}`: brand("PREMIUM"),
		`{"changeable": "REFUNDABLE_WITHOUT_PENALTY"}`: brand("FLEX",
			"BUSINESS", "FIRST"),
		`{"seatPref": {"seatTypes": ["FLAT", "RECLINER"], "minPitchInch": 40}}`:         brand("BUSINESS"),
		`{"baggage": {"freeCheckedBag": true}, "cabin": {"cabin": "ECONOMY"}}`:          brand("STANDARD", "FLEX"),
		`{"fareCategoryFilter": {"fareCategories": [{"ngsCategory": "BASE"}]}}`:         brand("BASIC"),
		`{"alliance": {"alliances": ["STAR_ALLIANCE"], "airlines": ["R0"]}}`:            airline("ZZ", "K0", "R0"),
		`{"airlinePref": {"airlinePrefs": [{"legIndex": 0, "airline": ["X0", "W0"]}]}}`: airline("X0", "W0"),
		`{"fareRange": {"min": {"amount": 250, "currencyCode": "USD"}, "max": {"amount": 460, "currencyCode": "EUR"}}}`: func(it reply) bool {
			return fareAt(it, "fareInfo.totalFare") >= 250_000 && fareAt(it, "fareInfo.totalFare") <= 500_000
		},
		`{"timeRange": {"timeRanges": [{"departure": {"min": {"iso8601": "09:00"}, "max": {"iso8601": "13:00:00"}}}]}}`: func(it reply) bool {
			return leaves(it) >= "09:00" && leaves(it) <= "13:00"
		},
		`{"connectingAirports": {"legFilters": [{"airportCodes": ["` + via + `"]}]}}`: func(it reply) bool {
			return it.text("legs.0.flights.#") == "1" || flight(it, "1").text("origin.airportCode") == via
		},
		`{"flightNumber": {"flightNumber": ` + connection.at("marketing").body + `}}`: func(it reply) bool {
			return flight(it, "-1").body == connection.body
		},
	} {
		t.Run(filter, func(t *testing.T) {
			var want []string
			for _, itinerary := range all {
				if passes(itinerary) {
					want = append(want, itinerary.text("itineraryId"))
				}
			}
			atMost(t, "the results that pass", len(want), len(all)-1)
			got := f.in(t).search(obj{"filters": []any{jsonObject(filter)}}).is(200).clean()
			equal(t, got.each("itineraryDetails.itineraries", "itineraryId"), strings.Join(want, " "))
		})
	}
	t.Run("those with no effect warn by name", func(t *testing.T) {
		f.in(t).search(jsonObject(`{"rateCodes": ["A"], "sortOptions": [{"sortBy": "PRICE", "shelfNumber": 2}],
			"legSearchParams": {"pageSize": 5}, "filters": [{"payByPointsFilter": {"payByPoints": true}}, {"covid": {"vaccine": "REQUIRED"}}]}`)).
			has("paginationParams.numResults", strconv.Itoa(len(all))).
			warns("unsupported", "rateCodes", "sortOptions[0].shelfNumber", "pageSize", "filters[0].payByPointsFilter",
				"filters[1].covid")
		f.in(t).search(jsonObject(`{"filters": [{"alliance": {"airlines": ["BA"]}}]}`)).
			warns("not_found", `"BA"`, "airlines-info")
		f.in(t).search(jsonObject(`{"filters": [{"fareType": "CORPORATE"}]}`)).
			has("paginationParams.numResults", "0").warns("unsupported", "filters[0].fareType")
		f.in(t).search(jsonObject(`{"filters": [{"connectingAirports": {"legFilters": [{"airportCodes": ["LHR", "QQQ"]}]}}]}`)).
			warns("not_found", "airportCodes[1]", `"QQQ"`)
	})
	t.Run("express", func(t *testing.T) {
		f.in(t).search(obj{"searchMode": "EXPRESS"}).
			has("paginationParams.numResults", "36", "metadata.isExpressSearch", "true")
	})
}

func TestFlightsAreSortedAndPaged(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	found := f.search(jsonObject(`{"sortOptions": [{"sortBy": "DEPARTURE_TIME", "sortOrder": "DESCENDING"}, {"sortBy": "PRICE"}]}`)).clean()
	flights := flightsOf(found)
	leaves := func(it reply) string {
		return flights[it.text("legs.0.flights.0.flightData.flightRef.flightRef")].text("departureDateTime.iso8601")
	}
	all := itinerariesOf(found)
	for i := range all[1:] {
		a, b := all[i], all[i+1]
		atMost(t, "the order of "+a.text("itineraryId"),
			cmp.Or(cmp.Compare(leaves(b), leaves(a)),
				fareAt(a, "fareInfo.totalFare")-fareAt(b, "fareInfo.totalFare")), 0)
	}

	var paged []string
	for page, count := range []string{"50", "22", "0"} {
		r := f.search(obj{"legSearchParams": obj{"pageNumber": page + 1}}).clean()
		r.has("paginationParams.numResults", "72", "paginationParams.numPages", "2",
			"itineraryDetails.itineraries.#", count)
		paged = append(paged, strings.Fields(r.each("itineraryDetails.itineraries", "itineraryId"))...)
	}
	equal(t, strings.Join(paged, " "), f.search().each("itineraryDetails.itineraries", "itineraryId"))
}

func TestBadFlightSearchesNameTheirField(t *testing.T) {
	t.Parallel()
	f := start(t, "").flyer()
	legs := func(legs ...any) obj { return obj{"legs": legs} }
	from := func(place obj) obj { return legs(withFields(flightLeg("BER", "LHR", 9), obj{"origin": place})) }
	travelers := func(travelers ...any) obj { return obj{"travelers": travelers} }
	me, lap := flyingAdult(f.user), obj{"travelerType": "INFANT_ON_LAP"}
	for name, c := range map[string]struct {
		fields      obj
		field, hint string
	}{
		"a past date": {legs(flightLeg("BER", "LIS", -2)), "legs[0].date", "in the past"},
		"an early return": {legs(flightLeg("BER", "LIS", 9), flightLeg("LIS", "BER", 8)), "legs[1].date",
			"before its departure"},
		"one airport twice":    {legs(flightLeg("BER", "BER", 9)), "legs[0].destination", "BER"},
		"an airport of a city": {from(obj{"city": "LON"}), "legs[0].destination", "LHR"},
		"an unknown airport":   {legs(flightLeg("BER", "QQQ", 9)), "legs[0].destination.airport", "world.airports"},
		"a city as an airport": {legs(flightLeg("NYC", "LIS", 9)), "legs[0].origin.airport", "JFK"},
		"a city's name":        {from(obj{"city": "Paris"}), "legs[0].origin.city", "PAR"},
		"one unknown of two": {from(obj{"multiAirports": obj{"airports": []any{"CDG", "QQQ"}}}),
			"legs[0].origin.multiAirports.airports[1]", "QQQ"},
		"no place":            {from(obj{}), "legs[0].origin", "names no place"},
		"no legs":             {obj{"legs": []any{}}, "legs", "1 to 6"},
		"too many legs":       {legs(slices.Repeat([]any{flightLeg("BER", "LIS", 9)}, 7)...), "legs", "7 legs"},
		"too many travellers": {travelers(slices.Repeat([]any{me}, 10)...), "travelers", "1 to 9"},
		"one traveller twice": {travelers(me, me), "travelers[1].travelerInfo.userId.id", "second time"},
		"another org's": {travelers(me, flyingAdult(f.id("users.globex-traveler"))),
			"travelers[1].travelerInfo.userId.id", "another org"},
		"nobody": {travelers(obj{"travelerType": "ADULT"}),
			"travelers[0].travelerInfo.userId.id", "missing"},
		"a child of no age": {travelers(me, obj{"travelerType": "CHILD"}), "travelers[1].travelerAge", "numYears"},
		"too few laps":      {travelers(me, lap, lap), "travelers", "INFANT_ON_LAP"},
		"a leg that is not": {obj{"legSearchParams": obj{"legIndex": 1}}, "legSearchParams.legIndex", "0 to 0"},
		"a filter's absent leg": {jsonObject(`{"filters": [{"timeRange": {"timeRanges": [{"legIndex": 3}]}}]}`),
			"filters[0].timeRange.timeRanges[0].legIndex", "is 3"},
	} {
		t.Run(name, func(t *testing.T) {
			f.in(t).search(c.fields).refused(400, "invalid_request", c.field, c.hint).
				has("errorMessages.0.errorParameters.0.value", c.field)
		})
	}
}

func TestAScenarioAddsAirports(t *testing.T) {
	t.Parallel()
	f := start(t, `world: {airports: {TOS: {city: Tromsø, country: "NO", latitude: 69.68, longitude: 18.92, timeZone: Europe/Oslo}}}`).flyer()
	leg := withFields(flightLeg("TOS", "", 9), obj{"destination": obj{"city": "LON"}})
	found := f.search(obj{"legs": []any{leg}}).is(200).
		has("itineraryDetails.flightData.0.origin.zoneName", "Europe/Oslo")
	contains(t, found.each("itineraryDetails.flightData", "destination.airportCode"), "LHR", "LGW", "LCY", "STN")
	f.call(server, "GET /v2/air-autocomplete?query=troms", f.auth).
		has("airports.#", "1", "airports.0.airportName", "Tromsø Airport")

	for entry, hint := range map[string]string{
		`tos: {city: T, country: "NO", latitude: 1, longitude: 1, timeZone: UTC}`:       "three capitals",
		`TOS: {city: T, country: Norway, latitude: 1, longitude: 1, timeZone: UTC}`:     "two capitals",
		`TOS: {city: T, country: "NO", latitude: 91, longitude: 1, timeZone: UTC}`:      "no latitude",
		`TOS: {city: T, country: "NO", latitude: 1, longitude: 1, timeZone: Mars/Base}`: "no time zone",
		`TOS: {city: T, country: "NO", latitude: 1, timeZone: UTC}`:                     "longitude is missing",
	} {
		_, err := sandbox.Start(t.Context(), sandbox.Options{Scenarios: []string{scenarioFile(t, "world: {airports: {"+entry+"}}")}})
		contains(t, fmt.Sprint(err), hint)
	}
}

func TestAirReferenceData(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	get := func(path string) reply { return f.call(server, "GET /v2/air"+path, f.auth) }
	equal(t, get("-autocomplete?query=nyc").each("airports", "airportCode"), "JFK EWR LGA")
	equal(t, get("-autocomplete?query=sao+p").each("airports", "airportCode"), "GRU CGH")
	get("-autocomplete?query=lis").has("airports.0.location.name", "Lisbon")
	get("-autocomplete?query=zzzz").has("airports.#", "0")
	get("-autocomplete").refused(400, "invalid_request", "query")

	equal(t, get("/airlines-info?includeInactive=false").each("airlineInfo", "airlineCode"), "ZZ X0 K0 R0 W0")
	get("/airlines-info?includeInactive=true").has("airlineInfo.5.isActive", "false")

	memberships := []any{obj{"id": "1", "type": "AIR", "issuedBy": "K0"}, obj{"id": "2", "type": "AIR", "issuedBy": "X0"}}
	f.call(server, "PUT /v2/users/"+f.user+"/membership-info", f.auth, obj{"membershipInfos": memberships}).succeeds()
	programs := get("/loyalty-programs?marketingAirline=ZZ&travelerId=" + f.user).clean()
	equal(t, programs.each("loyaltyPrograms", "airlineCode")+" "+programs.each("loyaltyPrograms", "loyaltyType"),
		"ZZ K0 OWN ALLIANCE")
	equal(t, programs.each("applicableLoyalties", "id"), "1")
	get("/loyalty-programs?operatingAirline=BA").warns("not_found", "operatingAirline").has("loyaltyPrograms.#", "0")
	f.call(server, "GET /v2/air/loyalty-programs?travelerId="+f.user, f.asUser("globex-traveler")).
		refused(403, "wrong_tenant")

	get("/special-service-requests").has("specialServiceRequests.#", "20")
	equal(t, get("/special-service-requests/categories?category=PETS").each("specialServiceRequests", "code"), "PETC AVIH")
}

func BenchmarkFlightSearch(b *testing.B) {
	f := start(b, "").flyer()
	body := must(json.Marshal(f.searchBody(obj{"legSearchParams": obj{"pageNumber": 1}})))
	inParallel(b, func() {
		// The harness's own client would spend most of the time on judging the reply.
		request := must(http.NewRequest(http.MethodPost, f.urls[server]+"/v2/air/search-flights", bytes.NewReader(body)))
		request.Header = http.Header{"Authorization": {f.auth["Authorization"]}, "Content-Type": {"application/json"}}
		response, err := f.client.Do(request)
		if err != nil {
			b.Error(err)
			return
		}
		defer response.Body.Close()
		if size := must(io.Copy(io.Discard, response.Body)); response.StatusCode != http.StatusOK || size < 50_000 {
			b.Errorf("got %d with %d bytes", response.StatusCode, size)
		}
	})
}

func TestLegsThatCannotFollowEachOtherAreExplained(t *testing.T) {
	t.Parallel()
	f := start(t, "", strict).flyer()
	sameDay := obj{"legs": []any{flightLeg("BER", "SYD", 30), flightLeg("SYD", "BER", 30)}}
	f.search(sameDay).is(200).warns("not_found", "has landed").has("paginationParams.numResults", "0")
}
