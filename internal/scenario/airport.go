package scenario

import (
	"cmp"
	"math"
	"strings"
	"time"

	"spotnana-sandbox/internal/travel/inventory"
)

// An Airport adds to the table that flights and hotels are searched on. Its key is its IATA code.
type Airport struct {
	Code      string  `json:"-"`
	Name      string  `json:"name" doc:"The city's name and Airport, unless given."`
	City      string  `json:"city" doc:"The city that it serves. Required."`
	CityCode  string  `json:"cityCode" doc:"The city's three-letter code, such as LON. The airport's, unless given."`
	Country   string  `json:"country" doc:"A two-letter code, such as NO. Required."`
	Latitude  float64 `json:"latitude" doc:"Degrees north. Distances set flight times and fares. Required."`
	Longitude float64 `json:"longitude" doc:"Degrees east. Required."`
	TimeZone  string  `json:"timeZone" doc:"An IANA name, such as Europe/Oslo. Required."`
}

// AllAirports returns the built-in airports together with the world's own.
func (w World) AllAirports() inventory.Airports {
	var table inventory.Airports
	for _, a := range Sorted(w.Airports) {
		table.Added = append(table.Added, inventory.Airport{
			Code: a.Code, Name: a.Name, City: a.City, CityCode: a.CityCode, Country: a.Country,
			Latitude: a.Latitude, Longitude: a.Longitude, Zone: a.TimeZone,
		})
	}
	return table
}

func (v *validator) checkAirport(code string, a *Airport, at place) {
	v.require(at, "city", "country", "latitude", "longitude", "timeZone")
	a.Code = code
	a.Name = cmp.Or(a.Name, a.City+" Airport")
	a.CityCode = cmp.Or(a.CityCode, code)
	switch {
	case !isCapitals(code, 3):
		v.fault(at, "the key of an airport is its IATA code, but %q is not three capitals. Write it like TOS", code)
	case !isCapitals(a.CityCode, 3):
		v.fault(at.in("cityCode"), "%q is not three capitals. Write it like LON", a.CityCode)
	}
	if a.Country != "" {
		v.checkCountry(a.Country, at.in("country"))
	}
	within := func(key string, degrees, most float64) {
		if math.IsNaN(degrees) || math.Abs(degrees) > most {
			v.fault(at.in(key), "%v is no %s. Write degrees from -%v to %[3]v", degrees, key, most)
		}
	}
	within("latitude", a.Latitude, 90)
	within("longitude", a.Longitude, 180)
	if _, err := time.LoadLocation(a.TimeZone); err != nil || a.TimeZone == "Local" {
		v.fault(at.in("timeZone"), "there is no time zone %q. Write an IANA name, like Europe/Oslo", a.TimeZone)
	}
}

func (v *validator) checkCountry(code string, at place) {
	if !isCapitals(code, 2) {
		v.fault(at, "%q is not a country's code. Write two capitals, like NO", code)
	}
}

func isCapitals(text string, length int) bool {
	return len(text) == length && !strings.ContainsFunc(text, func(r rune) bool { return r < 'A' || r > 'Z' })
}
