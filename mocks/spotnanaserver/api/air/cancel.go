package air

import (
	"slices"

	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

type cancelRequest struct {
	PNR    string `json:"pnrId"`
	Option string `json:"optionId"`
}

type cancelReply struct {
	Locator string `json:"sourcePnrId"`
	Status  string `json:"status"`
	Outcome struct {
		FlightsCancelled bool     `json:"segmentsCancelled"`
		Refunded         bool     `json:"automaticRefundSuccessful"`
		Tickets          []string `json:"refundedTicketNumbers"`
	} `json:"automaticCancellationInfo"`
}

func cancelPNR(r *api.Request, in cancelRequest) (any, error) {
	before, err := findBooking(r, "pnrId", in.PNR)
	if err != nil {
		return nil, err
	}
	result, err := r.Travel.CancelByOption(before.pnr, in.Option)
	if err != nil {
		return nil, err
	}
	warnOfIgnoredFields(r)
	r.WarnIfSet("a cancellation keeps no answers.", "customFieldV3Responses")
	r.WarnIfSet("a penalty is kept out of the refund, so nothing is charged.", "bookingPaymentDetails")
	after := travel.ViewOf(r.Tx, result.PNR)
	reply := cancelReply{Locator: after.Locator, Status: "CANCELLED"}
	reply.Outcome.FlightsCancelled = booking.IsCancelled(after.Status)
	reply.Outcome.Refunded = after.Refunded > before.Refunded
	reply.Outcome.Tickets = []string{}
	for _, ticket := range before.open {
		stillOpen := func(t booking.Ticket) bool { return t.Number == ticket.Number && t.Open }
		if reply.Outcome.Refunded && !slices.ContainsFunc(after.Tickets, stillOpen) {
			reply.Outcome.Tickets = append(reply.Outcome.Tickets, ticket.Number)
		}
	}
	return reply, nil
}
