package booking

import (
	"fmt"
	"slices"
	"strconv"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
)

// maxJourneys bounds the journeys that one request cancels, since each is an entry for every ticket.
const maxJourneys = 20

// A CancelRequest is Spotnana's PnrCancelRequest.
type CancelRequest struct {
	Type    string         `json:"cancellationType"`
	Details []cancelDetail `json:"cancellationDetails"`
}

// ReadCancelRequest takes what fits of a body that a lenient route has let through.
func ReadCancelRequest(body []byte) (request CancelRequest) {
	decode(body, &request)
	return request
}

type cancelDetail struct {
	Object struct {
		Type string `json:"cancelObjectType"`
		ID   string `json:"cancelObjectId"`
	} `json:"cancelObjectDetail"`
	Refunds []struct {
		Type    string           `json:"refundType"`
		Amount  FareAmount       `json:"amount"`
		Expires apivalue.ISO8601 `json:"expiryDate"`
	} `json:"refundInfo"`
}

// A cancellation is one detail of a CancelRequest.
type cancellation struct {
	cancelDetail
	terms  string // the cancellationType
	field  string // the detail's path in the request
	report func(*refusal.Refusal)
}

// Cancel carries out a request on the whole PNR, or on the tickets and journeys that it names, which then share their
// events and one credit note. The refusal is a Conflict if that is cancelled already, and an InvalidRequest if there
// is no such part. A fault that leaves a way to go on is given to report.
func Cancel(stored Record, env Env, request CancelRequest, report func(*refusal.Refusal)) ([]Step, error) {
	p, err := parseForAction(stored, env)
	if err != nil {
		return nil, err
	}
	if IsCancelled(p.Status) && len(p.openTickets()) == 0 {
		return nil, p.alreadyCancelled()
	}
	if p.SuspendReason != "" {
		report(refusal.Conflict.Hint("The PNR %s is suspended, so Spotnana may not cancel it. Finalize it first.",
			p.PNR))
	}
	if len(request.Details) == 0 {
		request.Details = []cancelDetail{{}}
	}
	tickets, journeys, whole := p.tickets(), 0, false
	for i, detail := range request.Details {
		c := cancellation{detail, request.Type, fmt.Sprintf("cancellationDetails[%d]", i), report}
		switch detail.Object.Type {
		case "TICKET":
			err = p.cancelNamedTicket(c, tickets)
		case "JOURNEY":
			journeys++
			if journeys > maxJourneys {
				return nil, refusal.TooLarge.Hint("One request can cancel at most %d journeys.",
					maxJourneys).On(c.field)
			}
			err = p.cancelJourney(c)
		default:
			whole = true
			c.checkWhole(p.PNR, i == len(request.Details)-1)
			p.cancelWhole(c)
		}
		if err != nil || whole {
			break
		}
	}
	if err == nil && !p.emitTicketEvents(cancelled) && len(p.steps) == 0 {
		p.emit(FlightChanged, "UPDATED")
	}
	return p.finish(0, err)
}

func (p *pnr) alreadyCancelled() error {
	return refusal.Conflict.Hint("The PNR %s has the status %s already, so nothing was cancelled.", p.PNR, p.Status)
}

func (c cancellation) checkWhole(id string, last bool) {
	if c.Object.ID != "" && c.Object.ID != id {
		c.reportFault(c.field+".cancelObjectDetail.cancelObjectId", "is %q, but the path's PNR is %s. "+
			"They must be the same. Unless strict, the path's is cancelled.", c.Object.ID, id)
	}
	if !last {
		c.reportFault(c.field, "cancels the whole PNR, so the details after it have no effect. Put it last.")
	}
}

func (p *pnr) cancelWhole(c cancellation) {
	switch tickets := p.openTickets(); {
	case len(tickets) > 0:
		p.cancelTickets(c, tickets)
	case len(p.unbilled) > 0 || len(p.steps) > 0: // earlier details have cancelled all
	case p.kind() == Air:
		if len(c.Refunds) > 0 {
			c.reportFault(c.field+".refundInfo", "has no effect, since the PNR has no ticket to refund. Leave it out.")
		}
		p.cancelStay(0, false)
	default:
		penalty, stated := p.statedPenalty(c, p.remainingValue())
		if !stated {
			penalty = p.stayPenalty()
		}
		p.cancelStay(penalty, false)
	}
}

// cancelTickets voids tickets if they are new and all comes back, and else refunds them.
func (p *pnr) cancelTickets(c cancellation, tickets []ticket) {
	worths := p.worths(tickets)
	penalty, stated := p.statedPenalty(c, sum(worths))
	void := penalty == 0 && sliceutil.All(tickets, p.voidable)
	for i, t := range tickets {
		m := cancelling(worths[i], 0)
		if !void {
			m = p.cancellingMovement(c, t, worths[i], &penalty, stated)
		}
		p.cancelTicket(t, m, void)
	}
}

// cancellingMovement returns what becomes of a part of a ticket's worth. It keeps what it can of a penalty that is
// stated, and takes that off it. With none stated, the ticket's terms decide.
func (p *pnr) cancellingMovement(c cancellation, t ticket, part Fare, penalty *int64, stated bool) movement {
	switch {
	case c.terms == fullCredit:
		return p.issueCredit(t, part, c.creditExpiry())
	case !stated:
		return cancelling(part, p.penaltyOf(t, part))
	}
	m := cancelling(part, *penalty)
	*penalty -= m.Penalty.Total()
	return m
}

// noSuchPart refuses a cancellation that names none of a PNR's parts of a kind.
func (p *pnr) noSuchPart(c cancellation, what string, ids []string) error {
	field, cure := c.field+".cancelObjectDetail.cancelObjectId", "It has none."
	if len(ids) > 0 {
		cure = "It has " + suggest.List(ids) + "."
	}
	return refusal.InvalidField(field, "is %q, but the PNR %s has no such %s, so nothing was cancelled. %s",
		c.Object.ID, p.PNR, what, cure)
}

func (p *pnr) cancelNamedTicket(c cancellation, tickets []ticket) error {
	i := slices.IndexFunc(tickets, func(t ticket) bool { return t.Number == c.Object.ID })
	if i < 0 {
		return p.noSuchPart(c, "ticket", numbersOf(tickets))
	}
	if closed := p.closedStatus(tickets[i]); closed != "" {
		return refusal.Conflict.Hint("The ticket %s is %s already, so nothing was cancelled.", c.Object.ID, closed)
	}
	p.cancelTickets(c, tickets[i:i+1])
	return nil
}

func numbersOf(tickets []ticket) []string {
	return sliceutil.Map(tickets, func(t ticket) string { return t.Number })
}

// cancelJourney cancels a leg, named by its legId or its index, with its share of each ticket.
func (p *pnr) cancelJourney(c cancellation) error {
	ids, standing := legIDs(p.legs()), int64(len(p.activeLegs()))
	i := slices.Index(ids, c.Object.ID)
	if index, err := strconv.Atoi(c.Object.ID); i < 0 && err == nil && index < len(ids) {
		i = index
	}
	switch {
	case i < 0:
		return p.noSuchPart(c, "air journey", ids)
	case !p.Air.Legs[i].isActive():
		return refusal.Conflict.Hint("The journey %s is cancelled already, so nothing was cancelled.", ids[i])
	case standing == 1:
		p.cancelWhole(c)
		return nil
	}
	p.Air.Legs[i].setStatus(cancelled, "CANCELLED")
	if bought := p.ledger.Pending; bought != nil {
		for j, fare := range bought.Fares {
			bought.Fares[j] = fare.Minus(fare.times(1, standing))
		}
	}
	tickets := p.openTickets()
	if len(tickets) == 0 {
		return nil
	}
	shares := p.worths(tickets)
	for j, worth := range shares {
		shares[j] = worth.times(1, standing)
	}
	penalty, stated := p.statedPenalty(c, sum(shares))
	for j, t := range tickets {
		p.postTicketMovement(t, ticketRefunded, p.cancellingMovement(c, t, shares[j], &penalty, stated))
		for k := range t.Coupons {
			if t.Coupons[k].Leg == i {
				t.Coupons[k].Status = ticketRefunded
			}
		}
	}
	return nil
}
