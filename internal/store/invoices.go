package store

import "encoding/json"

// An Invoice is one that a booking was billed on. Doc is package booking's.
type Invoice struct {
	ID     string          `json:"id"`
	Number string          `json:"number"`
	PNR    string          `json:"pnr"`
	Doc    json.RawMessage `json:"doc"`
}

func (i Invoice) index() index {
	return index{id: i.ID, terms: map[string]string{"number": i.Number}}
}

// Invoices can be found by pnr and by number.
func (tx *Tx) Invoices() Table[Invoice] { return tableOf[Invoice](tx, "invoice") }
