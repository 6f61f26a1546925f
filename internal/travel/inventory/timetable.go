package inventory

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// A Flight is one take-off and landing. Its times are in the zones of its airports.
type Flight struct {
	From, To           *Airport
	Departure, Arrival time.Time
	Airline            *Airline
	Number             string
	Aircraft           *Aircraft
	Kilometers         float64
}

// A Journey is one way to fly a leg: a flight, or several that connect.
type Journey struct {
	Index   int // among the journeys of its leg
	Flights []Flight

	fareCents float64 // one adult's base fare in US cents, before the brand's factor
}

// First returns the flight that the journey begins with.
func (j *Journey) First() *Flight { return &j.Flights[0] }

// Last returns the flight that the journey ends with.
func (j *Journey) Last() *Flight { return &j.Flights[len(j.Flights)-1] }

// Duration includes the waits between the flights.
func (j *Journey) Duration() time.Duration { return j.Last().Arrival.Sub(j.First().Departure) }

// A LegQuery asks for the ways from any of some airports to any of some others.
type LegQuery struct {
	From []string `json:"from,omitempty"` // IATA codes
	To   []string `json:"to,omitempty"`
	Date string   `json:"on,omitempty"` // of the departure, in local time, like 2027-03-15
}

const (
	journeysPerRoute = 12
	longestFlightKm  = 14000
)

// Journeys returns the ways to fly a leg, always in the same order. An airport that is not in the table has none.
func (t Airports) Journeys(query LegQuery) []*Journey {
	day, err := time.Parse(time.DateOnly, query.Date)
	if err != nil {
		return nil
	}
	var journeys []*Journey
	for _, fromCode := range query.From {
		for _, toCode := range query.To {
			from, knowsFrom := t.ByCode(fromCode)
			to, knowsTo := t.ByCode(toCode)
			if knowsFrom && knowsTo && fromCode != toCode {
				// Many pairs of airports give fewer journeys each, so that a reply stays of a usable size.
				count := max(4, journeysPerRoute/(len(query.From)*len(query.To)))
				journeys = append(journeys, timetable(&from, &to, day, count)...)
			}
		}
	}
	for i, journey := range journeys {
		journey.Index = i
	}
	return journeys
}

// departureHours has the local hour of each of a route's journeys. Those at even places are non-stop, if a plane
// can fly that far. The late ones land on the next day.
var departureHours = [journeysPerRoute]int{7, 9, 23, 15, 12, 6, 17, 21, 9, 12, 20, 18}

// timetable returns the first journeys of a route on one day. A route has the same flights every day, at other fares.
func timetable(from, to *Airport, day time.Time, count int) []*Journey {
	route := seededRandom("route", from.Code, to.Code)
	fares := seededRandom("fares", from.Code, to.Code, day.Format(time.DateOnly))
	distance, hubs := from.KilometersTo(to.Latitude, to.Longitude), hubsBetween(from, to)
	firstNumber := 100 + 40*route.IntN(200)
	journeys := make([]*Journey, count)
	for i := range journeys {
		airline, stops := &airlines[i%activeAirlines], []*Airport{from, to}
		demand := 0.85 + 0.45*fares.Float64()
		if (i%2 == 1 || distance > longestFlightKm) && len(hubs) > 0 {
			stops = []*Airport{from, hubs[i/2%len(hubs)], to}
			demand *= 0.85
		}
		journey := &Journey{fareCents: (4500 + 7.5*distance) * airline.priceLevel * demand}
		hour, minute := departureHours[i], 5*route.IntN(12)
		departure := time.Date(day.Year(), day.Month(), day.Day(), hour, minute, 0, 0, from.Location())
		for hop := range len(stops) - 1 {
			number := strconv.Itoa(firstNumber + 2*i + hop)
			flight := Flight{From: stops[hop], To: stops[hop+1], Airline: airline, Number: number}
			flight.schedule(departure, hop == 0)
			journey.Flights = append(journey.Flights, flight)
			departure = flight.Arrival.Add(time.Duration(60+5*route.IntN(30)) * time.Minute)
		}
		journeys[i] = journey
	}
	return journeys
}

// schedule gives a flight its plane and its times. On the night when clocks go back, it moves the flight
// out of the hour that comes twice, since Spotnana's local times could not say which one is meant.
func (f *Flight) schedule(departure time.Time, first bool) {
	const taxiMinutes, kilometersPerMinute = 35, 14
	f.Kilometers = f.From.KilometersTo(f.To.Latitude, f.To.Longitude)
	f.Aircraft = AircraftFor(f.Kilometers)
	duration := (time.Duration(taxiMinutes+f.Kilometers/kilometersPerMinute) * time.Minute).Round(5 * time.Minute)
	shift := time.Hour
	if first {
		shift = -time.Hour // so that it keeps its date
	}
	for ; ; departure = departure.Add(shift) {
		f.Departure = departure.In(f.From.Location())
		f.Arrival = departure.Add(duration).In(f.To.Location())
		if !isNearClockChange(f.Departure) && !isNearClockChange(f.Arrival) {
			return
		}
	}
}

// isNearClockChange reports whether a time is within an hour of when its zone's clocks go back.
func isNearClockChange(t time.Time) bool {
	_, before := t.Add(-time.Hour).Zone()
	_, after := t.Add(time.Hour).Zone()
	return after < before
}

// hubsBetween returns the three hubs that make the shortest detours.
func hubsBetween(from, to *Airport) []*Airport {
	const shortestFlightKm = 200
	type detour struct {
		hub        *Airport
		kilometers float64
	}
	detours := make([]detour, 0, 64)
	table := builtIn()
	for i := range table {
		hub := &table[i]
		if !hub.Hub || hub.Code == from.Code || hub.Code == to.Code {
			continue
		}
		in := hub.KilometersTo(from.Latitude, from.Longitude)
		out := hub.KilometersTo(to.Latitude, to.Longitude)
		if min(in, out) >= shortestFlightKm && max(in, out) <= longestFlightKm {
			detours = append(detours, detour{hub, in + out})
		}
	}
	slices.SortFunc(detours, func(a, b detour) int { return cmp.Compare(a.kilometers, b.kilometers) })
	return sliceutil.Map(sliceutil.Take(detours, 3), func(d detour) *Airport { return d.hub })
}
