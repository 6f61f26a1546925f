package inventory

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// The world is cut into squares of a tenth of a degree, and each has one hotel of every brand. A hotel's id
// names its square and its brand, so it is the same hotel whichever search finds it.
const (
	squaresPerDegree = 10
	squareRows       = 180 * squaresPerDegree
	squareColumns    = 360 * squaresPerDegree
	hotelIDFormat    = "SB%04d%04d%02d"
)

const (
	// MaxHotels is how many hotels a search finds around a point.
	MaxHotels = 60
	// HotelRange is how many kilometers from an airport there are hotels. They take its city and time zone.
	HotelRange = 300
)

// A Chain owns brands of hotels.
type Chain struct{ Code, Name string }

// A Brand is what the hotels of one name have in common.
type Brand struct {
	Name         string
	Chain        Chain
	Stars        float64
	PropertyType string // Spotnana's HotelPropertyEnum
	Loyalty      bool   // a stay earns points
	SaverOnly    bool   // it sells no rate that can be cancelled or changed

	nightly int64 // of its plainest room, in US cents
}

var (
	sandpiper = Chain{"ZS", "Sandpiper Hotels"}
	larkspur  = Chain{"ZL", "Larkspur Group"}
	tidewell  = Chain{"ZT", "Tidewell Collection"}
	juniper   = Chain{"ZJ", "Juniper Stays"}
)

// brands are made up. An id holds an index into them, so they keep their order.
var brands = []Brand{
	{Name: "Sandpiper Inn", Chain: sandpiper, Stars: 3, PropertyType: "INN", Loyalty: true, nightly: 110_00},
	{Name: "Sandpiper Hotel", Chain: sandpiper, Stars: 4, PropertyType: "HOTEL", Loyalty: true, nightly: 170_00},
	{Name: "Grand Sandpiper", Chain: sandpiper, Stars: 5, PropertyType: "HOTEL", Loyalty: true, nightly: 340_00},
	{Name: "Larkspur Lodge", Chain: larkspur, Stars: 2, PropertyType: "MOTEL", Loyalty: true, nightly: 75_00},
	{Name: "Larkspur House", Chain: larkspur, Stars: 3, PropertyType: "HOTEL", Loyalty: true, nightly: 125_00},
	{Name: "Larkspur Suites", Chain: larkspur, Stars: 4, PropertyType: "ALL_SUITE", Loyalty: true, nightly: 205_00},
	{Name: "Tidewell Hotel", Chain: tidewell, Stars: 4, PropertyType: "HOTEL", nightly: 185_00},
	{Name: "Tidewell Resort", Chain: tidewell, Stars: 5, PropertyType: "RESORT", nightly: 420_00},
	{Name: "Tidewell Rooms", Chain: tidewell, Stars: 3, PropertyType: "BED_AND_BREAKFAST", nightly: 95_00},
	{Name: "Juniper Hotel", Chain: juniper, Stars: 3, PropertyType: "HOTEL", nightly: 135_00},
	{Name: "Juniper Flats", Chain: juniper, Stars: 3, PropertyType: "APARTMENT", SaverOnly: true, nightly: 120_00},
	{Name: "Juniper Bunks", Chain: juniper, Stars: 1, PropertyType: "HOSTEL", SaverOnly: true, nightly: 50_00},
}

// HotelBrands returns the brands that every place has.
func HotelBrands() []Brand { return slices.Clone(brands) }

// districts name the squares, so that no two hotels of one search have the same name.
var districts = [3][3]string{
	{"Old Town", "Park", "Station"},
	{"Market", "Central", "Gardens"},
	{"Heights", "Plaza", "Gate"},
}

// hotelAmenities has Spotnana's names, each with the stars from which a hotel surely has it. Below that, some do.
var hotelAmenities = []struct {
	name  string
	stars float64
}{
	{"COMPLIMENTARY_WIRELESS_INTERNET", 1}, {"TWENTY_FOUR_HOUR_FRONT_DESK", 2}, {"AIR_CONDITIONING", 3},
	{"ELEVATORS", 3}, {"WHEELCHAIR_ACCESS", 3}, {"PARKING", 3}, {"RESTAURANT", 4}, {"FITNESS_CENTER", 4},
	{"BUSINESS_CENTER", 4}, {"MEETING_ROOMS", 4}, {"ROOM_SERVICE", 4}, {"POOL", 5}, {"SPA", 5},
	{"FREE_PARKING", 6}, {"FREE_AIRPORT_SHUTTLE", 6}, {"PETS_ALLOWED", 6},
}

// HotelAmenities returns all that a hotel may have.
func HotelAmenities() (names []string) {
	for _, amenity := range hotelAmenities {
		names = append(names, amenity.name)
	}
	return names
}

// A Hotel is a made-up place to stay.
type Hotel struct {
	ID, Name            string
	Brand               Brand
	Near                Airport // which gives it its city, country and time zone
	Street, PostalCode  string
	Latitude, Longitude float64
	Amenities           []string
	Preferred           bool // companies have negotiated a rate with it

	nightly int64 // of its plainest room, in US cents
}

// PlainHotel returns a hotel with no name or place. A hotel that the inventory lacks gets its rates.
func PlainHotel() Hotel { return Hotel{Brand: Brand{PropertyType: "HOTEL"}, nightly: 150_00} }

// KilometersTo returns the distance from the hotel to a point.
func (h Hotel) KilometersTo(latitude, longitude float64) float64 {
	return Airport{Latitude: h.Latitude, Longitude: h.Longitude}.KilometersTo(latitude, longitude)
}

type square struct{ row, column int }

func (s square) point(north, east float64) (latitude, longitude float64) {
	degrees := func(squares float64, from int) float64 {
		return math.Round((squares/squaresPerDegree+float64(from))*1e5) / 1e5
	}
	return degrees(float64(s.row)+north, -90), degrees(float64(s.column)+east, -180)
}

// airportOf returns the airport nearest to a square, and whether that is near enough for it to have hotels.
func (t Airports) airportOf(s square) (Airport, bool) {
	latitude, longitude := s.point(0.5, 0.5)
	airport := t.Nearest(latitude, longitude)
	onEarth := 0 <= s.row && s.row < squareRows && 0 <= s.column && s.column < squareColumns
	return airport, onEarth && airport.KilometersTo(latitude, longitude) <= HotelRange
}

func (s square) hotel(brand int, near Airport) Hotel {
	h := Hotel{ID: fmt.Sprintf(hotelIDFormat, s.row, s.column, brand), Brand: brands[brand], Near: near}
	random, district := seededRandom("hotel", h.ID), districts[s.row%3][s.column%3]
	h.Name = h.Brand.Name + " " + near.City + " " + district
	h.Latitude, h.Longitude = s.point(random.Float64(), random.Float64())
	h.Street = fmt.Sprint(1+random.IntN(200), " ", district, " Road")
	h.PostalCode = fmt.Sprint(10_000 + random.IntN(90_000))
	h.nightly = h.Brand.nightly * (80 + random.Int64N(45)) / 100
	h.Preferred = random.IntN(4) == 0 && !h.Brand.SaverOnly
	for _, amenity := range hotelAmenities {
		if random.IntN(4) == 0 || h.Brand.Stars >= amenity.stars {
			h.Amenities = append(h.Amenities, amenity.name)
		}
	}
	return h
}

// HotelsAround returns the hotels that are nearest to a point, the nearest first.
func (t Airports) HotelsAround(latitude, longitude float64) []Hotel {
	var hotels []Hotel
	row := int((latitude + 90) * squaresPerDegree)
	column := int((longitude + 180) * squaresPerDegree)
	for i := range 9 {
		s := square{row + i/3 - 1, (column + i%3 - 1 + squareColumns) % squareColumns}
		if airport, inRange := t.airportOf(s); inRange {
			for brand := range brands {
				hotels = append(hotels, s.hotel(brand, airport))
			}
		}
	}
	slices.SortStableFunc(hotels, func(a, b Hotel) int {
		return cmp.Compare(a.KilometersTo(latitude, longitude), b.KilometersTo(latitude, longitude))
	})
	return sliceutil.Take(hotels, MaxHotels)
}

// HotelByID returns the hotel that a search has given this id.
func (t Airports) HotelByID(id string) (Hotel, bool) {
	var s square
	var brand int
	_, err := fmt.Sscanf(id, hotelIDFormat, &s.row, &s.column, &brand)
	if err != nil || brand < 0 || brand >= len(brands) {
		return Hotel{}, false
	}
	airport, inRange := t.airportOf(s)
	if !inRange {
		return Hotel{}, false
	}
	hotel := s.hotel(brand, airport)
	return hotel, hotel.ID == id
}

// HotelsNamed returns the hotel whose id a query is, or else those whose name or airport code has all its words.
// They are around the first airport that fits best, so a query that names no place finds some too.
func (t Airports) HotelsNamed(query string) []Hotel {
	if hotel, found := t.HotelByID(strings.TrimSpace(query)); found {
		return []Hotel{hotel}
	}
	words := strings.Fields(strings.ToLower(query))
	missing := func(text string) (n int) {
		text = strings.ToLower(text)
		for _, word := range words {
			if !strings.Contains(" "+text, " "+word) {
				n++
			}
		}
		return n
	}
	airport := slices.MinFunc(t.All(), func(a, b Airport) int {
		return missing(a.City+" "+a.Code) - missing(b.City+" "+b.Code)
	})
	return slices.DeleteFunc(t.HotelsAround(airport.Latitude, airport.Longitude), func(h Hotel) bool {
		return missing(h.Name+" "+airport.City+" "+airport.Code) > 0
	})
}
