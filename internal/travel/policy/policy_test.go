package policy

import (
	"strings"
	"testing"
	"time"

	"spotnana-sandbox/internal/schema"
)

func read(t *testing.T, fields string, ancestors ...string) *Policy {
	t.Helper()
	parse := func(fields string) schema.Doc {
		if _, err := schema.Decode([]byte("{" + fields + "}")); err != nil {
			t.Fatalf("%s: %v", fields, err)
		}
		return schema.Parse([]byte("{" + fields + "}"))
	}
	var line []schema.Doc
	for _, ancestor := range ancestors {
		line = append(line, parse(ancestor))
	}
	p, err := Read(parse(fields), line...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func flight(edit func(*Offer)) Offer {
	o := Offer{
		Kind: Air, Currency: "USD", Price: Price{400, 100}, DaysAhead: 10, From: "US", Countries: []string{"US"},
		Legs: []Leg{{5 * time.Hour, []string{"ECONOMY"}}}, Airlines: []string{"ZZ"},
		Lowest: Price{200, 50}, Median: Price{400, 100},
	}
	edit(&o)
	return o
}

func stay(edit func(*Offer)) Offer {
	o := Offer{Kind: Hotel, Currency: "USD", From: "US", Countries: []string{"PT"}, City: "Lisbon", HotelID: "H2", Stars: 4}
	edit(&o)
	return o
}

func TestEachRuleHasItsEdge(t *testing.T) {
	t.Parallel()
	business := func(length time.Duration) Offer {
		return flight(func(o *Offer) { o.Legs = []Leg{{length, []string{"ECONOMY", "BUSINESS"}}} })
	}
	route := func(from string, to ...string) Offer {
		return flight(func(o *Offer) { o.From, o.Countries = from, to })
	}
	costing := func(base, tax float64) Offer { return flight(func(o *Offer) { o.Price = Price{base, tax} }) }
	country := func(kind, code string) string {
		return `"commonPolicyRules": {"restrictedCountries": {"countryProps": {"restrictions": [
			{"type": "` + kind + `", "countryCode": "` + code + `"}]}}}`
	}
	for name, c := range map[string]struct {
		rule          string
		keeps, breaks Offer
	}{
		"a cabin by the leg's begun hours": {
			`"airPolicyRules": {"highestFlightCabinByDurationDomestic": {"highestFlightCabinByDurationProps": {
				"highestCabinForDurationList": [{"cabin": "ECONOMY", "durationRange": {"min": 0, "max": 6}},
				{"cabin": "BUSINESS", "durationRange": {"min": 7}}]}}}`,
			business(6*time.Hour + time.Minute), business(6 * time.Hour),
		},
		"a fare before tax": {
			`"airPolicyRules": {"maxFlightBookingPriceByDuration": {"maxFlightBookingPriceByDurationProps": {
				"maxPricePerDurationList": [{"maxPrice": {"amount": 400, "currencyCode": "USD"}, "durationRange": {}}]}}}`,
			costing(400, 100), costing(400.01, 0),
		},
		"a percentage above the lowest fare": {
			`"airPolicyRules": {"maxFlightBookingPriceDomestic": {"maxFlightBookingPriceProps": {
				"type": "MINIMUM", "sign": "MORE", "difference": {"percentage": 20}}}}`,
			costing(299.9, 0.1), costing(300, 0.01),
		},
		"an amount below the median": {
			`"airPolicyRules": {"maxFlightBookingPriceDomestic": {"maxFlightBookingPriceProps": {
				"type": "MEDIAN", "sign": "LESS", "difference": {"money": {"amount": 92, "currencyCode": "EUR"}}}}}`,
			costing(400, 0), costing(401, 0),
		},
		"an airline": {
			`"airPolicyRules": {"restrictedAirlines": {"restrictedAirlinesProps": {"airlineCodes": ["zy"]}}}`,
			flight(func(*Offer) {}), flight(func(o *Offer) { o.Airlines = []string{"ZZ", "ZY"} }),
		},
		"a stop in a blocked country": {
			country("BLOCK_TRAVEL_TO_COUNTRY", "GB"), route("GB", "DE", "GB"), route("US", "GB", "DE"),
		},
		"a country that only its own may travel in": {
			country("ALLOW_WITHIN_COUNTRY", "IN"), route("IN", "IN"), route("US", "IN", "US"),
		},
		"a hotel's country": {
			country("BLOCK_TRAVEL_TO_COUNTRY", "PT"),
			stay(func(o *Offer) { o.Countries = []string{"ES"} }), stay(func(*Offer) {}),
		},
		"a hotel": {
			`"hotelPolicyRules": {"restrictedHotels": {"hotelCodesProps": {"hotelCodes": ["H1"]}}}`,
			stay(func(*Offer) {}), stay(func(o *Offer) { o.HotelID = "H1" }),
		},
		"stars by place": {
			`"hotelPolicyRules": {"hotelStarRating": {"hotelStarRatingProps": {"ratingRange": {"max": 3},
				"ratingRangeByLocation": [{"ratingRange": {"max": 4}, "address": {"regionCode": "PT", "locality": "lisbon"}}]}}}`,
			stay(func(*Offer) {}), stay(func(o *Offer) { o.City = "Porto" }),
		},
		"a type of car": {
			`"carPolicyRules": {"allowedCarTypes": {"allowedCarTypesProps": {"carTypes": ["MINI"]}}}`,
			Offer{Kind: Car, CarType: "MINI"}, Offer{Kind: Car, CarType: "SUV"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := read(t, c.rule)
			if v := Evaluate(p, c.keeps); v.OutOfPolicy() || v.Skipped != nil {
				t.Errorf("%+v should be in policy, but: %s %v", c.keeps, v.Reasons(), v.Skipped)
			}
			if v := Evaluate(p, c.breaks); len(v.Violations) != 1 {
				t.Errorf("%+v should break one rule, but breaks %v", c.breaks, v.Violations)
			}
		})
	}
}

func TestTheFirstProcessThatCoversAnOfferDecides(t *testing.T) {
	t.Parallel()
	p := read(t, `"inPolicyApprovalInfos": [
		{"approvalProcessType": "HARD_APPROVAL", "travelTypes": ["AIR"],
			"approvalConditions": [{"rules": [{"travelRegionRule": {"travelRegionType": "INTERNATIONAL"}}]}]},
		{"approvalProcessType": "NONE", "travelTypes": ["AIR"]},
		{"approvalProcessType": "PASSIVE_APPROVAL"}]`)
	for want, offer := range map[string]Offer{
		Hard:    flight(func(o *Offer) { o.Countries = []string{"DE"} }),
		"":      flight(func(*Offer) {}),
		Passive: stay(func(*Offer) {}),
	} {
		if got := Evaluate(p, offer).Approval; got != want {
			t.Errorf("%+v needs the approval %q, want %q", offer, got, want)
		}
	}
}

func TestALinkedRuleKeepsItsAncestorsPrevention(t *testing.T) {
	t.Parallel()
	const kind = `"ruleType": "FLIGHT_ADVANCE_BOOKING_WINDOW_DOMESTIC"`
	linked := `"rules": [{` + kind + `, "policyValue": {"isLinked": true}}]`
	p := read(t, linked, linked, `"rules": [{`+kind+`, "action": {"preventBooking": {"prevent": true, "reason": "Plan ahead."}},
		"policyValue": {"universalProps": {"flightAdvanceBookingWindowDomesticProps": {"numDaysInAdvance": 11}}}}]`)
	if err := Evaluate(p, flight(func(*Offer) {})).Refusal(); err == nil || !strings.Contains(err.Error(), "Plan ahead.") {
		t.Errorf("got %v, want a refusal with the rule's reason", err)
	}
}

func TestARuleThatLacksItsFactSaysSo(t *testing.T) {
	t.Parallel()
	p := read(t, `"hotelPolicyRules": {"hotelStarRating": {"hotelStarRatingProps": {"ratingRange": {"min": 3}}}}`)
	v := Evaluate(p, stay(func(o *Offer) { o.Stars = 0 }))
	if v.OutOfPolicy() || len(v.Skipped) != 1 {
		t.Errorf("got the violations %v and the notes %v, want only one note", v.Violations, v.Skipped)
	}
}
