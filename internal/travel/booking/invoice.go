package booking

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/apivalue"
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
	Card     string    `json:"card,omitempty"` // masked; empty for the sample card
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

func (p *pnr) newInvoice(lines []Line) Invoice {
	return Invoice{
		ID:       p.derivedUUID("invoice"),
		Number:   "SBX-" + p.derivedDigits(10, "invoice"),
		PNR:      p.PNR,
		Trip:     p.Trip,
		Issued:   p.Now,
		Seller:   p.Traveler.TMC.Name,
		Buyer:    p.Traveler.Company.Name,
		Traveler: p.Traveler.name(),
		Currency: p.ledger.Currency,
		Lines:    lines,
		Card:     p.card().Card.Number,
	}
}

func travelTypeOf(kind string) string {
	if kind == other {
		kind = "misc"
	}
	return strings.ToUpper(kind)
}

func (p *pnr) invoiceLine(e entry) Line {
	line := Line{Name: p.title(), Number: e.Number, Type: travelTypeOf(p.kind()), Fare: e.net()}
	if p.kind() == Air {
		line.Name, line.Type = "Flight "+line.Name, "FLIGHT"
	}
	switch e.Account {
	case serviceAccount:
		line.Name, line.Type = "Service fee", "TRIP_FEE"
	case changeFeeAccount:
		line.Name = "Change fee"
	}
	return line
}

// issueInvoice puts entries on a new invoice, and emits its event. A cancellation that gives nothing back has no credit
// note, and what is paid on site has no invoice.
func (p *pnr) issueInvoice(entries []int) {
	invoice := p.newInvoice(nil)
	for _, i := range entries {
		e := &p.ledger.Entries[i]
		if onlyKept := e.net() == (Fare{}) && e.movement != (movement{}); !onlyKept && !p.ledger.isPaidOnSite(*e) {
			e.Invoice = invoice.Number
			invoice.Lines = append(invoice.Lines, p.invoiceLine(*e))
		}
	}
	if len(invoice.Lines) == 0 {
		return
	}
	p.InvoiceInfos = append(p.InvoiceInfos, encode(schema.Doc{
		"invoiceId":     invoice.ID,
		"invoiceNumber": invoice.Number,
		"productType":   invoice.productType(),
		"isRefunded":    invoice.sum().Total() < 0,
	}))
	invoiceType := map[string]string{"PNR": "FARE_INVOICE", "SERVICE_FEE": "SERVICE_FEE_INVOICE"}[invoice.productType()]
	p.Documents = append(p.Documents, encode(schema.Doc{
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
	}))
	p.next.Invoice = &invoice
	p.emit(InvoiceGenerated, "")
}

// chargeFee adds a service fee, unless it is nothing.
func (p *pnr) chargeFee(amount int64) {
	if amount == 0 {
		return
	}
	c := p.ledger.Currency
	id := p.derivedUUID("fee")
	number := p.derivedDigits(13, "fee")
	form := formOrSample(p.ledger.Form)
	fee, user, company := Fare{Base: amount}, apivalue.Ref{ID: p.Traveler.ID}, apivalue.Ref{ID: p.Traveler.Company.ID}
	p.post(entry{movement: movement{Price: fee}, Type: "TMC_FEE", Account: serviceAccount, Number: number})
	p.ServiceFees = append(p.ServiceFees,
		serviceFee{ChargeID: id, Number: number, Status: "ISSUED", Fare: c.FareAmount(fee), Form: form, Visible: true})
	p.steps = append(p.steps, Step{Operation: ServiceFee, Charge: encode(schema.Doc{
		"chargeId":          id,
		"entity":            schema.Doc{"entityType": "TRIP", "entityId": p.Trip},
		"serviceChargeType": "TMC_CHARGE",
		"serviceType":       "ITINERARY_BOOKING",
		"paymentStatus":     "SUCCESS",
		"transactionTime":   apivalue.Instant(p.Now),
		"fop":               form,
		"bookingDetails":    schema.Doc{"pnrId": p.PNR, "pnrVersion": p.version() + 1},
		"charge":            schema.Doc{"amount": c.Money(amount), "taxes": []any{}, "totalAmount": c.Money(amount)},
		"userOrgId":         schema.Doc{"userId": user, "organizationId": company},
		"legalEntityId":     apivalue.Ref{ID: p.Traveler.LegalEntity.ID},
	})})
}

// Statement returns an invoice for what a PNR costs by now. It is for one that has none of its own.
func Statement(stored Record, env Env) Invoice {
	p := parseWithLedger(stored, env)
	lines := []Line{p.invoiceLine(p.bookingEntry("BOOKED", movement{Price: p.ledger.fare()}))}
	if fees := p.ledger.balances[serviceAccount]; fees.net().Total() > 0 {
		lines = append(lines, p.invoiceLine(entry{movement: fees.movement, Account: serviceAccount, Number: p.PNR}))
	}
	return p.newInvoice(lines)
}

// Data returns the invoice in the shape of Spotnana's Invoice.
func (i Invoice) Data() schema.Doc {
	const address = "1 Sample Street"
	data := schema.Doc{
		"documentType":  "INVOICE",
		"issuedDate":    apivalue.Date(i.Issued),
		"seller":        schema.Doc{"name": i.Seller, "address": address},
		"buyer":         schema.Doc{"name": i.Buyer, "address": address},
		"productId":     i.PNR,
		"productType":   i.productType(),
		"invoiceAmount": i.Currency.FareAmount(i.sum()),
		"footerText":    sampleNotice,
		"referenceIds":  []schema.Doc{{"label": "TRIP_ID", "value": i.Trip}, {"label": "PNR_ID", "value": i.PNR}},
		"payments": []schema.Doc{{
			"amount":                      i.Currency.Money(i.sum().Total()),
			"paymentMode":                 "CREDIT_CARD",
			"paymentInstrumentIdentifier": cmp.Or(i.Card, "A sample card"),
			"transactionTime":             apivalue.Instant(i.Issued),
		}},
	}
	var lines []schema.Doc
	for _, line := range i.Lines {
		lineType := "PURCHASE"
		if line.Fare.Total() < 0 {
			lineType = "REFUND"
		}
		lines = append(lines, schema.Doc{
			"name":         line.Name,
			"identifier":   line.Number,
			"purchaseType": line.Type,
			"type":         lineType,
			"amount":       i.Currency.FareAmount(line.Fare),
			"travelerName": i.Traveler,
		})
	}
	data["items"] = lines
	return schema.Doc{"invoiceId": i.ID, "invoiceNumber": i.Number, "data": data}
}
