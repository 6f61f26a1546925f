package hotel

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type bookingReply struct {
	PNR      string `json:"pnrId"`
	Status   string `json:"pnrStatus"`
	External string `json:"externalPnrId"`
}

func createPNR(r *api.Request, in bookingRequest) (any, error) {
	key, o, err := readKey(r, shopping.HotelBooking, "bookingKey", in.Key)
	if err != nil {
		return nil, err
	}
	if o.PNR != "" {
		return nil, refusal.IDInvalid.Hint("bookingKey began with modify-details, so it changes the PNR %s. "+
			"Send it to POST /v2/hotel/pnrs/%[1]s/modify-book, or check the price of a rate from "+
			"POST /v2/hotel/details.", o.PNR).On("bookingKey")
	}
	trip, err := workflow.Trip(r, "tripData.tripId.id", in.Trip.ID.ID)
	if err != nil {
		return nil, err
	}
	replaced, err := in.replaced(r, trip)
	if err != nil {
		return nil, err
	}
	order, err := in.order(r, o, "")
	if err != nil {
		return nil, err
	}
	var booked travel.PNRResult
	if replaced.ID == "" {
		booked, err = r.Travel.BookStay(trip, order)
	} else {
		booked, err = r.Travel.RebookStay(replaced, order, "RATE_ASSURANCE")
	}
	if err != nil {
		return nil, err
	}
	return finish(r, key, order, booked.PNR), nil
}

// finish uses the key up, and returns the reply of create-pnr.
func finish(r *api.Request, key shopping.ID[choice], order booking.StayOrder, pnr store.PNR) bookingReply {
	key.UseUp(r.Tx, pnr.ID)
	r.Journal.Offer(r.Entry, flowOf(pnr))
	reply := bookingReply{PNR: pnr.ID, Status: "SUCCESS", External: pnr.Facts.Source}
	switch {
	case pnr.Facts.Status == booking.AwaitingApproval:
		reply.Status = "APPROVAL_PENDING"
	case order.Outcome == booking.ConfirmationPending:
		reply.Status = "CONFIRMATION_PENDING"
	}
	return reply
}

// flowOf returns what ties the later steps of a stay to those that booked it.
func flowOf(pnr store.PNR) string { return "pnr " + pnr.ID }
