package travel

import (
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// A PNRUpdate is what package booking does to a PNR. For a new PNR, doc is nil.
type PNRUpdate func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error)

// A PNRResult is a PNR after a Move, with the operations of the events that this caused.
type PNRResult struct {
	store.PNR
	Events []string
}

// Book makes a booking for a user, in one of their trips or, with no id, in a new one.
func (c *Change) Book(user store.User, tripID, kind string, o booking.Options) (PNRResult, error) {
	if !user.Active || !CompanyActive(c.tx, user.Org) {
		return PNRResult{}, invalid("user", "%s or their company is inactive, and cannot book. "+
			"Activate them first.", user.Email)
	}
	trip, err := c.tripToBook(user, tripID, kind, o)
	if err != nil {
		return PNRResult{}, err
	}
	pnr := store.PNR{Trip: trip.ID}
	return c.UpdatePNR(pnr, func(_ json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Book(kind, setting, o)
	})
}

func (c *Change) tripToBook(user store.User, id, kind string, o booking.Options) (store.Trip, error) {
	if id == "" {
		name := map[string]string{booking.Air: "Flight", booking.Hotel: "Hotel stay", booking.Car: "Car hire"}[kind]
		if place := strings.TrimSpace(o.Destination); place != "" {
			name = "Trip to " + place
		}
		return c.SaveTrip(store.Trip{User: user.ID, Doc: schema.Doc{"tripName": name}.JSON()})
	}
	trip, err := owner(c, c.tx.Trips(), id)
	if err == nil && trip.User != user.ID {
		err = invalid("tripId", "The trip %s is not one of %s. "+
			"Name one of theirs, or leave tripId out.", id, user.Email)
	}
	return trip, err
}

// Act does one of booking.Actions to a PNR.
func (c *Change) Act(pnr store.PNR, action string, o booking.Options) (PNRResult, error) {
	return c.UpdatePNR(pnr, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Apply(doc, action, setting, o)
	})
}

// UpdatePNR stores each step of a move, so that each event has the PNR as that step left it.
// A PNR with no id is created. If the move refuses, nothing has been written.
func (c *Change) UpdatePNR(pnr store.PNR, move PNRUpdate) (PNRResult, error) {
	before, err := claim(c, c.tx.PNRs(), &pnr.ID, newNumber)
	if err != nil {
		return PNRResult{}, err
	}
	setting := SettingOf(c.tx, pnr, c.now)
	setting.Judge = c.judge(pnr)
	steps, err := move(pnr.Doc, setting)
	if err != nil {
		return PNRResult{}, err
	}
	events := []string{}
	for _, step := range steps {
		if step.PNR != nil {
			pnr.Doc = step.PNR
			pnr = c.putPNR(pnr)
		}
		if step.Invoice != nil {
			c.putInvoice(*step.Invoice)
		}
		edit := before.editTo(pnr)
		edit.Step = step
		if err := c.edited(edit); err != nil {
			return PNRResult{}, err
		}
		if err := c.afterStep(pnr, step); err != nil {
			return PNRResult{}, err
		}
		before, events = version[store.PNR]{record: pnr, exists: true}, append(events, step.Operation)
	}
	return PNRResult{PNR: pnr, Events: events}, nil
}

func (c *Change) putInvoice(invoice booking.Invoice) {
	doc, _ := json.Marshal(invoice) // texts and numbers always encode
	c.tx.Invoices().Put(store.Invoice{ID: invoice.ID, Number: invoice.Number, PNR: invoice.PNR, Doc: doc})
}

// retitle tells a trip's PNRs of its new name.
func (c *Change) retitle(trip store.Trip) error {
	for _, id := range c.tx.PNRs().IDs("trip", trip.ID) {
		pnr, _ := c.tx.PNRs().Get(id)
		// Its facts stay, so the trip's need not be worked out again for each.
		renamed, step := pnr, booking.Retitle(pnr.Doc, booking.Setting{Now: c.now})
		renamed.Doc = step.PNR
		c.tx.PNRs().Put(renamed)
		if err := c.edited(Edit{Before: pnr, After: renamed, Step: step}); err != nil {
			return err
		}
	}
	return nil
}

// SettingOf gathers what package booking needs to know around a PNR.
func SettingOf(tx *store.Tx, pnr store.PNR, now time.Time) booking.Setting {
	trip, _ := tx.Trips().Get(pnr.Trip)
	user, _ := tx.Users().Get(trip.User)
	entity, _ := tx.LegalEntities().Get(user.LegalEntity)
	party := func(id string) booking.Party {
		company, _ := tx.Companies().Get(id)
		return booking.Party{ID: id, Name: company.Name, ExternalID: company.ExternalID}
	}
	name := schema.Parse(user.Doc).Doc("personalInfo.name")
	return booking.Setting{
		PNR:  pnr.ID,
		Trip: trip.ID,
		Now:  now,
		Traveler: booking.Traveler{
			ID:          user.ID,
			Email:       user.Email,
			Inactive:    !user.Active || !CompanyActive(tx, user.Org),
			Given:       cmp.Or(name.Text("given"), user.Email),
			Family:      cmp.Or(name.Text("family1"), user.Email),
			Company:     party(user.Org),
			TMC:         party(user.TMC),
			LegalEntity: booking.Party{ID: user.LegalEntity, Name: entity.Name, ExternalID: entity.ExternalID},
		},
	}
}

// InvoiceOf reads a stored invoice.
func InvoiceOf(stored store.Invoice) (invoice booking.Invoice) {
	_ = json.Unmarshal(stored.Doc, &invoice) // putInvoice wrote it
	return invoice
}

// A Booking is a PNR in short, as the control API and the UI's pages get it.
type Booking struct {
	PNR  string `json:"pnrId"`
	Trip string `json:"tripId"`
	User string `json:"userId"`
	booking.Outline
	Events []string `json:"events,omitempty"`
}

// BookingOf sums up a PNR, with its invoices under the Spotnana server's URL.
func BookingOf(tx *store.Tx, moved PNRResult, serverURL string) Booking {
	trip, _ := tx.Trips().Get(moved.Trip)
	doc := schema.Parse(moved.Doc)
	booking.Locate(doc, serverURL)
	outline := booking.OutlineOf(doc, SettingOf(tx, moved.PNR, time.Time{}))
	return Booking{PNR: moved.ID, Trip: trip.ID, User: trip.User, Outline: outline, Events: moved.Events}
}
