package air

import (
	"cmp"
	"slices"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// bookedFlights is an air PNR, however it was made, in the terms of the inventory.
type bookedFlights struct {
	booking.View
	pnr      store.PNR
	trip     store.Trip
	journeys []*inventory.Journey // for each of the View's Legs
	open     []booking.Ticket     // that are good for travel
}

// findBooking returns the air PNR that a field names, if the caller may change it.
func findBooking(r *api.Request, field, id string) (*bookedFlights, error) {
	pnr, exists := r.Tx.PNRs().Get(id)
	if !exists {
		return nil, refusal.NotFound.AboutField(field, "is %.60q, but there is no such PNR. "+
			"Send pnrId, not sourcePnrId, in the reply of POST /v2/air/create-pnr.", id)
	}
	trip, _ := r.Tx.Trips().Get(pnr.Trip)
	if err := r.Allow(api.Traveller, api.TripScope(trip)); err != nil {
		return nil, refusal.From(err).On(field)
	}
	b := &bookedFlights{View: travel.ViewOf(r.Tx, pnr), pnr: pnr, trip: trip}
	if b.Kind != booking.Air {
		return nil, refusal.InvalidField(field,
			"is %s, which is a booking of the kind %s. This route is for flights.", id, b.Kind)
	}
	airports := r.Scenario.World.AllAirports()
	for _, leg := range b.Legs {
		journey := &inventory.Journey{}
		for _, flight := range leg.Flights {
			journey.Flights = append(journey.Flights, inventoryFlight(airports, flight))
		}
		if journey.Flights == nil {
			return nil, refusal.Conflict.Hint("The PNR %s has a leg with no flights, so this route cannot read it.", id)
		}
		b.journeys = append(b.journeys, journey)
	}
	b.open = sliceutil.Filter(b.Tickets, func(ticket booking.Ticket) bool { return ticket.Open })
	r.JoinFlow("air pnr " + id)
	return b, nil
}

func inventoryFlight(airports inventory.Airports, f booking.Flight) inventory.Flight {
	// A PNR that no search made may name no zones. Its local times then get those of the table.
	locate := func(given booking.Airport, local time.Time) (*inventory.Airport, time.Time) {
		a, known := airports.ByCode(given.Code)
		if !known {
			return &inventory.Airport{
				Code: given.Code, Name: given.Name, City: given.City, Country: given.Country, Zone: given.Zone,
			}, local
		}
		if given.Zone == "" {
			year, month, day := local.Date()
			local = time.Date(year, month, day, local.Hour(), local.Minute(), 0, 0, a.Location())
		}
		return &a, local.In(a.Location())
	}
	airline, known := inventory.AirlineByCode(f.Airline.Code)
	if !known {
		airline = inventory.Airline{Code: f.Airline.Code, Name: cmp.Or(f.Airline.Name, f.Airline.Code)}
	}
	flight := inventory.Flight{Airline: &airline, Number: f.Number}
	flight.From, flight.Departure = locate(f.From, f.Departure)
	flight.To, flight.Arrival = locate(f.To, f.Arrival)
	flight.Aircraft = inventory.AircraftFor(flight.From.KilometersTo(flight.To.Latitude, flight.To.Longitude))
	return flight
}

// brand returns the fare brand of a leg.
func (b *bookedFlights) brand(leg int) *inventory.FareBrand {
	return inventory.FareBrandFor(b.Legs[leg].Brand, b.Legs[leg].Flights[0].Cabin)
}

// fareOfLeg returns a leg's even share of what an open ticket is worth, without its seats, bags and ancillaries.
func (b *bookedFlights) fareOfLeg(ticket, leg int) booking.Fare {
	worth := b.open[ticket].Worth
	worth.Base = max(0, worth.Base-b.Passengers[b.open[ticket].Passenger].Cost())
	upTo := func(legs int) booking.Fare {
		return booking.Fare{
			Base: worth.Base * int64(legs) / int64(len(b.Legs)),
			Tax:  worth.Tax * int64(legs) / int64(len(b.Legs)),
		}
	}
	return upTo(leg + 1).Minus(upTo(leg))
}

// asTraveler returns a passenger as a search has them.
func asTraveler(passenger booking.Passenger) traveler {
	t := traveler{Type: cmp.Or(passenger.Type, adult), User: passenger.ID}
	if passenger.Age > 0 {
		t.Age = &passenger.Age
	}
	return t
}

// indexOfUser returns the index of the traveller who is a user, or -1.
func (q searchQuery) indexOfUser(id string) int {
	return slices.IndexFunc(q.Travelers, func(t traveler) bool { return t.User == id })
}

// checkTrip refuses a field that names another trip than the booking's.
func (b *bookedFlights) checkTrip(field, id string) error {
	if id != b.trip.ID {
		return refusal.InvalidField(field, "is %.60q, but the PNR %s is in the trip %s. Send that.",
			id, b.pnr.ID, b.trip.ID)
	}
	return nil
}

// checkNotCancelled refuses a booking that is cancelled. The consequence ends the hint's sentence.
func (b *bookedFlights) checkNotCancelled(consequence string) error {
	if booking.IsCancelled(b.Status) || len(b.journeys) == 0 {
		return refusal.Conflict.Hint("The PNR %s has the status %s, and so %s.", b.pnr.ID, b.Status, consequence)
	}
	return nil
}

// card returns the card that paid for the booking, or else the company's. r.User is the booking's traveller.
func (b *bookedFlights) card(r *api.Request) store.Card {
	cards := shopping.Cards(r.Tx, r.User)
	return cards[max(0, slices.IndexFunc(cards, func(card store.Card) bool { return card.ID == b.PaymentSourceID }))]
}
