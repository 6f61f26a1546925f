package store

// An Expiry counts how often a subject's tokens were expired outright. Like the keys it
// outlives a reset, which must not bring a token back to life.
type Expiry struct {
	Subject    string `json:"subject"` // a token's sub
	Generation int    `json:"generation"`
}

func (e Expiry) index() index { return index{id: e.Subject} }

// Expiries have their subject as id.
func (tx *Tx) Expiries() Table[Expiry] { return tableOf[Expiry](tx, "expiry") }
