package hotel

import (
	"cmp"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/shop"
)

type cancelReply struct {
	Confirmation string `json:"confirmationId"`
}

func cancelPNR(r *api.Request) (any, error) {
	view, err := stayInPath(r)
	if err != nil {
		return nil, err
	}
	shop.WarnIfSet(r, "a penalty is kept of what was paid, and the PNR keeps the answers of its booking.",
		"bookingPaymentDetails", "postPaymentVerificationInfo", "customFieldV3Responses")
	cancelled, err := r.Travel.Act(r.PNR, "cancel", booking.Options{})
	if err != nil {
		return nil, err
	}
	return cancelReply{cmp.Or(schema.Parse(cancelled.Doc).Text("hotelPnr.vendorCancellationId"), view.Confirmation)}, nil
}

// penaltyAt returns what is kept of a stay's total if it is cancelled at a time.
func penaltyAt(now time.Time, terms booking.Terms, total int64) int64 {
	switch {
	case !terms.Refundable:
		return total
	case terms.FreeUntil.IsZero():
		return min(terms.Penalty, total)
	case now.Before(terms.FreeUntil):
		return 0
	}
	return min(cmp.Or(terms.Penalty, total), total)
}
