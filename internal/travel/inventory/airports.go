// Package inventory makes up the flights and hotels that a search finds, on a table of real airports. It stores
// nothing: a result is a function of its query, so the same search always gives the same results.
package inventory

import (
	"cmp"
	_ "embed" // for the table of airports
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // the image has no zone files, and neither has Windows

	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
)

// An Airport is a place to fly from, or to find hotels near.
type Airport struct {
	Code      string // IATA, such as LHR
	Name      string
	City      string
	CityCode  string // IATA, such as LON
	Country   string // ISO 3166-1 alpha-2
	Latitude  float64
	Longitude float64
	Zone      string // IANA, such as Europe/London
	Hub       bool   // connections change planes here
}

// Location returns the airport's time zone. A scenario's zones are checked when it is loaded.
func (a Airport) Location() *time.Location { return booking.ZoneNamed(a.Zone) }

// ForBooking returns the airport as a booking names it.
func (a Airport) ForBooking() booking.Airport {
	return booking.Airport{Code: a.Code, Name: a.Name, City: a.City, Country: a.Country, Zone: a.Zone}
}

// KilometersTo returns the great-circle distance from the airport to a point.
func (a Airport) KilometersTo(latitude, longitude float64) float64 {
	const earthRadius, radians = 6371, math.Pi / 180
	north := math.Sin((latitude - a.Latitude) * radians / 2)
	east := math.Sin((longitude - a.Longitude) * radians / 2)
	haversine := north*north + math.Cos(a.Latitude*radians)*math.Cos(latitude*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(1, haversine)))
}

//go:embed airports.csv
var airportTable string

// builtIn is parsed on first use, to keep it out of start-up. No field of the table has a comma or a quote.
var builtIn = sync.OnceValue(func() []Airport {
	var airports []Airport
	for _, line := range strings.Split(strings.TrimSpace(airportTable), "\n")[1:] {
		field := strings.Split(strings.TrimSpace(line), ",")
		latitude, _ := strconv.ParseFloat(field[5], 64)
		longitude, _ := strconv.ParseFloat(field[6], 64)
		airports = append(airports, Airport{
			Code: field[0], Name: field[1], City: field[2], CityCode: field[3], Country: field[4],
			Latitude: latitude, Longitude: longitude, Zone: field[7], Hub: field[8] != "",
		})
	}
	return airports
})

// Airports is the built-in table together with a scenario's additions. The zero value is the built-in table.
type Airports struct {
	Added []Airport // one with the code of a built-in airport replaces it
}

// All returns every airport, the added ones first. The caller must not change the result.
func (t Airports) All() []Airport {
	if len(t.Added) == 0 {
		return builtIn()
	}
	all := slices.Clone(t.Added)
	for _, airport := range builtIn() {
		if !slices.ContainsFunc(t.Added, func(added Airport) bool { return added.Code == airport.Code }) {
			all = append(all, airport)
		}
	}
	return all
}

// ByCode finds an airport by its IATA code, in capitals.
func (t Airports) ByCode(code string) (Airport, bool) {
	for _, table := range [][]Airport{t.Added, builtIn()} {
		for i := range table {
			if table[i].Code == code {
				return table[i], true
			}
		}
	}
	return Airport{}, false
}

// InCity returns the airports of a city, given by its IATA code or its name in any case. The main one is first.
func (t Airports) InCity(city string) []Airport {
	return sliceutil.Filter(t.All(), func(airport Airport) bool {
		return strings.EqualFold(airport.CityCode, city) || strings.EqualFold(airport.City, city)
	})
}

// Nearest returns the airport that is closest to a point.
func (t Airports) Nearest(latitude, longitude float64) Airport {
	return slices.MinFunc(t.All(), func(a, b Airport) int {
		return cmp.Compare(a.KilometersTo(latitude, longitude), b.KilometersTo(latitude, longitude))
	})
}
