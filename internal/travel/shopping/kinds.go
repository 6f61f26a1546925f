package shopping

import (
	"fmt"
	"time"
)

// A Kind of id is the text that such ids begin with.
type Kind string

// The kinds of id.
const (
	AirSearch   Kind = "airsearch"
	AirCheckout Kind = "aircheckout"
	AirSeatMap  Kind = "airseatmap"
	AirInitiate Kind = "airinitiate"
	AirBooking  Kind = "airbooking"
	// These two are not made by Issue. They are here so that a hint can name their source.
	AirItinerary    Kind = "airitinerary"
	AirCancellation Kind = "aircancellation"

	HotelPage    Kind = "hotelpage"
	HotelDetails Kind = "hoteldetails"
	HotelRate    Kind = "hotelrate"
	HotelExtra   Kind = "hotelextra"
	HotelBooking Kind = "hotelbooking"
)

// A source says where a kind of id comes from, and how long it is good.
type source struct {
	field, operation string        // of the reply that gives it
	lifetime         time.Duration // by the sandbox's clock
	once             bool          // a booking uses it up
}

// Spotnana publishes no lifetimes, so these are ours.
const (
	searchLifetime   = 30 * time.Minute
	checkoutLifetime = 15 * time.Minute
)

var sources = map[Kind]source{
	AirSearch:   {"searchId", "POST /v2/air/search-flights", searchLifetime, false},
	AirCheckout: {"checkoutResponseId", "POST /v2/air/flight-checkout", searchLifetime, false},
	AirSeatMap:  {"seatMapResponseId", "POST /v2/air/seat-map", searchLifetime, false},
	AirInitiate: {"initiateBookingResponseId", "POST /v2/air/initiate-booking", searchLifetime, true},
	AirBooking:  {"bookingId", "POST /v2/air/revalidate-itinerary", checkoutLifetime, true},

	AirItinerary:    {field: "itineraryDetails.itineraries[].itineraryId", operation: "POST /v2/air/search-flights"},
	AirCancellation: {field: "an optionId", operation: "GET /v2/trips/{tripId}/pnrs/{pnrId}/cancellation-details"},

	HotelPage:    {"paginationParams.nextPageToken", "POST /v2/hotel/search", searchLifetime, false},
	HotelDetails: {"hotels[].hotelDetailsKey", "POST /v2/hotel/search", searchLifetime, false},
	HotelRate:    {"rooms[].rateOptions[].priceValidateKey", "POST /v2/hotel/details", searchLifetime, false},
	HotelExtra:   {"ancillaries[].ancillaryKey", "POST /v2/hotel/ancillaries", searchLifetime, false},
	HotelBooking: {"bookingKey", "POST /v2/hotel/price-check", checkoutLifetime, true},
}

// Lifetime returns how long an id of this kind is good.
func (k Kind) Lifetime() time.Duration { return sources[k].lifetime }

// Source names the reply and the field that give an id of this kind, for a hint.
func (k Kind) Source() string {
	return fmt.Sprintf("%s in the reply of %s", sources[k].field, sources[k].operation)
}
