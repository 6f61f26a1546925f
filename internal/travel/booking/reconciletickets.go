package booking

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/refusal"
)

// reconcileTickets charges for a ticket that is new, and posts what has become of each other one.
func (u update) reconcileTickets() *refusal.Refusal {
	had, tickets := u.restoreTickets(), u.tickets()
	prices := make([]Fare, len(tickets))
	if !u.ledger.charged() && len(tickets) > 0 {
		prices, u.ledger.Pending = cmp.Or(u.ledger.Pending, &purchase{}).pricesFor(len(tickets)), nil
	}
	for i, t := range tickets {
		if earlier, known := had[t.account]; !known && IsCancelled(u.old.Status) {
			return undoesCancellation(t.path())
		} else if !known {
			u.warnIfNumberRepeats(t)
			u.takeTicket(t, prices[i])
		} else if fault := u.reconcileTicket(t, earlier); fault != nil {
			return fault
		}
		if u.old.ledger.Held && len(u.unbilled) > 0 {
			return conflictOn(t.path(), "is new or changed, but the PNR awaits approval. Decide that first.")
		}
	}
	return nil
}

// restoreTickets puts back the tickets that the update leaves out. One that has a new number in its place is
// renumbered. It returns the tickets that the PNR had, by the accounts that they now have.
func (u update) restoreTickets() map[account]ticket {
	sent := map[account]bool{}
	fresh := map[[2]int]ticket{}
	for _, t := range u.tickets() {
		sent[t.account] = true
		if _, known := u.ledger.balances[t.account]; !known {
			fresh[[2]int{t.passenger, t.place}] = t
		}
	}
	had, renamed := map[account]ticket{}, map[account]account{}
	for _, t := range u.old.tickets() {
		if successor, ok := fresh[[2]int{t.passenger, t.place}]; ok && !sent[t.account] && u.old.closedStatus(t) == "" {
			had[successor.account], renamed[t.account] = t, successor.account
			continue
		}
		had[t.account] = t
		if sent[t.account] {
			continue
		}
		u.report.Warn(refusal.Conflict.Hint("The ticket %s was left out, but money was paid for it, so it stays. "+
			"To cancel it, POST to the PNR's /cancel.", t.Number).On(t.path()))
		for len(u.Air.Passengers) <= t.passenger {
			passenger := u.old.Air.Passengers[len(u.Air.Passengers)]
			passenger.Tickets = nil
			u.Air.Passengers = append(u.Air.Passengers, passenger)
		}
		holder := &u.Air.Passengers[t.passenger]
		holder.Tickets = slices.Insert(holder.Tickets, min(t.place, len(holder.Tickets)), *t.ticketData)
	}
	for i, e := range u.ledger.Entries {
		u.ledger.Entries[i].Account = cmp.Or(renamed[e.Account], e.Account)
	}
	u.ledger.recount()
	return had
}

// warnIfNumberRepeats is for a new ticket, which may be an earlier one that was sent twice by mistake.
func (u update) warnIfNumberRepeats(t ticket) {
	if t.Number != "" && t.account != ticketAccount(t.Number, 0) {
		u.report.Warn(refusal.Conflict.AboutField(t.path(),
			"repeats the ticket number %.40q, and is charged as a further ticket. Send each ticket once.", t.Number))
	}
}

// takeTicket charges for a ticket that was issued elsewhere: its amount, or else its share of the price.
func (u update) takeTicket(t ticket, share Fare) {
	if t.Amount.stated() {
		share = u.readPrice(t.Amount)
	}
	u.post(u.ticketEntry(t, "AIR_TICKET_ISSUED", movement{Price: share}))
	if used := u.statedMovement(t, share); used != (movement{}) {
		u.post(u.ticketEntry(t, endingType(t.Status), used))
	}
}

// reconcileTicket posts the change of a ticket's amount, and its refund if the update ends it.
func (u update) reconcileTicket(t, had ticket) *refusal.Refusal {
	c, closed := u.ledger.Currency, u.old.closedStatus(had)
	t.Status = cmp.Or(t.Status, had.Status)
	difference := u.changeOf(t.Amount, had.Amount, u.ledger.balances[t.account].Price)
	worth := u.worth(t.account).Plus(difference)
	switch {
	case closed != "" && t.Status != had.Status && !t.ended():
		return undoesCancellation(t.path())
	case closed != "" && (t.Status != had.Status || difference != Fare{}),
		IsCancelled(u.old.Status) && difference != Fare{}:
		return conflictOn(t.path(), "is for a flight that is cancelled or exchanged, so it cannot change. "+
			"Send it back as you read it.")
	case worth.negative():
		return conflictOn(t.path()+".amount", "is less than what was refunded or kept of that ticket.")
	}
	u.repriceTicket(t, difference)
	if closed == "" && t.ended() {
		refund := u.changeOf(t.RefundInfo.Refund, had.RefundInfo.Refund, Fare{})
		m := cancelling(worth, u.changeOf(t.RefundInfo.Penalty, had.RefundInfo.Penalty, Fare{}).Total())
		if refund.negative() || refund.Total() > worth.Total() {
			return conflictOn(t.path()+".refundInfo", "refunds %s more, but that must be from nothing to the %s that "+
				"the ticket is worth.", c.Text(refund.Total()), c.Text(worth.Total()))
		}
		if refund != (Fare{}) || t.RefundInfo.Refund.stated() && !had.RefundInfo.Refund.stated() {
			m = movement{Refund: refund.within(worth), Penalty: worth.Minus(refund.within(worth))}
		}
		u.endTicket(t, t.Status, m)
	} else {
		u.warnIfChanged(t.path(), t.RefundInfo, had.RefundInfo)
	}
	t.Amount, t.RefundInfo, t.Credit = had.Amount, had.RefundInfo, had.Credit
	t.Issued = cmp.Or(t.Issued, had.Issued)
	t.RefundPolicy = cmp.Or(t.RefundPolicy, had.RefundPolicy)
	t.ExchangePolicy = cmp.Or(t.ExchangePolicy, had.ExchangePolicy)
	if len(t.Payments) == 0 {
		t.Payments = slices.Clone(had.Payments)
	}
	return nil
}
