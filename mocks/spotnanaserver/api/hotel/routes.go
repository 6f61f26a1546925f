// Package hotel serves the steps that find, book, change and cancel a stay. Each step
// has a file. The keys that lead from one to the next all carry a choice.
package hotel

import (
	"net/http"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/shop"
)

// Routes returns those of hotel booking.
func Routes() []pipeline.Route {
	rateKey := map[string]shopping.Kind{"priceValidateKey": shopping.HotelRate}
	bookingKey := map[string]shopping.Kind{"bookingKey": shopping.HotelBooking}
	bookingTroubles := []string{scenario.SoldOut, scenario.CardDeclined, scenario.PendingBooking}
	steps := []shop.Step{
		{
			Resource: api.Resource{
				On:      "GET /v2/hotel-supplier-autocomplete",
				Summary: "Find hotels by a part of their name, their city or their airport's code",
				Query:   schema.Only(schema.Fields{"query!": schema.Text().Length(1, 200)}),
				Handle:  autocomplete,
			},
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/search",
				Summary: "Search for hotels near an airport or a point, or by their codes",
				Body:    schema.Lazy(contract.HotelSearch),
				Handle:  api.WithBody(search),
			},
			Troubles: []string{scenario.NoResults, scenario.ExpiredSearch},
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/details",
				Summary: "Get a hotel's rooms and rates",
				Body:    schema.Lazy(contract.HotelDetails),
				Handle:  api.WithBody(details),
			},
			Needs: map[string]shopping.Kind{"hotelDetailsKey": shopping.HotelDetails},
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/ancillaries",
				Summary: "Get the extras that can be bought with a rate",
				Body:    schema.Lazy(contract.HotelAncillaries),
				Handle:  api.WithBody(ancillaries),
			},
			Needs: rateKey,
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/price-check",
				Summary: "Check a rate's price, and get the key that books it",
				Body:    schema.Lazy(contract.HotelPriceCheck),
				Handle:  api.WithBody(priceCheck),
			},
			Needs:    rateKey,
			Troubles: []string{scenario.SoldOut, scenario.PriceChange},
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/create-pnr",
				Summary: "Book a stay, perhaps in the place of another",
				Body:    schema.Lazy(contract.NewHotelBooking),
				Handle:  api.WithBody(createPNR),
			},
			Needs:    bookingKey,
			Troubles: bookingTroubles,
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/validate-rebooking",
				Summary: "Ask whether a stay can be replaced by another at no cost",
				Body:    schema.Lazy(contract.HotelRebooking),
				Handle:  api.WithBody(validateRebooking),
			},
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/pnrs/{pnrId}/modify-details",
				Summary: "Get the rooms and rates that a stay can be changed to",
				Target:  api.PNRWithoutTripInPath,
				Body:    schema.Lazy(contract.HotelModifyDetails),
				Handle:  api.WithBody(modifyDetails),
			},
		},
		{
			Resource: api.Resource{
				On:      "POST /v2/hotel/pnrs/{pnrId}/modify-book",
				Summary: "Change a stay. Other dates, rooms or rates give a new PNR",
				Target:  api.PNRWithoutTripInPath,
				Body:    schema.Lazy(contract.HotelModification),
				Handle:  api.WithBody(modifyBook),
			},
			Needs:    bookingKey,
			Troubles: bookingTroubles,
		},
		{
			Resource: api.Resource{
				On:           "POST /v2/hotel/pnrs/{pnrId}/cancel-pnr",
				Summary:      "Cancel a stay by its terms",
				Target:       api.PNRWithoutTripInPath,
				Body:         schema.Lazy(contract.HotelCancellation),
				OptionalBody: true,
				Handle:       cancelPNR,
			},
		},
	}
	for i := range steps {
		steps[i].Status, steps[i].Access = http.StatusOK, api.Traveller
	}
	return shop.Routes("hotel", steps...)
}
