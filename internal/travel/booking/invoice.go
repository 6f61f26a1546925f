package booking

import (
	"encoding/json"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
)

// InvoicePath is where the Spotnana server has an invoice's PDF, under its id. A stored PNR
// has the path alone, since callers know the server by different names.
const InvoicePath = "/sandbox/invoices/"

// An Invoice is also a credit note, if its total is negative. It never changes.
type Invoice struct {
	ID       string    `json:"id"`
	Number   string    `json:"number"`
	PNR      string    `json:"pnr"`
	Trip     string    `json:"trip"`
	Issued   time.Time `json:"issued"`
	Seller   string    `json:"seller"`
	Buyer    string    `json:"buyer"`
	Traveler string    `json:"traveler"`
	Currency Currency  `json:"currency"`
	Lines    []Line    `json:"lines"`
}

// A Line is one charge, or one refund if its fare is negative.
type Line struct {
	Name   string `json:"name"`
	Number string `json:"number"` // of the ticket or confirmation
	Type   string `json:"type"`   // Spotnana's purchaseType
	Fare   Fare   `json:"fare"`
}

func (i Invoice) sum() (sum Fare) {
	for _, line := range i.Lines {
		sum = sum.Plus(line.Fare)
	}
	return sum
}

func (i Invoice) productType() string {
	if slices.ContainsFunc(i.Lines, func(line Line) bool { return line.Type != "TRIP_FEE" }) {
		return "PNR"
	}
	return "SERVICE_FEE"
}

func (p *pnr) invoice(lines []Line) Invoice {
	return Invoice{
		ID:       p.uuid("invoice"),
		Number:   "SBX-" + p.digits(10, "invoice"),
		PNR:      p.PNR,
		Trip:     p.Trip,
		Issued:   p.Now,
		Seller:   p.Traveler.TMC.Name,
		Buyer:    p.Traveler.Company.Name,
		Traveler: p.Traveler.name(),
		Currency: p.currency,
		Lines:    lines,
	}
}

// bill puts what was posted since the last invoice on a new one, which goes with the coming step.
func (p *pnr) bill() {
	invoice := p.invoice(p.unbilled)
	transactions := p.Docs("transactions")
	for _, transaction := range transactions[len(transactions)-len(p.unbilled):] {
		transaction.Docs("itemGroups")[0].Set("invoiceData.invoiceNumber", invoice.Number)
	}
	p.next.Invoice, p.unbilled = &invoice, nil

	add(p.Doc, "invoiceInfos", schema.Doc{
		"invoiceId":     invoice.ID,
		"invoiceNumber": invoice.Number,
		"productType":   invoice.productType(),
		"isRefunded":    invoice.sum().Total() < 0,
	})
	types := map[string]string{"PNR": "FARE_INVOICE", "SERVICE_FEE": "SERVICE_FEE_INVOICE"}
	invoiceType := types[invoice.productType()]
	add(p.Doc, "documents", schema.Doc{
		"documentId": invoice.ID,
		"url":        InvoicePath + invoice.ID + ".pdf",
		"documentMetadata": schema.Doc{
			"documentType": "INVOICE",
			"entityType":   "PNR",
			"entityId":     p.PNR,
			"name":         invoice.Number + ".pdf",
			"entityMetadata": schema.Doc{
				"travelType":      travelTypeOf(p.kind()),
				"invoiceMetadata": schema.Doc{"invoiceNumber": invoice.Number, "invoiceType": invoiceType},
			},
		},
	})
}

// Locate gives a PNR's invoices their whole URLs, under that of the Spotnana server.
func Locate(doc schema.Doc, serverURL string) {
	for _, document := range doc.Docs("documents") {
		if url := document.Text("url"); strings.HasPrefix(url, InvoicePath) {
			document.Set("url", serverURL+url)
		}
	}
}

// Statement returns an invoice for what a PNR costs by now. It is for one that has none of its own.
func Statement(doc json.RawMessage, setting Setting) Invoice {
	p := open(doc, setting)
	lines := []Line{p.stayLine(p.fare())}
	if fees := p.fees(); fees > 0 {
		lines = append(lines, feeLine(p.PNR, fees))
	}
	return p.invoice(lines)
}

// Data returns the invoice in the shape of Spotnana's Invoice.
func (i Invoice) Data() schema.Doc {
	const address = "1 Sample Street"
	data := schema.Doc{
		"documentType":  "INVOICE",
		"issuedDate":    date(i.Issued),
		"seller":        schema.Doc{"name": i.Seller, "address": address},
		"buyer":         schema.Doc{"name": i.Buyer, "address": address},
		"productId":     i.PNR,
		"productType":   i.productType(),
		"invoiceAmount": i.Currency.fare(i.sum()),
		"footerText":    sampleNotice,
		"referenceIds":  []schema.Doc{{"label": "TRIP_ID", "value": i.Trip}, {"label": "PNR_ID", "value": i.PNR}},
		"payments": []schema.Doc{{
			"amount":                      i.Currency.money(i.sum().Total()),
			"paymentMode":                 "CREDIT_CARD",
			"paymentInstrumentIdentifier": "A sample card",
			"transactionTime":             instant(i.Issued),
		}},
	}
	for _, line := range i.Lines {
		add(data, "items", schema.Doc{
			"name":         line.Name,
			"identifier":   line.Number,
			"purchaseType": line.Type,
			"type":         map[bool]string{true: "REFUND", false: "PURCHASE"}[line.Fare.Total() < 0],
			"amount":       i.Currency.fare(line.Fare),
			"travelerName": i.Traveler,
		})
	}
	return schema.Doc{"invoiceId": i.ID, "invoiceNumber": i.Number, "data": data}
}
