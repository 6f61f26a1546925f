package travel

import (
	"cmp"
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// maxTripBytes bounds what a trip's PNRs take together, since one request reads them all.
const maxTripBytes = 32 << 20

// A PNRUpdate calls package booking to change a PNR. For a new PNR, the record is empty.
type PNRUpdate func(booking.Record, booking.Env) ([]booking.Step, error)

// A PNRResult is a PNR after an update, with the operations of the events that this caused.
type PNRResult struct {
	store.PNR
	Events []string
}

// RecordOf returns a stored PNR as package booking takes it.
func RecordOf(pnr store.PNR) booking.Record { return booking.Record{Doc: pnr.Doc, Ledger: pnr.Ledger} }

// ApplyAction does one of booking.Actions to a PNR.
func (c *Change) ApplyAction(pnr store.PNR, action string, o booking.Options) (PNRResult, error) {
	return c.UpdatePNR(pnr, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		return booking.Apply(stored, action, env, o)
	})
}

// SaveSentPNR stores a whole PNR that a client sent: in the place of another or, if that has no id, as a new one.
func (c *Change) SaveSentPNR(pnr store.PNR, sent schema.Doc, report booking.Reporter) (PNRResult, error) {
	taken, err := c.UpdatePNR(pnr, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		if pnr.ID == "" {
			return booking.Import(sent, env, report)
		}
		return booking.Replace(stored, sent, env, report)
	})
	if err == nil && len(taken.Doc) > len(pnr.Doc) && c.tx.PNRBytesOf(pnr.Trip) > maxTripBytes {
		err = refusal.TooLarge.Hint("The trip's PNRs would take more than %d MiB together. "+
			"Put this one in another trip.", maxTripBytes>>20)
	}
	return taken, err
}

// UpdatePNR stores each step of an update, so that each event has the PNR as that step left it.
// A PNR with no id is created. If the update refuses, nothing has been written.
func (c *Change) UpdatePNR(pnr store.PNR, update PNRUpdate) (PNRResult, error) {
	before, err := resolveID(c, c.tx.PNRs(), &pnr.ID, newNumber)
	if err != nil {
		return PNRResult{}, err
	}
	env := EnvOf(c.tx, pnr, c.now)
	env.CheckPolicy = c.policyCheckFor(pnr)
	steps, err := update(RecordOf(pnr), env)
	if err != nil {
		return PNRResult{}, err
	}
	events := []string{}
	for _, step := range steps {
		if step.PNR.Doc != nil {
			pnr.Doc, pnr.Ledger = step.PNR.Doc, step.PNR.Ledger
			pnr = c.putPNR(pnr)
		}
		if step.Invoice != nil {
			c.putInvoice(*step.Invoice)
		}
		edit := before.editTo(pnr)
		edit.Step = step
		if err := c.reportEdit(edit); err != nil {
			return PNRResult{}, err
		}
		if err := c.updateApprovals(pnr, step); err != nil {
			return PNRResult{}, err
		}
		before = previous[store.PNR]{record: pnr, exists: true}
		events = append(events, step.Operation)
	}
	return PNRResult{PNR: pnr, Events: events}, nil
}

func (c *Change) putInvoice(invoice booking.Invoice) {
	doc, _ := json.Marshal(invoice) // texts and numbers always encode
	c.tx.Invoices().Put(store.Invoice{ID: invoice.ID, Number: invoice.Number, PNR: invoice.PNR, Doc: doc})
}

// notifyPNRsOfRename tells a trip's PNRs of its new name.
func (c *Change) notifyPNRsOfRename(trip store.Trip) error {
	for _, id := range c.tx.PNRs().IDs("trip", trip.ID) {
		pnr, _ := c.tx.PNRs().Get(id)
		// The PNR's facts do not change, so putPNR, which derives the trip's facts again, is not needed.
		renamed, step := pnr, booking.TripRenamed(RecordOf(pnr), booking.Env{Now: c.now})
		renamed.Doc = step.PNR.Doc
		c.tx.PNRs().Put(renamed)
		if err := c.reportEdit(Edit{Before: pnr, After: renamed, Step: step}); err != nil {
			return err
		}
	}
	return nil
}

// OwnerOf returns a PNR's trip and its traveller.
func OwnerOf(tx *store.Tx, pnr store.PNR) (store.Trip, store.User) {
	trip, _ := tx.Trips().Get(pnr.Trip)
	traveler, _ := tx.Users().Get(trip.User)
	return trip, traveler
}

// EnvOf gathers what package booking needs to know around a PNR.
func EnvOf(tx *store.Tx, pnr store.PNR, now time.Time) booking.Env {
	trip, user := OwnerOf(tx, pnr)
	return booking.Env{PNR: pnr.ID, Trip: trip.ID, Now: now, Traveler: TravelerOf(tx, user)}
}

// TravelerOf returns a user as a booking names them.
func TravelerOf(tx *store.Tx, user store.User) booking.Traveler {
	entity, _ := tx.LegalEntities().Get(user.LegalEntity)
	party := func(id string) booking.Party {
		company, _ := tx.Companies().Get(id)
		return booking.Party{ID: id, Name: company.Name, ExternalID: company.ExternalID}
	}
	name := schema.Parse(user.Doc).Doc("personalInfo.name")
	return booking.Traveler{
		ID:          user.ID,
		Email:       user.Email,
		Inactive:    !user.Active || !CompanyActive(tx, user.Org),
		Given:       cmp.Or(name.Text("given"), user.Email),
		Family:      cmp.Or(name.Text("family1"), user.Email),
		Company:     party(user.Org),
		TMC:         party(user.TMC),
		LegalEntity: booking.Party{ID: user.LegalEntity, Name: entity.Name, ExternalID: entity.ExternalID},
	}
}

// ViewOf reads a PNR.
func ViewOf(tx *store.Tx, pnr store.PNR) booking.View {
	return booking.ViewOf(RecordOf(pnr), EnvOf(tx, pnr, time.Time{}))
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
func BookingOf(tx *store.Tx, result PNRResult, serverURL string) Booking {
	env := EnvOf(tx, result.PNR, time.Time{})
	return Booking{
		PNR: result.ID, Trip: env.Trip, User: env.Traveler.ID, Events: result.Events,
		Outline: booking.OutlineOf(RecordOf(result.PNR), env, serverURL),
	}
}
