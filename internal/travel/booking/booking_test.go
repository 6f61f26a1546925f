package booking

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"spotnana-sandbox/internal/schema"
)

func env() Env {
	const id = "11111111-1111-4111-8111-111111111111"
	party := Party{ID: id, Name: "Müller (Zürich) \\ 株式会社"}
	return Env{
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

func plan() Plan {
	start := env().Now.Add(14 * day)
	return Plan{
		From:       Airport{Code: "BER", Zone: "Europe/Berlin"},
		To:         Airport{Code: "LIS", City: "Lisbon", Zone: "Europe/Lisbon"},
		FlyingTime: 3 * time.Hour, Start: start, End: start.Add(3 * day),
	}
}

func last(steps []Step) Record { return steps[len(steps)-1].PNR }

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
			want:   "BOOKING_CREATED SERVICE_FEE INVOICE_GENERATED INVOICE_GENERATED",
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
		{kind: Air, action: "exchange", want: "TICKET_REFUNDED BOOKING_TICKETED INVOICE_GENERATED", status: confirmed},
		{
			kind:   Air,
			action: "reschedule",
			want:   "FLIGHT_SCHEDULE_CHANGE_PENDING FLIGHT_SCHEDULE_CHANGE_CLOSED",
			status: confirmed,
		},
		{kind: Air, action: "modify", want: "FLIGHT_CHANGED", status: confirmed},
		{kind: Air, action: "cancel", want: "FLIGHT_CANCELLED", status: cancelled},
		{kind: Hotel, action: "modify", want: "BOOKING_UPDATED INVOICE_GENERATED", status: confirmed},
		{kind: Hotel, action: "cancel", want: "BOOKING_CANCELED_BY_TRAVELER INVOICE_GENERATED", status: cancelled},
		{
			kind:   Car,
			action: "cancel",
			act:    Options{By: "vendor"},
			want:   "BOOKING_CANCELED_BY_VENDOR INVOICE_GENERATED",
			status: cancelled,
		},
	} {
		steps, err := Book(env(), c.kind, plan(), c.book)
		if err == nil && c.action != "" {
			steps, err = Apply(last(steps), c.action, env(), c.act)
		}
		if err != nil {
			t.Fatalf("%s %s: %v", c.kind, c.action, err)
		}
		got, status := operations(steps), schema.Parse(last(steps).Doc).Text("bookingStatus")
		if got != c.want || status != c.status {
			t.Errorf("%s %s: got %s and %s, want %s and %s", c.kind, c.action, got, status, c.want, c.status)
		}
	}
}

func TestInvoiceSaysWhatItIs(t *testing.T) {
	t.Parallel()
	steps, _ := Book(env(), Air, plan(), Options{Amount: "230", Currency: "EUR"})
	steps, _ = Apply(last(steps), "refund", env(), Options{Penalty: "30"})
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
