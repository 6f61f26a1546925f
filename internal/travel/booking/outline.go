package booking

import (
	"cmp"
	"encoding/json"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// An Outline is a PNR in short, for lists and pages.
type Outline struct {
	Kind     string           `json:"kind"`
	Title    string           `json:"title"`
	Start    string           `json:"start"`
	End      string           `json:"end"`
	Status   string           `json:"status"`
	Version  int              `json:"version"`
	Currency Currency         `json:"currency"`
	Base     json.Number      `json:"base"`
	Tax      json.Number      `json:"tax"`
	Fees     json.Number      `json:"fees"`
	Total    json.Number      `json:"total"`
	Tickets  []TicketOutline  `json:"tickets"`
	Invoices []InvoiceOutline `json:"invoices"`
	Actions  []string         `json:"actions"` // that its state allows
}

// A TicketOutline is a ticket in short.
type TicketOutline struct {
	Number string      `json:"number"`
	Status string      `json:"status"`
	Amount json.Number `json:"amount"`
}

// An InvoiceOutline says where an invoice is.
type InvoiceOutline struct {
	Number string `json:"number"`
	Type   string `json:"type"`
	URL    string `json:"url"`
}

// OutlineOf sums up a PNR.
func OutlineOf(doc schema.Doc, setting Setting) Outline {
	p := &pnr{Doc: doc, Setting: setting, currency: currencyOf(doc)}
	fare, fees := p.fare(), p.fees()
	o := Outline{
		Kind:     p.kind(),
		Title:    titleOf(doc),
		Status:   cmp.Or(p.status(), confirmed),
		Version:  Version(doc),
		Currency: p.currency,
		Base:     p.currency.Number(fare.Base),
		Tax:      p.currency.Number(fare.Tax),
		Fees:     p.currency.Number(fees),
		Total:    p.currency.Number(fare.Total() + fees),
		Tickets:  []TicketOutline{},
		Invoices: []InvoiceOutline{},
		Actions:  p.allowed(),
	}
	o.Start, o.End = timesOf(doc)
	for _, ticket := range ticketsOf(doc) {
		o.Tickets = append(o.Tickets, TicketOutline{
			Number: ticket.Text("ticketNumber"),
			Status: cmp.Or(ticket.Text("status"), "ISSUED"),
			Amount: p.currency.Number(p.currency.readFare(ticket.Doc("amount")).Total()),
		})
	}
	for _, document := range doc.Docs("documents") {
		if invoice := document.Doc("documentMetadata.entityMetadata.invoiceMetadata"); invoice != nil {
			o.Invoices = append(o.Invoices, InvoiceOutline{
				Number: invoice.Text("invoiceNumber"),
				Type:   invoice.Text("invoiceType"),
				URL:    document.Text("url"),
			})
		}
	}
	return o
}

func timesOf(doc schema.Doc) (start, end string) {
	if flights := flightsOf(doc.Docs("airPnr.legs")); len(flights) > 0 {
		return flights[0].Text("departureDateTime.iso8601"), flights[len(flights)-1].Text("arrivalDateTime.iso8601")
	}
	from, to := stayTimes(KindOf(doc))
	return doc.Text(from + ".iso8601"), doc.Text(to + ".iso8601")
}

func titleOf(doc schema.Doc) string {
	kind := KindOf(doc)
	var title string
	switch legs := doc.Docs("airPnr.legs"); kind {
	case Air:
		if out := flightsOf(legs[:min(1, len(legs))]); len(out) > 0 {
			title = out[0].Text("origin") + " → " + out[len(out)-1].Text("destination")
		}
	case Hotel:
		title = doc.Text("hotelPnr.hotelInfo.name")
	case Car:
		if place := doc.Text("carPnr.carInfo.pickupLocation.address.locality"); place != "" {
			title = "Car at " + place
		}
	case "misc":
		title = doc.Text("miscPnr.description")
	}
	return cmp.Or(title, strings.ToUpper(kind[:1])+kind[1:]+" booking")
}
