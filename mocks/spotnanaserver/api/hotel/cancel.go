package hotel

import (
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

type cancelReply struct {
	Confirmation string `json:"confirmationId"`
}

func cancelPNR(r *api.Request) (any, error) {
	view, err := stayInPath(r)
	if err != nil {
		return nil, err
	}
	r.WarnIfSet("a penalty is kept of what was paid, and the PNR keeps the answers of its booking.",
		"bookingPaymentDetails", "postPaymentVerificationInfo", "customFieldV3Responses")
	_, err = r.Travel.ApplyAction(r.PNR, "cancel", booking.Options{})
	return cancelReply{view.Confirmation}, err
}
