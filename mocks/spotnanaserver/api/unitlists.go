package api

import (
	"net/http"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

func unitListResources() []Resource {
	byExternalID := schema.Only(schema.Fields{"externalId": schema.Text()})
	return []Resource{
		{
			On:      "GET " + officesPath,
			Summary: "List a legal entity's offices",
			Status:  http.StatusOK,
			Access:  CompanyAdmin,
			Target:  entityAt,
			Query:   byExternalID,
			Strict:  true,
			Handle:  listUnitRefs(store.Office),
		},
		{
			On:      "GET " + companyPath + "/departments",
			Summary: "List departments (deprecated)",
			Status:  http.StatusOK,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Query:   byExternalID,
			Sunset:  contract.Sunset,
			Strict:  true,
			Handle:  listUnitRefs(store.Department),
		},
		{
			On:      "GET " + companyPath + "/cost-centers",
			Summary: "List cost centres (deprecated)",
			Status:  http.StatusOK,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Query:   byExternalID,
			Sunset:  contract.Sunset,
			Strict:  true,
			Handle:  listUnitRefs(store.CostCenter),
		},
		unitSearch(store.Office, companyPath+"/office-list", contract.OfficeList),
		unitSearch(store.Department, "/v3/companies/{companyId}/departments/list", contract.DepartmentList),
		unitSearch(store.CostCenter, "/v3/companies/{companyId}/cost-centers/list", contract.CostCenterList),
		unitSearch(store.Grade, companyPath+"/grades/list", contract.GradeList),
	}
}

func unitSearch(unitType store.UnitType, path string, body func() *schema.Shape) Resource {
	return Resource{
		On:      "POST " + path,
		Summary: "Search " + unitType.Word() + "s",
		Status:  http.StatusOK,
		Access:  CompanyAdmin,
		Target:  CompanyInPath,
		Body:    schema.Lazy(body),
		Strict:  true,
		Handle:  func(r *Request) (any, error) { return r.searchUnits(unitType) },
	}
}

func unitRef(unit store.Unit) Reference { return Reference{unit.ID, unit.Name} }

func listUnitRefs(unitType store.UnitType) Action {
	return func(r *Request) (any, error) {
		var filter store.UnitFilter
		if r.LegalEntity.ID != "" {
			filter.Parents = []string{r.LegalEntity.ID}
		}
		if r.Query.Has("externalId") {
			filter.ExternalIDs = []string{r.Query.Text("externalId")}
		}
		units, total := r.Tx.FindUnits(store.UnitQuery{
			Company: r.Company.ID,
			Type:    unitType,
			Filters: []store.UnitFilter{filter},
			Page:    store.Page{Limit: store.Everything},
		})
		return schema.Doc{"length": len(units), "elements": each(units, unitRef), "totalNumResults": total}, nil
	}
}

// unitFilter reads only the names that the type's filter has. Any other got a warning that it has no effect.
func unitFilter(unitType store.UnitType, in schema.Doc) store.UnitFilter {
	filter := store.UnitFilter{IDs: in.Texts(string(unitType) + "Ids")}
	if unitType != store.Grade {
		filter.ExternalIDs = in.Texts("externalIds")
	}
	if unitType == store.Office {
		filter.Parents, filter.Countries = in.Texts("legalEntityIds"), in.Texts("countries")
	}
	return filter
}

func (r *Request) searchUnits(unitType store.UnitType) (any, error) {
	query := store.UnitQuery{
		Company: r.Company.ID,
		Type:    unitType,
		Search:  r.In.Text("searchText"),
		Page:    pageAt(r.In.Doc("paginationParams")),
	}
	for _, in := range r.In.Docs("filters") {
		query.Filters = append(query.Filters, unitFilter(unitType, in))
	}
	if err := checkFilterCount("filters", len(query.Filters)); err != nil {
		return nil, err
	}
	view := func(unit store.Unit) any { return unitRef(unit) }
	if unitType == store.Office {
		query.SortBy, query.Backward = r.In.Text("sortParams.sortBy"), r.In.Text("sortParams.sortOrder") == "DESC"
		view = func(office store.Unit) any {
			return schema.Doc{"legalEntityRef": r.view().entityRef(office.Parent), "office": unitView(office, "id")}
		}
	}
	units, total := r.Tx.FindUnits(query)
	return schema.Doc{
		string(unitType) + "s": each(units, view),
		"paginationParams":     schema.Doc{"totalNumResults": total},
	}, nil
}
