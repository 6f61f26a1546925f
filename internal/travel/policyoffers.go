package travel

import (
	"cmp"
	"strings"
	"time"

	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/policy"
)

// offerOf returns the facts that a policy judges a booking by. They are those of its search result, if it had one.
func (c *Change) offerOf(booked booking.View, traveler store.User) policy.Offer {
	offer := policy.Offer{Kind: strings.ToUpper(booked.Kind), Currency: string(booked.Currency)}
	offer.DaysAhead = policy.DaysAhead(c.now, booked.Start)
	if booked.Start.IsZero() {
		offer.DaysAhead = policy.Undated
	}
	if booked.Kind == booking.Air {
		addFlights(&offer, booked, c.world.AllAirports())
		return offer
	}
	place, days := booked.Stay.Hotel, max(1, policy.DaysAhead(booked.Start, booked.End))
	rooms := max(1, len(booked.Stay.Occupancy))
	offer.Price = policy.PriceOf(booked.Fare.Base, booked.Fare.Tax, offer.Currency, days*rooms)
	offer.From, offer.Countries = CountryOf(c.tx, traveler), []string{place.Country}
	offer.HotelID, offer.City, offer.Stars, offer.CarType = place.ID, place.City, place.Stars, booked.CarType
	return offer
}

func addFlights(offer *policy.Offer, booked booking.View, airports inventory.Airports) {
	fare := booked.Fare
	for _, passenger := range booked.Passengers {
		fare.Base -= passenger.Cost() // seats and bags are no part of a search result's price
	}
	offer.Price = policy.PriceOf(fare.Base, fare.Tax, offer.Currency, len(booked.Passengers))

	var queries []inventory.LegQuery
	for _, leg := range booked.Legs {
		if len(leg.Flights) == 0 {
			continue
		}
		first, last := leg.Flights[0], leg.Flights[len(leg.Flights)-1]
		departure := inZone(first.Departure, first.From, airports)
		judged := policy.Leg{Duration: inZone(last.Arrival, last.To, airports).Sub(departure)}
		for _, flight := range leg.Flights {
			judged.Cabins = append(judged.Cabins, flight.Cabin)
			offer.Airlines = append(offer.Airlines, flight.Airline.Code)
			offer.Countries = append(offer.Countries, countryAt(flight.From, airports), countryAt(flight.To, airports))
		}
		offer.Legs = append(offer.Legs, judged)
		queries = append(queries, inventory.LegQuery{
			From: []string{first.From.Code}, To: []string{last.To.Code}, Date: departure.Format(time.DateOnly),
		})
	}
	if len(queries) == 0 {
		return
	}
	offer.From, offer.Countries = offer.Countries[0], offer.Countries[1:]
	lowest, median := airports.UsualFares(queries, offer.Currency)
	offer.Lowest = policy.PriceOf(lowest.Base, lowest.Tax, offer.Currency, 1)
	offer.Median = policy.PriceOf(median.Base, median.Tax, offer.Currency, 1)
}

func countryAt(airport booking.Airport, airports inventory.Airports) string {
	known, _ := airports.ByCode(airport.Code)
	return cmp.Or(known.Country, airport.Country)
}

// inZone returns a local time in its airport's zone, which an imported PNR need not name.
func inZone(local time.Time, airport booking.Airport, airports inventory.Airports) time.Time {
	known, exists := airports.ByCode(airport.Code)
	if !exists {
		return local
	}
	return time.Date(local.Year(), local.Month(), local.Day(), local.Hour(), local.Minute(), 0, 0, known.Location())
}
