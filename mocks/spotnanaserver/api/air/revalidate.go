package air

import (
	"cmp"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

const revalidateCheckoutField = "workflowIds.checkoutResponseId"

type revalidateRequest struct {
	IDs       workflowIDs       `json:"workflowIds"`
	Trip      apivalue.Ref      `json:"tripId"`
	Travelers []bookingTraveler `json:"travelers"`
	Charges   []charge          `json:"bookingCharges"`
}

// revalidated is what a bookingId stands for. It has the passengers with their prices, so that what is booked
// costs what revalidation said.
type revalidated struct {
	Selection  selection
	Passengers []booking.Passenger
	Trip       string
	Card       string // empty in an exchange that keeps the booking's own
	InitiateID string // empty in an exchange that was not initiated
	// UnseenPriceChange is set if the price changed, and nothing shows that the client noticed.
	UnseenPriceChange bool
}

type revalidateReply struct {
	BookingID string `json:"bookingId,omitempty"`
	Breakdown struct {
		Total     booking.FareAmount `json:"totalFare"`
		ChangeFee booking.Money      `json:"changeFee,omitzero"`
	} `json:"fareBreakDown"`
	Legs      []legPrice      `json:"legPrices"`
	Travelers []travelerPrice `json:"perTravelerPrices"`
	Policy    *policy.Applied `json:"policyDetails,omitempty"`
}

type legPrice struct {
	ID        string             `json:"legId"`
	Amount    booking.FareAmount `json:"amount"`
	Travelers []travelerPrice    `json:"travelerPrices"`
}

type travelerPrice struct {
	Type   string             `json:"travelerType"`
	Age    passengerAge       `json:"travelerAge"`
	Count  int                `json:"numTravelers"`
	Amount booking.FareAmount `json:"amount"`
}

// checkPrice gives no bookingId, since it knows no trip or card to book with.
func checkPrice(r *api.Request, in resultRequest) (any, error) {
	o, _, err := in.read(r, "searchId", "itineraryId")
	if err != nil {
		return nil, err
	}
	if err := o.checkAvailable(r); err != nil {
		return nil, err
	}
	o.priceRaised = r.Trouble(scenario.PriceChange)
	passengers := make([]booking.Passenger, len(o.Travelers))
	for i := range passengers {
		passengers[i].Fare = o.fareOfTraveler(i)
		if o.booked != nil {
			passengers[i].Services = o.keptServices(o.booked.Passengers[o.booked.open[i].Passenger].Services)
		}
	}
	reply, _ := o.priced(r, passengers)
	return reply, nil
}

func revalidate(r *api.Request, in revalidateRequest) (any, error) {
	o, session, err := checkoutOffer(r, revalidateCheckoutField, in.IDs.Checkout)
	if err != nil {
		return nil, err
	}
	start, err := in.initiation(r, o)
	if err != nil {
		return nil, err
	}
	err = checkSeatMap(r, "workflowIds.seatMapResponseId", in.IDs.SeatMap, o.id(), choosesSeats(in.Travelers))
	if err != nil {
		return nil, err
	}
	if len(in.Travelers) == 0 {
		in.Travelers = start.Payload.Travelers
	}
	if len(in.Charges) == 0 {
		in.Charges = start.Payload.Charges
	}
	next := revalidated{Selection: o.selection(), InitiateID: in.IDs.Initiate}
	if next.Trip, next.Card, err = in.tripAndCard(r, o); err != nil {
		return nil, err
	}
	if err := o.checkAvailable(r); err != nil {
		return nil, err
	}
	o.priceRaised = r.Trouble(scenario.PriceChange)
	if next.Passengers, err = o.passengers(r, in.Travelers); err != nil {
		return nil, err
	}
	reply, total := o.priced(r, next.Passengers)
	sent, hasAmount := amountOf(in.Charges, o.Currency)
	if hasAmount && sent != total && !o.priceRaised {
		r.Warn(refusal.InvalidRequest.Hint("bookingCharges has an amount of %s, but the total is %s, and that is what "+
			"the card will pay. Send the total, or no amount.", o.Currency.Text(sent),
			o.Currency.Text(total)).On("bookingCharges"))
	}
	next.UnseenPriceChange = o.priceRaised && sent != total && !start.Payload.PriceChanged
	r.WarnIfSet("the made-up airlines have no promotions.", "promotionCode")
	r.WarnIfSet("no payment needs setting up.", "workflowIds.paymentSetupResponseId")
	reply.BookingID = workflow.IssueID(r, shopping.AirBooking, session, next)
	if in.IDs.Initiate != "" {
		start.Payload.BookingID, start.Payload.PriceChanged = reply.BookingID, o.priceRaised
		start.Save(r.Tx)
	}
	return reply, nil
}

// initiation returns the step before this one. An exchange may do without it.
func (in revalidateRequest) initiation(r *api.Request, o offer) (shopping.ID[initiated], error) {
	const field = "workflowIds.initiateBookingId"
	if in.IDs.Initiate == "" && o.booked != nil {
		return shopping.ID[initiated]{}, nil
	}
	start, err := workflow.ReadID[initiated](r, shopping.AirInitiate, field, in.IDs.Initiate)
	if err == nil && start.Payload.Itinerary != o.id() {
		err = otherItinerary(field, shopping.AirInitiate)
	}
	return start, err
}

// tripAndCard returns the ids of the trip and the card. An exchange has its booking's trip, and may keep its card.
func (in revalidateRequest) tripAndCard(r *api.Request, o offer) (tripID, cardID string, err error) {
	switch {
	case o.booked != nil:
		err = o.booked.checkTrip("tripId.id", cmp.Or(in.Trip.ID, o.booked.trip.ID))
	case in.Trip.ID == "":
		err = refusal.InvalidField("tripId.id",
			"is required, but missing: each booking belongs to a trip. Send id in the reply of POST /v2/trips.")
	default:
		_, err = workflow.Trip(r, "tripId.id", in.Trip.ID)
	}
	if err != nil || o.booked != nil && len(in.Charges) == 0 {
		return in.Trip.ID, "", err
	}
	card, err := cardOf(r, in.Charges)
	return in.Trip.ID, card.ID, err
}

// checkAvailable refuses an offer that has left since it was found, or that a rule has sold out.
func (o offer) checkAvailable(r *api.Request) error {
	if flights := o.newFlights(); len(flights) > 0 && !flights[0].Departure.After(r.Now()) {
		return refusal.SoldOut.Hint("The flight %s%s has left, at %s local time. Nothing was booked. Search again.",
			flights[0].Airline.Code, flights[0].Number, apivalue.LocalTime(flights[0].Departure).Text)
	}
	return workflow.CheckAvailable(r, "The fare")
}

// priced returns the reply that says what the offer costs these passengers, and that total. In an exchange it is
// the whole price of the new tickets with the change fee, and what the old ones are worth comes back.
func (o offer) priced(r *api.Request, passengers []booking.Passenger) (reply revalidateReply, total int64) {
	var price booking.Fare
	for _, passenger := range passengers {
		price = price.Plus(passenger.Price())
	}
	if o.booked != nil {
		var fee int64
		for _, ticket := range o.booked.open {
			fee += ticket.Terms.ChangeFee
		}
		price.Base += fee
		reply.Breakdown.ChangeFee = o.Currency.Money(fee)
	}
	reply.Breakdown.Total = o.Currency.FareAmount(price)
	reply.Policy = o.evaluatePolicy(r).ForAir()
	reply.Travelers = o.travelerPrices(o.fareOfTraveler)
	for leg := range o.Legs {
		var sum booking.Fare
		for i := range o.Travelers {
			sum = sum.Plus(o.fare(leg, i))
		}
		each := o.travelerPrices(func(traveler int) booking.Fare { return o.fare(leg, traveler) })
		reply.Legs = append(reply.Legs, legPrice{legID(leg), o.Currency.FareAmount(sum), each})
	}
	return reply, price.Total()
}

// usualAges stand in where a search gave none, since a price must have an age.
var usualAges = map[string]int{adult: 30, "SENIOR": 70, "YOUTH": 20, "TEEN": 15, "CHILD": 8, "INFANT": 1, lapInfant: 1}

// travelerPrices returns a fare for each group of travellers who have the same type, age and fare.
func (o offer) travelerPrices(fareOf func(traveler int) booking.Fare) (prices []travelerPrice) {
	groups := map[travelerPrice]int{}
	for i, t := range o.Travelers {
		price := travelerPrice{Type: t.Type, Age: passengerAge{usualAges[t.Type]}}
		price.Amount = o.Currency.FareAmount(fareOf(i))
		if t.Age != nil {
			price.Age.Years = *t.Age
		}
		if _, known := groups[price]; !known {
			groups[price] = len(prices)
			prices = append(prices, price)
		}
		prices[groups[price]].Count++
	}
	return prices
}
