package booking

import (
	"time"

	"spotnana-sandbox/internal/schema"
)

// This file has what is booked, as a search hands it over. Each amount is in the smallest unit of the order's Currency.

// An Order is what every booking needs, whatever its kind.
type Order struct {
	Currency   Currency
	Terms      Terms
	Payment    Payment // for a change, the zero value keeps the booking's own
	ServiceFee int64
	Outcome    Outcome
	// Extra has fields of PnrData that are only carried along, at any depth, such as preBookAnswers.
	Extra schema.Doc
	// Responses are to custom fields, each a CustomFieldV3Response.
	Responses []schema.Doc
}

// An Outcome is how the supplier answers a new order.
type Outcome string

// Unless an order is Confirmed, nothing is ticketed or charged until the action ticket or confirm.
const (
	Confirmed           Outcome = ""
	ConfirmationPending Outcome = "pending"
	CardDeclined        Outcome = "declined"
)

// Terms say what cancelling or changing costs. For flights, the amounts are for each ticket.
type Terms struct {
	Refundable bool  `json:"refundable"`
	Penalty    int64 `json:"penalty"` // kept of a refundable booking; of a stay, only after FreeUntil
	Changeable bool  `json:"changeable"`
	ChangeFee  int64 `json:"changeFee"`
	// FreeUntil is when a stay's free cancellation ends, in the hotel's zone. After it, a Penalty of 0 keeps all.
	FreeUntil  time.Time `json:"freeUntil,omitzero"`
	PayAtHotel bool      `json:"payAtHotel,omitempty"` // so that nothing is charged or refunded here
}

// A Payment is the card that pays. The zero value is a sample card.
type Payment struct {
	SourceID string // the id of the payment source
	Company  string // Spotnana's CardCompany, such as VISA
	Label    string
	Last4    string
}

// A FlightOrder is an itinerary and who flies it.
type FlightOrder struct {
	Order
	Legs       []Leg
	Passengers []Passenger
}

// A Leg is a journey in one direction, with its connections.
type Leg struct {
	ID                       string // empty for a new leg; in an exchange, that of a View's leg keeps that leg as it is
	Brand                    string // the fare's name
	Flights                  []Flight
	CheckedBags, CarryOnBags int // that the fare includes
}

// A Flight is one take-off and landing. Its times are in the zones of its airports.
type Flight struct {
	From, To           Airport
	Departure, Arrival time.Time
	Airline            Airline
	Number             string
	Cabin              string // ECONOMY, PREMIUM_ECONOMY, BUSINESS or FIRST
	BookingCode        string
	Aircraft           string // its name
}

// An Airport is Spotnana's AirportInfo. An order needs only its Code, and a View has what the PNR says.
type Airport struct {
	Code    string `json:"airportCode"`
	Name    string `json:"airportName,omitzero"`
	City    string `json:"cityName,omitzero"`
	Country string `json:"countryCode,omitzero"` // ISO 3166, such as DE
	Zone    string `json:"zoneName,omitzero"`    // IANA, such as Europe/Berlin
}

// An Airline is Spotnana's AirlineInfo.
type Airline struct {
	Code string `json:"airlineCode"`
	Name string `json:"airlineName"`
}

// A Passenger gets one ticket, for their Fare with their Services.
type Passenger struct {
	Traveler        // the zero value is the trip's; a guest has a name and no ID
	Type     string // Spotnana's PassengerType; ADULT if empty
	Fare     Fare   // for all legs; in an exchange, the whole new price and not the difference
	Age      int    // of a child
	Services
}

// Services are what a passenger books besides the fare.
type Services struct {
	Seats    []Seat
	Bags     []Bag
	Extras   []Extra
	Requests []ServiceRequest
	Profile  schema.Doc // laid over their item of pnrTravelers: personalInfo, loyalties
}

// An Extra is an ancillary on one flight.
type Extra struct {
	Type        string // Spotnana's AncillaryType, such as WIFI
	Leg, Flight int
	Price       int64
}

// A ServiceRequest is a special service request on one flight.
type ServiceRequest struct {
	Code, Text  string
	Leg, Flight int
}

// An Amendment adds services to a booked flight, and charges for them. A seat replaces the passenger's seat on its
// flight, whose price counts towards it. Requests, unless nil, replace the passenger's.
type Amendment struct {
	Services []Services // for the View's Passengers, by index
	Payment  Payment    // the zero value is the booking's own
	Extra    schema.Doc // as in an Order, such as airPnr.otherServiceInfos
}

// A Seat is on the flight at an index of the leg at an index.
type Seat struct {
	Leg, Flight int
	Number      string
	Price       int64
}

// A Bag is luggage that is bought for the leg at an index. Its Price is for all of its Count.
type Bag struct {
	Leg, Count, WeightKg int
	Price                int64
}

// Price returns what the passenger's ticket costs. Services count as base fare.
func (p Passenger) Price() Fare { return p.Fare.Plus(Fare{Base: p.Cost()}) }

// Cost returns what the services cost together.
func (s Services) Cost() (cost int64) {
	for _, seat := range s.Seats {
		cost += seat.Price
	}
	for _, bag := range s.Bags {
		cost += bag.Price
	}
	for _, extra := range s.Extras {
		cost += extra.Price
	}
	return cost
}

// A StayOrder is a stay at a hotel and who stays.
type StayOrder struct {
	Order
	Stay
	Guests []Traveler // none means the trip's traveller
	// Profiles are laid over the Guests' items of pnrTravelers, by index.
	Profiles []schema.Doc
	Fare     Fare // for all rooms and nights, with any extras; in a change, the whole new price
	// ChangePenalty is charged for a change, on top of the new Fare, and never comes back.
	ChangePenalty int64
}

// A Stay is rooms at a hotel. Its times are in the hotel's zone.
type Stay struct {
	Hotel             Property
	Room              Room
	CheckIn, CheckOut time.Time
	Occupancy         []Occupancy // one for each room; none means one room for one adult
}

// A Property is a hotel.
type Property struct {
	ID, Name                 string
	ChainCode, ChainName     string
	Stars                    float64
	Street, City, PostalCode string
	Country                  string // ISO 3166, such as PT
	Latitude, Longitude      float64
}

// A Room is a kind of room at one rate.
type Room struct {
	Name     string
	BedType  string // Spotnana's BedType; KING if empty
	Beds     int
	RateCode string
}

// An Occupancy is who sleeps in one room.
type Occupancy struct {
	Adults, Children int
	ChildAges        []int
}
