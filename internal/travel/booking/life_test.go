package booking

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"pgregory.net/rapid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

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

// lenient hears of faults, and goes on.
type lenient struct{}

func (lenient) Strict() bool                          { return false }
func (lenient) RefuseIfStrict(*refusal.Refusal) error { return nil }
func (lenient) Warn(*refusal.Refusal)                 {}

// A life is a booking that random things happen to.
type life struct {
	*rapid.T
	env    Env
	stored Record
	fits   bool // it began as PnrData
	visit  func(step Step, fits bool)
}

func (l *life) units(label string) int64 {
	return rapid.SampledFrom([]int64{0, 1, 700, 1999, 123456}).Draw(l.T, label)
}
func (l *life) chance(label string) bool { return rapid.Bool().Draw(l.T, label) }

func (l *life) order(c Currency) Order {
	outcomes := []Outcome{Confirmed, Confirmed, ConfirmationPending, CardDeclined}
	return Order{
		Currency: c, ServiceFee: l.units("fee"), Payment: Payment{Company: "VISA", Last4: "4242"},
		Outcome: rapid.SampledFrom(outcomes).Draw(l.T, "outcome"),
		Terms: Terms{
			Refundable: l.chance("refundable"), Penalty: l.units("penalty"),
			Changeable: true, ChangeFee: l.units("change"),
			PayAtHotel: l.chance("pay at hotel"),
		},
	}
}

func (l *life) flights(c Currency, passengers int) FlightOrder {
	order := FlightOrder{Order: l.order(c), Legs: plan().legs(newPNR(l.env, Order{}))}
	for range passengers {
		order.Passengers = append(order.Passengers, Passenger{Fare: fareOf(l.units("fare")), Services: l.services()})
	}
	return order
}

func (l *life) services() Services {
	return Services{
		Seats: []Seat{{Number: "7A", Price: l.units("seat")}}, Bags: []Bag{{Count: 1, WeightKg: 23}},
		Extras: []Extra{{Type: "WIFI", Price: 5}}, Requests: []ServiceRequest{{Code: "WCHR"}},
	}
}

func (l *life) stay(c Currency) StayOrder {
	return plan().stay(l.order(c), fareOf(l.units("rate")), 15, 11, l.env.Now)
}

func (l *life) take(steps []Step, err error) {
	if err != nil && refusal.From(err).Reason == refusal.InternalError {
		l.Fatal(err)
	}
	for _, step := range steps {
		if l.visit(step, l.fits); step.PNR.Doc == nil {
			continue
		}
		got, had := Version(schema.Parse(step.PNR.Doc)), Version(schema.Parse(l.stored.Doc))
		if l.stored.Doc != nil && got != had+1 {
			l.Fatalf("%s takes the version from %d to %d", step.Operation, had, got)
		}
		l.stored = step.PNR
	}
}

// live draws a booking and its later life, under a policy that holds some purchases, and shows each step to visit.
func live(t *rapid.T, visit func(step Step, fits bool)) {
	l := &life{T: t, env: env(), fits: true, visit: visit}
	l.env.CheckPolicy = func(View) (Verdict, error) {
		approval := rapid.SampledFrom([]string{"", "", "SOFT_APPROVAL", "HARD_APPROVAL"}).Draw(t, "approval")
		return Verdict{Approval: approval, Hold: approval == "HARD_APPROVAL"}, nil
	}
	c := rapid.SampledFrom([]Currency{"USD", "JPY", "KWD"}).Draw(t, "currency")
	switch i := rapid.IntRange(-12, len(byHand())-1).Draw(t, "by hand"); {
	case i >= 0:
		l.stored, l.fits = Record{Doc: json.RawMessage(byHand()[i])}, i < 3
	case i%3 == 0:
		l.take(BookStay(l.env, l.stay(c)))
	default:
		l.take(BookFlights(l.env, l.flights(c, rapid.IntRange(1, 3).Draw(t, "passengers"))))
	}
	for range 6 {
		l.env.Now = l.env.Now.Add(13 * time.Hour)
		names := append(Actions(), "by API", "by option", "decide", "order", "amend")
		l.take(l.happen(rapid.SampledFrom(names).Draw(t, "action")))
	}
}

func (l *life) happen(name string) ([]Step, error) {
	s, booked := l.env, ViewOf(l.stored, l.env)
	switch name {
	case "by API":
		terms := rapid.SampledFrom([]string{"", noRefund, partialRefund, fullCredit}).Draw(l.T, "terms")
		request := CancelRequest{Type: terms, Details: make([]cancelDetail, 1)}
		part := &request.Details[0].Object
		part.Type, part.ID = rapid.SampledFrom([]string{"PNR", "JOURNEY", "TICKET"}).Draw(l.T, "part"), "1"
		return Cancel(l.stored, s, request, lenient{}.Warn)
	case "by option":
		if _, options := parseWithLedger(l.stored, s).cancellations(); len(options) > 0 && booked.Kind == Air {
			return l.cancelBy(rapid.SampledFrom(options).Draw(l.T, "option"))
		}
		return nil, nil
	case "decide":
		return Decide(l.stored, s, rapid.SampledFrom([]Decision{Approved, Approved, Denied}).Draw(l.T, "decision"))
	case "amend":
		return AmendFlights(l.stored, s, Amendment{Services: []Services{l.services()}})
	case "order":
		if booked.Kind == Air {
			return ExchangeFlights(l.stored, s, l.flights(booked.Currency, len(booked.Passengers)))
		}
		return ModifyStay(l.stored, s, l.stay(booked.Currency))
	}
	return Apply(l.stored, name, s, Options{ServiceFee: booked.Currency.Number(l.units("fee"))})
}

// cancelBy wants an option to give back what it says.
func (l *life) cancelBy(option cancelOption) ([]Step, error) {
	steps, err := CancelByOption(l.stored, l.env, option.ID)
	if before := ViewOf(l.stored, l.env); err == nil {
		got := ViewOf(last(steps), l.env).Refunded - before.Refunded
		want := before.Currency.readFare(option.FareInfo.Refund)
		if got != want.Total() {
			l.Fatalf("the option %s gave back %d, but said %d", option.Type, got, want.Total())
		}
	}
	return steps, err
}

func TestSumsAddUp(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		live(t, func(step Step, _ bool) {
			if step.PNR.Doc == nil {
				return
			}
			p := parse(step.PNR, env())
			c := p.ledger.Currency
			for name, b := range p.ledger.balances {
				if b.worth().negative() || b.Refund.negative() || b.Penalty.negative() {
					t.Fatalf("after %s the account %q is at %+v", step.Operation, name, b.movement)
				}
			}
			if p.ledger.Held && (step.Invoice != nil || len(step.Tickets.Issued) > 0) && p.ledger.Pending != nil {
				t.Fatalf("%s bills or tickets a booking that is held", step.Operation)
			}
			// A ledger that is opened from the document alone, as after an export, says the same.
			reopened := parseWithLedger(Record{Doc: step.PNR.Doc}, env())
			if got, want := reopened.ledger.fare().Total(), p.ledger.fare().Total(); got != want {
				t.Fatalf("after %s the document says %d, but the ledger %d: %s",
					step.Operation, got, want, step.PNR.Doc)
			}
			paid, _, _ := p.sumTransactions()
			total := c.read(p.TotalFare)
			if p.ledger.charged() && (paid != total || c.read(p.PaymentInfo[0].Net) != total) {
				t.Fatalf("after %s the total is %d, but the transactions come to %d: %s",
					step.Operation, total, paid, step.PNR.Doc)
			}
			if invoices := p.invoiceOutlines(""); step.Invoice != nil {
				if got, want := c.Number(step.Invoice.sum().Total()), invoices[len(invoices)-1].Amount; got != want {
					t.Fatalf("the invoice is for %s, but its transactions for %s", got, want)
				}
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
	details := published(t, "trip.json", "AirCancellationDetails")
	charges := published(t, "payments.json", "ServiceChargeRecord")
	rapid.Check(t, func(t *rapid.T) {
		fit := func(published *jsonschema.Schema, doc json.RawMessage) {
			if err := published.Validate(map[string]any(schema.Parse(doc))); err != nil {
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
				fit(pnrs, step.PNR.Doc)
				if found := CancellationDetails(step.PNR, env()); found != nil {
					fit(details, encode(found))
				}
			}
		})
	})
}
