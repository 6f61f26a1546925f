package booking

import (
	"cmp"
	"encoding/json"
	"strings"
)

// An Outline is a PNR in short, for lists and pages.
type Outline struct {
	Kind     string      `json:"kind"`
	Title    string      `json:"title"`
	Start    string      `json:"start"`
	End      string      `json:"end"`
	Status   string      `json:"status"`
	Version  int         `json:"version"`
	Currency Currency    `json:"currency"`
	Base     json.Number `json:"base"`
	Tax      json.Number `json:"tax"`
	Fees     json.Number `json:"fees"`
	Total    json.Number `json:"total"`
	Returns
	Tickets  []TicketOutline  `json:"tickets"`
	Invoices []InvoiceOutline `json:"invoices"`
	Actions  []string         `json:"actions"` // that its state allows
}

// A TicketOutline is a ticket in short.
type TicketOutline struct {
	Number string      `json:"number"`
	Status string      `json:"status"`
	Amount json.Number `json:"amount"`
	Returns
}

// Returns say what has become of the money for what is cancelled or exchanged. Each is left out if it is nothing.
type Returns struct {
	Refunded json.Number `json:"refunded,omitempty"` // came back
	Penalty  json.Number `json:"penalty,omitempty"`  // was kept
	Credit   json.Number `json:"credit,omitempty"`   // can pay for another flight
}

// An InvoiceOutline says where an invoice is.
type InvoiceOutline struct {
	Number     string      `json:"number"`
	Type       string      `json:"type"`
	URL        string      `json:"url"`
	Amount     json.Number `json:"amount,omitempty"` // negative for a credit note
	CreditNote bool        `json:"creditNote,omitempty"`
}

// OutlineOf sums up a PNR, with its invoices under the Spotnana server's URL.
func OutlineOf(stored Record, env Env, serverURL string) Outline {
	p := parseWithLedger(stored, env)
	c, fare, fees := p.ledger.Currency, p.ledger.fare(), p.ledger.fees()
	o := Outline{
		Kind:     p.kind(),
		Title:    p.title(),
		Start:    p.stay().start.Text,
		End:      p.stay().end.Text,
		Status:   cmp.Or(p.Status, confirmed),
		Version:  p.version(),
		Currency: c,
		Base:     c.Number(fare.Base),
		Tax:      c.Number(fare.Tax),
		Fees:     c.Number(fees),
		Total:    c.Number(fare.Total() + fees),
		Tickets:  []TicketOutline{},
		Invoices: p.invoiceOutlines(serverURL),
		Actions:  p.allowedActions(),
	}
	for _, leg := range p.legs() {
		for _, flight := range leg.Flights {
			o.Start, o.End = cmp.Or(o.Start, flight.Departure.Text), flight.Arrival.Text
		}
	}
	all, _ := p.ledger.bookingTotal()
	for _, t := range p.tickets() {
		b := p.ledger.balances[t.account]
		if t.Status == ticketExchanged { // its worth went into the new ticket, so none came back
			all.Refund, b.Refund = all.Refund.Minus(b.Refund), Fare{}
		}
		o.Tickets = append(o.Tickets, TicketOutline{
			Number: t.Number, Status: cmp.Or(t.Status, ticketIssued), Amount: c.Number(b.Price.Total()),
			Returns: p.returns(b.movement),
		})
	}
	o.Returns = p.returns(all)
	return o
}

func (p *pnr) returns(m movement) Returns {
	number := func(units int64) json.Number {
		if units == 0 {
			return ""
		}
		return p.ledger.Currency.Number(units)
	}
	return Returns{
		Refunded: number(p.refunded(m)), Penalty: number(m.Penalty.Total()), Credit: number(m.Credit.Total()),
	}
}

// invoiceOutlines takes the amounts from the transactions, which also has those of an earlier release's invoices.
func (p *pnr) invoiceOutlines(serverURL string) []InvoiceOutline {
	c, billed, outlines := p.ledger.Currency, map[string]int64{}, []InvoiceOutline{}
	for _, item := range p.Transactions {
		var t transaction
		decode(item, &t)
		for _, group := range t.Groups {
			billed[group.Invoice.Number] += c.readFare(group.Difference).Total()
		}
	}
	for _, item := range p.Documents {
		d := documentOf(item)
		if invoice := d.Metadata.Entity.Invoice; invoice != nil {
			outline := InvoiceOutline{Number: invoice.Number, Type: invoice.Type, URL: absoluteURL(d.URL, serverURL)}
			if amount, known := billed[invoice.Number]; known {
				outline.Amount, outline.CreditNote = c.Number(amount), amount < 0
			}
			outlines = append(outlines, outline)
		}
	}
	return outlines
}

func (p *pnr) title() (title string) {
	kind := p.kind()
	switch legs := p.legs(); {
	case len(legs) > 0 && len(legs[0].Flights) > 0:
		out := legs[0].Flights
		title = out[0].Origin + " → " + out[len(out)-1].Destination
	case kind == Hotel:
		title = p.Hotel.Info.Name
	case kind == Car && p.stay().place.City != "":
		title = "Car at " + p.stay().place.City
	case kind == "misc":
		title = p.Misc.Description
	}
	return cmp.Or(title, strings.ToUpper(kind[:1])+kind[1:]+" booking")
}
