package booking

import (
	"cmp"
	"fmt"
	"time"

	"spotnana-sandbox/internal/refusal"
)

// This file reads how much a CancelRequest says comes back.

// The values of cancellationType.
const (
	noRefund      = "NO_REFUND"
	fullRefund    = "FULL_REFUND"
	partialRefund = "PARTIAL_REFUND"
	fullCredit    = "FULL_CREDIT"
)

// reportFault notes a breach that does not keep the cancellation from being carried out. The hint follows the field.
func (c cancellation) reportFault(field, format string, args ...any) {
	c.report(refusal.InvalidRequest.AboutField(field, format, args...))
}

// statedPenalty returns how much of a fare does not come back as money, and whether the request says so at all.
func (p *pnr) statedPenalty(c cancellation, fare Fare) (penalty int64, stated bool) {
	field, whole, currency := c.field+".refundInfo", fare.Total(), p.ledger.Currency
	refund, stated := c.statedRefund(currency)
	switch {
	case c.terms == noRefund || c.terms == fullCredit:
		if refund > 0 || c.terms == noRefund && stated {
			c.reportFault(field, "gives something back that %s rules out. Leave it out, or use PARTIAL_REFUND. "+
				"Unless strict, no money comes back.", c.terms)
		}
		return whole, true
	case stated && refund > whole, stated && refund != whole && c.terms == fullRefund:
		c.reportFault(field, "refunds %s, but what is cancelled is worth %s. State that, or less with PARTIAL_REFUND. "+
			"Unless strict, it is refunded in full.", currency.Text(refund), currency.Text(whole))
		return 0, true
	case stated:
		return whole - refund, true
	case c.terms == partialRefund:
		penalty = p.usualPenalty(fare)
		if len(c.Refunds) == 0 {
			c.reportFault(field, "is missing, but PARTIAL_REFUND needs it to say how much comes back. "+
				"Unless strict, a made-up penalty of %s is kept.", currency.Text(penalty))
		}
		return penalty, true
	}
	return 0, c.terms == fullRefund
}

// statedRefund sums the money that refundInfo gives back, and reports whether any of its items counts.
func (c cancellation) statedRefund(currency Currency) (total int64, stated bool) {
	for i, refund := range c.Refunds {
		var fault *refusal.Refusal
		for _, amount := range amountsOf(fmt.Sprintf("%s.refundInfo[%d].amount", c.field, i), refund.Amount) {
			fault = cmp.Or(fault, amount.tooLarge(currency), amount.fault(currency))
		}
		switch {
		case fault != nil:
			c.report(unlessStrict(fault, "this item is left out"))
		case refund.Type == "CREDIT":
			stated = true
		default:
			total, stated = total+currency.readFare(refund.Amount).Total(), true
		}
	}
	return total, stated
}

// creditExpiry returns the expiryDate that a credit is given, or zero.
func (c cancellation) creditExpiry() time.Time {
	for _, refund := range c.Refunds {
		if refund.Type == "CREDIT" && !refund.Expires.WallClock().IsZero() {
			return refund.Expires.WallClock()
		}
	}
	return time.Time{}
}
