package api

import (
	"cmp"
	"maps"
	"math"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

func legalEntityResources() []Resource {
	return []Resource{
		{
			On:      "POST /v2/companies/{companyId}/legal-entities",
			Summary: "Create a legal entity",
			Status:  http.StatusCreated,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Body:    schema.Lazy(contract.NewLegalEntity),
			Lenient: true,
			Handle:  createEntity,
		},
		{
			On:      "GET /v2/companies/{companyId}/legal-entities",
			Summary: "List legal entities",
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Query:   entityQueryShape(),
			Lenient: true,
			Handle:  WithQuery(listEntities),
		},
		{
			On:      "GET /v2/companies/{companyId}/legal-entities/{legalEntityId}",
			Summary: "Get a legal entity",
			Access:  CompanyAdmin,
			Target:  legalEntityInPath,
			Lenient: true,
			Handle:  getEntity,
		},
		{
			On:      "PUT /v2/companies/{companyId}/legal-entities/{legalEntityId}",
			Summary: "Update a legal entity",
			Status:  http.StatusNoContent,
			Access:  CompanyAdmin,
			Target:  legalEntityInPath,
			Body:    schema.Lazy(contract.LegalEntityUpdate),
			Lenient: true,
			Handle:  updateEntity,
		},
		{
			On:      "DELETE /v2/companies/{companyId}/legal-entities/{legalEntityId}",
			Summary: "Delete a legal entity",
			Status:  http.StatusNoContent,
			Access:  CompanyAdmin,
			Target:  legalEntityInPath,
			Lenient: true,
			Handle:  deleteEntity,
		},
	}
}

func entityQueryShape() *schema.Shape {
	return schema.Only(schema.Fields{
		"pageNumber": schema.Count(1),
		"pageSize":   schema.Int(1, 1000),
		"externalId": schema.Text(),
	})
}

func legalEntityInPath(r *Request) (Scope, error) {
	s, err := CompanyInPath(r)
	if err != nil {
		return s, err
	}
	// Released programs get a 404 for an id that is no UUID.
	if _, err := r.uuidInPath("legalEntityId"); err != nil && r.Strict() {
		return s, err
	}
	r.LegalEntity, _ = r.Tx.LegalEntities().Get(r.Var("legalEntityId"))
	if r.LegalEntity.Company != r.Company.ID {
		err = refusal.NotFound.Hint("The company %s has no legal entity %q.", r.Company.ID, r.Var("legalEntityId"))
	}
	return s, err
}

func createEntity(r *Request) (any, error) {
	entity, err := r.saveEntity(store.LegalEntity{Company: r.Company.ID})
	return Reference{ID: entity.ID}, err
}

func updateEntity(r *Request) (any, error) {
	if differs := r.checkSameID("id", r.LegalEntity.ID); differs != nil {
		if err := r.RefuseIfStrict(differs); err != nil {
			return nil, err
		}
	}
	current := entityView(r.LegalEntity)
	delete(current, "id")
	r.keepUnlessStrict(current, slices.Sorted(maps.Keys(current))...)
	_, err := r.saveEntity(r.LegalEntity)
	return nil, err
}

// nameFields has the fields by which a legal entity or a unit is listed and found.
type nameFields struct {
	Name       string `json:"name"`
	ExternalID string `json:"externalId"`
}

// saveEntity stores the entity with the request's body.
func (r *Request) saveEntity(entity store.LegalEntity) (store.LegalEntity, error) {
	in, err := schema.Read[nameFields](r.In)
	if err = cmp.Or(err, r.refuseFaultsIfStrict(r.missingTMCs(idsAt(r.In, "bookingTmcRef.id")))); err != nil {
		return entity, err
	}
	entity.Name = cmp.Or(in.Name, entity.Name)
	entity.ExternalID = in.ExternalID
	entity.Doc = r.In.JSON()
	return r.Travel.SaveLegalEntity(entity)
}

func entityView(entity store.LegalEntity) schema.Doc {
	doc := storedEntity.Prune(schema.Parse(entity.Doc))
	doc["id"], doc["name"] = entity.ID, entity.Name
	return doc
}

func getEntity(r *Request) (any, error) { return entityView(r.LegalEntity), nil }

type entityQuery struct {
	PageNumber int    `json:"pageNumber"`
	PageSize   int    `json:"pageSize"`
	ExternalID string `json:"externalId"`
}

func listEntities(r *Request, in entityQuery) (any, error) {
	size := cmp.Or(in.PageSize, 1000)
	skipped := min(max(in.PageNumber-1, 0), math.MaxInt/size)
	entities, total := r.Tx.LegalEntities().Select(
		map[string]string{"company": r.Company.ID, "externalId": in.ExternalID},
		store.Page{Offset: skipped * size, Limit: size},
	)
	shown := sliceutil.Map(entities, func(entity store.LegalEntity) Reference {
		return Reference{entity.ID, entity.Name}
	})
	return Elements(shown, total), nil
}

func deleteEntity(r *Request) (any, error) { return nil, r.Travel.DeleteLegalEntity(r.LegalEntity) }
