package e2e

import (
	"slices"
	"strconv"
	"strings"
	"testing"
)

var allHotels = obj{"paginationParams": obj{"requestType": "PAGE_SIZE", "pageSize": 100}}

func TestHotelSearchAnswersTheQuestion(t *testing.T) {
	t.Parallel()
	g := start(t, "", strict).hotelGuest("acme-traveler")
	all := g.search(allHotels).is(200).clean().has("hotels.#", "60", "paginationParams.nextPageToken", "")
	all.has("hotels.0.hotelSpec.address.locality", "Lisbon", "hotels.0.hotelSpec.address.regionCode", "PT")
	ids := all.each("hotels", "hotelSpec.hotelId")
	equal(t, g.search(allHotels).each("hotels", "rateInfo.totalRate"), all.each("hotels", "rateInfo.totalRate"))

	first := g.search().has("paginationParams.currentPageSize", "50")
	next := obj{"paginationParams": obj{"requestType": "PAGE_TOKEN", "pageToken": first.text("paginationParams.nextPageToken")}}
	second := g.search(next).is(200).has("paginationParams.nextPageToken", "")
	equal(t, first.each("hotels", "hotelSpec.hotelId")+" "+second.each("hotels", "hotelSpec.hotelId"), ids)
	g.search(next, obj{"filters": obj{"refundableOnly": true}}).
		refused(400, "id_invalid", "pageToken", "another search")

	one := all.at("hotels.3")
	g.search(searchFor(obj{"searchType": "HOTEL_CODE", "hotelCode": one.text("hotelSpec.hotelId")}, nights(30, 3))).
		has("hotels.#", "1", "hotels.0.hotelSpec", one.text("hotelSpec"), "hotels.0.rateInfo", one.text("rateInfo"))
	g.search(searchFor(obj{"searchType": "COORDINATES", "coordinates": one.value("hotelSpec.coordinates")}, nights(30, 3)),
		obj{"sortOptions": []obj{{"sortBy": "DISTANCE", "sortOrder": "ASCENDING"}}}).
		has("hotels.0.hotelSpec.name", one.text("hotelSpec.name"), "hotels.0.distance.length", "0")
	g.search(searchFor(obj{"searchType": "COORDINATES", "coordinates": obj{"latitude": 90, "longitude": 180}}, nights(30, 3))).
		has("hotels.#", "0").warns("unsupported", "world.airports")

	named := g.send("GET /v2/hotel-supplier-autocomplete?query=grand+tokyo").is(200).clean()
	contains(t, named.text("hotels.0.hotelName"), "Grand", "Tokyo")
	g.send("GET /v2/hotel-supplier-autocomplete?query=zzz").has("hotels.#", "0")
}

func TestHotelFiltersAndSorting(t *testing.T) {
	t.Parallel()
	g := start(t, "", strict).hotelGuest("acme-traveler")
	number := func(h reply, path string) float64 { return must(strconv.ParseFloat(h.text(path), 64)) }
	is := func(path, part string) func(reply) bool {
		return func(h reply) bool { return strings.Contains(h.text(path), part) }
	}
	all := g.search(allHotels).items("hotels")
	for name, test := range map[string]struct {
		filter any
		takes  func(reply) bool
	}{
		"starRatings": {[]int{5}, is("hotelSpec.starRating.starRating", "5")},
		"chainCodes":  {[]string{"ZL"}, is("hotelSpec.chainCode", "ZL")},
		"nameQuery":   {"tidewell", is("hotelSpec.name", "Tidewell")},
		"amenities":   {[]string{"SPA"}, is("hotelSpec.amenities", ":SPA]")},
		"propertyTypes": {[]obj{{"type": "HOSTEL", "description": "Beds"}},
			is("hotelSpec.propertyTypes", "HOSTEL")},
		"refundableOnly":     {true, is("rateInfo.isRefundable", "true")},
		"modifiableOnly":     {true, is("rateInfo.isRefundable", "true")},
		"prepaidQualifier":   {"EXCLUDE_PREPAID", is("rateInfo.isRefundable", "true")},
		"preferredOnly":      {true, is("preferences", "COMPANY_PREFERRED")},
		"rateTypes":          {[]string{"CORPORATE"}, is("hasNegotiatedRates", "true")},
		"eligibleForLoyalty": {true, func(h reply) bool { return slices.Contains([]string{"ZS", "ZL"}, h.text("hotelSpec.chainCode")) }},
		"radius": {obj{"length": 4, "unit": "MILE"},
			func(h reply) bool { return number(h, "distance.length") <= 4*1.609344 }},
		"priceRange": {obj{"min": obj{"amount": 100, "currencyCode": "USD"}, "max": obj{"amount": 184, "currencyCode": "EUR"}},
			func(h reply) bool {
				nightly := h.withTax("rateInfo.averageNightlyRate")
				return 100_00 <= nightly && nightly <= 200_00
			}},
	} {
		t.Run(name, func(t *testing.T) {
			var want []string
			for _, hotel := range all {
				if test.takes(hotel) {
					want = append(want, hotel.text("hotelSpec.hotelId"))
				}
			}
			atLeast(t, "hotels taken", len(want), 1)
			atMost(t, "hotels taken", len(want), len(all)-1)
			found := g.within(g.in(t)).search(allHotels, obj{"filters": obj{name: test.filter}}).is(200).clean()
			equal(t, found.each("hotels", "hotelSpec.hotelId"), strings.Join(want, " "))
		})
	}
	g.search(obj{"filters": obj{"payByPoints": true, "showUnavailable": false}}).
		warns("unsupported", "filters.payByPoints")
	for name, absent := range map[string]any{
		"amenities": "CASINO", "chainCodes": "HH", "starRatings": 9, "rateTypes": "AAA", "propertyTypes": obj{"type": "CHALET"},
	} {
		g.search(obj{"filters": obj{name: []any{absent}}}).is(200).warns("unsupported", "filters."+name+"[0]")
	}
	g.search(obj{"filters": obj{"propertyTypes": []obj{{"type": "HOTLE"}}}}).
		refused(400, "invalid_request", "filters.propertyTypes[0].type")

	sorted := g.search(allHotels, obj{"sortOptions": []obj{
		{"sortBy": "SABRE_RATING", "sortOrder": "DESCENDING"}, {"sortBy": "PRICE", "sortOrder": "ASCENDING"},
	}}).items("hotels")
	var ranks []int
	for _, h := range sorted {
		ranks = append(ranks, h.withTax("rateInfo.totalRate")-int(number(h, "hotelSpec.starRating.starRating"))*1e7)
	}
	if !slices.IsSorted(ranks) {
		t.Errorf("not by stars and then by price: %v", ranks)
	}
}

func TestBadHotelSearchesNameTheField(t *testing.T) {
	t.Parallel()
	g := start(t, "").hotelGuest("acme-traveler")
	lisbon := nearAirport("LIS")
	for name, test := range map[string]struct {
		body  obj
		field string
	}{
		"a past day":      {searchFor(lisbon, nights(-2, 3)), "occupancyDates.checkInDate"},
		"no night":        {searchFor(lisbon, nights(9, 0)), "occupancyDates.checkOutDate"},
		"too many nights": {searchFor(lisbon, nights(9, 31)), "occupancyDates.checkOutDate"},
		"too many guests": {searchFor(lisbon, nights(9, 1, obj{"numAdults": 5})), "occupancy[0]"},
		"too many rooms": {searchFor(lisbon, nights(9, 1, slices.Repeat([]obj{{"numAdults": 1}}, 9)...)),
			"occupancy"},
		"an unknown airport": {searchFor(nearAirport("QQQ"), nights(9, 1)), "searchBy.airport"},
		"a city":             {searchFor(nearAirport("LON"), nights(9, 1)), "Send LHR"},
		"an unknown hotel":   {searchFor(obj{"searchType": "HOTEL_CODES", "hotelCodes": []string{"SB-1"}}, nights(9, 1)), "hotelCodes[0]"},
		"an unknown user": {obj{"userId": obj{"userIdType": "USER_ID", "userId": obj{"id": g.card}}},
			"userId.userId.id"},
		"an empty page": {obj{"paginationParams": obj{"requestType": "PAGE_SIZE", "pageSize": 0}}, "pageSize"},
	} {
		t.Run(name, func(t *testing.T) {
			g.within(g.in(t)).search(test.body).refused(400, "invalid_request", test.field)
		})
	}
}

func TestHotelKeysSayWhereTheRightOneIs(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	g := b.hotelGuest("acme-traveler")
	hotelKey, rate := g.search().text("hotels.0.hotelDetailsKey"), g.rooms().at(firstRate)
	const source = "rooms[].rateOptions[].priceValidateKey in the reply of POST /v2/hotel/details"
	check := func(key string) reply { return g.step("price-check", obj{"priceValidateKey": key}) }

	g.step("price-check", obj{}).refused(400, "invalid_request", source)
	g.step("create-pnr", obj{}).refused(400, "invalid_request", "bookingKey in the reply of POST /v2/hotel/price-check")
	check("string").refused(400, "id_invalid", "never issued", source)
	check(hotelKey).refused(400, "id_invalid", "hotels[].hotelDetailsKey", source)
	check(strings.Replace(hotelKey, "hoteldetails", "hotelrate", 1)).refused(400, "id_invalid", "never issued")
	b.hotelGuest("globex-traveler").priceCheck(rate).refused(403, "wrong_tenant", source)
	b.call(server, "POST /v2/hotel/price-check", obj{"priceValidateKey": rate.text("priceValidateKey")},
		b.asAPIUser("backend")).is(200)

	checked := g.priceCheck(rate).has("timeout", "900")
	b.advance("16m")
	g.confirm("create-pnr", checked).refused(410, "id_expired", "15 minutes", "POST /v2/hotel/price-check")
	g.priceCheck(rate).is(200)
	b.advance("15m")
	g.priceCheck(rate).refused(410, "id_expired", source)

	rate = g.rooms().at(firstRate)
	b.control("POST reset")
	g = b.hotelGuest("acme-traveler")
	g.search().is(200)
	g.priceCheck(rate).refused(400, "id_invalid", "before a reset")
}
