// Package travel makes every change to companies, users, trips and bookings,
// whichever API asks for it, and so keeps these invariants:
//
//   - Creating never replaces.
//   - What belongs to a record moves with it, and is deleted with it.
//   - What belongs to a record that left the scenario is dormant: kept, but found
//     by no read. What belongs to an inactive one can be read, but cannot act.
//   - No two active users of a TMC have one address, unless the TMC allows it.
//   - No org takes a domain from another.
//
// Each kind has one Save, which creates if the id is empty, and one Delete. They
// return refusals, after which the transaction must not be kept.
package travel

import (
	"fmt"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// A Change is the work of one transaction.
type Change struct {
	// Administers reports whether the caller is an admin of a company. If it is nil, they administer none.
	Administers func(store.Company) bool
	// Observe, unless nil, is told of each edit within its transaction.
	Observe func(Edit) error
	// Notes has a sentence for each thing that had to give way, or that may surprise.
	Notes []string
	// Origin is how the caller reaches the sandbox, for the links in what is sent later.
	Origin site.Origin

	tx           *store.Tx
	world        *scenario.World
	now          time.Time
	policyResult policyResult // of the purchase that is being stored
	seeding      *seeding     // nil unless a scenario is being seeded
}

// NewChange starts a change within a transaction, under a scenario's settings.
func NewChange(tx *store.Tx, s *scenario.Scenario, now time.Time) *Change {
	return &Change{tx: tx, world: &s.World, now: now}
}

// An Edit is what happened to one store.Company, User, Trip, PNR or Approval. Before is
// nil if it was created, and After if it was deleted.
type Edit struct {
	Before, After any
	Step          booking.Step // what happened, if it was to a PNR
}

// reportEdit is the one place where a change becomes an event. It is called once the
// record is written, or just before it is deleted. Seeding a scenario causes none.
func (c *Change) reportEdit(edit Edit) error {
	if c.seeding != nil || c.Observe == nil {
		return nil
	}
	return c.Observe(edit)
}

func (c *Change) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// previous holds a record as it was before a save, if it existed.
type previous[T any] struct {
	record T
	exists bool
}

func (v previous[T]) editTo(after T) Edit {
	if !v.exists {
		return Edit{After: after}
	}
	return Edit{Before: v.record, After: after}
}

// beginSave checks that a record's owner exists, and then resolves its id. While a scenario is seeded
// the owner may be missing, and Reconcile then makes the record dormant.
func beginSave[T store.Owned](
	c *Change, table store.Table[T], record T, id *string, draw func() string,
) (previous[T], error) {
	if owner := record.Owner(); c.seeding == nil && !c.tx.Exists(owner) {
		return previous[T]{}, refusal.NoSuchRecord(owner.Kind, owner.ID)
	}
	return resolveID(c, table, id, draw)
}

// resolveID gives a new record a free id from draw, or returns the stored record that a save replaces.
// Only a scenario may choose the id of a new record.
func resolveID[T store.Record](c *Change, table store.Table[T], id *string, draw func() string) (previous[T], error) {
	var before previous[T]
	switch {
	case *id == "" && c.seeding != nil && c.seeding.nextPNR != "" && table.Kind() == store.PNRKind:
		*id = c.seeding.nextPNR
	case *id == "":
		for *id = draw(); table.Taken(*id); {
			*id = draw()
		}
	case c.seeding == nil || !c.seeding.fresh:
		before.record, before.exists = table.Get(*id)
		if !before.exists && c.seeding == nil {
			return before, refusal.NoSuchRecord(table.Kind(), *id)
		}
	}
	return before, nil
}

func conflict(field, format string, args ...any) error {
	return refusal.Conflict.Hint(format, args...).On(field)
}
