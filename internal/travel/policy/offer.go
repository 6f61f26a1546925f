package policy

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/travel/booking"
)

// The kinds of offer that have rules, as Spotnana's travelTypes name them.
const (
	Air   = "AIR"
	Hotel = "HOTEL"
	Car   = "CAR"
)

// An Offer has the facts of a search result or a booking. A rule whose fact is unknown is not broken.
type Offer struct {
	Kind      string
	Currency  string
	Price     Price    // for one traveller's whole journey, one room for a night, or a car for a day
	DaysAhead int      // see DaysAhead
	From      string   // the country of a flight's first airport, or else the traveller's own
	Countries []string // those of all later airports, or that of the hotel or car

	Legs     []Leg
	Airlines []string // that market its flights
	// Lowest and Median are of all fares for the same airports and days, for one traveller.
	Lowest, Median Price

	HotelID, City string
	Stars         float64

	CarType string
}

// A Leg is the way from an origin to a destination, with its stops.
type Leg struct {
	Duration time.Duration
	Cabins   []string // of its flights
}

// A Price is in a currency's main unit, such as dollars.
type Price struct{ Base, Tax float64 }

func (p Price) amount(withTax bool) float64 {
	if withTax {
		return p.Base + p.Tax
	}
	return p.Base
}

// Money is an amount with its currency.
type Money struct {
	Amount   float64 `json:"amount"`
	Currency string  `json:"currencyCode"`
}

// rounded keeps the decimals that the currency has, so that an average can be shown, and 0.1 + 0.2 is not above 0.3.
func (m Money) rounded() Money {
	units := booking.Currency(m.Currency).MinorUnits()
	return Money{math.Round(m.Amount*units) / units, m.Currency}
}

// String writes a whole amount with no decimals, and any other with at least those of its currency.
func (m Money) String() string {
	text := strconv.FormatFloat(m.Amount, 'f', -1, 64)
	if _, decimals, found := strings.Cut(text, "."); found {
		text += strings.Repeat("0", max(0, booking.Currency(m.Currency).Decimals()-len(decimals)))
	}
	return text + " " + m.Currency
}

// Undated is the DaysAhead of a booking that does not say when it starts.
const Undated = math.MaxInt

// DaysAhead counts the days from the date of now to the local date on which travel starts.
func DaysAhead(now, start time.Time) int {
	date := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }
	return int(date(start).Sub(date(now)).Hours() / 24)
}

// The values of travelRegionType.
const (
	domestic      = "DOMESTIC"
	international = "INTERNATIONAL"
)

func (o Offer) region() string {
	if o.From != "" && slices.ContainsFunc(o.Countries, func(c string) bool { return c != "" && c != o.From }) {
		return international
	}
	return domestic
}
