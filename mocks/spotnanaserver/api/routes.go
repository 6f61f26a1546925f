// Package api has the resources behind the Spotnana server's gate. Each has a
// file with its table of routes and their shapes. A handler decodes, decides
// access, has package travel make the change, and encodes.
package api

import (
	"spotnana-sandbox/internal/pipeline"
)

// Routes returns the routes of all the resources.
func Routes() []pipeline.Route {
	routes := RoutesOf(
		userResources(),
		userListResources(),
		profileResources(),
		roleResources(),
		apiUserResources(),
		companyResources(),
		legalEntityResources(),
		unitResources(),
		unitListResources(),
		partnerKeyResources(),
		tripResources(),
		tripListResources(),
		organisationTripResources(),
		pnrResources(),
		pnrSearchResources(),
		subscriptionResources(),
	)
	return append(routes, invoiceFile())
}
