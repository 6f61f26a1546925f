package api

import (
	"net/http"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func invoiceResources() []Resource {
	wanted := schema.Object(schema.Fields{
		"invoiceIds":     schema.List(schema.UUID()),
		"invoiceNumbers": schema.List(schema.Text()).Deprecated(contract.Sunset),
		"tmcId":          schema.Text().Deprecated(contract.Sunset),
	})
	return []Resource{
		{
			On:      "POST /v2/trips/{tripId}/pnrs/{pnrId}/download-invoice",
			Summary: "Get a PNR's invoices as one PDF, in base64",
			Access:  Traveller,
			Target:  PNRInPath,
			Handle:  downloadInvoice,
		},
		{
			On:           "POST /v2/invoicing/invoice-data",
			Summary:      "Get invoices as data",
			Access:       Traveller,
			Body:         wanted,
			OptionalBody: true,
			Handle:       WithBody(invoiceData),
		},
	}
}

// invoiceFile is the URL in a PNR's documents. Like a signed link, it needs no token.
func invoiceFile() pipeline.Route {
	return pipeline.Route{
		On:       "GET " + booking.InvoicePath + "{file}",
		Summary:  "Get an invoice's PDF, at the URL in a PNR's documents",
		Fidelity: pipeline.Described,
		Handle:   sendInvoice,
	}
}

func sendInvoice(c *pipeline.Call) error {
	var stored store.Invoice
	err := c.DB.Do(func(tx *store.Tx) error {
		stored, _ = tx.Invoices().Get(strings.TrimSuffix(c.Var("file"), ".pdf"))
		if _, ok := tx.PNRs().Get(stored.PNR); !ok {
			return noInvoice(c.Var("file"))
		}
		return nil
	})
	if err != nil {
		return err
	}
	file, err := booking.PDF(travel.InvoiceOf(stored))
	if err != nil {
		return err
	}
	c.Header().Set("Content-Disposition", `inline; filename="`+stored.Number+`.pdf"`)
	return c.Bytes(http.StatusOK, "application/pdf", file)
}

func noInvoice(name string) error {
	return refusal.NotFound.Hint("There is no invoice %q. A PNR lists its own under invoiceInfos and documents. "+
		"They go with its trip, and with a reset.", name)
}

func downloadInvoice(r *Request) (any, error) {
	invoices := sliceutil.Map(r.Tx.Invoices().Find("pnr", r.PNR.ID), travel.InvoiceOf)
	if len(invoices) == 0 {
		invoices = append(invoices, booking.Statement(travel.RecordOf(r.PNR), travel.EnvOf(r.Tx, r.PNR, r.Now())))
	}
	file, err := booking.PDF(invoices...)
	return schema.Doc{"data": file}, err // bytes go out as base64
}

// maxInvoices bounds each list of one request for invoices as data.
const maxInvoices = 1000

type invoiceDataRequest struct {
	IDs     []string `json:"invoiceIds"`
	Numbers []string `json:"invoiceNumbers"`
	TMC     *string  `json:"tmcId"`
}

func invoiceData(r *Request, in invoiceDataRequest) (any, error) {
	for field, names := range map[string][]string{"invoiceIds": in.IDs, "invoiceNumbers": in.Numbers} {
		if len(names) > maxInvoices {
			return nil, refusal.InvalidField(field,
				"has %d items, but can have at most %d. Ask for them in several requests.", len(names), maxInvoices)
		}
	}
	if in.TMC != nil && !strings.EqualFold(*in.TMC, r.Caller.TMC) {
		return nil, refusal.WrongTenant.Hint("tmcId is %q, but this caller's TMC is %s. Send that, or leave it out.",
			*in.TMC, r.Caller.TMC).On("tmcId")
	}
	invoices := []schema.Doc{}
	add := func(name string, stored store.Invoice) error {
		pnr, ok := r.Tx.PNRs().Get(stored.PNR)
		if !ok {
			return noInvoice(name)
		}
		invoices = append(invoices, travel.InvoiceOf(stored).Data())
		return r.Allow(Traveller, r.pnrScope(pnr))
	}
	for _, id := range in.IDs {
		stored, _ := r.Tx.Invoices().Get(id)
		if err := add(id, stored); err != nil {
			return nil, err
		}
	}
	for _, number := range in.Numbers {
		stored, _ := sliceutil.First(r.Tx.Invoices().Find("number", number))
		if err := add(number, stored); err != nil {
			return nil, err
		}
	}
	if len(invoices) == 0 {
		r.Warn(refusal.InvalidRequest.Hint("The request names no invoice, so none is given. Send invoiceIds."))
	}
	return schema.Doc{"invoices": invoices}, nil
}
