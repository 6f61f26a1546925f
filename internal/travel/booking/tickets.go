package booking

import (
	"slices"
	"strconv"

	"spotnana-sandbox/internal/schema"
)

func ticketsOf(doc schema.Doc) (tickets []schema.Doc) {
	for _, traveler := range doc.Docs("airPnr.travelerInfos") {
		tickets = append(tickets, traveler.Docs("tickets")...)
	}
	return tickets
}

// isOpen reports whether a ticket is good for travel. One that was written without a status is.
func isOpen(ticket schema.Doc) bool {
	return fateOf(ticket) == ""
}

// fateOf says how a ticket has ended, or "" if it has not. Spotnana has no status for one that was
// cancelled with no refund: that shows in a penalty which leaves it worth nothing.
func fateOf(ticket schema.Doc) string {
	if status := ticket.Text("status"); slices.Contains([]string{"VOIDED", "REFUNDED", "EXCHANGED"}, status) {
		return status
	}
	currency := Currency(ticket.Text("amount.base.currencyCode"))
	at := func(path string) int64 { return currency.readFare(ticket.Doc(path)).Total() }
	if penalty := at("refundInfo.penalty"); penalty > 0 && penalty+at("refundInfo.refundAmount") == at("amount") {
		return "forfeited"
	}
	return ""
}

func (p *pnr) openTickets() []schema.Doc {
	return slices.DeleteFunc(ticketsOf(p.Doc), func(ticket schema.Doc) bool { return !isOpen(ticket) })
}

// worth returns what a ticket cost, less what was refunded or forfeited for a journey of it.
func (p *pnr) worth(ticket schema.Doc) Fare {
	at := func(path string) Fare { return p.currency.readFare(ticket.Doc(path)) }
	return at("amount").Minus(at("refundInfo.refundAmount")).Minus(at("refundInfo.penalty"))
}

func (p *pnr) worthOf(tickets []schema.Doc) (sum Fare) {
	for _, ticket := range tickets {
		sum = sum.Plus(p.worth(ticket))
	}
	return sum
}

func (p *pnr) ticketLine(ticket schema.Doc, fare Fare) Line {
	return Line{Name: "Flight " + titleOf(p.Doc), Number: ticket.Text("ticketNumber"), Type: "FLIGHT", Fare: fare}
}

// issue gives a traveller a ticket for the flights that stand, and charges for it.
func (p *pnr) issue(traveler schema.Doc, fare Fare) schema.Doc {
	ticketNumber := "000" + p.digits(10, "ticket "+strconv.Itoa(len(ticketsOf(p.Doc))))
	payment := schema.Doc{"amount": p.currency.fare(fare), "fop": formOfPayment(), "isRefunded": false}
	ticket := schema.Doc{
		"ticketNumber":   ticketNumber,
		"ticketType":     "FLIGHT",
		"status":         "ISSUED",
		"issuedDateTime": local(p.Now),
		"amount":         p.currency.fare(fare),
		"paymentDetails": []any{payment},
	}
	for i, leg := range p.Docs("airPnr.legs") {
		for j := range leg.Docs("flights") {
			if stands(leg) {
				coupon := schema.Doc{"legIdx": number(i), "flightIdx": number(j), "status": "NOT_FLOWN"}
				add(ticket, "flightCoupons", coupon)
			}
		}
	}
	add(traveler, "tickets", ticket)
	p.post("AIR_TICKET_ISSUED", p.ticketLine(ticket, fare))
	p.next.Tickets.Issued = append(p.next.Tickets.Issued, ticketNumber)
	return ticket
}

// ticket issues one for each traveller, at an equal share of the fare.
func (p *pnr) ticket(Options) error {
	if len(p.Docs("airPnr.travelerInfos")) == 0 {
		add(p.Doc, "airPnr.travelerInfos", p.travelerInfo())
	}
	travelers, fare := p.Docs("airPnr.travelerInfos"), p.fare()
	for i, traveler := range travelers {
		p.issue(traveler, fare.share(i, len(travelers)))
	}
	p.Set("bookingStatus", confirmed)
	p.emit(Ticketed, "TICKETED")
	p.bill()
	p.emit(InvoiceGenerated, "")
	return nil
}

func (p *pnr) decline(Options) error {
	p.Set("bookingStatus", declined)
	p.emit(PaymentDeclined, "UPDATED")
	return nil
}

// end takes a ticket out of use, with one of the statuses VOIDED, REFUNDED and EXCHANGED.
func (p *pnr) end(ticket schema.Doc, status string) {
	ticket.Set("status", status)
	ticket.Set("updateDateTime", local(p.Now))
	for _, coupon := range ticket.Docs("flightCoupons") {
		coupon.Set("status", status)
	}
}

// giveBack refunds a part of a ticket's worth, less a penalty, and returns what is left of the penalty.
func (p *pnr) giveBack(ticket schema.Doc, transactionType string, part Fare, penalty int64) int64 {
	kept := part.upTo(penalty)
	refund := part.Minus(kept)
	p.noteRefund(ticket, refund, kept)
	p.setFare(p.fare().Minus(refund))
	p.post(transactionType, p.ticketLine(ticket, refund.negated()))
	p.next.Tickets.Refunded = append(p.next.Tickets.Refunded, ticket.Text("ticketNumber"))
	return penalty - kept.Total()
}

// noteRefund adds to a ticket's refundInfo.
func (p *pnr) noteRefund(ticket schema.Doc, refund, kept Fare) {
	earlier := func(field string) Fare { return p.currency.readFare(ticket.Doc("refundInfo." + field)) }
	ticket.Set("refundInfo", p.refundInfo(refund.Plus(earlier("refundAmount")), kept.Plus(earlier("penalty"))))
}

func (p *pnr) voidTickets(tickets []schema.Doc, statusAfterLast string) {
	for _, ticket := range tickets {
		worth := p.worth(ticket)
		p.end(ticket, "VOIDED")
		p.setFare(p.fare().Minus(worth))
		p.post("AIR_TICKET_VOIDED", p.ticketLine(ticket, worth.negated()))
		p.next.Tickets.Voided = append(p.next.Tickets.Voided, ticket.Text("ticketNumber"))
	}
	p.creditNote(TicketVoided, statusAfterLast)
}

func (p *pnr) refundTickets(tickets []schema.Doc, penalty int64, statusAfterLast string) {
	for _, ticket := range tickets {
		penalty = p.giveBack(ticket, "AIR_TICKET_REFUNDED", p.worth(ticket), penalty)
		p.end(ticket, "REFUNDED")
	}
	p.creditNote(TicketRefunded, statusAfterLast)
}

// creditNote ends a void or a refund. With the last ticket the flights go too.
func (p *pnr) creditNote(operation, statusAfterLast string) {
	history := "UPDATED"
	if len(p.openTickets()) == 0 {
		history = "CANCELLED"
		p.cancelLegs(p.standingLegs(), "CANCELLED")
		p.Set("bookingStatus", statusAfterLast)
	}
	p.emit(operation, history)
	p.bill()
	p.emit(InvoiceGenerated, "")
}

func (p *pnr) void(Options) error {
	p.voidTickets(p.openTickets(), voided)
	return nil
}

// usualPenalty is a tenth of the base fare, unless it was the airline that cancelled.
func (p *pnr) usualPenalty(worth Fare) int64 {
	if Over(p.status()) {
		return 0
	}
	return worth.Base / 10
}

func (p *pnr) refund(o Options) error {
	tickets := p.openTickets()
	worth := p.worthOf(tickets)
	penalty, err := p.amountOr("penalty", o.Penalty, p.usualPenalty(worth))
	if err != nil {
		return err
	}
	if penalty > max(0, worth.Total()) {
		return invalid("penalty", "penalty is %s, which is more than the %s that can be refunded.",
			p.currency.Text(penalty), p.currency.Text(worth.Total()))
	}
	p.refundTickets(tickets, penalty, refunded)
	return nil
}

// exchange refunds each ticket in full, and issues another: with no options, a day later and a tenth dearer.
func (p *pnr) exchange(o Options) error {
	tickets := p.openTickets()
	worth := p.worthOf(tickets)
	fare, err := p.fareOr(o, worth.Plus(worth.share(0, 10)))
	if err != nil {
		return err
	}
	for _, ticket := range tickets {
		p.giveBack(ticket, "AIR_TICKET_EXCHANGED", p.worth(ticket), 0)
		p.end(ticket, "EXCHANGED")
	}
	p.emit(TicketRefunded, "EXCHANGED")

	if err := p.moveFlights(o); err != nil {
		return err
	}
	p.setFare(p.fare().Plus(fare))
	for i, old := range tickets {
		replacement := p.issue(p.holderOf(old), fare.share(i, len(tickets)))
		replacement.Set("exchangeInfo", schema.Doc{"originalTicketNumber": old.Text("ticketNumber")})
	}
	p.Set("bookingStatus", confirmed)
	p.bill()
	p.emit(Ticketed, "EXCHANGE_TICKETED")
	return nil
}

// holderOf returns the traveller who has one of the PNR's tickets.
func (p *pnr) holderOf(ticket schema.Doc) schema.Doc {
	travelers := p.Docs("airPnr.travelerInfos")
	same := func(other schema.Doc) bool { return other.Text("ticketNumber") == ticket.Text("ticketNumber") }
	i := slices.IndexFunc(travelers, func(traveler schema.Doc) bool {
		return slices.ContainsFunc(traveler.Docs("tickets"), same)
	})
	return travelers[i]
}
