package store

import "time"

// An IDKey is the secret under which the ids of searches and checkouts are signed. It is made
// with the first of them and removed by a reset, which so ends them all.
type IDKey struct {
	Secret []byte `json:"secret"`
}

// OnlyIDKey is the id of the one IDKey.
const OnlyIDKey = "shopping"

func (k IDKey) index() index { return index{id: OnlyIDKey} }

// IDKeys holds at most one record.
func (tx *Tx) IDKeys() Table[IDKey] { return tableOf[IDKey](tx, "idKey") }

// A BookingStep holds the payload of a shopping id that can book only once.
type BookingStep struct {
	ID      string    `json:"id"`
	Payload []byte    `json:"payload"`       // JSON, of the step that issued the id
	PNR     string    `json:"pnr,omitempty"` // that it was used for
	Expires time.Time `json:"expires"`
}

// The step is kept a day past its expiry, so that a late retry still learns which PNR it made.
func (s BookingStep) index() index { return index{id: s.ID, expires: s.Expires.Add(24 * time.Hour)} }

// BookingSteps have a random id, which the id that the client holds contains.
func (tx *Tx) BookingSteps() Table[BookingStep] { return tableOf[BookingStep](tx, "bookingStep") }
