// Package payments serves a user's payment sources, which are cards. No handler sees
// a card's number or CVV: the request path has masked the one and removed the other.
package payments

import (
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

const (
	sources = "/v2/payment/users/{userId}/payment-sources"
	source  = sources + "/{paymentSourceId}"

	largestPage = 10
)

// Routes returns the routes of payment sources.
func Routes() (routes []pipeline.Route) {
	for _, resource := range []api.Resource{
		{
			On:      "POST " + sources,
			Summary: "Save a user's card. Only the last four digits of its number are kept",
			Body:    schema.Lazy(contract.NewPaymentSource),
			Handle:  api.WithBody(create),
		},
		{
			On:      "GET " + sources,
			Summary: "List the cards that a user can pay with: their org's company card, and then their own",
			Query:   schema.Only(schema.Fields{"offset": schema.Count(0), "limit": schema.Int(0, largestPage)}),
			Handle:  api.WithQuery(list),
		},
		{
			On:      "GET " + source,
			Summary: "Get a card, with its number masked",
			Handle:  get,
		},
		{
			On:      "PATCH " + source,
			Summary: "Change the label, address or travel types of a user's card",
			Body:    schema.Lazy(contract.PaymentSourceUpdate),
			Handle:  api.WithBody(update),
		},
		{
			On:      "DELETE " + source,
			Summary: "Delete a user's card",
			Handle:  remove,
		},
	} {
		resource.Access, resource.Target = api.Traveller, api.UserInPath
		routes = append(routes, resource.Route())
	}
	return routes
}
