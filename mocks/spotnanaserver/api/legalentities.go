package api

import (
	"cmp"
	"maps"
	"math"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/mocks/spotnanaserver/api/contract"
)

func legalEntityResources() []resource {
	return []resource{
		{
			on:       "POST /v2/companies/{companyId}/legal-entities",
			summary:  "Create a legal entity",
			status:   http.StatusCreated,
			needs:    companyAdmin,
			over:     companyAt,
			body:     entityShape("!"),
			contract: takes(contract.NewLegalEntity),
			do:       createEntity,
		},
		{
			on:      "GET /v2/companies/{companyId}/legal-entities",
			summary: "List legal entities",
			status:  http.StatusOK,
			needs:   companyAdmin,
			over:    companyAt,
			query:   entityQueryShape(),
			do:      listEntities,
		},
		{
			on:      "GET /v2/companies/{companyId}/legal-entities/{legalEntityId}",
			summary: "Get a legal entity",
			status:  http.StatusOK,
			needs:   companyAdmin,
			over:    entityAt,
			do:      getEntity,
		},
		{
			on:       "PUT /v2/companies/{companyId}/legal-entities/{legalEntityId}",
			summary:  "Update a legal entity",
			status:   http.StatusNoContent,
			needs:    companyAdmin,
			over:     entityAt,
			body:     entityShape(""),
			contract: takes(contract.LegalEntityUpdate),
			do:       updateEntity,
		},
		{
			on:      "DELETE /v2/companies/{companyId}/legal-entities/{legalEntityId}",
			summary: "Delete a legal entity",
			status:  http.StatusNoContent,
			needs:   companyAdmin,
			over:    entityAt,
			do:      deleteEntity,
		},
	}
}

func addressShape() *schema.Shape {
	return schema.Object(schema.Fields{
		"addressLines!": schema.List(schema.Text()),
		"regionCode!":   schema.Text(),
		"locality":      schema.Text(),
		"postalCode":    schema.Text(),
	})
}

// entityShape is the outline of a legal entity. required is "!" for a new one.
func entityShape(required string) *schema.Shape {
	text := schema.Text()
	return schema.Object(schema.Fields{
		"name" + required:            text,
		"address" + required:         addressShape(),
		"billingCurrency" + required: text,
		"externalId":                 text,
		"registeredName":             text,
		"dba":                        text,
		"ein":                        text,
		"isDelayedInvoicingEnabled":  schema.Bool(),
		"phoneNumbers":               schema.List(schema.Object(nil)),
	})
}

func entityQueryShape() *schema.Shape {
	return schema.Only(schema.Fields{
		"pageNumber": schema.Count(1),
		"pageSize":   schema.Int(1, 1000),
		"externalId": schema.Text(),
	})
}

func entityAt(r *request) (scope, error) {
	s, err := companyAt(r)
	if err != nil {
		return s, err
	}
	// Released programs get a 404 for an id that is no UUID.
	if _, err := r.uuidAt("legalEntityId"); err != nil && r.Strict() {
		return s, err
	}
	if r.entity, _ = r.tx.LegalEntities().Get(r.Var("legalEntityId")); r.entity.Company != r.company.ID {
		err = refusal.NotFound.Hint("The company %s has no legal entity %q.", r.company.ID, r.Var("legalEntityId"))
	}
	return s, err
}

func createEntity(r *request) (any, error) {
	entity, err := r.saveEntity(store.LegalEntity{Company: r.company.ID})
	return reference{ID: entity.ID}, err
}

func updateEntity(r *request) (any, error) {
	if differs := r.otherID("id", r.entity.ID); differs != nil {
		if err := r.RefuseIfStrict(differs); err != nil {
			return nil, err
		}
	}
	current := entityView(r.entity)
	delete(current, "id")
	r.keepUnlessStrict(current, slices.Sorted(maps.Keys(current))...)
	_, err := r.saveEntity(r.entity)
	return nil, err
}

// saveEntity stores the entity with the request's body.
func (r *request) saveEntity(entity store.LegalEntity) (store.LegalEntity, error) {
	if err := r.flagAll(r.missingTMCs(idsAt(r.In, "bookingTmcRef.id"))); err != nil {
		return entity, err
	}
	entity.Name = cmp.Or(r.In.Text("name"), entity.Name)
	entity.ExternalID = r.In.Text("externalId")
	entity.Doc = r.In.JSON()
	return r.travel.SaveLegalEntity(entity)
}

func entityView(entity store.LegalEntity) schema.Doc {
	doc := schema.Parse(entity.Doc)
	doc["id"], doc["name"] = entity.ID, entity.Name
	return doc
}

func getEntity(r *request) (any, error) { return entityView(r.entity), nil }

func listEntities(r *request) (any, error) {
	size := r.Query.Int("pageSize", 1000)
	skipped := min(r.Query.Int("pageNumber", 1)-1, math.MaxInt/size)
	entities, total := r.tx.LegalEntities().Select(
		map[string]string{"company": r.company.ID, "externalId": r.Query.Text("externalId")},
		store.Page{Offset: skipped * size, Limit: size},
	)
	shown := each(entities, func(entity store.LegalEntity) reference { return reference{entity.ID, entity.Name} })
	return schema.Doc{"length": len(shown), "elements": shown, "totalNumResults": total}, nil
}

func deleteEntity(r *request) (any, error) { return nil, r.travel.DeleteLegalEntity(r.entity) }
