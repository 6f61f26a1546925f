package air

import (
	"strconv"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// An itinerary is an offer as Spotnana writes it.
type itinerary struct {
	ID         string              `json:"itineraryId"`
	Legs       []itineraryLeg      `json:"legs"`
	Travelers  []itineraryTraveler `json:"travelers"`
	Fare       fareInfo            `json:"fareInfo"`
	TicketType string              `json:"ticketType"`
	Policy     *policy.Applied     `json:"policyInfos,omitempty"`
	Payment    []paymentChoice     `json:"allowedFopRules"`
}

type fareInfo struct {
	Total booking.FareAmount `json:"totalFare"`
}

type itineraryTraveler struct {
	ID   string        `json:"travelerId"`
	Type string        `json:"travelerType"`
	Age  *passengerAge `json:"travelerAge,omitempty"`
	Fare fareInfo      `json:"fareInfo"`
}

type paymentChoice struct {
	Rules []paymentRule `json:"paymentRules"`
}

type paymentRule struct {
	Sources []string `json:"paymentSourceIds"`
}

type itineraryLeg struct {
	ID        string             `json:"id"`
	Flights   []legFlight        `json:"flights"`
	Travelers []legTraveler      `json:"travelerInfos"`
	Fare      booking.FareAmount `json:"totalLegFare"`
	Category  fareCategory       `json:"fareCategory"`
	BrandName string             `json:"brandName"`
	BrandCode string             `json:"brandCode"`
	Airline   string             `json:"validatingAirline"`
	RateType  string             `json:"rateType"`
}

type fareCategory struct {
	Shelf string `json:"ngsCategory,omitempty"`
	Cabin string `json:"cabinViewCategory,omitempty"`
}

func categoryOf(brand *inventory.FareBrand) fareCategory {
	return fareCategory{brand.Shelf, brand.Category}
}

type legTraveler struct {
	ID    string             `json:"travelerId"`
	Fare  booking.FareAmount `json:"travelerLegFare"`
	Rules *fareRules         `json:"fareRules"`
}

type legFlight struct {
	ID   string `json:"id"`
	Data struct {
		Reference flightReference `json:"flightRef,omitzero"`
		Inline    *flightData     `json:"flightData,omitempty"`
	} `json:"flightData"`
	Cabin       string    `json:"cabin"`
	BookingCode string    `json:"bookingCode"`
	SeatsLeft   int       `json:"seatAvailability"`
	Amenities   []amenity `json:"amenities,omitempty"`
}

type flightReference struct {
	Reference string `json:"flightRef"`
}

type flightData struct {
	Reference string           `json:"flightRef,omitempty"`
	Departure apivalue.ISO8601 `json:"departureDateTime"`
	Arrival   apivalue.ISO8601 `json:"arrivalDateTime"`
	From      booking.Airport  `json:"origin"`
	To        booking.Airport  `json:"destination"`
	Marketing flightNumber     `json:"marketing"`
	Operating flightNumber     `json:"operating"`
	Duration  apivalue.ISO8601 `json:"duration"`
	Equipment struct {
		Code string `json:"code"`
		Name string `json:"name"`
	} `json:"equipment"`
}

type flightNumber struct {
	Number  string `json:"num"`
	Airline string `json:"airlineCode"`
}

// An amenity has one of its fields.
type amenity struct {
	Seat *amenityDetail `json:"seatAmenity,omitempty"`
	WiFi *amenityDetail `json:"wifiAmenity,omitempty"`
	Food *amenityDetail `json:"freshFoodAmenity,omitempty"`
}

type amenityDetail struct {
	Text  string `json:"displayText"`
	Cost  string `json:"cost,omitempty"`
	Pitch int    `json:"pitch,omitempty"`
}

func amenitiesOf(cabin *inventory.Cabin) []amenity {
	food := &amenityDetail{Text: "Snacks for sale", Cost: "paid"}
	if cabin.FreeMeal {
		food = &amenityDetail{Text: "Meal provided", Cost: "free"}
	}
	return []amenity{
		{Seat: &amenityDetail{Text: strconv.Itoa(cabin.PitchInches) + " inch seat pitch", Pitch: cabin.PitchInches}},
		{WiFi: &amenityDetail{Text: "Wi-Fi", Cost: "paid"}},
		{Food: food},
	}
}

// legID returns what bags name a leg by.
func legID(leg int) string { return "leg_" + strconv.Itoa(leg) }

// flightID returns what seats and ancillaries name a flight by.
func flightID(leg, flight int) string {
	return "flight_" + strconv.Itoa(leg) + "_" + strconv.Itoa(flight)
}

// A renderer writes the offers of one catalog. What several of them have in common, it makes once.
type renderer struct {
	r             *api.Request
	withAmenities bool
	byReference   bool // flights are listed apart, and itineraries refer to them

	payment   []paymentChoice
	flights   []*flightData
	described map[*inventory.Flight]*flightData
	brands    map[*inventory.FareBrand]brandDetails
}

type brandDetails struct {
	rules     *fareRules
	amenities []amenity
}

func newRenderer(r *api.Request, withAmenities, byReference bool) *renderer {
	var cards paymentRule
	for _, card := range shopping.UsableCards(r.Tx, r.User, "AIR", r.Now()) {
		cards.Sources = append(cards.Sources, card.ID)
	}
	return &renderer{
		r: r, withAmenities: withAmenities, byReference: byReference,
		payment: []paymentChoice{{[]paymentRule{cards}}}, flights: []*flightData{},
		described: map[*inventory.Flight]*flightData{}, brands: map[*inventory.FareBrand]brandDetails{},
	}
}

func (w *renderer) itinerary(o offer) itinerary {
	result := itinerary{ID: o.id(), TicketType: "SINGLE", Payment: w.payment}
	fares := make([]booking.Fare, len(o.Travelers))
	for leg := range o.Journeys {
		result.Legs = append(result.Legs, w.leg(o, leg, fares))
	}
	var total booking.Fare
	for i, t := range o.Travelers {
		total = total.Plus(fares[i])
		described := itineraryTraveler{ID: o.travelerID(i), Type: t.Type}
		described.Fare.Total = o.Currency.FareAmount(fares[i])
		if t.Age != nil {
			described.Age = &passengerAge{*t.Age}
		}
		result.Travelers = append(result.Travelers, described)
	}
	result.Fare = fareInfo{o.Currency.FareAmount(total)}
	result.Policy = o.evaluatePolicy(w.r).ForAir()
	return result
}

// leg writes one leg of an offer, and adds what it costs each traveller to their fares.
func (w *renderer) leg(o offer, index int, fares []booking.Fare) itineraryLeg {
	journey, brand := o.Journeys[index], o.brandOf(index)
	details, known := w.brands[brand]
	if !known || brand != o.Brand { // a kept leg has its own bags, under the terms of the new ticket
		details.rules = rulesOf(brand, o.terms(), o.Currency)
		if w.withAmenities {
			details.amenities = amenitiesOf(brand.Cabin)
		}
	}
	if brand == o.Brand {
		w.brands[brand] = details
	}
	leg := itineraryLeg{
		ID: legID(index), Category: categoryOf(brand), BrandName: brand.Name, BrandCode: brand.Code,
		Airline: journey.First().Airline.Code, RateType: "PUBLISHED",
	}
	for i := range journey.Flights {
		flight := legFlight{
			ID: flightID(index, i), Cabin: brand.Cabin.Name, BookingCode: brand.BookingCode,
			SeatsLeft: maxTravelers, Amenities: details.amenities,
		}
		if data := w.flight(&journey.Flights[i]); w.byReference {
			flight.Data.Reference.Reference = data.Reference
		} else {
			flight.Data.Inline = data
		}
		leg.Flights = append(leg.Flights, flight)
	}
	var total booking.Fare
	for i := range o.Travelers {
		fare := o.fare(index, i)
		total, fares[i] = total.Plus(fare), fares[i].Plus(fare)
		leg.Travelers = append(leg.Travelers, legTraveler{o.travelerID(i), o.Currency.FareAmount(fare), details.rules})
	}
	leg.Fare = o.Currency.FareAmount(total)
	return leg
}

func (w *renderer) flight(f *inventory.Flight) *flightData {
	if data, known := w.described[f]; known {
		return data
	}
	number := flightNumber{f.Number, f.Airline.Code}
	data := &flightData{
		Reference: f.Airline.Code + f.Number + "-" + f.From.Code + f.To.Code + f.Departure.Format("-20060102T1504"),
		Departure: apivalue.LocalTime(f.Departure), Arrival: apivalue.LocalTime(f.Arrival),
		From: f.From.ForBooking(), To: f.To.ForBooking(), Marketing: number, Operating: number,
		Duration: apivalue.Duration(f.Arrival.Sub(f.Departure).Round(time.Minute)),
	}
	data.Equipment.Code, data.Equipment.Name = f.Aircraft.Code, f.Aircraft.Name
	w.described[f] = data
	w.flights = append(w.flights, data)
	return data
}
