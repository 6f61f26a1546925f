package booking

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/sliceutil"
)

// voidWindow is how long after its issue a cancelled ticket is voided rather than refunded.
const voidWindow = 24 * time.Hour

// closedStatus says how a ticket has ended, or "" if it is good for travel. Earlier releases left a ticket that was
// cancelled with no refund in the status ISSUED, with a penalty of its whole worth.
func (p *pnr) closedStatus(t ticket) string {
	if t.ended() {
		return t.Status
	}
	if b := p.ledger.balances[t.account]; b.lastMoved.IsZero() && b.Penalty != (Fare{}) && b.worth() == (Fare{}) {
		return "forfeited"
	}
	return ""
}

func (p *pnr) openTickets() []ticket {
	return sliceutil.Filter(p.tickets(), func(t ticket) bool { return p.closedStatus(t) == "" })
}

func (p *pnr) worths(tickets []ticket) []Fare {
	return sliceutil.Map(tickets, func(t ticket) Fare { return p.worth(t.account) })
}

// issuedAt returns when a ticket was issued, to the second if the sandbox did it.
func (p *pnr) issuedAt(t ticket) time.Time {
	if at := p.ledger.balances[t.account].opened; !at.IsZero() && t.Issued == apivalue.LocalTime(at) {
		return at
	}
	return t.Issued.WallClock()
}

func (p *pnr) voidable(t ticket) bool {
	b := p.ledger.balances[t.account]
	return p.Now.Sub(p.issuedAt(t)) < voidWindow && b.worth() == b.Price
}

// termsOf reads a ticket's terms. One that states none can be refunded and changed at no cost.
func (p *pnr) termsOf(t ticket) Terms {
	refund, exchange, c := t.RefundPolicy, t.ExchangePolicy, p.ledger.Currency
	return Terms{
		Refundable: refund.Allowed == nil || *refund.Allowed,
		Penalty:    max(0, c.read(refund.Penalty)),
		Changeable: exchange.Allowed == nil || *exchange.Allowed,
		ChangeFee:  max(0, c.read(exchange.Penalty)),
	}
}

// penaltyOf returns how much of a part of a ticket's worth its terms keep: none, if the airline has cancelled.
func (p *pnr) penaltyOf(t ticket, part Fare) int64 {
	terms := p.termsOf(t)
	switch {
	case IsCancelled(p.Status):
		return 0
	case !terms.Refundable:
		return part.Total()
	}
	return min(part.Total(), terms.Penalty)
}

// newTicket makes a ticket for the flights that are not cancelled. With no terms, it states no penalties.
func (p *pnr) newTicket(serial int, terms *Terms) ticketData {
	t := ticketData{
		Number: "000" + p.derivedDigits(10, "ticket "+strconv.Itoa(serial)), Type: "FLIGHT", Status: ticketIssued,
		Issued: apivalue.LocalTime(p.Now), Payments: []ticketPayment{{Form: formOrSample(p.ledger.Form)}},
	}
	t.RefundPolicy.Allowed, t.ExchangePolicy.Allowed = new(true), new(true)
	if c := p.ledger.Currency; terms != nil {
		t.RefundPolicy.Allowed = new(terms.Refundable)
		t.RefundPolicy.Penalty = c.Money(terms.Penalty)
		t.ExchangePolicy.Allowed = new(terms.Changeable)
		t.ExchangePolicy.Penalty = c.Money(terms.ChangeFee)
	}
	for i, leg := range p.legs() {
		if leg.isActive() {
			t.Airline = cmp.Or(t.Airline, leg.Airline)
			for j := range leg.Flights {
				t.Coupons = append(t.Coupons, coupon{Leg: i, Flight: j, Status: "NOT_FLOWN"})
			}
		}
	}
	return t
}

// issueTicket gives a passenger a ticket, and charges for it.
func (p *pnr) issueTicket(passenger int, data ticketData, price Fare) {
	holder := &p.Air.Passengers[passenger]
	holder.Tickets = append(holder.Tickets, data)
	t := ticket{ticketData: &data, passenger: passenger, account: ticketAccount(data.Number, 0)}
	p.post(p.ticketEntry(t, "AIR_TICKET_ISSUED", movement{Price: price}))
	p.next.Tickets.Issued = append(p.next.Tickets.Issued, t.Number)
}

// pricesFor returns the prices of so many tickets: the purchase's own, or else equal shares of it.
func (b purchase) pricesFor(tickets int) []Fare {
	if len(b.Fares) == tickets {
		return b.Fares
	}
	return sum(b.Fares).split(make([]Fare, tickets))
}

// issueTickets gives each passenger their first ticket.
func (p *pnr) issueTickets(bought purchase) {
	if len(p.Air.Passengers) == 0 {
		p.Air.Passengers = []passengerData{{UserID: apivalue.Ref{ID: p.Traveler.ID}, Type: "ADULT"}}
	}
	for i, price := range bought.pricesFor(len(p.Air.Passengers)) {
		p.issueTicket(i, p.newTicket(i, bought.Terms), price)
	}
	p.Status = confirmed
	p.emit(Ticketed, "TICKETED")
}

// exchangeTickets gives back all that each open ticket is worth, and issues another in its place.
func (p *pnr) exchangeTickets(bought purchase) {
	old, serial := p.openTickets(), len(p.tickets())
	for _, t := range old {
		p.endTicket(t, ticketExchanged, movement{Refund: p.worth(t.account)})
	}
	p.emit(TicketRefunded, "EXCHANGED")
	for i, price := range bought.pricesFor(len(old)) {
		t, fee := p.newTicket(serial+i, bought.Terms), p.termsOf(old[i]).ChangeFee
		if bought.Terms == nil {
			t.RefundPolicy, t.ExchangePolicy = old[i].RefundPolicy, old[i].ExchangePolicy
		}
		t.ExchangeInfo.Original = old[i].Number
		if fee > 0 {
			t.ExchangeInfo.Penalty = p.ledger.Currency.Money(fee)
		}
		p.issueTicket(old[i].passenger, t, price)
		p.chargeChangeFee(fee, t.Number)
	}
	p.Status = confirmed
	p.emit(Ticketed, "EXCHANGE_TICKETED")
}

func (p *pnr) repriceTicket(t ticket, difference Fare) {
	if difference.Total() < 0 {
		p.post(p.ticketEntry(t, "AIR_TICKET_REFUNDED", movement{Price: difference}))
	} else if difference != (Fare{}) {
		p.post(p.ticketEntry(t, "AIR_TICKET_ISSUED", movement{Price: difference}))
	}
}

// endingType returns the transactionType of giving a ticket a status.
func endingType(status string) string {
	if status != ticketVoided && status != ticketExchanged {
		status = ticketRefunded
	}
	return "AIR_TICKET_" + status
}

// postTicketMovement posts what becomes of a ticket's worth, or of a part of it, for the event that tells of it.
func (p *pnr) postTicketMovement(t ticket, status string, m movement) {
	transactionType := endingType(status)
	if m.Credit != (Fare{}) {
		transactionType = "FLIGHT_CREDIT_ISSUED"
	}
	p.post(p.ticketEntry(t, transactionType, m))
	t.Updated = apivalue.LocalTime(p.Now)
	if summary := &p.next.Tickets; status == ticketVoided {
		summary.Voided = append(summary.Voided, t.Number)
	} else if !slices.Contains(summary.Refunded, t.Number) {
		summary.Refunded = append(summary.Refunded, t.Number)
	}
}

// endTicket takes a ticket out of use.
func (p *pnr) endTicket(t ticket, status string, m movement) {
	p.postTicketMovement(t, status, m)
	t.Status = status
	for i := range t.Coupons {
		t.Coupons[i].Status = status
	}
}

func (p *pnr) cancelTicket(t ticket, m movement, void bool) {
	if void {
		p.endTicket(t, ticketVoided, m)
	} else {
		p.endTicket(t, ticketRefunded, m)
	}
}

// issueCredit returns the movement that keeps a part of a ticket's worth for another flight. The credit ends when it is
// told to, or else a year after the ticket's issue.
func (p *pnr) issueCredit(t ticket, part Fare, expires time.Time) movement {
	if part == (Fare{}) {
		return movement{}
	}
	if expires.IsZero() {
		expires = cmp.Or(t.Issued.WallClock(), p.Now).AddDate(1, 0, 0)
	}
	t.Credit = creditData{
		Ticket: t.Number, PNR: p.PNR, Airline: p.airlineOf(t), Status: "OPEN",
		Issued: apivalue.Instant(p.Now), Expires: apivalue.Instant(expires),
	}
	return movement{Credit: part}
}

func (p *pnr) airlineOf(t ticket) string {
	if legs := p.legs(); t.Airline == "" && len(legs) > 0 && len(legs[0].Flights) > 0 {
		return legs[0].Flights[0].Marketing.Airline
	}
	return t.Airline
}

// emitTicketEvents tells of all tickets that were just voided, and of all that were refunded, and reports whether
// there were any. With the last ticket the flights go too, and the booking gets a status.
func (p *pnr) emitTicketEvents(statusAfterLast string) bool {
	all, history := p.next.Tickets, "UPDATED"
	if len(all.Voided)+len(all.Refunded) == 0 {
		return false
	}
	if len(p.openTickets()) == 0 {
		history = "CANCELLED"
		cancelLegs(p.activeLegs(), "CANCELLED")
		p.markCancelled(statusAfterLast)
	}
	if len(all.Voided) > 0 {
		p.next.Tickets = Tickets{Voided: all.Voided}
		p.emit(TicketVoided, history)
	}
	if len(all.Refunded) > 0 {
		p.next.Tickets = Tickets{Refunded: all.Refunded}
		p.emit(TicketRefunded, history)
	}
	return true
}
