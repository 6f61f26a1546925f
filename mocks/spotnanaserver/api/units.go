package api

import (
	"net/http"
	"slices"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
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
	within           Locator // what that path names
	idField          string  // where a body has the id
	create, update   func() *schema.Shape
	created, changed int  // the statuses
	detachable       bool // a deletion has detachUsers. Without that option it always detaches
}

func unitResources() []Resource {
	return slices.Concat(
		unitKind{
			unitType:   store.Office,
			one:        "an office",
			path:       officesPath,
			within:     legalEntityInPath,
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
			within:     CompanyInPath,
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
			within:     CompanyInPath,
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
			within:   CompanyInPath,
			idField:  "id",
			create:   contract.NewGrade,
			update:   contract.GradeUpdate,
			created:  http.StatusOK,
			changed:  http.StatusOK,
		}.resources(),
	)
}

func (k unitKind) variable() string { return string(k.unitType) + "Id" }

func (k unitKind) resources() []Resource {
	item := k.path + "/{" + k.variable() + "}"
	var detach *schema.Shape
	if k.detachable {
		detach = schema.Only(schema.Fields{"detachUsers": schema.Bool()})
	}
	return []Resource{
		{
			On:      "POST " + k.path,
			Summary: "Create " + k.one,
			Status:  k.created,
			Access:  CompanyAdmin,
			Target:  k.within,
			Body:    schema.Lazy(k.create),
			Handle:  k.createUnit,
		},
		{
			On:      "GET " + item,
			Summary: "Get " + k.one,
			Access:  CompanyAdmin,
			Target:  k.unitInPath,
			Handle:  k.getUnit,
		},
		{
			On:      "PUT " + item,
			Summary: "Update " + k.one,
			Status:  k.changed,
			Access:  CompanyAdmin,
			Target:  k.unitInPath,
			Body:    schema.Lazy(k.update),
			Current: k.getUnit,
			Handle:  k.updateUnit,
		},
		{
			On:      "DELETE " + item,
			Summary: "Delete " + k.one,
			Status:  k.changed,
			Access:  CompanyAdmin,
			Target:  k.unitInPath,
			Query:   detach,
			Handle:  k.deleteUnit,
		},
	}
}

func (k unitKind) unitInPath(r *Request) (Scope, error) {
	s, err := k.within(r)
	if err != nil {
		return s, err
	}
	id, err := r.uuidInPath(k.variable())
	if err != nil {
		return s, err
	}
	r.Unit, _ = r.Tx.Units().Get(id)
	switch {
	case r.Unit.Type != k.unitType || r.Unit.Company != r.Company.ID:
		err = refusal.NotFound.Hint("The company %s has no %s %q.", r.Company.ID, k.unitType.Word(), id)
	case r.Unit.Parent != r.LegalEntity.ID:
		err = refusal.NotFound.Hint("The legal entity %s has no office %q.", r.LegalEntity.ID, id)
	}
	return s, err
}

func (k unitKind) createUnit(r *Request) (any, error) {
	unit, err := r.saveUnit(store.Unit{Type: k.unitType, Company: r.Company.ID, Parent: r.LegalEntity.ID})
	return Reference{ID: unit.ID}, err
}

func (k unitKind) updateUnit(r *Request) (any, error) {
	if differs := r.checkSameID(k.idField, r.Unit.ID); differs != nil {
		return nil, differs
	}
	_, err := r.saveUnit(r.Unit)
	return nil, err
}

// saveUnit stores the unit with the request's body, less the names that Spotnana would not give back.
func (r *Request) saveUnit(unit store.Unit) (store.Unit, error) {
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
	in, err := schema.Read[nameFields](doc)
	if err != nil {
		return unit, err
	}
	unit.Name, unit.ExternalID, unit.Doc = in.Name, in.ExternalID, doc.JSON()
	return r.Travel.SaveUnit(unit)
}

func unitView(unit store.Unit, idField string) schema.Doc {
	doc := schema.Parse(unit.Doc)
	doc.Set(idField, unit.ID)
	return doc
}

func (k unitKind) getUnit(r *Request) (any, error) { return unitView(r.Unit, k.idField), nil }

func (k unitKind) deleteUnit(r *Request) (any, error) {
	return nil, r.Travel.DeleteUnit(r.Unit, !k.detachable || r.Query.Bool("detachUsers"))
}
