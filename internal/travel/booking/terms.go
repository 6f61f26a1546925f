package booking

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// This file reads the terms of a cancellation: what it names, and how much comes back.

// The values of cancellationType.
const (
	noRefund      = "NO_REFUND"
	fullRefund    = "FULL_REFUND"
	partialRefund = "PARTIAL_REFUND"
	fullCredit    = "FULL_CREDIT"
)

// A cancellation is one part of a PnrCancelRequest.
type cancellation struct {
	terms  string     // the cancellationType
	detail schema.Doc // nil for the whole PNR
	field  string     // the detail's path in the request
	flag   func(*refusal.Refusal)
}

// fault notes a breach that does not keep the cancellation from being carried out. The hint follows the field.
func (c cancellation) fault(field, format string, args ...any) {
	c.flag(refusal.InvalidRequest.Hint("%s %s", field, fmt.Sprintf(format, args...)).On(field))
}

func (p *pnr) checkID(c cancellation) {
	if id := c.detail.Text("cancelObjectDetail.cancelObjectId"); id != "" && id != p.PNR {
		c.fault(c.field+".cancelObjectDetail.cancelObjectId", "is %q, but the path's PNR is %s. They must be the "+
			"same. Unless strict, the path's is cancelled.", id, p.PNR)
	}
}

// penalty returns how much of a fare the terms keep.
func (p *pnr) penalty(c cancellation, fare Fare) int64 {
	field, whole := c.field+".refundInfo", fare.Total()
	refund, stated := p.statedRefund(c)
	switch {
	case c.terms == noRefund || c.terms == fullCredit:
		if refund > 0 || c.terms == noRefund && stated {
			c.fault(field, "gives something back that %s rules out. Leave it out, or use PARTIAL_REFUND. "+
				"Unless strict, no money comes back.", c.terms)
		}
		return whole
	case stated && refund > whole, stated && refund != whole && c.terms == fullRefund:
		c.fault(field, "refunds %s, but what is cancelled is worth %s. State that, or less with PARTIAL_REFUND. "+
			"Unless strict, it is refunded in full.", p.currency.Text(refund), p.currency.Text(whole))
		return 0
	case stated:
		return whole - refund
	case c.terms == partialRefund:
		penalty := p.usualPenalty(fare)
		if len(c.detail.Docs("refundInfo")) == 0 {
			c.fault(field, "is missing, but PARTIAL_REFUND needs it to say how much comes back. "+
				"Unless strict, a made-up penalty of %s is kept.", p.currency.Text(penalty))
		}
		return penalty
	}
	return 0
}

// statedRefund sums the money that refundInfo gives back, and reports whether any of its items counts.
func (p *pnr) statedRefund(c cancellation) (sum int64, stated bool) {
	for i, refund := range c.detail.Docs("refundInfo") {
		field, amount := fmt.Sprintf("%s.refundInfo[%d].amount", c.field, i), refund.Doc("amount")
		fare, foreign := p.currency.readFare(amount), p.foreignCurrency(amount)
		switch {
		case foreign != "":
			c.fault(field, "is in %q, but the PNR is in %s, and nothing is converted. State it in %[2]s. "+
				"Unless strict, this item is left out.", foreign, p.currency)
		case fare.Base < 0 || fare.Tax < 0:
			c.fault(field, "is negative. State what comes back. Unless strict, this item is left out.")
		case refund.Text("refundType") == "CREDIT":
			stated = true
		default:
			sum, stated = sum+fare.Total(), true
		}
	}
	return sum, stated
}

// foreignCurrency returns a currency of the fare that is not the PNR's, or "".
func (p *pnr) foreignCurrency(fare schema.Doc) string {
	codes := []string{fare.Text("base.currencyCode"), fare.Text("tax.currencyCode")}
	return cmp.Or(slices.DeleteFunc(codes, func(code string) bool { return Currency(code) == p.currency })...)
}

// creditExpiry returns the expiryDate that a credit was given, or else a year after the ticket's issue.
func (p *pnr) creditExpiry(c cancellation, ticket schema.Doc) time.Time {
	for _, refund := range c.detail.Docs("refundInfo") {
		expiry, err := time.Parse(time.DateOnly, refund.Text("expiryDate.iso8601"))
		if err == nil && refund.Text("refundType") == "CREDIT" {
			return expiry
		}
	}
	return cmp.Or(timeAt(ticket, "issuedDateTime"), p.Now).AddDate(1, 0, 0)
}
