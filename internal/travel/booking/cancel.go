package booking

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
)

// voidWindow is how long after its issue a cancelled ticket is voided rather than refunded.
const voidWindow = 24 * time.Hour

// Cancel carries out Spotnana's PnrCancelRequest: on the whole PNR, or on the tickets and journeys that
// it names. The refusal is a Conflict if that is cancelled already, and an InvalidRequest if there is no such part.
// A fault that leaves a way to go on is given to flag.
func Cancel(doc json.RawMessage, setting Setting, request schema.Doc, flag func(*refusal.Refusal)) ([]Step, error) {
	p := open(doc, setting)
	if Over(p.status()) && len(p.openTickets()) == 0 {
		return nil, refusal.Conflict.Hint("The PNR %s has the status %s already, so nothing was cancelled.",
			p.PNR, p.status())
	}
	p.adopt()
	details := request.Docs("cancellationDetails")
	if len(details) == 0 {
		details = []schema.Doc{nil}
	}
	for i, detail := range details {
		c := cancellation{
			terms:  request.Text("cancellationType"),
			detail: detail,
			field:  fmt.Sprintf("cancellationDetails[%d]", i),
			flag:   flag,
		}
		var err error
		switch detail.Text("cancelObjectDetail.cancelObjectType") {
		case "TICKET":
			err = p.cancelTicket(c)
		case "JOURNEY":
			err = p.cancelJourney(c)
		default:
			p.checkID(c)
			if i < len(details)-1 {
				c.fault(c.field, "cancels the whole PNR, so the details after it have no effect. Put it last.")
			}
			if i == 0 || !Over(p.status()) || len(p.openTickets()) > 0 {
				p.cancelWhole(c)
			}
			return p.steps, nil
		}
		if err != nil {
			return nil, err
		}
	}
	return p.steps, nil
}

func (p *pnr) cancelWhole(c cancellation) {
	switch tickets := p.openTickets(); {
	case len(tickets) > 0:
		p.cancelTickets(c, tickets)
	case p.kind() == Air:
		if len(c.detail.Docs("refundInfo")) > 0 {
			c.fault(c.field+".refundInfo", "has no effect, since the PNR has no ticket to refund. Leave it out.")
		}
		p.cancelLegs(p.standingLegs(), "CANCELLED")
		p.Set("bookingStatus", cancelled)
		if len(ticketsOf(p.Doc)) == 0 {
			p.setFare(Fare{})
		}
		p.emit(CancelledByUser, "CANCELLED")
	default:
		p.cancelStay(false, p.penalty(c, p.fare()))
	}
}

func (p *pnr) voidable(ticket schema.Doc) bool {
	return p.Now.Sub(timeAt(ticket, "issuedDateTime")) < voidWindow && !ticket.Has("refundInfo")
}

func (p *pnr) cancelTickets(c cancellation, tickets []schema.Doc) {
	penalty := p.penalty(c, p.worthOf(tickets))
	if penalty == 0 && !slices.ContainsFunc(tickets, func(ticket schema.Doc) bool { return !p.voidable(ticket) }) {
		p.voidTickets(tickets, cancelled)
		return
	}
	if c.terms == noRefund && penalty > 0 {
		p.forfeitTickets(tickets)
		return
	}
	if c.terms == fullCredit {
		for _, ticket := range tickets {
			ticket.Set("createdUnusedCredit", schema.Doc{
				"ticketNumber": ticket.Text("ticketNumber"),
				"status":       "OPEN",
				"totalFare":    p.currency.money(p.worth(ticket).Total()),
				"expiryDate":   instant(p.creditExpiry(c, ticket)),
			})
		}
	}
	p.refundTickets(tickets, penalty, cancelled)
}

// forfeitTickets ends tickets with nothing given back. With the last one the flights go too.
func (p *pnr) forfeitTickets(tickets []schema.Doc) {
	for _, ticket := range tickets {
		if worth := p.worth(ticket); worth.Total() > 0 {
			p.noteRefund(ticket, Fare{}, worth)
			ticket.Set("updateDateTime", local(p.Now))
		} else {
			p.end(ticket, "VOIDED")
		}
	}
	if len(p.openTickets()) > 0 {
		p.emit(OtherUpdate, "UPDATED")
		return
	}
	p.cancelLegs(p.standingLegs(), "CANCELLED")
	p.Set("bookingStatus", cancelled)
	p.emit(CancelledByUser, "CANCELLED")
}

// find returns the place among ids of the one that the cancellation names.
func (p *pnr) find(c cancellation, what string, ids []string) (int, error) {
	id, field := c.detail.Text("cancelObjectDetail.cancelObjectId"), c.field+".cancelObjectDetail.cancelObjectId"
	if i := slices.Index(ids, id); i >= 0 {
		return i, nil
	}
	cure := "It has none."
	if len(ids) > 0 {
		cure = "It has " + suggest.List(ids) + "."
	}
	return 0, invalid(field, "%s is %q, but the PNR %s has no such %s, so nothing was cancelled. %s",
		field, id, p.PNR, what, cure)
}

func (p *pnr) cancelTicket(c cancellation) error {
	tickets := ticketsOf(p.Doc)
	var numbers []string
	for _, ticket := range tickets {
		numbers = append(numbers, ticket.Text("ticketNumber"))
	}
	i, err := p.find(c, "ticket", numbers)
	if err != nil {
		return err
	}
	if !isOpen(tickets[i]) {
		return refusal.Conflict.Hint("The ticket %s is %s already, so nothing was cancelled.",
			numbers[i], fateOf(tickets[i]))
	}
	p.cancelTickets(c, tickets[i:i+1])
	return nil
}

// cancelJourney cancels a leg, named by its legId or its place, and refunds its share of each ticket.
func (p *pnr) cancelJourney(c cancellation) error {
	legs, standing := p.Docs("airPnr.legs"), p.standingLegs()
	var ids []string
	for i, leg := range legs {
		ids = append(ids, cmp.Or(leg.Text("legId"), strconv.Itoa(i)))
	}
	i, err := strconv.Atoi(c.detail.Text("cancelObjectDetail.cancelObjectId"))
	if err != nil || i < 0 || i >= len(legs) || slices.Contains(ids, strconv.Itoa(i)) {
		if i, err = p.find(c, "air journey", ids); err != nil {
			return err
		}
	}
	if !stands(legs[i]) {
		return refusal.Conflict.Hint("The journey %s is cancelled already, so nothing was cancelled.", ids[i])
	}
	if len(standing) == 1 {
		p.cancelWhole(c)
		return nil
	}
	p.cancelLegs(legs[i:i+1], "CANCELLED")
	tickets := p.openTickets()
	if len(tickets) == 0 {
		p.setFare(p.fare().Minus(p.fare().share(0, len(standing))))
		p.emit(FlightChanged, "UPDATED")
		return nil
	}
	penalty := p.penalty(c, p.worthOf(tickets).share(0, len(standing)))
	if c.terms == noRefund {
		for _, ticket := range tickets {
			p.noteRefund(ticket, Fare{}, p.worth(ticket).share(0, len(standing)))
		}
		p.emit(FlightChanged, "UPDATED")
		return nil
	}
	for _, ticket := range tickets {
		penalty = p.giveBack(ticket, "AIR_TICKET_REFUNDED", p.worth(ticket).share(0, len(standing)), penalty)
		for _, coupon := range ticket.Docs("flightCoupons") {
			if coupon.Int("legIdx", -1) == i {
				coupon.Set("status", "REFUNDED")
			}
		}
	}
	p.creditNote(TicketRefunded, cancelled)
	return nil
}

// CancellationDetails says what cancelling an air PNR in full would give back. It is nil for other kinds.
func CancellationDetails(doc json.RawMessage, setting Setting) schema.Doc {
	p := open(doc, setting)
	if p.kind() != Air {
		return nil
	}
	p.adopt()
	state := func(open bool) string {
		return map[bool]string{true: "CANCELLABLE_BY_OBT", false: "CANCELLED"}[open]
	}
	air := schema.Doc{"travelers": []any{}, "cancellationState": state(!Over(p.status()) || len(p.openTickets()) > 0)}
	for _, traveler := range p.Docs("airPnr.travelerInfos") {
		info := schema.Doc{"tickets": []any{}}
		info.Set("userId.id", cmp.Or(traveler.Text("userId.id"), p.Traveler.ID))
		for _, ticket := range traveler.Docs("tickets") {
			details := schema.Doc{
				"ticketNumber":      ticket.Text("ticketNumber"),
				"ticketType":        "FLIGHT",
				"ticketFare":        p.currency.fare(p.currency.readFare(ticket.Doc("amount"))),
				"cancellationState": state(isOpen(ticket)),
			}
			if isOpen(ticket) {
				add(details, "cancellationOptions", p.cancellationOption(ticket))
			}
			add(info, "tickets", details)
		}
		add(air, "travelers", info)
	}
	return schema.Doc{"air": air}
}

func (p *pnr) cancellationOption(ticket schema.Doc) schema.Doc {
	worth, nothing := p.currency.fare(p.worth(ticket)), p.currency.fare(Fare{})
	return schema.Doc{
		"cancellationType": map[bool]string{true: "VOID", false: "REFUND"}[p.voidable(ticket)],
		"fareInfo": schema.Doc{
			"totalFare":         worth,
			"refund":            worth,
			"usedFare":          nothing,
			"nonRefundableFare": nothing,
			"cancellationFee":   nothing,
			"merchantFee":       p.currency.money(0),
		},
	}
}
