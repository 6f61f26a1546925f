package travel

import (
	"cmp"
	"regexp"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
)

// This file books without a search. What the options leave out comes from the trip, or is made up.

// Book makes a booking for a user, in one of their trips or, with no id, in a new one.
func (c *Change) Book(user store.User, tripID, kind string, o booking.Options) (PNRResult, error) {
	if err := refuseInactive(TravelerOf(c.tx, user)); err != nil {
		return PNRResult{}, err
	}
	trip, err := c.tripToBook(user, tripID, kind, o)
	if err != nil {
		return PNRResult{}, err
	}
	var plan booking.Plan
	plan.Start, plan.End = c.datesToBook(trip, kind)
	if kind == booking.Air {
		err = c.planRoute(&plan, trip, o)
	} else {
		plan.To = c.placeToStay(trip, strings.TrimSpace(o.Destination))
	}
	if err != nil {
		return PNRResult{}, err
	}
	return c.createPNR(trip.ID, func(s booking.Env) ([]booking.Step, error) {
		return booking.Book(s, kind, plan, o)
	})
}

func (c *Change) tripToBook(user store.User, id, kind string, o booking.Options) (store.Trip, error) {
	if id == "" {
		name := map[string]string{booking.Air: "Flight", booking.Hotel: "Hotel stay", booking.Car: "Car hire"}[kind]
		if place := strings.TrimSpace(o.Destination); place != "" {
			name = "Trip to " + place
		}
		return c.SaveTrip(store.Trip{User: user.ID, Doc: schema.Doc{"tripName": name}.JSON()})
	}
	trip, exists := c.tx.Trips().Get(id)
	if !exists {
		return trip, refusal.NoSuchRecord(store.TripKind, id)
	}
	if trip.User != user.ID {
		return trip, refusal.Invalid("tripId", "The trip %s is not one of %s. "+
			"Name one of theirs, or leave tripId out.", id, user.Email)
	}
	return trip, nil
}

// datesToBook returns the trip's dates. One that it lacks is three nights from the other, and with none it
// starts in 14 days.
func (c *Change) datesToBook(trip store.Trip, kind string) (start, end time.Time) {
	start, _ = time.Parse(time.DateOnly, trip.Facts.Start) // zero if there is none
	end, _ = time.Parse(time.DateOnly, trip.Facts.End)
	switch {
	case start.IsZero() && end.IsZero():
		return c.now.AddDate(0, 0, 14), c.now.AddDate(0, 0, 17)
	case start.IsZero():
		return end.AddDate(0, 0, -3), end
	case end.IsZero():
		return start, start.AddDate(0, 0, 3)
	case kind == booking.Hotel && !end.After(start):
		return start, start.AddDate(0, 0, 1)
	}
	return start, end
}

// placeToStay returns the city that is given, or else the trip's, with its country and zone if they are known.
func (c *Change) placeToStay(trip store.Trip, given string) booking.Airport {
	airports := c.world.AllAirports()
	if given == "" {
		airport, _ := airports.ByCode(cmp.Or(c.destinationOf(trip), "JFK"))
		return airport.ForBooking()
	}
	airport, _ := airports.ByCode(airportNamedIn(given, airports))
	airport.City = given
	return airport.ForBooking()
}

var airportCode = regexp.MustCompile(`^[A-Z]{3}$`)

// planRoute takes any three letters for an airport. Between two that are known, the distance decides the flying time.
func (c *Change) planRoute(plan *booking.Plan, trip store.Trip, o booking.Options) error {
	from := strings.ToUpper(strings.TrimSpace(o.Origin))
	to := strings.ToUpper(strings.TrimSpace(o.Destination))
	if to == "" {
		to = firstOtherThan(from, c.destinationOf(trip), "JFK", "SFO")
	}
	from = cmp.Or(from, firstOtherThan(to, "SFO", "JFK"))
	const problem = "is %q, but a flight needs an airport's three letters, like %s."
	switch {
	case !airportCode.MatchString(from):
		return refusal.InvalidField("origin", problem, o.Origin, "SFO")
	case !airportCode.MatchString(to):
		return refusal.InvalidField("destination", problem, o.Destination, "JFK")
	case from == to:
		return refusal.Invalid("destination", "origin and destination are both %s. Change one.", from)
	}
	origin, knownOrigin := c.world.AllAirports().ByCode(from)
	destination, knownDestination := c.world.AllAirports().ByCode(to)
	origin.Code, destination.Code = from, to
	plan.From = origin.ForBooking()
	plan.To = destination.ForBooking()
	plan.FlyingTime = 5*time.Hour + 35*time.Minute
	if knownOrigin && knownDestination {
		const onTheGround, perKilometer = 35 * time.Minute, time.Hour / 830
		distance := origin.KilometersTo(destination.Latitude, destination.Longitude)
		plan.FlyingTime = (onTheGround + time.Duration(distance)*perKilometer).Round(5 * time.Minute)
	}
	return nil
}

func firstOtherThan(taken string, codes ...string) string {
	code, _ := sliceutil.Find(codes, func(code string) bool { return code != "" && code != taken })
	return code
}

// destinationOf returns the code of the airport where a trip goes, or "": that of a city in its name or
// description, or else where its first booking goes.
func (c *Change) destinationOf(trip store.Trip) string {
	airports, doc := c.world.AllAirports(), schema.Parse(trip.Doc)
	code := cmp.Or(airportNamedIn(doc.Text("tripName"), airports),
		airportNamedIn(doc.Text("tripDescription"), airports))
	if code != "" || trip.Facts.Bookings == 0 {
		return code
	}
	first, _ := c.tx.PNRs().Get(c.tx.PNRs().IDs("trip", trip.ID)[0])
	booked := ViewOf(c.tx, first)
	place := booked.Stay.Hotel.City
	if len(booked.Legs) > 0 && len(booked.Legs[0].Flights) > 0 {
		place = booked.Legs[0].Flights[len(booked.Legs[0].Flights)-1].To.Code
	}
	return airportNamedIn(place, airports)
}

// airportNamedIn returns the code of the main airport of the last city that a text names, as in "Paris to London".
// Failing that, it is the code that the text ends with, or "".
func airportNamedIn(text string, airports inventory.Airports) (code string) {
	if text == "" {
		return ""
	}
	plain, end, length := plainWords(text), -1, 0
	for _, airport := range airports.All() {
		city := plainWords(airport.City)
		i := strings.LastIndex(plain, city)
		if i >= 0 && (i+len(city) > end || i+len(city) == end && len(city) > length) {
			code, end, length = airport.Code, i+len(city), len(city)
		}
	}
	if airport, known := airports.ByCode(text[strings.LastIndex(text, " ")+1:]); known && code == "" {
		return airport.Code
	}
	return code
}

// plainWords returns a text's words in lower case and without accents, each between spaces.
func plainWords(text string) string {
	plain := strings.Map(func(letter rune) rune {
		switch {
		case unicode.Is(unicode.Mn, letter):
			return -1
		case unicode.IsLetter(letter):
			return unicode.ToLower(letter)
		}
		return ' '
	}, norm.NFD.String(text))
	return " " + strings.Join(strings.Fields(plain), " ") + " "
}
