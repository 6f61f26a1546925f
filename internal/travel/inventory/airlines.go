package inventory

import (
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
)

// An Airline is made up, and so is its code.
type Airline struct {
	Code, Name     string
	Country        string // ISO 3166-1 alpha-2
	CountryName    string
	Alliance       string // Spotnana's Alliance; empty for none
	LoyaltyProgram string
	TicketPrefix   string
	Active         bool // it still flies
	NeedsBirthDate bool // it sells no ticket without each traveller's date of birth and gender

	priceLevel float64
}

// ForBooking returns the airline as a booking names it.
func (a Airline) ForBooking() booking.Airline { return booking.Airline{Code: a.Code, Name: a.Name} }

var airlines = []Airline{
	{"ZZ", "Sample Airways", "US", "United States", "STAR_ALLIANCE", "Sample Miles", "990", true, false, 1},
	{"X0", "Example Air", "GB", "United Kingdom", "ONEWORLD", "Example Club", "991", true, false, 1.05},
	{"K0", "Mockingbird Airlines", "DE", "Germany", "STAR_ALLIANCE", "Mockingbird Rewards", "992", true, false, 0.95},
	{"R0", "Sandpiper Express", "IE", "Ireland", "", "Sandpiper Points", "993", true, false, 0.8},
	{"W0", "Placeholder Pacific", "SG", "Singapore", "SKYTEAM", "Placeholder Circle", "994", true, true, 1.2},
	{"F0", "Fixture Air", "FR", "France", "", "Fixture Flyer", "995", false, false, 1},
}

// activeAirlines is how many of the airlines fly. They come first.
const activeAirlines = 5

// Airlines returns all the airlines, also those that no longer fly. The caller must not change the result.
func Airlines() []Airline { return airlines }

// AirlineByCode finds an airline.
func AirlineByCode(code string) (Airline, bool) {
	return sliceutil.Find(airlines, func(airline Airline) bool { return airline.Code == code })
}

// An Aircraft is a type of plane.
type Aircraft struct {
	Code, Name string
	Wide       bool // it has two aisles

	rangeKm float64
}

// fleet is in the order of range.
var fleet = []Aircraft{
	{"E90", "Embraer 190", false, 700},
	{"320", "Airbus A320", false, 2500},
	{"7M8", "Boeing 737 MAX 8", false, 4500},
	{"789", "Boeing 787-9", true, 9500},
	{"359", "Airbus A350-900", true, longestFlightKm},
}

// AircraftFor returns the smallest plane that can fly a distance.
func AircraftFor(kilometers float64) *Aircraft {
	for i := range fleet {
		if kilometers <= fleet[i].rangeKm {
			return &fleet[i]
		}
	}
	return &fleet[len(fleet)-1]
}
