package booking

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"pgregory.net/rapid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

func setting() Setting {
	const id = "11111111-1111-4111-8111-111111111111"
	party := Party{ID: id, Name: "Müller (Zürich) \\ 株式会社"}
	return Setting{
		PNR: "1234567890", Trip: "2345678901", Now: time.Date(2027, 1, 5, 9, 30, 0, 0, time.UTC),
		Traveler: Traveler{
			ID:          id,
			Email:       "a@b.example",
			Given:       "Ada",
			Family:      "Byron",
			Company:     party,
			LegalEntity: party,
			TMC:         party,
		},
	}
}

func last(steps []Step) json.RawMessage { return steps[len(steps)-1].PNR }

func operations(steps []Step) string {
	var names []string
	for _, step := range steps {
		names = append(names, step.Operation)
	}
	return strings.Join(names, " ")
}

func TestEachActionGivesItsEvents(t *testing.T) {
	t.Parallel()
	no := false
	for _, c := range []struct {
		kind, action string
		book, act    Options
		want, status string
	}{
		{kind: Air, want: "BOOKING_CREATED BOOKING_TICKETED INVOICE_GENERATED", status: confirmed},
		{kind: Air, book: Options{Ticketed: &no}, want: "BOOKING_CREATED", status: pending},
		{
			kind:   Car,
			book:   Options{ServiceFee: "5"},
			want:   "BOOKING_CREATED INVOICE_GENERATED SERVICE_FEE INVOICE_GENERATED",
			status: confirmed,
		},
		{kind: Air, book: Options{Ticketed: &no}, action: "decline", want: "PAYMENT_DECLINED", status: declined},
		{
			kind:   Air,
			book:   Options{Ticketed: &no},
			action: "ticket",
			want:   "BOOKING_TICKETED INVOICE_GENERATED",
			status: confirmed,
		},
		{kind: Air, action: "void", want: "TICKET_VOIDED INVOICE_GENERATED", status: voided},
		{kind: Air, action: "refund", want: "TICKET_REFUNDED INVOICE_GENERATED", status: refunded},
		{kind: Air, action: "exchange", want: "TICKET_REFUNDED BOOKING_TICKETED", status: confirmed},
		{
			kind:   Air,
			action: "reschedule",
			want:   "FLIGHT_SCHEDULE_CHANGE_PENDING FLIGHT_SCHEDULE_CHANGE_CLOSED",
			status: confirmed,
		},
		{kind: Air, action: "modify", want: "FLIGHT_CHANGED", status: confirmed},
		{kind: Air, action: "cancel", want: "FLIGHT_CANCELLED", status: cancelled},
		{kind: Hotel, action: "modify", want: "BOOKING_UPDATED", status: confirmed},
		{kind: Hotel, action: "cancel", want: "BOOKING_CANCELED_BY_TRAVELER", status: cancelled},
		{
			kind:   Car,
			action: "cancel",
			act:    Options{By: "vendor"},
			want:   "BOOKING_CANCELED_BY_VENDOR",
			status: cancelled,
		},
	} {
		steps, err := Book(c.kind, setting(), c.book)
		if err == nil && c.action != "" {
			steps, err = Apply(last(steps), c.action, setting(), c.act)
		}
		if err != nil {
			t.Fatalf("%s %s: %v", c.kind, c.action, err)
		}
		got, status := operations(steps), schema.Parse(last(steps)).Text("bookingStatus")
		if got != c.want || status != c.status {
			t.Errorf("%s %s: got %s and %s, want %s and %s", c.kind, c.action, got, status, c.want, c.status)
		}
	}
}

// byHand are PNRs as people write them into scenarios. The first three fit PnrData.
func byHand() []string {
	const flight = `{"origin": "LHR", "destination": "CDG", "departureDateTime": {"iso8601": "2027-03-01T08:00:00"},
		"arrivalDateTime": {"iso8601": "2027-03-01T10:20"}, "marketing": {"airlineCode": "BA", "num": "1"},
		"operating": {"airlineCode": "BA", "num": "1"}}`
	return []string{
		`{"totalFare": {"amount": 100.01, "currencyCode": "GBP"}, "airPnr": {"legs": [{"flights": [` + flight + `]}],
			"travelerInfos": [{"travelerIdx": 0, "booking": {}}, {"travelerIdx": 1, "booking": {}}]}}`,
		`{"totalFare": {"amount": 9001, "currencyCode": "JPY"},
			"airPnr": {"legs": [{"flights": [` + flight + `]}, {"flights": [` + flight + `]}],
			"travelerInfos": [{"travelerIdx": 0, "booking": {},
				"tickets": [{"ticketNumber": "1"}, {"ticketNumber": "2"}]}]}}`,
		`{}`,
		`{"airPnr": {}}`,
		`{"airPnr": {"legs": [{}, {"flights": [{}]}], "travelerInfos": [7, {"tickets": [{}]}]},
			"transactions": 5, "version": "x"}`,
		`{"hotelPnr": {"room": 1}, "totalFare": "free"}`,
		`{"carPnr": []}`,
		`{"railPnr": {}}`,
	}
}

// live draws a booking and its later life, and shows each step to visit. fits is whether it began as PnrData.
func live(t *rapid.T, visit func(step Step, fits bool)) {
	s, fits := setting(), true
	amount := func(label string) json.Number {
		return rapid.SampledFrom([]json.Number{"", "", "0", "7", "19.99", "1234.5"}).Draw(t, label)
	}
	var doc json.RawMessage
	take := func(steps []Step, err error) {
		if err != nil && refusal.From(err).Reason == refusal.InternalError {
			t.Fatal(err)
		}
		for _, step := range steps {
			if step.PNR != nil && doc != nil && Version(schema.Parse(step.PNR)) != Version(schema.Parse(doc))+1 {
				t.Fatalf("%s does not raise the version by one", step.Operation)
			}
			if visit(step, fits); step.PNR != nil {
				doc = step.PNR
			}
		}
	}
	if i := rapid.IntRange(-8, len(byHand())-1).Draw(t, "by hand"); i >= 0 {
		doc, fits = json.RawMessage(byHand()[i]), i < 3
	} else {
		kind := rapid.SampledFrom([]string{Air, Air, Hotel, Car}).Draw(t, "kind")
		ticketed := kind != Air || rapid.Bool().Draw(t, "ticketed")
		currency := rapid.SampledFrom([]string{"", "eur", "KWD"}).Draw(t, "currency")
		order := Options{Amount: amount("amount"), ServiceFee: amount("fee"), Currency: currency, Ticketed: &ticketed}
		take(Book(kind, s, order))
	}
	for range 6 {
		s.Now = s.Now.Add(13 * time.Hour)
		switch name := rapid.SampledFrom(append(Actions(), "by API")).Draw(t, "action"); name {
		case "by API":
			request := schema.Doc{}
			terms := []string{"", "NO_REFUND", "PARTIAL_REFUND", "FULL_CREDIT"}
			request.Set("cancellationType", rapid.SampledFrom(terms).Draw(t, "terms"))
			part := rapid.SampledFrom([]string{"PNR", "JOURNEY", "TICKET"}).Draw(t, "part")
			object := schema.Doc{"cancelObjectType": part, "cancelObjectId": "1"}
			add(request, "cancellationDetails", schema.Doc{"cancelObjectDetail": object})
			take(Cancel(doc, s, request, func(*refusal.Refusal) {}))
		case "exchange", "modify":
			take(Apply(doc, name, s, Options{Amount: amount("amount")}))
		default:
			take(Apply(doc, name, s, Options{ServiceFee: amount("fee")}))
		}
	}
}

func TestSumsAddUp(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		billed := map[string]int64{}
		live(t, func(step Step, _ bool) {
			if step.PNR == nil {
				return
			}
			p := open(step.PNR, setting())
			total, fare := p.currency.read(p.Doc.Doc("totalFare")), p.fare()
			if total != fare.Total()+p.fees() || fare.Base < 0 || fare.Tax < 0 {
				t.Fatalf("after %s the total is %d, but the fare %v and the fees %d",
					step.Operation, total, fare, p.fees())
			}
			if p.kind() == Air && len(ticketsOf(p.Doc)) == 0 {
				total = p.fees() // a flight is charged with its ticket
			}
			for _, payments := range p.Docs("paymentInfo") {
				if net := p.currency.read(payments.Doc("netCharge")); net != total {
					t.Fatalf("after %s the payments come to %d, not %d", step.Operation, net, total)
				}
			}
			if step.Invoice == nil {
				return
			}
			billed[step.Invoice.Number] = 0
			for _, transaction := range p.Docs("transactions") {
				group := transaction.Docs("itemGroups")[0]
				if group.Text("invoiceData.invoiceNumber") == step.Invoice.Number {
					billed[step.Invoice.Number] += p.currency.readFare(group.Doc("totalAmountDiff")).Total()
				}
			}
			got, want := step.Invoice.sum().Total(), billed[step.Invoice.Number]
			if got != want || len(billed) != len(p.Docs("invoiceInfos")) {
				t.Fatalf("after %s the invoice is for %d, but its transactions for %d", step.Operation, got, want)
			}
		})
	})
}

// published compiles one of the schemas in Spotnana's files.
func published(t *testing.T, file, name string) *jsonschema.Schema {
	text, err := os.ReadFile(filepath.Join(os.Getenv("SPOTNANA_OPENAPI_DIR"), file))
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("this test needs Spotnana's OpenAPI files, in the folder SPOTNANA_OPENAPI_DIR")
	}
	// Their oneOfs have branches that overlap.
	text = bytes.ReplaceAll(text, []byte(`"oneOf"`), []byte(`"anyOf"`))
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	if err != nil || compiler.AddResource("file:///"+file, document) != nil {
		t.Fatalf("cannot read %s: %v", file, err)
	}
	return compiler.MustCompile("file:///" + file + "#/components/schemas/" + name)
}

func TestEveryResultFitsSpotnanasSchemas(t *testing.T) {
	t.Parallel()
	pnrs, invoices := published(t, "trip.json", "PnrData"), published(t, "trip.json", "Invoice")
	details := published(t, "trip.json", "CancellationDetails")
	charges := published(t, "payments.json", "ServiceChargeRecord")
	rapid.Check(t, func(t *rapid.T) {
		fit := func(pnrData *jsonschema.Schema, doc json.RawMessage) {
			if err := pnrData.Validate(map[string]any(schema.Parse(doc))); err != nil {
				t.Fatalf("%v\n%s", err, doc)
			}
		}
		live(t, func(step Step, fits bool) {
			if step.Invoice != nil {
				fit(invoices, step.Invoice.Data().JSON())
			}
			if step.Charge != nil {
				fit(charges, step.Charge)
			} else if fits {
				fit(pnrs, step.PNR)
				if found := CancellationDetails(step.PNR, setting()); found != nil {
					fit(details, found.JSON())
				}
			}
		})
	})
}

func TestInvoiceSaysWhatItIs(t *testing.T) {
	t.Parallel()
	steps, _ := Book(Air, setting(), Options{Amount: "230", Currency: "EUR"})
	steps, _ = Apply(last(steps), "refund", setting(), Options{Penalty: "30"})
	file, err := PDF(*steps[1].Invoice)
	if err != nil {
		t.Fatal(err)
	}
	wanted := []string{
		"%PDF-",
		"Sample credit note",
		"-200.00 EUR",
		steps[0].Tickets.Refunded[0],
		"M\xfcller \\(Z\xfcrich\\)",
		"%%EOF",
	}
	if i := slices.IndexFunc(wanted, func(text string) bool { return !bytes.Contains(file, []byte(text)) }); i >= 0 {
		t.Errorf("the PDF lacks %q", wanted[i])
	}
}
