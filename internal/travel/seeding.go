package travel

import (
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// seeding is the state of a change that plants a scenario. Half way through an edit
// the invariants need not hold, as when two users swap addresses. So its saves refuse
// nothing, and Settle has whatever is in their way give way at the end.
type seeding struct {
	fresh   bool // the store was empty, so the scenario's own validation is enough
	opened  bool
	woken   map[store.Key]bool
	planted map[string]bool // ids of users
	shelved int
}

func (s *seeding) saved(user store.User) {
	if !s.fresh {
		s.planted[user.ID] = true
	}
}

// Seeding starts the change that plants a scenario. Call Open before the first save, and Settle after the last.
func Seeding(tx *store.Tx, s *scenario.Scenario, now time.Time) *Change {
	c := In(tx, s, now)
	c.seeding = &seeding{fresh: tx.Empty(), woken: map[store.Key]bool{}, planted: map[string]bool{}}
	if stored, _ := tx.Editions().Get("travel"); stored.Number != edition {
		c.RestoreDormant()
		c.deriveAgain()
		tx.Editions().Put(store.Edition{Of: "travel", Number: edition})
	}
	return c
}

// Fresh reports whether the store was empty when the seeding began.
func (c *Change) Fresh() bool { return c.seeding.fresh }

// RestoreDormant wakes all that is dormant, since the edit may bring its owner back or
// concern it. Settle puts back to sleep what still has no owner.
func (c *Change) RestoreDormant() {
	if c.seeding.opened || c.seeding.fresh {
		return
	}
	c.seeding.opened = true
	tx := c.tx
	wakers := []func() []store.Key{
		tx.Companies().RestoreDormant,
		tx.Users().RestoreDormant,
		tx.APIUsers().RestoreDormant,
		tx.Trips().RestoreDormant,
		tx.PNRs().RestoreDormant,
	}
	for _, kind := range c.holdings() {
		wakers = append(wakers, kind.wake)
	}
	for _, wake := range wakers {
		for _, key := range wake() {
			c.seeding.woken[key] = true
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
	for _, kind := range c.holdings() {
		kind.reindex()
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
	if _, err := claim(c, c.tx.Trips(), &trip.ID, newNumber); err != nil {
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
