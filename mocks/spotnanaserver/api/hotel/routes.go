// Package hotel serves the steps that find, book, change and cancel a stay. Each step
// has a file. The keys that lead from one to the next all carry a choice.
package hotel

import (
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// Routes returns the routes of hotel booking.
func Routes() []pipeline.Route {
	rateKey := map[string]shopping.Kind{"priceValidateKey": shopping.HotelRate}
	bookingKey := map[string]shopping.Kind{"bookingKey": shopping.HotelBooking}
	bookingTroubles := []string{scenario.SoldOut, scenario.CardDeclined, scenario.PendingBooking}
	cancel := workflow.OnPNR(workflow.Post("/v2/hotel/pnrs/{pnrId}/cancel-pnr", "Cancel a stay by its terms",
		contract.HotelCancellation, cancelPNR))
	cancel.OptionalBody = true
	steps := []workflow.Step{
		{
			Resource: workflow.Get("/v2/hotel-supplier-autocomplete",
				"Find hotels by a part of their name, their city or their airport's code",
				schema.Fields{"query!": schema.Text().Length(1, 200)}, autocomplete),
		},
		{
			Resource: workflow.Post("/v2/hotel/search",
				"Search for hotels near an airport or a point, or by their codes",
				contract.HotelSearch, api.WithBody(search)),
			Troubles: []string{scenario.NoResults, scenario.ExpiredSearch},
		},
		{
			Resource: workflow.Post("/v2/hotel/details", "Get a hotel's rooms and rates",
				contract.HotelDetails, api.WithBody(details)),
			Needs: map[string]shopping.Kind{"hotelDetailsKey": shopping.HotelDetails},
		},
		{
			Resource: workflow.Post("/v2/hotel/ancillaries", "Get the extras that can be bought with a rate",
				contract.HotelAncillaries, api.WithBody(ancillaries)),
			Needs: rateKey,
		},
		{
			Resource: workflow.Post("/v2/hotel/price-check", "Check a rate's price, and get the key that books it",
				contract.HotelPriceCheck, api.WithBody(priceCheck)),
			Needs:    rateKey,
			Troubles: []string{scenario.SoldOut, scenario.PriceChange},
		},
		{
			Resource: workflow.Post("/v2/hotel/create-pnr", "Book a stay, perhaps in the place of another",
				contract.NewHotelBooking, api.WithBody(createPNR)),
			Needs:    bookingKey,
			Troubles: bookingTroubles,
		},
		{
			Resource: workflow.Post("/v2/hotel/validate-rebooking",
				"Ask whether a stay can be replaced by another at no cost",
				contract.HotelRebooking, api.WithBody(validateRebooking)),
		},
		{
			Resource: workflow.OnPNR(workflow.Post("/v2/hotel/pnrs/{pnrId}/modify-details",
				"Get the rooms and rates that a stay can be changed to",
				contract.HotelModifyDetails, api.WithBody(modifyDetails))),
		},
		{
			Resource: workflow.OnPNR(workflow.Post("/v2/hotel/pnrs/{pnrId}/modify-book",
				"Change a stay. Other dates, rooms or rates give a new PNR",
				contract.HotelModification, api.WithBody(modifyBook))),
			Needs:    bookingKey,
			Troubles: bookingTroubles,
		},
		{Resource: cancel},
	}
	return workflow.Routes("hotel", steps...)
}
