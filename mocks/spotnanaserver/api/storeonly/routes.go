// Package storeonly has the operations that only store JSON and give it back: a company's settings and
// questions, a trip's agent notes, a user's favourites, and uploaded documents. Each is a line or a short
// entry in a table, over one kind of record. Nothing else in the sandbox acts on what they store.
package storeonly

import (
	"slices"

	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// Routes returns the package's routes. The settings and collections have no shapes of their own, so each is
// served only if the files, which may be nil, have its operation.
func Routes(files *openapi.Files) []pipeline.Route {
	isInFiles := func(route pipeline.Route) bool { return files.Find(route.Split()) != nil }
	return slices.Concat(
		[]pipeline.Route{fileRoute()},
		api.RoutesOf(uploadResources()),
		sliceutil.Filter(api.RoutesOf(NeedingFiles()), isInFiles),
	)
}

// NeedingFiles returns the resources that are served only with Spotnana's OpenAPI files.
func NeedingFiles() (resources []api.Resource) {
	for _, s := range settings() {
		resources = append(resources, s.resources()...)
	}
	for _, c := range collections() {
		resources = append(resources, c.resources()...)
	}
	return resources
}

// save stores a document for an owner, unless it names a record of another tenant.
func save(r *api.Request, owner store.Key, collection, id string, doc schema.Doc) error {
	tenant, _ := travel.TenantOfKey(r.Tx, owner)
	if err := r.AllowIDsInBody(&tenant); err != nil {
		return err
	}
	return r.Travel.SaveDocument(store.Document{
		ID:         id,
		Collection: collection,
		OwnerKind:  owner.Kind,
		OwnerID:    owner.ID,
		Doc:        doc.JSON(),
	})
}

func companyKey(r *api.Request) store.Key {
	return store.Key{Kind: store.CompanyKind, ID: r.Company.ID}
}
