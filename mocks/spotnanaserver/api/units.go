package api

import (
	"net/http"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/mocks/spotnanaserver/api/contract"
)

const (
	companyPath = "/v2/companies/{companyId}"
	officesPath = companyPath + "/legal-entities/{legalEntityId}/offices"
)

// A unitKind is what differs between the routes of offices, departments, cost centres and grades.
type unitKind struct {
	unitType         store.UnitType
	one              string  // in a summary
	path             string  // of the collection
	within           locator // what that path names
	idField          string  // where a body has the id
	create, update   func() *schema.Shape
	created, changed int  // the statuses
	detachable       bool // a deletion has detachUsers. Without that option it always detaches
}

func unitResources() []resource {
	return slices.Concat(
		unitKind{
			unitType:   store.Office,
			one:        "an office",
			path:       officesPath,
			within:     entityAt,
			idField:    "id",
			create:     contract.NewOffice,
			update:     contract.OfficeUpdate,
			created:    http.StatusCreated,
			changed:    http.StatusNoContent,
			detachable: true,
		}.resources(),
		unitKind{
			unitType:   store.Department,
			one:        "a department",
			path:       companyPath + "/departments",
			within:     companyAt,
			idField:    "id",
			create:     contract.NewDepartment,
			update:     contract.DepartmentUpdate,
			created:    http.StatusCreated,
			changed:    http.StatusNoContent,
			detachable: true,
		}.resources(),
		unitKind{
			unitType:   store.CostCenter,
			one:        "a cost centre",
			path:       companyPath + "/cost-centers",
			within:     companyAt,
			idField:    "id.id",
			create:     contract.NewCostCenter,
			update:     contract.CostCenterUpdate,
			created:    http.StatusCreated,
			changed:    http.StatusNoContent,
			detachable: true,
		}.resources(),
		unitKind{
			unitType: store.Grade,
			one:      "a grade",
			path:     companyPath + "/grades",
			within:   companyAt,
			idField:  "id",
			create:   contract.NewGrade,
			update:   contract.GradeUpdate,
			created:  http.StatusOK,
			changed:  http.StatusOK,
		}.resources(),
	)
}

func (k unitKind) variable() string { return string(k.unitType) + "Id" }

func (k unitKind) resources() []resource {
	item := k.path + "/{" + k.variable() + "}"
	needs := schema.Object(schema.Fields{"name!": schema.Text()})
	if k.unitType == store.Office {
		needs = schema.Object(nil)
	}
	var detach *schema.Shape
	if k.detachable {
		detach = schema.Only(schema.Fields{"detachUsers": schema.Bool()})
	}
	return []resource{
		{
			on:       "POST " + k.path,
			summary:  "Create " + k.one,
			status:   k.created,
			needs:    companyAdmin,
			over:     k.within,
			body:     needs,
			contract: takes(k.create),
			strict:   true,
			do:       k.createUnit,
		},
		{
			on:      "GET " + item,
			summary: "Get " + k.one,
			status:  http.StatusOK,
			needs:   companyAdmin,
			over:    k.unitAt,
			strict:  true,
			do:      k.getUnit,
		},
		{
			on:       "PUT " + item,
			summary:  "Update " + k.one,
			status:   k.changed,
			needs:    companyAdmin,
			over:     k.unitAt,
			body:     needs,
			contract: takes(k.update),
			strict:   true,
			read:     k.getUnit,
			do:       k.updateUnit,
		},
		{
			on:      "DELETE " + item,
			summary: "Delete " + k.one,
			status:  k.changed,
			needs:   companyAdmin,
			over:    k.unitAt,
			query:   detach,
			strict:  true,
			do:      k.deleteUnit,
		},
	}
}

func (k unitKind) unitAt(r *request) (scope, error) {
	s, err := k.within(r)
	if err != nil {
		return s, err
	}
	id, err := r.uuidAt(k.variable())
	if err != nil {
		return s, err
	}
	r.unit, _ = r.tx.Units().Get(id)
	switch {
	case r.unit.Type != k.unitType || r.unit.Company != r.company.ID:
		err = refusal.NotFound.Hint("The company %s has no %s %q.", r.company.ID, k.unitType.Word(), id)
	case r.unit.Parent != r.entity.ID:
		err = refusal.NotFound.Hint("The legal entity %s has no office %q.", r.entity.ID, id)
	}
	return s, err
}

func (k unitKind) createUnit(r *request) (any, error) {
	unit, err := r.saveUnit(store.Unit{Type: k.unitType, Company: r.company.ID, Parent: r.entity.ID})
	return reference{ID: unit.ID}, err
}

func (k unitKind) updateUnit(r *request) (any, error) {
	if differs := r.otherID(k.idField, r.unit.ID); differs != nil {
		return nil, differs
	}
	_, err := r.saveUnit(r.unit)
	return nil, err
}

// saveUnit stores the unit with the request's body, less the names that Spotnana would not give back.
func (r *request) saveUnit(unit store.Unit) (store.Unit, error) {
	doc := schema.Doc{}
	names := []string{"name", "externalId"}
	switch unit.Type {
	case store.Office:
		names = append(names, "address", "latlng", "taxId")
	case store.Grade:
		names = []string{"name"}
	}
	for _, name := range names {
		doc.Set(name, r.In[name])
	}
	unit.Name, unit.ExternalID, unit.Doc = doc.Text("name"), doc.Text("externalId"), doc.JSON()
	return r.travel.SaveUnit(unit)
}

func unitView(unit store.Unit, idField string) schema.Doc {
	doc := schema.Parse(unit.Doc)
	doc.Set(idField, unit.ID)
	return doc
}

func (k unitKind) getUnit(r *request) (any, error) { return unitView(r.unit, k.idField), nil }

func (k unitKind) deleteUnit(r *request) (any, error) {
	return nil, r.travel.DeleteUnit(r.unit, !k.detachable || r.Query.Bool("detachUsers"))
}
