package booking

import (
	"cmp"
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"

	"golang.org/x/text/currency"
)

// This file makes the order of a booking that was not searched for.

// Options are the particulars of a booking or an action. Each may be left out.
type Options struct {
	StartDate   string      `json:"startDate"`
	EndDate     string      `json:"endDate"`
	Origin      string      `json:"origin"`
	Destination string      `json:"destination"`
	Amount      json.Number `json:"amount"` // with tax
	Currency    string      `json:"currency"`
	ServiceFee  json.Number `json:"serviceFee"`
	Ticketed    *bool       `json:"ticketed"`
	Penalty     json.Number `json:"penalty"`
	By          string      `json:"by"` // who cancels, or how far a flight is rescheduled
}

// A Plan is where a booking goes, and when unless its Options say so.
type Plan struct {
	From, To   Airport // a stay is in To's City
	FlyingTime time.Duration
	Start, End time.Time // dates
}

// dates returns the dates that the options give. One that they leave out is the usual
// one, but a start that moves alone takes the end along.
func (o Options) dates(usualStart, usualEnd time.Time) (start, end time.Time, err error) {
	start, end = usualStart.Truncate(day), usualEnd.Truncate(day)
	if o.StartDate != "" {
		length := end.Sub(start)
		if start, err = parseDate("startDate", o.StartDate); err != nil {
			return start, end, err
		}
		end = start.Add(length)
	}
	if o.EndDate != "" {
		end, err = parseDate("endDate", o.EndDate)
	}
	if err == nil && end.Before(start) {
		err = refusal.Invalid("endDate", "endDate is %s, which is before the start, %s. "+
			"Give a later one, or a startDate too.", end.Format(time.DateOnly), start.Format(time.DateOnly))
	}
	return start, end, err
}

func parseDate(field, text string) (time.Time, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1970 || t.Year() > 2200 {
		return t, refusal.InvalidField(field, "is %q, but must be a date like 2027-03-15, from 1970 to 2200.", text)
	}
	return t, nil
}

func checkNights(kind string, start, end time.Time) error {
	if kind == Hotel && !end.After(start) {
		return refusal.Invalid("endDate", "A hotel is booked for a night or more, so endDate must be after %s.",
			start.Format(time.DateOnly))
	}
	return nil
}

// fareOr returns the fare that the options give, or else the usual one.
func (o Options) fareOr(c Currency, usual Fare) (Fare, error) {
	if o.Amount == "" {
		return usual, nil
	}
	total, err := c.Parse("amount", o.Amount)
	return fareOf(total), err
}

// Book makes a PNR of one of the Kinds, from a made-up supplier at a made-up price.
func Book(env Env, kind string, plan Plan, o Options) ([]Step, error) {
	unit, err := currency.ParseISO(cmp.Or(o.Currency, "USD"))
	if err != nil {
		return nil, refusal.Invalid("currency", "currency is %q, but must be an ISO 4217 code like USD or EUR.",
			o.Currency)
	}
	c := Currency(unit.String())
	order := Order{Currency: c, Terms: Terms{Refundable: true, Changeable: true}}
	if o.Ticketed != nil && !*o.Ticketed {
		order.Outcome = ConfirmationPending
	}
	if kind != Air && order.Outcome != Confirmed {
		return nil, refusal.Invalid("ticketed", "ticketed is for air alone: a %s booking has no ticket. Leave it out.",
			kind)
	}
	if kind != Air && o.Origin != "" {
		return nil, refusal.Invalid("origin", "origin is for air alone. A %s booking's place is its destination.", kind)
	}
	if plan.Start, plan.End, err = o.dates(plan.Start, plan.End); err != nil {
		return nil, err
	}
	days := nights(plan.Start, plan.End)
	hundredths := map[string]int64{Air: 612_40, Hotel: 218_50 * days, Car: 63_25 * days}[kind]
	fare, err := o.fareOr(c, fareOf(scaled(hundredths, c.unitsPerWhole(), 100)))
	if err = cmp.Or(err, checkNights(kind, plan.Start, plan.End)); err != nil {
		return nil, err
	}
	if order.ServiceFee, err = c.Parse("serviceFee", o.ServiceFee); err != nil {
		return nil, err
	}
	switch kind {
	case Air:
		legs := plan.legs(newPNR(env, order))
		return bookFlights(FlightOrder{Order: order, Legs: legs, Passengers: []Passenger{{Fare: fare}}}, nil, env)
	case Hotel:
		return BookStay(env, plan.stay(order, fare, 15, 11, env.Now))
	}
	return bookCar(plan.stay(order, fare, 10, 16, env.Now), env)
}

// sampleAirline has a code that no airline has.
const sampleAirline = "ZZ"

// at returns a time of day on a date, where an airport is.
func (a Airport) at(date time.Time, hour, minute int) time.Time {
	return time.Date(date.Year(), date.Month(), date.Day(), hour, minute, 0, 0, ZoneNamed(a.Zone))
}

// legs returns a morning flight out and an evening flight back, which leaves after the first has landed.
func (plan Plan) legs(p *pnr) []Leg {
	fly := func(from, to Airport, departure time.Time) Leg {
		return Leg{CheckedBags: 1, CarryOnBags: 1, Flights: []Flight{{
			From:        from,
			To:          to,
			Departure:   departure,
			Arrival:     departure.Add(plan.FlyingTime).In(ZoneNamed(to.Zone)),
			Airline:     Airline{Code: sampleAirline, Name: "Sample Airways"},
			Number:      "1" + p.derivedDigits(3, "from "+from.Code),
			Cabin:       "ECONOMY",
			BookingCode: "Y",
		}}}
	}
	out := fly(plan.From, plan.To, plan.From.at(plan.Start, 7, 15))
	back := plan.To.at(plan.End, 17, 30)
	if earliest := out.Flights[0].Arrival.Add(2 * time.Hour); back.Before(earliest) {
		back = earliest
	}
	return []Leg{out, fly(plan.To, plan.From, back)}
}

// stay returns an order from an hour of its first day to an hour of its last. Cancelling is free until a day before
// it, and in any case for a day from now. After that it costs a night.
func (plan Plan) stay(order Order, fare Fare, from, to int, now time.Time) StayOrder {
	place := plan.To
	s := Stay{
		Hotel: Property{
			Name: "Sample Hotel " + place.City, Stars: 4,
			Street: "1 Sample Street", City: place.City, PostalCode: "00000", Country: cmp.Or(place.Country, "US"),
		},
		Room:    Room{Name: "Standard King Room"},
		CheckIn: place.at(plan.Start, from, 0), CheckOut: place.at(plan.End, to, 0),
	}
	order.Terms.Penalty = scaled(fare.Total(), 1, nights(plan.Start, plan.End))
	order.Terms.FreeUntil = s.CheckIn.AddDate(0, 0, -1)
	if earliest := now.Add(day).Truncate(time.Minute); order.Terms.FreeUntil.Before(earliest) {
		order.Terms.FreeUntil = earliest.In(s.CheckIn.Location())
	}
	return StayOrder{Order: order, Stay: s, Fare: fare}
}

func bookCar(order StayOrder, env Env) ([]Step, error) {
	p := newPNR(env, order.Order)
	p.addTraveler(Traveler{})
	p.Car = &carData{
		supplierData: supplierData{Confirmation: p.derivedDigits(8, "confirmation"), Status: "PENDING"},
		PickUp:       apivalue.LocalTime(order.CheckIn), DropOff: apivalue.LocalTime(order.CheckOut),
		PaymentType: "PREPAID", Policy: p.cancellationPolicy(order.Terms),
	}
	info, counter := &p.Car.Info, carLocation{order.Hotel.address(order.CheckIn.Location())}
	info.Spec.Type, info.Vendor.Code, info.Vendor.Name = "COMPACT", sampleAirline, "Sample Cars"
	info.PickUp, info.DropOff = counter, counter
	return p.placeOrder(order.Order, purchase{Fares: []Fare{order.Fare}})
}
