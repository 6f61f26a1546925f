package air

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type createRequest struct {
	BookingID  string       `json:"bookingId"`
	InitiateID string       `json:"initiateBookingId"`
	Answers    schema.Doc   `json:"preBookAnswers"`
	Responses  []schema.Doc `json:"customFieldV3Responses"`
}

type createReply struct {
	PNR     string `json:"pnrId"`
	Locator string `json:"sourcePnrId"`
	Status  string `json:"pnrStatus"`
}

func createPNR(r *api.Request, in createRequest) (any, error) {
	field, bookingID, err := in.bookingID(r)
	if err != nil {
		return nil, err
	}
	p, err := readPurchase(r, field, bookingID)
	if err != nil {
		return nil, err
	}
	if p.booked != nil {
		return nil, refusal.IDInvalid.AboutField(field,
			"is for an exchange of the PNR %s, and not for a new booking. Send it to POST /v2/air/modify-book.", p.PNR)
	}
	if in.InitiateID != "" && in.InitiateID != p.id.Payload.InitiateID {
		return nil, otherItinerary("initiateBookingId", shopping.AirInitiate)
	}
	trip, err := workflow.Trip(r, "The revalidation's tripId.id", p.id.Payload.Trip)
	if err != nil {
		return nil, err
	}
	order, err := p.order(r)
	if err != nil {
		return nil, err
	}
	order.Responses = in.Responses
	if in.Answers != nil {
		order.Extra = schema.Doc{"preBookAnswers": in.Answers}
	}
	reply := createReply{Status: "SUCCESS"}
	if r.Trouble(scenario.PendingBooking) {
		order.Outcome, reply.Status = booking.ConfirmationPending, "CONFIRMATION_PENDING"
	}
	result, err := r.Travel.BookFlights(trip, order)
	if err != nil {
		return nil, err
	}
	p.complete(r, result.ID)
	warnOfIgnoredFields(r)
	r.WarnIfSet("the traveller's policy alone decides on approval.", "isPreAuthApprovalRequired")
	booked := travel.ViewOf(r.Tx, result.PNR)
	reply.PNR, reply.Locator = result.ID, booked.Locator
	if booked.Status == booking.AwaitingApproval {
		reply.Status = "APPROVAL_PENDING"
	}
	return reply, nil
}

// warnOfIgnoredFields warns of the fields that several of the requests which change a booking have,
// and that do nothing.
func warnOfIgnoredFields(r *api.Request) {
	r.WarnIfSet("the PNR does not keep it.", "preSearchAnswers", "manualRemarks", "pnrRemarks")
	r.WarnIfSet("no card needs verifying.", "postPaymentVerificationInfo", "callbackUrlVerificationInfo")
	r.WarnIfSet("the fare's own terms apply.", "waiveOffInfo", "cancellationOverride")
}

// bookingID returns the bookingId that the request gives, or else that of its initiation's latest revalidation.
func (in createRequest) bookingID(r *api.Request) (field, id string, err error) {
	if in.BookingID != "" || in.InitiateID == "" {
		return "bookingId", in.BookingID, nil
	}
	start, err := workflow.ReadID[initiated](r, shopping.AirInitiate, "initiateBookingId", in.InitiateID)
	if err == nil && start.Payload.BookingID == "" {
		err = refusal.InvalidField("initiateBookingId", "has not been revalidated, so it has no final price or trip. "+
			"Send it as workflowIds.initiateBookingId to POST /v2/air/revalidate-itinerary first.")
	}
	return "initiateBookingId", start.Payload.BookingID, err
}

// A purchase is a revalidated offer that is about to be booked.
type purchase struct {
	offer
	id    shopping.ID[revalidated]
	start shopping.ID[initiated]
}

// readPurchase returns what the bookingId in a field stands for.
func readPurchase(r *api.Request, field, bookingID string) (p purchase, err error) {
	if p.id, err = workflow.ReadID[revalidated](r, shopping.AirBooking, field, bookingID); err != nil {
		return p, err
	}
	// All revalidations of one initiation are one booking, so that a client which retries both steps books once.
	if text := p.id.Payload.InitiateID; text != "" {
		if p.start, err = workflow.ReadID[initiated](r, shopping.AirInitiate, field, text); err != nil {
			return p, err
		}
	}
	p.offer, err = p.id.Payload.Selection.offer(r, field)
	return p, err
}

// order returns what is to be booked, if it is still on sale and the card pays.
func (p purchase) order(r *api.Request) (booking.FlightOrder, error) {
	order := booking.FlightOrder{Passengers: p.id.Payload.Passengers}
	order.Currency, order.Terms = p.Currency, p.terms()
	for leg, journey := range p.Journeys {
		if kept := p.Legs[leg].Kept; kept != nil {
			order.Legs = append(order.Legs, booking.Leg{ID: p.booked.Legs[*kept].ID})
		} else {
			order.Legs = append(order.Legs, orderedLeg(journey, p.Brand))
		}
	}
	if err := p.checkAvailable(r); err != nil {
		return order, err
	}
	if p.id.Payload.Card == "" {
		return order, workflow.Charge(r, p.booked.card(r))
	}
	card, err := shopping.ChooseCard(r.Tx, r.User, "AIR", r.Now(),
		"The revalidation's paymentSourceId", p.id.Payload.Card)
	if err != nil {
		return order, err
	}
	order.Payment = workflow.Payment(card)
	return order, workflow.Charge(r, card)
}

func orderedLeg(journey *inventory.Journey, brand *inventory.FareBrand) booking.Leg {
	leg := booking.Leg{Brand: brand.Name, CheckedBags: brand.CheckedBags, CarryOnBags: 1}
	for _, f := range journey.Flights {
		leg.Flights = append(leg.Flights, booking.Flight{
			From: f.From.ForBooking(), To: f.To.ForBooking(), Departure: f.Departure, Arrival: f.Arrival,
			Airline: f.Airline.ForBooking(), Number: f.Number,
			Cabin: brand.Cabin.Name, BookingCode: brand.BookingCode, Aircraft: f.Aircraft.Name,
		})
	}
	return leg
}

// complete uses up the purchase's ids, and notes for the journal's advice whether the client saw its price.
func (p purchase) complete(r *api.Request, pnr string) {
	p.id.UseUp(r.Tx, pnr)
	if p.id.Payload.InitiateID != "" {
		p.start.UseUp(r.Tx, pnr)
	}
	r.Entry.UnseenPriceChange = p.id.Payload.UnseenPriceChange
}
