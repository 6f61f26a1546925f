package travel

import (
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// seeding is the state of a change that stores a scenario's world. Half way through an edit
// the invariants need not hold, as when two users swap addresses. So its saves refuse
// nothing, and Reconcile settles the conflicts at the end.
type seeding struct {
	fresh       bool               // the store was empty, so the scenario's own validation is enough
	edited      bool               // RestoreDormant has run, so there is something to reconcile
	restored    map[store.Key]bool // what was dormant before
	savedUsers  map[string]bool    // the ids of the users that were saved
	nextPNR     string             // the id of the booking that is being made
	madeDormant int                // how many records have become dormant
}

func (s *seeding) saved(user store.User) {
	if !s.fresh {
		s.savedUsers[user.ID] = true
	}
}

// NewSeedingChange starts the change that stores a scenario's world. Call RestoreDormant before the first save,
// and Reconcile after the last.
func NewSeedingChange(tx *store.Tx, s *scenario.Scenario, now time.Time) *Change {
	c := NewChange(tx, s, now)
	c.seeding = &seeding{fresh: tx.Empty(), restored: map[store.Key]bool{}, savedUsers: map[string]bool{}}
	if stored, _ := tx.Derivations().Get("travel"); stored.Number != derivationVersion {
		c.RestoreDormant()
		c.deriveAgain()
		tx.Derivations().Put(store.Derivation{Of: "travel", Number: derivationVersion})
	}
	return c
}

// StoreWasEmpty reports whether the store was empty when the seeding began.
func (c *Change) StoreWasEmpty() bool { return c.seeding.fresh }

// RestoreDormant brings back all that is dormant, since the edit may bring its owner back or
// concern it. Reconcile makes dormant again what still has no owner.
func (c *Change) RestoreDormant() {
	if c.seeding.edited || c.seeding.fresh {
		return
	}
	c.seeding.edited = true
	for _, kind := range Kinds(c.tx) {
		for _, key := range kind.RestoreDormant() {
			c.seeding.restored[key] = true
		}
	}
}

// deriveAgain rewrites the records of an older data folder, which gives them today's facts, rows and terms.
func (c *Change) deriveAgain() {
	if c.seeding.fresh {
		return
	}
	tx := c.tx
	tx.Companies().Each(tx.Companies().Put)
	tx.Users().Each(tx.Users().Put)
	for _, kind := range dependentKinds(tx) {
		kind.Each(kind.put)
	}
	tx.PNRs().Each(func(pnr store.PNR) {
		pnr.Facts = pnrFacts(schema.Parse(pnr.Doc))
		tx.PNRs().Put(pnr)
	})
	tx.Trips().Each(func(trip store.Trip) {
		user, _ := tx.Users().Get(trip.User)
		trip.Org, trip.TMC = user.Org, user.TMC
		c.putTrip(trip)
	})
}

// BookAs is Book for a scenario's booking, which gets this id in the place of any PNR that has it.
func (c *Change) BookAs(id string, user store.User, tripID, kind string, o booking.Options) (PNRResult, error) {
	if !c.seeding.fresh {
		c.DeleteRecord(kindOf(c.tx.PNRs()), id)
	}
	c.seeding.nextPNR = id
	defer func() { c.seeding.nextPNR = "" }()
	return c.Book(user, tripID, kind, o)
}

// RemoveSeeded removes a record that has left the scenario. What was made for it at run time stays, dormant.
func (c *Change) RemoveSeeded(key store.Key) {
	var pnr store.PNR
	switch key.Kind {
	case c.tx.Users().Kind():
		c.tx.Sessions().DeleteAll("user", key.ID)
	case c.tx.PNRs().Kind():
		pnr, _ = c.tx.PNRs().Get(key.ID)
	}
	c.tx.DeleteSeeded(key)
	c.touchTrip(pnr.Trip)
}

// Renumber gives another id to a trip that was made at run time, because the scenario wants this one.
func (c *Change) Renumber(trip store.Trip) error {
	wanted := trip.ID
	trip.ID = ""
	if _, err := resolveID(c, c.tx.Trips(), &trip.ID, newNumber); err != nil {
		return err
	}
	for _, pnr := range c.tx.PNRs().Find("trip", wanted) {
		pnr.Trip = trip.ID
		c.tx.PNRs().Put(pnr)
	}
	c.tx.Trips().Delete(wanted)
	c.tx.Trips().Put(trip)
	c.note("A trip of the scenario's now has the id %s, so the trip that was made at run time with it has the id %s.",
		wanted, trip.ID)
	return nil
}
