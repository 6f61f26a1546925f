package hotel

import (
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type priceCheckRequest struct {
	Key  string `json:"priceValidateKey"`
	Trip string `json:"tripId"`
}

type priceCheckReply struct {
	Key     string             `json:"bookingKey"`
	Seconds int                `json:"timeout"`
	Changed bool               `json:"priceChange"`
	Price   booking.FareAmount `json:"price"`
}

func priceCheck(r *api.Request, in priceCheckRequest) (any, error) {
	key, o, err := readKey(r, shopping.HotelRate, "priceValidateKey", in.Key)
	if err != nil {
		return nil, err
	}
	if in.Trip != "" {
		if _, err := workflow.Trip(r, "tripId", in.Trip); err != nil {
			return nil, err
		}
	}
	if err := workflow.CheckAvailable(r, "The rate"); err != nil {
		return nil, err
	}
	o.Raised = r.Trouble(scenario.PriceChange)
	if o.Raised {
		o.rate = o.rate.Raised()
	}
	return priceCheckReply{
		Key:     workflow.IssueID(r, shopping.HotelBooking, key.Session, o.choice),
		Seconds: int(shopping.HotelBooking.Lifetime().Seconds()),
		Changed: o.Raised,
		Price:   o.amount(o.rate.Price()),
	}, nil
}
