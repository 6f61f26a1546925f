package travel

import (
	"bytes"
	"crypto/rand"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// newNumber draws an id of ten digits. Among 100,000 two are likely the same, so resolveID checks it.
func newNumber() string { return scenario.DeriveNumber("random", rand.Text()) }

// SaveTrip stores a trip. Its org and TMC are its user's, and its facts follow from its Doc and bookings.
func (c *Change) SaveTrip(trip store.Trip) (store.Trip, error) {
	before, err := beginSave(c, c.tx.Trips(), trip, &trip.ID, newNumber)
	if err != nil {
		return trip, err
	}
	user, _ := c.tx.Users().Get(trip.User)
	if c.seeding == nil {
		if err := checkTrip(trip, user, before); err != nil {
			return trip, err
		}
	} else if before.exists && before.record.User != trip.User {
		c.noteFormerTraveller(before.record)
	}
	trip.Org, trip.TMC = user.Org, user.TMC
	trip.Created, trip.Updated = before.record.Created, c.now
	if !before.exists {
		trip.Created = c.now
	}
	trip = c.putTrip(trip)
	if c.seeding == nil && before.exists && tripName(trip) != tripName(before.record) {
		if err := c.notifyPNRsOfRename(trip); err != nil {
			return trip, err
		}
	}
	return trip, c.reportEdit(before.editTo(trip))
}

// noteFormerTraveller warns when a scenario hands a trip on with bookings that were made for somebody else.
func (c *Change) noteFormerTraveller(trip store.Trip) {
	for _, pnr := range c.tx.PNRs().Find("trip", trip.ID) {
		if bytes.Contains(pnr.Doc, []byte(trip.User)) {
			c.note("The trip %s has a new traveller, who can read its booking %s, which still names the user %s. "+
				"A reset clears what was booked at run time.", trip.ID, pnr.ID, trip.User)
		}
	}
}

func tripName(trip store.Trip) string { return schema.Parse(trip.Doc).Text("tripName") }

func checkTrip(trip store.Trip, user store.User, before previous[store.Trip]) error {
	doc := schema.Parse(trip.Doc)
	switch {
	case !before.exists && !user.Active:
		return refusal.Invalid("userId", "%s is inactive. Activate them first.", user.Email)
	case before.exists && before.record.User != trip.User:
		return refusal.Invalid("userId", "A trip cannot change its traveller, who is %s.", before.record.User)
	case doc.Has("endDate") && doc.Text("endDate.iso8601") < doc.Text("startDate.iso8601"):
		return refusal.Invalid("endDate", "endDate is before startDate.")
	}
	return nil
}

func (c *Change) putTrip(trip store.Trip) store.Trip {
	trip.Facts = tripFacts(schema.Parse(trip.Doc), c.tx.OutlinesOf(trip.ID))
	c.tx.Trips().Put(trip)
	return trip
}

// DeleteTrip removes a trip with its bookings.
func (c *Change) DeleteTrip(trip store.Trip) error {
	if err := c.reportEdit(Edit{Before: trip}); err != nil {
		return err
	}
	for _, id := range c.tx.PNRs().IDs("trip", trip.ID) {
		c.deleteDependents(store.PNRKind, id)
		c.tx.PNRs().Delete(id)
	}
	c.deleteDependents(store.TripKind, trip.ID)
	c.tx.Trips().Delete(trip.ID)
	return nil
}

// SavePNR stores a booking as it is given, which is for a scenario's. A request goes by UpdatePNR.
func (c *Change) SavePNR(pnr store.PNR) (store.PNR, error) {
	before, err := beginSave(c, c.tx.PNRs(), pnr, &pnr.ID, newNumber)
	if err != nil {
		return pnr, err
	}
	pnr = c.putPNR(pnr)
	if before.exists && before.record.Trip != pnr.Trip {
		c.touchTrip(before.record.Trip)
	}
	return pnr, c.reportEdit(before.editTo(pnr))
}

// putPNR also brings its trip's facts and time of update up to date.
func (c *Change) putPNR(pnr store.PNR) store.PNR {
	pnr.Facts = pnrFacts(schema.Parse(pnr.Doc))
	c.tx.PNRs().Put(pnr)
	c.touchTrip(pnr.Trip)
	return pnr
}

// touchTrip is for when one of a trip's bookings has changed.
func (c *Change) touchTrip(id string) {
	if trip, ok := c.tx.Trips().Get(id); ok {
		trip.Updated = c.now
		c.putTrip(trip)
	}
}
