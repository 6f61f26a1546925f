package air

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

const initiateCheckoutField = "initiateBookingWorkflowIds.checkoutResponseId"

type workflowIDs struct {
	Checkout string `json:"checkoutResponseId"`
	SeatMap  string `json:"seatMapResponseId"`
	Initiate string `json:"initiateBookingId"`
}

type initiateRequest struct {
	IDs       workflowIDs       `json:"initiateBookingWorkflowIds"`
	Travelers []bookingTraveler `json:"travelers"`
	Charges   []charge          `json:"bookingCharges"`
}

// initiated is what an initiateBookingResponseId stands for. Revalidation takes from it what its request leaves out.
type initiated struct {
	Itinerary string
	Travelers []bookingTraveler
	Charges   []charge
	// BookingID is that of the latest revalidation, and PriceChanged whether that showed a changed price.
	BookingID    string
	PriceChanged bool
}

// A charge has no field for the CVV, so that none is ever stored.
type charge struct {
	Amount *struct {
		Base workflow.Amount `json:"base"`
		Tax  workflow.Amount `json:"tax"`
	} `json:"amount"`
	Method struct {
		Source paymentSource `json:"selectedPaymentSource"`
	} `json:"paymentMethod"`
}

type paymentSource struct {
	ID  string    `json:"paymentSourceId"`
	Raw *struct{} `json:"rawPaymentSource"`
}

func initiateBooking(r *api.Request, in initiateRequest) (any, error) {
	o, session, err := checkoutOffer(r, initiateCheckoutField, in.IDs.Checkout)
	if err != nil {
		return nil, err
	}
	const seatMapField = "initiateBookingWorkflowIds.seatMapResponseId"
	if err := checkSeatMap(r, seatMapField, in.IDs.SeatMap, o.id(), choosesSeats(in.Travelers)); err != nil {
		return nil, err
	}
	if len(in.Travelers) > 0 {
		if _, err := o.passengers(r, in.Travelers); err != nil {
			return nil, err
		}
	}
	if len(in.Charges) > 0 {
		if _, err := cardOf(r, in.Charges); err != nil {
			return nil, err
		}
	}
	r.WarnIfSet("each call starts a new booking.", "useExistingBooking")
	start := initiated{Itinerary: o.id(), Travelers: in.Travelers, Charges: in.Charges}
	id := workflow.IssueID(r, shopping.AirInitiate, session, start)
	return map[string]string{"initiateBookingResponseId": id}, nil
}

// checkoutOffer returns the offer of the checkoutResponseId that a field holds.
func checkoutOffer(r *api.Request, field, text string) (offer, shopping.Session, error) {
	id, err := workflow.ReadID[selection](r, shopping.AirCheckout, field, text)
	if err != nil {
		return offer{}, id.Session, err
	}
	o, err := id.Payload.offer(r, field)
	return o, id.Session, err
}

// cardOf returns the one card that some charges name. It refuses them if there are none.
func cardOf(r *api.Request, charges []charge) (store.Card, error) {
	const source = ".paymentMethod.selectedPaymentSource"
	if len(charges) == 0 {
		return paymentSource{}.card(r, "bookingCharges[0]"+source, store.Card{})
	}
	var card store.Card
	var err error
	for i := 0; i < len(charges) && err == nil; i++ {
		card, err = charges[i].Method.Source.card(r, itemPath("bookingCharges", i)+source, card)
	}
	return card, err
}

// card returns the card that the source in a field names. Earlier is what the request named before, or the zero value.
func (s paymentSource) card(r *api.Request, field string, earlier store.Card) (store.Card, error) {
	if s.Raw != nil {
		return store.Card{}, refusal.Unsupported.Hint("%s.rawPaymentSource cannot pay in the sandbox, which takes no "+
			"credits or wallets. Send a card's paymentSourceId.", field).On(field + ".rawPaymentSource")
	}
	card, err := shopping.ChooseCard(r.Tx, r.User, "AIR", r.Now(), field+".paymentSourceId", s.ID)
	if err == nil && earlier.ID != "" && card.ID != earlier.ID {
		err = refusal.Unsupported.AboutField(field,
			"names a second card, and the sandbox does not split a payment. Pay with one.")
	}
	return card, err
}

// amountOf returns what some charges say that they are for, if they all do.
func amountOf(charges []charge, currency booking.Currency) (sum int64, given bool) {
	for _, c := range charges {
		if c.Amount == nil {
			return 0, false
		}
		sum += c.Amount.Base.In(currency) + c.Amount.Tax.In(currency)
	}
	return sum, len(charges) > 0
}
