package booking

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
)

// Every purchase, new or changed, is checked against the policy, perhaps held for approval, and then charged.

// A purchase is a price that is agreed, but not charged yet.
type purchase struct {
	Fares      []Fare `json:"fares"`              // the whole price: of each ticket to come, or else in one
	Terms      *Terms `json:"terms,omitempty"`    // of the tickets to come; nil keeps those of the old ones
	Exchange   bool   `json:"exchange,omitempty"` // the tickets to come replace the open ones
	Reprices   bool   `json:"reprices,omitempty"` // Fares has the new price of each open ticket
	ChangeFee  int64  `json:"changeFee,omitempty"`
	ServiceFee int64  `json:"serviceFee,omitempty"`
	// Unticketed means that it waits for the action ticket or confirm, also once it is approved.
	Unticketed bool `json:"unticketed,omitempty"`
}

// newPNR starts a new PNR.
func newPNR(env Env, order Order) *pnr {
	p := &pnr{Env: env, ledger: ledger{Currency: order.Currency}, writesAmounts: true}
	p.setVersion(0)
	p.CreatedVia, p.CreatedAt, p.Status = "OBT", apivalue.Instant(p.Now), pending
	p.SourceInfo.BookingSource = "OBT"
	p.SourceInfo.Locator = p.locator()
	p.SourceInfo.Booked = apivalue.Instant(p.Now)
	p.payWith(order.Payment)
	return p
}

// placeOrder makes a purchase of a new PNR.
func (p *pnr) placeOrder(order Order, bought purchase) ([]Step, error) {
	bought.ServiceFee, bought.Unticketed = order.ServiceFee, order.Outcome != Confirmed
	p.mergeOrderFields(order)
	if err := p.setPendingPurchase(bought); err != nil {
		return nil, err
	}
	charging := !p.ledger.Held && !bought.Unticketed
	if charging && p.kind() != Air {
		p.charge()
	}
	p.emit(Created, "BOOKED")
	switch {
	case p.ledger.Held:
		return p.finish(0, nil)
	case order.Outcome == CardDeclined:
		bought.ServiceFee = 0 // that waits for a card that pays
		p.decline()
	case charging && p.kind() == Air:
		p.charge()
	case !charging:
		p.ledger.Pending.ServiceFee = 0
	}
	return p.finish(bought.ServiceFee, nil)
}

// loadPNRForOrder reads a PNR for an order, if its state allows the action and it is in the order's currency.
func (a action) loadPNRForOrder(stored Record, env Env, order Order) (*pnr, error) {
	p, err := a.loadPNR(stored, env)
	if err != nil {
		return nil, err
	}
	if order.Currency != "" && order.Currency != p.ledger.Currency {
		return nil, refusal.Conflict.Hint("The PNR %s is in %s, so it cannot be changed at a price in %s.",
			p.PNR, p.ledger.Currency, order.Currency)
	}
	p.payWith(order.Payment)
	return p, nil
}

// purchaseChange makes a purchase of a PNR whose itinerary has just been changed, and emits the operation for that.
func (p *pnr) purchaseChange(bought purchase, operation, history string) ([]Step, error) {
	if earlier := p.ledger.Pending; earlier != nil && !p.ledger.charged() {
		bought.Terms, bought.Unticketed = cmp.Or(bought.Terms, earlier.Terms), true
		bought.ServiceFee += earlier.ServiceFee
	}
	if err := p.setPendingPurchase(bought); err != nil {
		return nil, err
	}
	switch {
	case p.ledger.Held:
		p.emit(operation, history)
		return p.finish(0, nil)
	case bought.Unticketed:
		p.ledger.Pending.ServiceFee = 0
	default:
		p.charge()
	}
	if !bought.Exchange {
		p.emit(operation, history)
	}
	return p.finish(bought.ServiceFee, nil)
}

// setPendingPurchase makes a purchase the pending one, unless the policy prevents it.
func (p *pnr) setPendingPurchase(bought purchase) error {
	if slices.ContainsFunc(bought.Fares, Fare.negative) || bought.ChangeFee < 0 || bought.ServiceFee < 0 {
		return refusal.Invalid("amount", "A price or a fee cannot be negative.")
	}
	p.ledger.Pending = &bought
	return p.checkPolicy(sum(bought.Fares))
}

// charge carries out the pending purchase, and returns its service fee, which is still to be charged.
// Issuing tickets emits steps. Any other charge shows in the next one.
func (p *pnr) charge() (serviceFee int64) {
	bought := *cmp.Or(p.ledger.Pending, &purchase{})
	first := !p.ledger.charged()
	p.ledger.Pending = nil
	switch {
	case bought.Exchange:
		p.exchangeTickets(bought)
	case bought.Reprices && len(bought.Fares) == len(p.openTickets()):
		p.repriceTickets(bought.Fares)
	case first && p.kind() == Air:
		p.issueTickets(bought)
	case first:
		p.Status = confirmed
		if p.kind() == Hotel || p.kind() == Car {
			p.stay().Status = "CONFIRMED"
		}
		p.post(p.bookingEntry("BOOKED", movement{Price: sum(bought.Fares)}))
	default:
		p.reprice(sum(bought.Fares))
		p.chargeChangeFee(bought.ChangeFee, p.bookingEntry("MODIFIED", movement{}).Number)
	}
	return bought.ServiceFee
}

// remainingValue returns what the uncancelled part of the booking is worth, or is to cost.
func (p *pnr) remainingValue() Fare {
	switch {
	case !p.ledger.charged():
		return p.ledger.fare()
	case p.kind() == Air:
		return sum(p.worths(p.openTickets()))
	}
	return p.worth(bookingAccount)
}

// reprice posts the difference that gives the uncancelled part of the booking another value.
func (p *pnr) reprice(value Fare) {
	if value == p.remainingValue() {
		return
	}
	if p.kind() != Air {
		p.post(p.bookingEntry("MODIFIED", movement{Price: value.Minus(p.remainingValue())}))
		return
	}
	p.repriceTickets(value.split(p.worths(p.openTickets())))
}

// repriceTickets posts the differences that give each open ticket its new value.
func (p *pnr) repriceTickets(values []Fare) {
	for i, t := range p.openTickets() {
		p.repriceTicket(t, values[i].Minus(p.worth(t.account)))
	}
}

func (p *pnr) chargeChangeFee(amount int64, number string) {
	if amount > 0 {
		fee := movement{Price: Fare{Base: amount}}
		p.post(entry{movement: fee, Type: "CHANGE_FEE", Account: changeFeeAccount, Number: number})
	}
}

func (p *pnr) decline() {
	p.Status = declined
	p.stay().Status = "PAYMENT_DECLINED"
	p.emit(PaymentDeclined, "UPDATED")
}

// markCancelled gives a booking a status for which IsCancelled holds. What was not charged yet never will be.
func (p *pnr) markCancelled(status string) {
	p.Status, p.ledger.Pending, p.ledger.Held = status, nil, false
	p.SuspendReason = "" // a cancelled PNR cannot be finalized, which would end it
	p.setApprovalStatus("APPROVAL_NOT_REQUIRED")
}
