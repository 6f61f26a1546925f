package booking

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// This file takes whole PNRs from a client: a new one, or one in the place of another.

// maxTickets bounds the tickets of a PNR that a client sends, since each is entries in the ledger.
const maxTickets = 1000

// unlessStrict adds to a fault what happens if it is only a warning.
func unlessStrict(fault *refusal.Refusal, then string) *refusal.Refusal {
	return fault.Reason.Hint("%s Unless strict, %s.", fault.Hint, then).On(fault.Field())
}

// checkSize refuses a PNR that is too large to count. Tickets that it had before do not count against it.
func (p *pnr) checkSize(c Currency, had int) error {
	if n := max(len(p.tickets()), len(p.passengers())); n > max(had, maxTickets) {
		return refusal.TooLarge.Hint("The PNR has %d tickets or travellers, but can have at most %d. Split it.",
			n, maxTickets).On("airPnr.travelerInfos")
	}
	return p.checkAmountsFit(c)
}

// checkAmountsFit refuses a PNR that states an amount which is too large to count.
func (p *pnr) checkAmountsFit(c Currency) error {
	for _, amount := range p.statedAmounts() {
		if fault := amount.tooLarge(c); fault != nil {
			return fault
		}
	}
	return nil
}

// Import takes a PNR that was booked elsewhere, and opens its ledger.
func Import(sent schema.Doc, env Env, report Reporter) ([]Step, error) {
	makeURLsRelative(sent)
	keepReadOnly(nil, sent, report.Strict(), report.Warn)
	p := parse(Record{Doc: sent.JSON()}, env)
	p.setVersion(p.version() - 1)
	p.Status = cmp.Or(p.Status, confirmed)
	if err := p.openImported(report); err != nil {
		return nil, err
	}
	if !IsCancelled(p.Status) {
		if err := p.checkPolicy(p.ledger.fare()); err != nil {
			return nil, err
		}
	}
	p.emit(Created, "")
	return p.finish(0, nil)
}

// openImported opens the ledger of a PNR from elsewhere. Transactions that are at odds with its fare give way.
func (p *pnr) openImported(report Reporter) error {
	c := cmp.Or(p.statedCurrency(), "USD")
	if err := p.checkSize(c, 0); err != nil {
		return err
	}
	for _, amount := range p.statedAmounts() {
		if fault := amount.fault(c); fault != nil {
			then := fmt.Sprintf("it counts as %s", c.Text(max(0, c.read(amount.Money))))
			if err := report.RefuseIfStrict(unlessStrict(fault, then)); err != nil {
				return err
			}
		}
	}
	sent := p.Transactions
	p.Transactions, p.writesAmounts = nil, true
	p.openLedger()
	booked, _ := p.ledger.bookingTotal()
	p.Transactions = sent
	if paid, refunds, known := p.sumTransactions(); known && paid == booked.net().Total()+p.ledger.fees() {
		p.ledger.Carried, p.ledger.CarriedRefunds = len(sent), refunds
	} else {
		p.Transactions = nil
	}
	return nil
}

// An update is a PNR that a client sent, with the one that it is to replace.
type update struct {
	*pnr
	old    *pnr
	report Reporter
}

// Replace puts what a client sent in a PNR's place. A changed price posts its difference. What the client left out
// of the PNR's money stays. A change that the booking rules out is a fault, and leaves the booking as it is.
func Replace(stored Record, sent schema.Doc, env Env, report Reporter) ([]Step, error) {
	current, old := schema.Parse(stored.Doc), parseWithLedger(stored, env)
	makeURLsRelative(sent)
	keepReadOnly(current, sent, report.Strict(), report.Warn)
	u := newUpdate(old, sent, report)
	if err := u.checkSize(old.ledger.Currency, len(old.tickets())); err != nil {
		return nil, err
	}
	value, fault := u.reconcile()
	if fault != nil {
		then := "its booking and money stay as they are, and the rest is taken"
		if err := report.RefuseIfStrict(unlessStrict(fault, then)); err != nil {
			return nil, err
		}
		keepBooking(current, sent)
		keepReadOnly(current, sent, true, func(*refusal.Refusal) {})
		u = newUpdate(old, sent, report)
		value = u.remainingValue()
	}
	return u.finishUpdate(value)
}

// hasMovedMoney reports whether the sandbox has moved or holds any of the PNR's money, also in an earlier release.
func (p *pnr) hasMovedMoney() bool {
	return p.ledger.Held || len(p.Documents) > 0 && p.ledger.Carried > 0 ||
		slices.ContainsFunc(p.ledger.Entries, func(e entry) bool { return !e.Opening })
}

func newUpdate(old *pnr, sent schema.Doc, report Reporter) update {
	p := parse(Record{Doc: sent.JSON(), Ledger: encode(&old.ledger)}, old.Env)
	p.Version, p.CreatedAt = old.Version, cmp.Or(p.CreatedAt, old.CreatedAt)
	p.SuspendReason = cmp.Or(p.SuspendReason, old.SuspendReason)
	if old.ledger.PolicyChecked {
		p.PolicyInfo, p.ApprovalInfo = old.PolicyInfo, old.ApprovalInfo
	}
	if old.ledger.Held {
		p.Status = old.Status
	}
	u := update{pnr: p, old: old, report: report}
	u.keepInvoices()
	return u
}

// keepInvoices leaves a client only those items of invoiceInfos that are not for the sandbox's own invoices.
func (u update) keepInvoices() {
	if u.InvoiceInfos == nil {
		u.InvoiceInfos = u.old.InvoiceInfos
		return
	}
	issued := map[string]bool{}
	for _, item := range u.old.Documents {
		if d := documentOf(item); d.URL == InvoicePath+d.ID+".pdf" {
			issued[d.ID] = true
		}
	}
	ours := func(item json.RawMessage) bool { return issued[schema.Parse(item).Text("invoiceId")] }
	kept, sent := sliceutil.Filter(u.old.InvoiceInfos, ours), sliceutil.Filter(u.InvoiceInfos, ours)
	if !bytes.Equal(encode(sent), encode(kept)) {
		u.InvoiceInfos = append(slices.DeleteFunc(u.InvoiceInfos, ours), kept...)
	}
}

// finishUpdate ends an update that gives the uncancelled part of the booking a value.
func (u update) finishUpdate(value Fare) ([]Step, error) {
	u.writesAmounts = u.writesAmounts || u.hasMovedMoney() || value != u.remainingValue()
	if !IsCancelled(u.Status) && len(u.old.openTickets()) > 0 && len(u.openTickets()) == 0 {
		u.report.Warn(refusal.Conflict.Hint("The update ends the PNR's last ticket, but its flights stay booked. " +
			"To cancel those too, POST to the PNR's /cancel."))
	}
	dearer := u.ledger.fare().Plus(value).Minus(u.remainingValue()).Total() > u.old.ledger.fare().Total()
	if IsCancelled(u.Status) || !dearer && slices.Equal(u.itinerary(), u.old.itinerary()) {
		u.CheckPolicy = nil // what was allowed or approved stays so at a lower price
	}
	if value != u.remainingValue() {
		return u.purchaseChange(u.repricing(value, 0), OtherUpdate, "")
	}
	if err := u.checkPolicy(value); err != nil {
		return nil, err
	}
	if u.ledger.Held && u.onlyRepricesTickets() {
		u.holdTicketPrices()
	}
	u.emit(OtherUpdate, "")
	return u.finish(0, nil)
}

// onlyRepricesTickets reports whether the update has posted money, but neither brings a ticket nor ends one.
// Such a ticket was issued or ended elsewhere, which no approval can hold back.
func (u update) onlyRepricesTickets() bool {
	return len(u.unbilled) > 0 && len(u.tickets()) == len(u.old.tickets()) &&
		len(u.openTickets()) == len(u.old.openTickets())
}

// holdTicketPrices takes back what the update has posted, and makes the tickets' new prices the pending purchase.
func (u update) holdTicketPrices() {
	u.ledger.Pending = &purchase{Fares: u.worths(u.openTickets()), Reprices: true}
	u.ledger.Entries, u.unbilled = u.ledger.Entries[:u.unbilled[0]], nil
	u.ledger.recount()
}
