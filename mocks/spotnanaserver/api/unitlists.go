package api

import (
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

func unitListResources() []Resource {
	byExternalID := schema.Only(schema.Fields{"externalId": schema.Text()})
	return []Resource{
		{
			On:      "GET " + officesPath,
			Summary: "List a legal entity's offices",
			Access:  CompanyAdmin,
			Target:  legalEntityInPath,
			Query:   byExternalID,
			Handle:  listUnitRefs(store.Office),
		},
		{
			On:      "GET " + companyPath + "/departments",
			Summary: "List departments (deprecated)",
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Query:   byExternalID,
			Sunset:  contract.Sunset,
			Handle:  listUnitRefs(store.Department),
		},
		{
			On:      "GET " + companyPath + "/cost-centers",
			Summary: "List cost centres (deprecated)",
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Query:   byExternalID,
			Sunset:  contract.Sunset,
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
		Access:  CompanyAdmin,
		Target:  CompanyInPath,
		Body:    schema.Lazy(body),
		Handle:  WithBody(func(r *Request, in unitQuery) (any, error) { return r.searchUnits(unitType, in) }),
	}
}

func unitRef(unit store.Unit) Reference { return Reference{unit.ID, unit.Name} }

func listUnitRefs(unitType store.UnitType) Action {
	return WithQuery(func(r *Request, in withExternalID) (any, error) {
		filter := store.UnitFilter{Parents: listOf(r.LegalEntity.ID), ExternalIDs: listOf(in.ExternalID)}
		units, total := r.Tx.FindUnits(store.UnitQuery{
			Company: r.Company.ID,
			Type:    unitType,
			Filters: []store.UnitFilter{filter},
			Page:    store.Page{Limit: store.Everything},
		})
		return Elements(sliceutil.Map(units, unitRef), total), nil
	})
}

type unitQuery struct {
	Search  string       `json:"searchText"`
	Paging  Paging       `json:"paginationParams"`
	Filters []schema.Doc `json:"filters"`    // whose names differ by the type of unit
	Sort    schema.Doc   `json:"sortParams"` // of offices only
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

func (r *Request) searchUnits(unitType store.UnitType, in unitQuery) (any, error) {
	query := store.UnitQuery{Company: r.Company.ID, Type: unitType, Search: in.Search, Page: in.Paging.Page()}
	for _, filter := range in.Filters {
		query.Filters = append(query.Filters, unitFilter(unitType, filter))
	}
	if err := checkFilterCount("filters", len(query.Filters)); err != nil {
		return nil, err
	}
	view := func(unit store.Unit) any { return unitRef(unit) }
	if unitType == store.Office {
		query.SortBy = in.Sort.Text("sortBy")
		query.Backward = in.Sort.Text("sortOrder") == "DESC"
		view = func(office store.Unit) any {
			return schema.Doc{"legalEntityRef": r.view().entityRef(office.Parent), "office": unitView(office, "id")}
		}
	}
	units, total := r.Tx.FindUnits(query)
	return schema.Doc{
		string(unitType) + "s": sliceutil.Map(units, view),
		"paginationParams":     schema.Doc{"totalNumResults": total},
	}, nil
}
