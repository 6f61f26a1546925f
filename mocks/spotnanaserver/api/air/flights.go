package air

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
)

// A placedFlight is a flight with its place in an itinerary, and the brand that it is flown in.
type placedFlight struct {
	*inventory.Flight
	leg, index int
	brand      *inventory.FareBrand
}

func (f placedFlight) id() string { return flightID(f.leg, f.index) }

// has reports whether a seat is on the flight.
func (f placedFlight) has(seat booking.Seat) bool { return seat.Leg == f.leg && seat.Flight == f.index }

// placedFlights are in the order in which they are flown.
type placedFlights []placedFlight

func placeFlights(journeys []*inventory.Journey, brandOf func(leg int) *inventory.FareBrand) (flights placedFlights) {
	for leg, journey := range journeys {
		for i := range journey.Flights {
			flights = append(flights, placedFlight{&journey.Flights[i], leg, i, brandOf(leg)})
		}
	}
	return flights
}

func (o offer) flights() placedFlights { return placeFlights(o.Journeys, o.brandOf) }

// newFlights leaves out the flights that an exchange keeps.
func (o offer) newFlights() placedFlights {
	return slices.DeleteFunc(o.flights(), func(f placedFlight) bool { return o.Legs[f.leg].Kept != nil })
}

func (b *bookedFlights) flights() placedFlights { return placeFlights(b.journeys, b.brand) }

// byID returns the flight whose id a field holds.
func (flights placedFlights) byID(field, id string) (placedFlight, error) {
	var ids []string
	for _, flight := range flights {
		if flight.id() == id {
			return flight, nil
		}
		ids = append(ids, flight.id())
	}
	return placedFlight{}, refusal.InvalidField(field,
		"is %.60q, which is no flight of this itinerary. Send legs[].flights[].id "+
			"in the reply of POST /v2/air/selected-itinerary: one of %s.", id, strings.Join(ids, ", "))
}

// at returns the flight at an index of a leg, which the object in a field gives.
func (flights placedFlights) at(field string, leg, index int) (placedFlight, error) {
	flight, found := sliceutil.Find(flights, func(f placedFlight) bool { return f.leg == leg && f.index == index })
	if !found {
		return placedFlight{}, refusal.InvalidField(field, "names the flight %d of the leg %d, and there is none. "+
			"Both count from 0, and flightIndex starts again with each leg.", index, leg)
	}
	return flight, nil
}

// nth returns the flight at the index that a field holds, counted through all legs.
func (flights placedFlights) nth(field string, index int) (placedFlight, error) {
	if index >= len(flights) {
		return placedFlight{}, refusal.InvalidField(field,
			"is %d, but the flights of all legs together count from 0 to %d.", index, len(flights)-1)
	}
	return flights[index], nil
}
