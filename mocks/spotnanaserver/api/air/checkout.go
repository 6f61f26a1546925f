package air

import (
	"fmt"
	"slices"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type checkoutReply struct {
	ID      string `json:"checkoutResponseId"`
	Baggage struct {
		Groups []bagGroup `json:"baggageSelectionGroups"`
	} `json:"baggageInfo"`
	Ancillaries []ancillary      `json:"ancillaries"`
	Mandatory   []mandatoryParam `json:"mandatoryCheckoutParams"`
	CardFees    []struct{}       `json:"airlineCardFees"` // none: every card is taken
}

type applicability struct {
	To  string `json:"applicability"`
	Leg string `json:"legId,omitempty"`
}

type bagGroup struct {
	Travelers applicability  `json:"travelerApplicability"`
	Leg       applicability  `json:"legApplicability"`
	Options   []travelerBags `json:"travelerBaggageOptions"`
}

type travelerBags struct {
	Type    string `json:"travelerType"`
	Options struct {
		OneOf []bagOption `json:"singleSelectOptions"`
	} `json:"baggageOptions"`
}

type bagOption struct {
	ID          string `json:"baggageOptionId"`
	Description string `json:"description"`
	Bag         struct {
		Count  int `json:"numBag"`
		Weight struct {
			Total weight `json:"totalWeight"`
		} `json:"complexBagWeight"`
		Fare struct {
			Total fareInfo `json:"totalAmount"`
		} `json:"complexBagFareInfo"`
	} `json:"complexBag"`
}

type weight struct {
	Weight int    `json:"weight"`
	Unit   string `json:"unit"`
}

type ancillary struct {
	Type        string            `json:"type"`
	Name        string            `json:"displayName"`
	Description string            `json:"description"`
	Options     []ancillaryOption `json:"ancillaryOptions"`
}

type ancillaryOption struct {
	ID       string        `json:"ancillaryId"`
	Traveler apivalue.Ref  `json:"travelerId,omitzero"`
	Status   string        `json:"status"`
	Fare     booking.Money `json:"fare"`
	Flights  []string      `json:"flightIds"`
}

type mandatoryParam struct {
	Travelers applicability `json:"travelerApplicability"`
	Parameter string        `json:"parameter"`
}

var perTraveler = applicability{To: "PER_TRAVELER"}

func checkOut(r *api.Request, in resultRequest) (any, error) {
	o, session, err := in.read(r, "searchId", "itineraryId")
	if err != nil {
		return nil, err
	}
	reply := checkoutReply{
		ID:          workflow.IssueID(r, shopping.AirCheckout, session, o.selection()),
		Ancillaries: []ancillary{}, Mandatory: []mandatoryParam{}, CardFees: []struct{}{},
	}
	reply.Baggage.Groups = o.bagGroups()
	for _, sold := range inventory.Ancillaries() {
		if options := o.ancillaryOptions(sold); options != nil {
			reply.Ancillaries = append(reply.Ancillaries, ancillary{sold.Type, sold.Name, sold.Description, options})
		}
	}
	if o.needsBirthDate() {
		reply.Mandatory = []mandatoryParam{{perTraveler, "DATE_OF_BIRTH"}, {perTraveler, "GENDER"}}
	}
	return reply, nil
}

// needsBirthDate reports whether an airline of a new booking asks for each traveller's date of birth and gender.
func (o offer) needsBirthDate() bool {
	return o.booked == nil && slices.ContainsFunc(o.Journeys, func(journey *inventory.Journey) bool {
		return journey.First().Airline.NeedsBirthDate
	})
}

func bagID(bags inventory.BagOffer) string {
	return fmt.Sprintf("bags_%dx%dkg", bags.Count, bags.WeightKg)
}

// bagGroups returns the bags on sale. A leg that an exchange keeps also keeps its bags, and has none on sale.
func (o offer) bagGroups() []bagGroup {
	var options []bagOption
	for _, bags := range inventory.BagOffers() {
		option := bagOption{ID: bagID(bags), Description: fmt.Sprintf("%d more x %d kg", bags.Count, bags.WeightKg)}
		option.Bag.Count, option.Bag.Weight.Total = bags.Count, weight{bags.Count * bags.WeightKg, "kg"}
		option.Bag.Fare.Total.Total = o.Currency.FareAmount(booking.Fare{Base: o.price(bags.Cents)})
		options = append(options, option)
	}
	var byType []travelerBags
	for _, t := range o.Travelers {
		listed := slices.ContainsFunc(byType, func(bags travelerBags) bool { return bags.Type == t.Type })
		if !listed && t.Type != lapInfant {
			bags := travelerBags{Type: t.Type}
			bags.Options.OneOf = options
			byType = append(byType, bags)
		}
	}
	groups := []bagGroup{}
	for leg, requested := range o.Legs {
		if requested.Kept == nil {
			groups = append(groups, bagGroup{perTraveler, applicability{"PER_LEG", legID(leg)}, byType})
		}
	}
	return groups
}

func ancillaryID(sold inventory.Ancillary, traveler, leg, flight int) string {
	return fmt.Sprintf("%s_traveler_%d_%s", sold.Type, traveler, flightID(leg, flight))
}

// ancillaryOptions returns an option for each traveller on each new flight.
func (o offer) ancillaryOptions(sold inventory.Ancillary) (options []ancillaryOption) {
	for i, t := range o.Travelers {
		for _, flight := range o.newFlights() {
			options = append(options, ancillaryOption{
				ID:       ancillaryID(sold, i, flight.leg, flight.index),
				Traveler: apivalue.Ref{ID: t.User},
				Status:   "ELIGIBLE",
				Fare:     o.Currency.Money(o.price(sold.Cents)),
				Flights:  []string{flight.id()},
			})
		}
	}
	return options
}
