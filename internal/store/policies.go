package store

import "encoding/json"

// A Policy is a company's travel policy. Doc is Spotnana's document, with its id and version.
type Policy struct {
	ID      string          `json:"id"`
	Company string          `json:"company"`
	Doc     json.RawMessage `json:"doc"`
}

func (p Policy) index() index { return index{id: p.ID} }

// Owner returns the policy's company.
func (p Policy) Owner() Key { return Key{CompanyKind, p.Company} }

// Policies can be found by company.
func (tx *Tx) Policies() Table[Policy] { return tableOf[Policy](tx, "policy") }
