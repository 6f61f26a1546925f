package hotel

import (
	"fmt"
	"strings"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A spec is Spotnana's HotelSpec.
type spec struct {
	ID            string           `json:"hotelId"`
	Name          string           `json:"name"`
	Address       address          `json:"address"`
	Coordinates   point            `json:"coordinates"`
	Contact       contact          `json:"contactInfo"`
	Amenities     []amenity        `json:"amenities"`
	Descriptions  []description    `json:"descriptions"`
	Brand         string           `json:"brandName,omitempty"`
	ChainCode     string           `json:"chainCode,omitempty"`
	ChainName     string           `json:"chainName,omitempty"`
	PropertyTypes []propertyType   `json:"propertyTypes"`
	Stars         starRating       `json:"starRating"`
	CheckIn       apivalue.ISO8601 `json:"checkinTime"`
	CheckOut      apivalue.ISO8601 `json:"checkoutTime"`
}

type address struct {
	Lines      []string `json:"addressLines"`
	City       string   `json:"locality"`
	PostalCode string   `json:"postalCode"`
	Country    string   `json:"regionCode"`
	Zone       string   `json:"timezone"`
}

type point struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

type contact struct {
	Phones []phone  `json:"phone"`
	Emails []string `json:"email"`
}

type phone struct {
	Number string `json:"rawInput"`
}

type amenity struct {
	Type string `json:"hotelAmenityType"`
}

type description struct {
	Type string `json:"type"`
	Text string `json:"value"`
}

type propertyType struct {
	Type string `json:"type"`
}

type starRating struct {
	Stars float64 `json:"starRating"`
	Type  string  `json:"ratingType"`
}

func specOf(h inventory.Hotel) spec {
	const fictionalPhone = "+1 202 555 0100"
	return spec{
		ID:            h.ID,
		Name:          h.Name,
		Address:       address{[]string{h.Street}, h.Near.City, h.PostalCode, h.Near.Country, h.Near.Zone},
		Coordinates:   point{h.Latitude, h.Longitude},
		Contact:       contact{[]phone{{fictionalPhone}}, []string{strings.ToLower(h.ID) + "@hotels.example"}},
		Amenities:     sliceutil.Map(h.Amenities, func(name string) amenity { return amenity{name} }),
		Descriptions:  []description{{"GENERAL", "A made-up place to stay in " + h.Near.City + "."}},
		Brand:         h.Brand.Name,
		ChainCode:     h.Brand.Chain.Code,
		ChainName:     h.Brand.Chain.Name,
		PropertyTypes: []propertyType{{h.Brand.PropertyType}},
		Stars:         starRating{h.Brand.Stars, "OFFICIAL"},
		CheckIn:       apivalue.ISO8601{Text: fmt.Sprint(inventory.CheckInHour, ":00")},
		CheckOut:      apivalue.ISO8601{Text: fmt.Sprint(inventory.CheckOutHour, ":00")},
	}
}

type preference struct {
	Type string `json:"preferredType"`
}

func preferencesOf(h inventory.Hotel) []preference {
	if !h.Preferred {
		return nil
	}
	return []preference{{"COMPANY_PREFERRED"}}
}

// A suggestion is Spotnana's AutocompleteHotel.
type suggestion struct {
	Code     string `json:"hotelCode"`
	Name     string `json:"hotelName"`
	Location struct {
		Name    string `json:"name"`
		Country string `json:"countryCode"`
		Point   point  `json:"latlong"`
	} `json:"location"`
	Address   address    `json:"address"`
	Preferred bool       `json:"isPresentInPreferredVendors"`
	ChainCode string     `json:"chainCode"`
	Stars     starRating `json:"starRating"`
	Contact   contact    `json:"contactInfo"`
}

func autocomplete(r *api.Request) (any, error) {
	const most = 20
	hotels, suggestions := r.Scenario.World.AllAirports().HotelsNamed(r.Query.Text("query")), []suggestion{}
	for _, hotel := range sliceutil.Take(hotels, most) {
		s := specOf(hotel)
		found := suggestion{
			Code:      s.ID,
			Name:      s.Name,
			Address:   s.Address,
			Preferred: hotel.Preferred,
			ChainCode: s.ChainCode,
			Stars:     s.Stars,
			Contact:   s.Contact,
		}
		found.Location.Name, found.Location.Country = s.Address.City, s.Address.Country
		found.Location.Point = s.Coordinates
		suggestions = append(suggestions, found)
	}
	return map[string][]suggestion{"hotels": suggestions}, nil
}
