package booking

import (
	"cmp"
	"fmt"
	"slices"

	"spotnana-sandbox/internal/refusal"
)

// This file opens the ledger of a PNR that has none: one that is imported, seeded, or stored by an earlier release.

// A statedAmount is one that a document has, and that its ledger is opened from.
type statedAmount struct {
	path string
	Money
}

func amountsOf(path string, f FareAmount) []statedAmount {
	return []statedAmount{{path + ".base", f.Base}, {path + ".tax", f.Tax}}
}

func (r refundInfo) amounts(path string) []statedAmount {
	path += ".refundInfo"
	return append(amountsOf(path+".refundAmount", r.Refund), amountsOf(path+".penalty", r.Penalty)...)
}

// statedAmounts lists the document's amounts, with the one first that says most about the PNR's currency.
func (d *pnrData) statedAmounts() []statedAmount {
	s := d.stay()
	all := slices.Concat(amountsOf("totalFareAmount", d.TotalFareAmount), []statedAmount{{"totalFare", d.TotalFare}},
		amountsOf(s.ratePath, s.rate.FareAmount), s.rate.RefundInfo.amounts(s.ratePath))
	for _, t := range d.tickets() {
		all = append(append(all, amountsOf(t.path()+".amount", t.Amount)...), t.RefundInfo.amounts(t.path())...)
	}
	for i, fee := range d.ServiceFees {
		all = append(all, amountsOf(fmt.Sprintf("serviceFees[%d].fare", i), fee.Fare)...)
	}
	return slices.DeleteFunc(all, func(a statedAmount) bool { return a.Money == Money{} })
}

// statedCurrency is empty if the document has no amount.
func (d *pnrData) statedCurrency() Currency {
	for _, amount := range d.statedAmounts() {
		if amount.Currency != "" {
			return amount.Currency
		}
	}
	return ""
}

// tooLarge refuses an amount that cannot be counted at all, or is nil.
func (a statedAmount) tooLarge(c Currency) *refusal.Refusal {
	if _, _, held := c.toUnits(a.Amount); held {
		return nil
	}
	return refusal.InvalidRequest.Hint("%s.amount is %.40s, but at most %s can be held exactly.",
		a.path, a.Amount, c.Text(maxUnits)).On(a.path + ".amount")
}

// fault says why an amount is not counted as it stands, or is nil.
func (a statedAmount) fault(c Currency) *refusal.Refusal {
	switch units, exact, _ := c.toUnits(a.Amount); {
	case a.Currency != "" && a.Currency != c:
		return refusal.InvalidRequest.Hint("%s is in %q, but the PNR is in %s, and nothing is converted. "+
			"State it in %[3]s.", a.path, a.Currency, c).On(a.path + ".currencyCode")
	case units < 0:
		return refusal.InvalidRequest.Hint("%s.amount is %s, but cannot be negative.", a.path, a.Amount).
			On(a.path + ".amount")
	case !exact:
		return refusal.InvalidRequest.Hint("%s.amount is %s, but %s has %d decimals. Round it.",
			a.path, a.Amount, c, c.Decimals()).On(a.path + ".amount")
	}
	return nil
}

// readPrice reads a fare, of which a negative part counts as nothing.
func (p *pnr) readPrice(f FareAmount) Fare {
	fare := p.ledger.Currency.readFare(f)
	return Fare{Base: max(0, fare.Base), Tax: max(0, fare.Tax)}
}

// openLedger starts the ledger with what the document says has happened.
func (p *pnr) openLedger() {
	p.ledger = ledger{Currency: cmp.Or(p.statedCurrency(), "USD"), PaidOnSite: p.stay().paidOnSite}
	if len(p.PaymentInfo) > 0 {
		p.ledger.Form = p.PaymentInfo[0].Form
	}
	var fees Fare
	for _, fee := range p.ServiceFees {
		if !slices.Contains([]string{"VOIDED", "FAILED", "NO_CHARGE", "WAIVED_OFF"}, fee.Status) {
			fees = fees.Plus(p.readPrice(fee.Fare))
		}
	}
	tickets := p.tickets()
	fare, stated := p.statedFare(tickets, fees.Total())
	paid, refunds, known := p.sumTransactions()
	p.ledger.Carried, p.ledger.CarriedRefunds = len(p.Transactions), refunds
	unconfirmed := known && paid == fees.Total() &&
		slices.Contains([]string{pending, declined, AwaitingApproval}, p.Status)
	uncharged := len(tickets) == 0 && (p.kind() == Air || unconfirmed)
	if known && !uncharged && paid != fare.Total()+fees.Total() {
		// An earlier release let a client change a fare with no charge. What counts is what was paid.
		fare = fare.resized(paid - fees.Total())
	}
	switch {
	case uncharged && stated:
		p.ledger.Pending = &purchase{Fares: []Fare{fare}, Unticketed: true}
	case len(tickets) > 0:
		p.openTicketAccounts(tickets, fare)
	case stated:
		p.openStayAccount(fare)
	}
	if fees != (Fare{}) {
		p.postOpening(entry{movement: movement{Price: fees}, Type: "TMC_FEE", Account: serviceAccount, Number: p.PNR})
	}
}

func (p *pnr) postOpening(e entry) {
	e.Opening = true
	p.post(e)
}

// statedFare returns what the booking costs by now, from the first field that says so.
func (p *pnr) statedFare(tickets []ticket, fees int64) (fare Fare, stated bool) {
	if p.TotalFareAmount.stated() {
		return p.readPrice(p.TotalFareAmount), true
	}
	if rate := p.stay().rate; rate.stated() {
		price := p.readPrice(rate.FareAmount)
		return price.Minus(p.readPrice(rate.RefundInfo.Refund).within(price)), true
	}
	for _, t := range tickets {
		price := p.readPrice(t.Amount)
		fare = fare.Plus(price).Minus(p.statedMovement(t, price).Refund)
		stated = stated || t.Amount.stated()
	}
	if stated {
		return fare, true
	}
	return Fare{Base: max(0, p.ledger.Currency.read(p.TotalFare)-fees)}, p.TotalFare.Amount != ""
}

// sumTransactions returns what the document's transactions come to and have given back, and whether each says so.
func (p *pnr) sumTransactions() (paid, refunds int64, known bool) {
	known = len(p.Transactions) > 0
	for _, item := range p.Transactions {
		var t transaction
		decode(item, &t)
		var amount int64
		for _, group := range t.Groups {
			amount += p.ledger.Currency.readFare(group.Difference).Total()
			known = known && group.Difference.stated()
		}
		paid, refunds, known = paid+amount, refunds+max(0, -amount), known && len(t.Groups) > 0
	}
	return paid, refunds, known
}

// statedMovement returns what a ticket says has become of a fare that was paid for it.
func (p *pnr) statedMovement(t ticket, paid Fare) (m movement) {
	m.Refund = p.readPrice(t.RefundInfo.Refund).within(paid)
	m.Credit = paid.Minus(m.Refund).upTo(p.ledger.Currency.read(t.Credit.Amount))
	m.Penalty = p.readPrice(t.RefundInfo.Penalty).within(paid.Minus(m.Refund).Minus(m.Credit))
	switch rest := paid.Plus(m.worth()); {
	case t.ended() && (t.Status == ticketVoided || !t.RefundInfo.Refund.stated()):
		m.Refund = m.Refund.Plus(rest)
	case t.ended():
		m.Penalty = m.Penalty.Plus(rest)
	}
	return m
}

// openTicketAccounts gives each ticket its own account, so that together they come to a fare.
func (p *pnr) openTicketAccounts(tickets []ticket, fare Fare) {
	prices, uses := make([]Fare, len(tickets)), make([]movement, len(tickets))
	var unpriced []int
	for i, t := range tickets {
		prices[i] = p.readPrice(t.Amount)
		uses[i] = p.statedMovement(t, prices[i])
		fare = fare.Minus(prices[i]).Plus(uses[i].Refund)
		if !t.Amount.stated() && !t.ended() {
			unpriced = append(unpriced, i)
		}
	}
	// By now, fare is what the tickets leave unexplained.
	if fare.negative() {
		fare = Fare{Base: fare.Total()}
	}
	if fare.Total() > 0 && len(unpriced) > 0 {
		for i, share := range fare.split(make([]Fare, len(unpriced))) {
			prices[unpriced[i]] = share
		}
		fare = Fare{}
	}
	for i, t := range tickets {
		// Tickets that say more than was paid are worth that much less.
		excess := prices[i].Plus(uses[i].worth()).upTo(-fare.Total())
		fare = fare.Plus(excess)
		if p.ledger.Carried > 0 {
			uses[i].Refund = uses[i].Refund.Plus(excess)
		} else {
			prices[i] = prices[i].Minus(excess)
		}
		p.postOpening(p.ticketEntry(t, "AIR_TICKET_ISSUED", movement{Price: prices[i]}))
		if uses[i] != (movement{}) {
			p.postOpening(p.ticketEntry(t, endingType(t.Status), uses[i]))
		}
	}
	if fare.Total() != 0 {
		p.postOpening(p.bookingEntry("BOOKED", movement{Price: fare}))
	}
}

func (p *pnr) openStayAccount(fare Fare) {
	used := movement{Refund: p.readPrice(p.stay().rate.RefundInfo.Refund)}
	p.postOpening(p.bookingEntry("BOOKED", movement{Price: fare.Plus(used.Refund)}))
	if IsCancelled(p.Status) {
		used.Penalty = fare
	}
	if used != (movement{}) {
		p.postOpening(p.bookingEntry("CANCELLED", used))
	}
}
