// Package air has Spotnana's routes for searching, booking, changing and cancelling flights, with a file for each
// step. A search stores nothing: its id carries the query, and each later step works the results out again.
package air

import (
	"fmt"
	"slices"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type needs = map[string]shopping.Kind

// Routes returns all the routes of air travel.
func Routes() []pipeline.Route {
	steps := slices.Concat(searchSteps(), bookingSteps(), changeSteps())
	return append(workflow.Routes("air", steps...), api.RoutesOf(referenceResources())...)
}

func searchSteps() []workflow.Step {
	oneResult := needs{"searchId": shopping.AirSearch, "itineraryId": shopping.AirItinerary}
	return []workflow.Step{
		{
			Resource: workflow.Post("/v2/air/search-flights", "Search for flights",
				contract.AirSearch, api.WithBody(searchFlights)),
			Troubles: []string{scenario.NoResults},
		},
		{
			Resource: workflow.Post("/v2/air/flight-attributes", "Repeat a search's results, with their amenities",
				contract.AirSearchID, api.WithBody(flightAttributes)),
			Needs: needs{"searchId": shopping.AirSearch},
		},
		{
			Resource: workflow.Post("/v2/air/selected-itinerary", "Read one result of a search",
				contract.AirItineraryID, api.WithBody(selectedItinerary)),
			Needs: oneResult,
		},
		{
			Resource: workflow.Post("/v2/air/fare-rules/fetch", "Read the rules of a result's fare, or of a booking's",
				contract.AirFareRules, api.WithBody(fetchFareRules)),
			Troubles: []string{scenario.ExpiredSearch},
		},
		{
			Resource: workflow.Post("/v2/air/intermediate-revalidate-itinerary",
				"Check a result's price before checkout", contract.AirItineraryID, api.WithBody(checkPrice)),
			Needs:    oneResult,
			Troubles: []string{scenario.PriceChange, scenario.SoldOut},
		},
		{
			Resource: workflow.Post("/v2/air/flight-checkout", "List the bags and ancillaries on sale with a result",
				contract.AirItineraryID, api.WithBody(checkOut)),
			Needs: oneResult,
		},
		{
			Resource: workflow.Post("/v2/air/seat-map", "Show the seats of a result's flights, or of a booking's",
				contract.AirSeatMap, api.WithBody(showSeats)),
			Troubles: []string{scenario.ExpiredSearch},
		},
	}
}

func bookingSteps() []workflow.Step {
	return []workflow.Step{
		{
			Resource: workflow.Post("/v2/air/initiate-booking", "Start a booking, with its travellers and its card",
				contract.AirInitiateBooking, api.WithBody(initiateBooking)),
			Needs: needs{initiateCheckoutField: shopping.AirCheckout},
		},
		{
			Resource: workflow.Post("/v2/air/revalidate-itinerary", "Get the final price of a booking or an exchange",
				contract.AirRevalidate, api.WithBody(revalidate)),
			Needs:    needs{revalidateCheckoutField: shopping.AirCheckout},
			Troubles: []string{scenario.PriceChange, scenario.SoldOut},
		},
		{
			Resource: workflow.Post("/v2/air/create-pnr", "Book a revalidated itinerary",
				contract.AirCreatePNR, api.WithBody(createPNR)),
			Troubles: []string{
				scenario.ExpiredSearch, scenario.SoldOut, scenario.CardDeclined, scenario.PendingBooking,
			},
		},
	}
}

func changeSteps() []workflow.Step {
	return []workflow.Step{
		{
			Resource: workflow.OnPNR(workflow.Get("/v2/air/pnrs/{pnrId}/exchange-details",
				"Say whether each ticket can be exchanged", nil, exchangeDetails)),
		},
		{
			Resource: workflow.Post("/v2/air/modify-search", "Search for flights to exchange a booking for",
				contract.AirModifySearch, api.WithBody(searchExchange)),
			Troubles: []string{scenario.NoResults},
		},
		{
			Resource: workflow.Post("/v2/air/modify-book", "Carry out a revalidated exchange",
				contract.AirModifyBook, api.WithBody(bookExchange)),
			Needs:    needs{"bookingId": shopping.AirBooking},
			Troubles: []string{scenario.SoldOut, scenario.CardDeclined},
		},
		{
			Resource: workflow.OnPNR(workflow.Post("/v2/air/pnrs/{pnrId}/update",
				"Change a booking's seats, services or documents",
				contract.AirUpdatePNR, api.WithBody(updatePNR))),
		},
		{
			Resource: workflow.Post("/v2/air/cancel-pnr", "Cancel flights by an option of their cancellation details",
				contract.AirCancelPNR, api.WithBody(cancelPNR)),
			Needs: needs{"optionId": shopping.AirCancellation},
		},
	}
}

// itemPath returns the path of an item of a list.
func itemPath(list string, index int) string { return fmt.Sprintf("%s[%d]", list, index) }
