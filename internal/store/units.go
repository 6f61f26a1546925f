package store

import (
	"encoding/json"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// A UnitType is a kind of Unit, under the name that Spotnana's fields have for it.
type UnitType string

// The types of unit.
const (
	Office     UnitType = "office"
	Department UnitType = "department"
	CostCenter UnitType = "costCenter"
	Grade      UnitType = "grade"
)

// UnitTypes returns all the types of unit.
func UnitTypes() []UnitType { return []UnitType{Office, Department, CostCenter, Grade} }

// Ref returns the path at which a user's Doc refers to a unit of this type.
func (t UnitType) Ref() string { return "businessInfo." + string(t) + "Ref" }

// Word returns the type's name in a sentence.
func (t UnitType) Word() string {
	if t == CostCenter {
		return "cost centre"
	}
	return string(t)
}

// A Unit is a part of a company that users refer to.
type Unit struct {
	ID         string          `json:"id"`
	Type       UnitType        `json:"type"`
	Company    string          `json:"company"`
	Parent     string          `json:"parent,omitempty"` // an office's legal entity
	Name       string          `json:"name"`
	ExternalID string          `json:"externalId,omitempty"`
	Doc        json.RawMessage `json:"doc"`
}

func (u Unit) index() index { return index{id: u.ID} }

func (u Unit) row() (string, []any) {
	const insert = `INSERT INTO unit_rows (
		seq, company, type, parent, name, external_id, country, tax_id
	) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`
	doc := schema.Parse(u.Doc)
	return insert, []any{
		u.Company,
		string(u.Type),
		orNull(u.Parent),
		fold(u.Name),
		orNull(u.ExternalID),
		orNull(fold(doc.Text("address.regionCode"))),
		doc.Text("taxId"),
	}
}

// Users returns the filter that takes those who refer to the unit.
func (u Unit) Users() (filter UserFilter) {
	switch ids := []string{u.ID}; u.Type {
	case Office:
		filter.Offices = ids
	case Department:
		filter.Departments = ids
	case CostCenter:
		filter.CostCenters = ids
	case Grade:
		filter.Grades = ids
	}
	return filter
}

// Units can be found by company and parent.
func (tx *Tx) Units() Table[Unit] { return tableOf[Unit](tx, "unit") }

// A UnitFilter takes a unit that has one of the values of each field that is not empty.
type UnitFilter struct{ IDs, ExternalIDs, Parents, Countries []string }

func (f UnitFilter) condition() condition {
	var s selection
	s.withIDs("unit", f.IDs)
	s.isOneOf("external_id", f.ExternalIDs)
	s.isOneOf("parent", f.Parents)
	s.isOneOf("country", sliceutil.Map(f.Countries, fold))
	return join("AND", s.conditions)
}

// A UnitQuery selects a company's units of one type.
type UnitQuery struct {
	Company string
	Type    UnitType
	Filters []UnitFilter // a unit must pass any one
	Search  string       // part of its name
	SortBy  string       // one of Spotnana's OfficeSortBy, or empty; downwards if the page is Backward
	Page
}

func unitOrder(sortBy string) string {
	switch sortBy {
	case "NAME":
		return "name"
	case "COUNTRY_CODE":
		return "country"
	case "TAX_ID":
		return "tax_id"
	case "LEGAL_ENTITY_NAME":
		return `(SELECT lower(CAST(doc AS TEXT) ->> 'name') FROM records WHERE kind = 'legalEntity' AND id = parent)`
	}
	return ""
}

// FindUnits returns a page of the matching units, and how many match.
func (tx *Tx) FindUnits(q UnitQuery) ([]Unit, int) {
	var s selection
	s.where(`company = ? AND type = ?`, q.Company, string(q.Type))
	var filters []condition
	for _, filter := range q.Filters {
		filters = append(filters, filter.condition())
	}
	s.conditions = append(s.conditions, join("OR", filters))
	if search := fold(q.Search); search != "" {
		s.where(`instr(name, ?)`, search)
	}
	if order := unitOrder(q.SortBy); order != "" {
		s.order = []string{order + direction(q.Backward)}
	}
	return tx.Units().atSeqs(tx.page("unit_rows", s, q.Page)), tx.count("unit_rows", s)
}
