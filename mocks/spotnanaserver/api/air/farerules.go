package air

import (
	"fmt"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// fareRules are a fare's terms, as an itinerary shows them.
type fareRules struct {
	Baggage struct {
		Checked []allowance `json:"checkedIn"`
		CarryOn []allowance `json:"carryOn"`
	} `json:"baggagePolicy"`
	Cancellation feeRule `json:"cancellationPolicy"`
	Exchange     feeRule `json:"exchangePolicy"`
}

type allowance struct {
	Description string `json:"description"`
	Count       int    `json:"count"`
}

type feeRule struct {
	Description string        `json:"description"`
	Fee         booking.Money `json:"fee,omitzero"`
	Assessment  string        `json:"assessmentType"`
}

func rulesOf(brand *inventory.FareBrand, terms booking.Terms, currency booking.Currency) *fareRules {
	rule := func(allowed bool, fee int64, yes, no string) feeRule {
		switch {
		case !allowed:
			return feeRule{Description: no, Assessment: "RESTRICTION"}
		case fee > 0:
			return feeRule{yes + " for " + currency.Text(fee), currency.Money(fee), "FEE"}
		}
		return feeRule{yes + " for free", currency.Money(0), "BENEFIT"}
	}
	rules := &fareRules{
		Cancellation: rule(terms.Refundable, terms.Penalty, "Refundable", "Non-refundable"),
		Exchange:     rule(terms.Changeable, terms.ChangeFee, "Changeable", "No changes"),
	}
	rules.Baggage.Checked = []allowance{{fmt.Sprintf("%d x 23 kg", brand.CheckedBags), brand.CheckedBags}}
	rules.Baggage.CarryOn = []allowance{{"1 x 8 kg", 1}}
	return rules
}

type fareRulesRequest struct {
	SearchID    string `json:"searchId"`
	ItineraryID string `json:"rateOptionId"`
	UserID      string `json:"userId"`
	PNR         string `json:"pnrId"`
}

type legRules struct {
	From    string           `json:"origin"`
	To      string           `json:"destination"`
	Date    apivalue.ISO8601 `json:"travelDate"`
	Flights []ruleFlight     `json:"flights"`
	Fares   []fareBasis      `json:"fareBasisRules"`
}

type ruleFlight struct {
	ID        string           `json:"flightId"`
	From      string           `json:"origin"`
	To        string           `json:"destination"`
	Departure apivalue.ISO8601 `json:"departureDateTime"`
}

type fareBasis struct {
	Code  string     `json:"fareBasisCode"`
	Rules []ruleText `json:"rules"`
}

type ruleText struct {
	Title string `json:"title"`
	Text  string `json:"text"`
}

func fetchFareRules(r *api.Request, in fareRulesRequest) (any, error) {
	legs := []legRules{}
	if in.PNR != "" {
		r.WarnIfSet("pnrId says whose rules are meant.", "searchId", "rateOptionId")
		booked, err := findBooking(r, "pnrId", in.PNR)
		if err != nil {
			return nil, err
		}
		for leg, journey := range booked.journeys {
			legs = append(legs, describeRules(leg, journey, booked.brand(leg), booked.Terms, booked.Currency))
		}
		return map[string][]legRules{"legRuleInfos": legs}, nil
	}
	o, _, err := resultRequest{in.SearchID, in.ItineraryID}.read(r, "searchId", "rateOptionId")
	if err != nil {
		return nil, err
	}
	if in.UserID != r.User.ID && (in.UserID == "" || o.indexOfUser(in.UserID) < 0) {
		return nil, refusal.InvalidField("userId",
			"is %q, but with a searchId it must be a traveller of that search. Send %s.", in.UserID, r.User.ID)
	}
	for leg, journey := range o.Journeys {
		legs = append(legs, describeRules(leg, journey, o.brandOf(leg), o.terms(), o.Currency))
	}
	return map[string][]legRules{"legRuleInfos": legs}, nil
}

func describeRules(
	leg int, journey *inventory.Journey, brand *inventory.FareBrand, terms booking.Terms, currency booking.Currency,
) legRules {
	rules := rulesOf(brand, terms, currency)
	described := legRules{
		From: journey.First().From.Code,
		To:   journey.Last().To.Code,
		Date: apivalue.LocalTime(journey.First().Departure),
		Fares: []fareBasis{{brand.BookingCode + brand.Code, []ruleText{
			{"Cancellation", rules.Cancellation.Description + ". For 24 hours, a ticket can be voided for free."},
			{"Changes", rules.Exchange.Description + "."},
			{"Checked baggage", rules.Baggage.Checked[0].Description},
			{"Carry-on baggage", rules.Baggage.CarryOn[0].Description},
		}}},
	}
	for i, flight := range journey.Flights {
		described.Flights = append(described.Flights,
			ruleFlight{flightID(leg, i), flight.From.Code, flight.To.Code, apivalue.LocalTime(flight.Departure)})
	}
	return described
}
