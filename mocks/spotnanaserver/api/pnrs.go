package api

import (
	"encoding/json"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func pnrResources() []resource {
	return slices.Concat(pnrLifeResources(), invoiceResources(), bookingPageResources(), []resource{
		{
			on:       "POST /v3/trips/{tripId}/pnrs",
			summary:  "Create a PNR",
			status:   http.StatusCreated,
			needs:    traveller,
			over:     tripAt,
			body:     pnrShape(),
			contract: pnrContract(),
			do:       createPNR,
		},
		{
			on:      "GET /v3/trips/{tripId}/pnrs/{pnrId}",
			summary: "Get a PNR",
			status:  http.StatusOK,
			needs:   traveller,
			over:    pnrAt,
			do:      getPNR,
		},
		{
			on:       "PUT /v3/trips/{tripId}/pnrs/{pnrId}",
			summary:  "Update a PNR",
			status:   http.StatusNoContent,
			needs:    traveller,
			over:     pnrAt,
			body:     pnrShape(),
			contract: pnrContract(),
			read:     getPNR,
			do:       updatePNR,
		},
		{
			on:       "POST /v3/trips/{tripId}/pnrs/{pnrId}/cancel",
			summary:  "Cancel a PNR, or a journey or ticket of it",
			status:   http.StatusOK,
			needs:    traveller,
			over:     pnrAt,
			body:     cancelShape(),
			contract: cancelContract(),
			do:       cancelPNR,
		},
		{
			on:      "GET /v2/pnrs",
			summary: "Find a PNR by its external id",
			status:  http.StatusOK,
			strict:  true,
			needs:   traveller,
			query:   schema.Only(schema.Fields{"externalId!": schema.Text()}),
			do:      findPNR,
		},
	})
}

func pnrAt(r *request) (scope, error) {
	s, err := tripAt(r)
	if err != nil {
		return s, err
	}
	if r.pnr, _ = r.tx.PNRs().Get(r.Var("pnrId")); r.pnr.Trip != r.trip.ID {
		err = refusal.NotFound.Hint("The trip %s has no PNR %q.", r.trip.ID, r.Var("pnrId"))
	}
	return s, err
}

// lonePNRAt is for a path that does not name the trip.
func lonePNRAt(r *request) (_ scope, err error) {
	if r.pnr, err = find(r.tx.PNRs().Get, "PNR", r.Var("pnrId")); err != nil {
		return scope{}, err
	}
	return r.pnrScope(r.pnr), nil
}

func (r *request) pnrScope(pnr store.PNR) scope {
	trip, _ := r.tx.Trips().Get(pnr.Trip)
	return tripScope(trip)
}

// pnr returns one of a trip's PNRs.
func (v view) pnr(trip store.Trip, pnr store.PNR) schema.Doc {
	doc := schema.Parse(pnr.Doc)
	doc["pnrId"], doc["tripId"], doc["version"] = pnr.ID, pnr.Trip, booking.Version(doc)
	doc["basicTripInfo"] = v.tripInfo(trip)
	if len(doc.Docs("pnrTravelers")) == 0 {
		doc["pnrTravelers"] = []any{travel.SettingOf(v.tx, pnr, v.now).Traveler.PNRTraveler()}
	}
	booking.Locate(doc, v.serverURL)
	return doc
}

func getPNR(r *request) (any, error) { return r.view().pnr(r.trip, r.pnr), nil }

func findPNR(r *request) (any, error) {
	id := r.Query.Text("externalId")
	if id == "" {
		return nil, invalid("externalId", "externalId is required, but it is missing or empty.")
	}
	for _, pnr := range slices.Backward(r.tx.WithExternalPNRID(id)) {
		if r.allow(traveller, r.pnrScope(pnr)) == nil {
			return schema.Doc{"pnrId": pnr.ID, "tripId": pnr.Trip}, nil
		}
	}
	return nil, refusal.NotFound.Hint("No PNR that this caller may reach has the externalInfo.externalPnrId %q.", id)
}

// sentPNR returns the body with Spotnana's own fields as they are in current, which is nil for a new PNR.
func (r *request) sentPNR(current schema.Doc) (schema.Doc, error) {
	sent := r.In
	if err := r.flagFresh(r.missingTravelers(current), r.missingTravelers(sent)); err != nil {
		return nil, err
	}
	revived := booking.Revived(current, sent)
	if revived != "" {
		err := r.RefuseIfStrict(refusal.Conflict.Hint("%s would undo a cancellation, but what is cancelled never comes back. "+
			"Read the PNR again, and make your change to that. Unless strict, its booking and money stay as they "+
			"are, and the rest is taken.", revived).On(revived))
		if err != nil {
			return nil, err
		}
		booking.KeepBooking(current, sent)
	}
	if booking.KindOf(sent) == "other" && !sent.Has("shellPnrInfo") {
		r.Warn(refusal.InvalidRequest.Hint("This PNR books nothing, so Spotnana is unlikely to take it. " +
			"Give it one of airPnr, hotelPnr, carPnr, railPnr, limoPnr and miscPnr."))
	}
	delete(sent, "basicTripInfo")
	booking.Unlocate(sent)
	for _, path := range booking.KeepReadOnly(current, sent, r.Strict() || revived != "") {
		r.Warn(refusal.ReadOnlyField.Hint("%s is read-only: Spotnana sets it itself. Leave it out, or send it back "+
			"as you read it.", path).On(path))
	}
	return sent, nil
}

// movePNR makes a move that cannot be refused.
func (r *request) movePNR(move func(json.RawMessage, booking.Setting) []booking.Step) (travel.PNRResult, error) {
	return r.travel.UpdatePNR(r.pnr, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return move(doc, setting), nil
	})
}

func createPNR(r *request) (any, error) {
	r.pnr = store.PNR{Trip: r.trip.ID}
	sent, err := r.sentPNR(nil)
	if err != nil {
		return nil, err
	}
	made, err := r.movePNR(func(_ json.RawMessage, setting booking.Setting) []booking.Step {
		return booking.Import(sent, setting)
	})
	return reference{ID: made.ID}, err
}

func updatePNR(r *request) (any, error) {
	current := schema.Parse(r.pnr.Doc)
	if version := booking.Version(current); r.In.Int("version", version) != version {
		stale := refusal.InvalidRequest.Hint("version is %d, but the PNR is at version %d. Read it again, make your "+
			"change to that, and send its version back unchanged.", r.In.Int("version", 0), version)
		if err := r.RefuseIfStrict(stale.On("version")); err != nil {
			return nil, err
		}
	}
	sent, err := r.sentPNR(current)
	if err != nil {
		return nil, err
	}
	_, err = r.movePNR(func(doc json.RawMessage, setting booking.Setting) []booking.Step {
		return booking.Replace(doc, sent, setting)
	})
	return nil, err
}

// cancelPNR answers 200 also where it cancels nothing, as released programs expect, but never in silence.
func cancelPNR(r *request) (any, error) {
	_, err := r.travel.UpdatePNR(r.pnr, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		var faults []*refusal.Refusal
		steps, err := booking.Cancel(doc, setting, r.In, func(fault *refusal.Refusal) {
			faults = schema.Merge(faults, fault)
		})
		if err == nil {
			if schema.Parse(doc).Has("suspendReason") {
				r.Warn(refusal.Conflict.Hint("The PNR %s is suspended, so Spotnana may not cancel it. "+
					"Finalize it first.", r.pnr.ID))
			}
			return steps, r.flagAll(faults)
		}
		if why := refusal.From(err); why.Reason != refusal.Conflict {
			return nil, r.RefuseIfStrict(why)
		}
		r.Warn(refusal.From(err))
		return nil, nil
	})
	return nil, err
}
