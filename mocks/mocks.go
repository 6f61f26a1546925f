// Package mocks gathers the roles that speak HTTP. Each has a folder here.
package mocks

import (
	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/mocks/partneridp"
	"spotnana-sandbox/mocks/partnerserver"
	"spotnana-sandbox/mocks/spotnanaidp"
	"spotnana-sandbox/mocks/spotnanaserver"
	"spotnana-sandbox/mocks/spotnanaui"
)

// Roles returns a new instance of each, in the order of their ports. The files may be nil.
func Roles(files *openapi.Files) []pipeline.Role {
	return []pipeline.Role{
		spotnanaserver.New(files), spotnanaidp.New(), spotnanaui.New(), partnerserver.New(), partneridp.New(),
	}
}
