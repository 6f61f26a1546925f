package api

import (
	"sync"

	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
)

// Publish holds the routes to their operations in Spotnana's files, and adds
// a route with a generated reply for each operation that they lack.
func Publish(routes []pipeline.Route, files *openapi.Files) []pipeline.Route {
	served := map[*openapi.Operation]bool{}
	for i, route := range routes {
		method, path := route.Split()
		if operation := files.Find(method, path); operation != nil {
			routes[i].Published, served[operation] = contractOf(operation, path), true
		}
	}
	for _, operation := range files.Operations() {
		if !served[operation] {
			routes = append(routes, generatedRoute(operation, files))
		}
	}
	return routes
}

func contractOf(operation *openapi.Operation, path string) func() *schema.Contract {
	return sync.OnceValue(func() *schema.Contract {
		// CompanyInPath reads that one. Spotnana's guide allows more forms of it than its files do.
		return operation.Contract(path, "companyId")
	})
}
