package booking

import (
	"encoding/json"
	"slices"

	"spotnana-sandbox/internal/apivalue"
)

// This file writes every amount that a PNR's document shows, from its ledger. Once a booking is charged, its totalFare
// is its totalFareAmount plus its serviceFees, and is also what its transactions and its paymentInfo come to.

type transaction struct {
	Version  int           `json:"pnrVersion"`
	Groups   []itemGroup   `json:"itemGroups"`
	Payments []paymentData `json:"ctc,omitzero"`
}

type itemGroup struct {
	Type       string           `json:"transactionType"`
	UserID     apivalue.Ref     `json:"userId"`
	Number     string           `json:"confirmationNumber"`
	At         apivalue.ISO8601 `json:"transactionDateTime"`
	Difference FareAmount       `json:"totalAmountDiff"` // deprecated for Details
	Details    []fareDetail     `json:"transactionFareDetails"`
	Invoice    struct {
		Number string `json:"invoiceNumber"`
	} `json:"invoiceData,omitzero"`
}

type fareDetail struct {
	Code          string      `json:"chargeCode"`
	Name          string      `json:"chargeName"`
	Amount        Money       `json:"amount"`
	Informational bool        `json:"isInformational"`
	Taxes         []taxDetail `json:"taxDefinitions,omitzero"`
}

type taxDetail struct {
	Name   string `json:"taxShortName"`
	Amount Money  `json:"amount"`
}

type paymentData struct {
	Amount    Money           `json:"amount"`
	Refunded  bool            `json:"isRefunded"`
	Guarantee bool            `json:"isGuarantee,omitzero"`
	Form      json.RawMessage `json:"fop"`
}

// formOrSample returns a form of payment, or for none the sample card.
func formOrSample(form json.RawMessage) json.RawMessage {
	if len(form) == 0 {
		return json.RawMessage(`{"additionalInfo":"A sample card","paymentMethod":"CREDIT_CARD","type":"CARD"}`)
	}
	return form
}

type formOfPayment struct {
	Type   string `json:"type"`
	Method string `json:"paymentMethod"`
	Info   string `json:"additionalInfo,omitzero"`
	Card   struct {
		ID      string `json:"id,omitzero"`
		Company string `json:"company,omitzero"`
		Label   string `json:"label,omitzero"`
		Number  string `json:"number"`
	} `json:"card"`
}

// payWith makes a card the one for the next charges, unless it is the zero value.
func (p *pnr) payWith(card Payment) {
	if card == (Payment{}) {
		return
	}
	form := formOfPayment{Type: "CARD", Method: "CREDIT_CARD", Info: card.Label}
	form.Card.ID, form.Card.Company, form.Card.Label = card.SourceID, card.Company, card.Label
	form.Card.Number = "XXXXXXXXXXXX" + card.Last4
	p.ledger.Form = encode(form)
}

// isPaidOnSite reports whether an entry is settled at the hotel or the counter,
// so that nothing is refunded or billed here.
func (l *ledger) isPaidOnSite(e entry) bool { return l.PaidOnSite && e.Account != serviceAccount }

func (p *pnr) writeAmounts() {
	l, c := &p.ledger, p.ledger.Currency
	if len(l.Entries) == 0 && l.Pending == nil && !p.TotalFareAmount.stated() && p.TotalFare.Amount == "" {
		return // it has no price
	}
	fare := l.fare()
	p.TotalFareAmount, p.TotalFare = c.FareAmount(fare), c.Money(fare.Total()+l.fees())
	p.writePayments()
	for _, t := range p.tickets() {
		p.writeTicketAmounts(t)
	}
	if p.kind() != Air {
		p.writeRate()
	}
}

func (p *pnr) writePayments() {
	l, c := &p.ledger, p.ledger.Currency
	if len(l.Entries) == 0 {
		return
	}
	p.Transactions = slices.Clone(p.Transactions[:min(l.Carried, len(p.Transactions))])
	net, refunds := int64(0), l.CarriedRefunds
	for _, e := range l.Entries {
		amount := e.net().Total()
		net += amount
		if e.Opening && l.Carried > 0 {
			continue
		}
		p.Transactions = append(p.Transactions, encode(l.transaction(e)))
		if amount < 0 && !l.isPaidOnSite(e) {
			refunds -= amount
		}
	}
	p.PaymentInfo = []paymentInfo{
		{Form: formOrSample(l.Form), Charged: c.Money(net + refunds), Refunded: c.Money(refunds), Net: c.Money(net)},
	}
}

func (l *ledger) transaction(e entry) transaction {
	c, net := l.Currency, e.net()
	group := itemGroup{
		Type:       e.Type,
		UserID:     apivalue.Ref{ID: e.User},
		Number:     e.Number,
		At:         apivalue.LocalTime(e.At),
		Difference: c.FareAmount(net),
		Details:    l.fareDetails(e),
	}
	group.Invoice.Number = e.Invoice
	t, amount := transaction{Version: e.Version, Groups: []itemGroup{group}}, net.Total()
	if amount >= 0 || !l.isPaidOnSite(e) {
		t.Payments = []paymentData{{
			Amount: c.Money(max(amount, -amount)), Refunded: amount < 0, Guarantee: l.isPaidOnSite(e),
			Form: formOrSample(e.Form),
		}}
	}
	return t
}

// fareDetails lists an entry's charges. With their taxes, those that are not informational come to the total.
func (l *ledger) fareDetails(e entry) []fareDetail {
	c := l.Currency
	charge := func(code, name string, f Fare) fareDetail {
		taxes := []taxDetail{{"Taxes", c.Money(f.Tax)}}
		return fareDetail{Code: code, Name: name, Amount: c.Money(f.Base), Taxes: taxes}
	}
	details := []fareDetail{charge("BASE", "Base fare", e.net().Minus(e.Penalty))}
	switch {
	case e.Account == serviceAccount:
		details[0] = charge("MISCELLANEOUS_CHARGE", "Service fee", e.net())
	case e.Account == changeFeeAccount:
		details[0] = charge("CHANGE_FEE_CHARGE", "Change fee", e.net())
	case e.Penalty != Fare{}:
		details = append(details, charge("CANCEL_FEE_CHARGE", "Cancellation fee", e.Penalty))
	}
	total := fareDetail{Code: "TOTAL_CHARGE", Name: "Total", Amount: c.Money(e.net().Total()), Informational: true}
	return append(details, total)
}

func (l *ledger) refundInfo(b balance) refundInfo {
	c := l.Currency
	return refundInfo{
		Refund: c.FareAmount(b.Refund), Penalty: c.FareAmount(b.Penalty), Date: apivalue.Date(b.lastMoved),
	}
}

// writeTicketAmounts leaves a ticket that came from elsewhere as it is, until its money moves.
func (p *pnr) writeTicketAmounts(t ticket) {
	b, c := p.ledger.balances[t.account], p.ledger.Currency
	if !b.lastMoved.IsZero() || !t.Amount.stated() {
		t.Amount = c.FareAmount(b.Price)
	}
	if b.lastMoved.IsZero() {
		return
	}
	if b.repriced && len(t.Payments) == 1 {
		t.Payments[0].Amount = t.Amount
	}
	if t.Status != ticketVoided && (t.ended() || b.worth() != b.Price) {
		t.RefundInfo = p.ledger.refundInfo(b)
	}
	if b.Credit != (Fare{}) {
		t.Credit.Amount = c.Money(b.Credit.Total())
	}
}

func (p *pnr) writeRate() {
	s, c := p.stay(), p.ledger.Currency
	b, charged := p.ledger.balances[bookingAccount]
	if !charged && p.ledger.Pending != nil {
		b.Price, b.repriced = p.ledger.fare(), true
	}
	if b.repriced && (s.rate.FareAmount != c.FareAmount(b.Price) || p.datesChanged) {
		s.rate.FareAmount = c.FareAmount(b.Price)
		if p.kind() == Hotel {
			rooms := int64(max(1, min(p.Hotel.Rooms, maxTickets)))
			roomNights := rooms * nights(s.start.WallClock(), s.end.WallClock())
			p.Hotel.Room.RateInfo.Nightly = c.Money(scaled(b.Price.Base, 1, roomNights))
		}
	}
	if IsCancelled(p.Status) && !b.lastMoved.IsZero() && b.worth() == (Fare{}) && s.rate.stated() {
		if p.ledger.PaidOnSite {
			b.Refund = Fare{}
		}
		s.rate.RefundInfo = p.ledger.refundInfo(b)
	}
}

// card returns what pays for the next charge. It is empty for the sample card.
func (p *pnr) card() (form formOfPayment) {
	decode(p.ledger.Form, &form)
	return form
}
