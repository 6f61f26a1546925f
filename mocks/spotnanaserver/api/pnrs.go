package api

import (
	"net/http"
	"slices"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func pnrResources() []Resource {
	return slices.Concat(pnrActionResources(), invoiceResources(), bookingPageResources(), []Resource{
		{
			On:      "POST /v3/trips/{tripId}/pnrs",
			Summary: "Create a PNR",
			Status:  http.StatusCreated,
			Access:  Traveller,
			Target:  TripInPath,
			Body:    contract.PNR(),
			Lenient: true,
			Handle:  createPNR,
		},
		{
			On:      "GET /v3/trips/{tripId}/pnrs/{pnrId}",
			Summary: "Get a PNR",
			Access:  Traveller,
			Target:  PNRInPath,
			Lenient: true,
			Handle:  getPNR,
		},
		{
			On:      "PUT /v3/trips/{tripId}/pnrs/{pnrId}",
			Summary: "Update a PNR",
			Status:  http.StatusNoContent,
			Access:  Traveller,
			Target:  PNRInPath,
			Body:    contract.PNR(),
			Current: getPNR,
			Lenient: true,
			Handle:  updatePNR,
		},
		{
			On:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/cancel",
			Summary: "Cancel a PNR, or a journey or ticket of it",
			Access:  Traveller,
			Target:  PNRInPath,
			Body:    contract.PNRCancellation(),
			Lenient: true,
			Handle:  cancelPNR,
		},
		{
			On:      "GET /v2/pnrs",
			Summary: "Find a PNR by its external id",
			Access:  Traveller,
			Query:   schema.Only(schema.Fields{"externalId!": schema.Text()}),
			Handle:  findPNR,
		},
	})
}

// PNRInPath finds the PNR that a path names, within the trip that it names.
func PNRInPath(r *Request) (Scope, error) {
	s, err := TripInPath(r)
	if err != nil {
		return s, err
	}
	r.PNR, _ = r.Tx.PNRs().Get(r.Var("pnrId"))
	if r.PNR.Trip != r.Trip.ID {
		err = refusal.NotFound.Hint("The trip %s has no PNR %q.", r.Trip.ID, r.Var("pnrId"))
	}
	return s, err
}

// PNRWithoutTripInPath finds the PNR of a path that does not name the trip.
func PNRWithoutTripInPath(r *Request) (_ Scope, err error) {
	if r.PNR, err = find(r.Tx.PNRs().Get, "PNR", r.Var("pnrId")); err != nil {
		return Scope{}, err
	}
	return r.pnrScope(r.PNR), nil
}

func (r *Request) pnrScope(pnr store.PNR) Scope {
	trip, _ := r.Tx.Trips().Get(pnr.Trip)
	return TripScope(trip)
}

// pnr returns one of a trip's PNRs.
func (v view) pnr(trip store.Trip, pnr store.PNR) schema.Doc {
	doc := schema.Parse(pnr.Doc)
	doc["pnrId"], doc["tripId"], doc["version"] = pnr.ID, pnr.Trip, booking.Version(doc)
	doc["basicTripInfo"] = v.tripInfo(trip)
	if len(doc.Docs("pnrTravelers")) == 0 {
		doc["pnrTravelers"] = []any{travel.EnvOf(v.tx, pnr, v.now).Traveler.PNRTraveler()}
	}
	booking.MakeURLsAbsolute(doc, v.serverURL)
	return doc
}

func getPNR(r *Request) (any, error) { return r.view().pnr(r.Trip, r.PNR), nil }

func findPNR(r *Request) (any, error) {
	id := r.Query.Text("externalId")
	if id == "" {
		return nil, refusal.Invalid("externalId", "externalId is required, but it is missing or empty.")
	}
	if found, ok := r.newestPNRWith("external", id); ok {
		return found, nil
	}
	return nil, refusal.NotFound.Hint("No PNR that this caller may reach has the externalInfo.externalPnrId %q.", id)
}

// savePNR stores the body as the request's PNR, which is new if it has no id.
func (r *Request) savePNR(current schema.Doc) (travel.PNRResult, error) {
	if err := r.refuseNewIfStrict(r.missingTravelers(current), r.missingTravelers(r.In)); err != nil {
		return travel.PNRResult{}, err
	}
	if booking.KindOf(r.In) == "other" && !r.In.Has("shellPnrInfo") {
		r.Warn(refusal.InvalidRequest.Hint("This PNR books nothing, so Spotnana is unlikely to take it. " +
			"Give it one of airPnr, hotelPnr, carPnr, railPnr, limoPnr and miscPnr."))
	}
	delete(r.In, "basicTripInfo")
	return r.Travel.SaveSentPNR(r.PNR, r.In, r)
}

func createPNR(r *Request) (any, error) {
	r.PNR = store.PNR{Trip: r.Trip.ID}
	made, err := r.savePNR(nil)
	return Reference{ID: made.ID}, err
}

func updatePNR(r *Request) (any, error) {
	current := schema.Parse(r.PNR.Doc)
	if version := booking.Version(current); r.In.Int("version", version) != version {
		stale := refusal.InvalidRequest.Hint("version is %d, but the PNR is at version %d. Read it again, make your "+
			"change to that, and send its version back unchanged.", r.In.Int("version", 0), version)
		if err := r.RefuseIfStrict(stale.On("version")); err != nil {
			return nil, err
		}
	}
	_, err := r.savePNR(current)
	return nil, err
}

// cancelPNR answers 200 also where it cancels nothing, as released programs expect, but never in silence.
func cancelPNR(r *Request) (any, error) {
	request := booking.ReadCancelRequest(r.In.JSON())
	_, err := r.Travel.UpdatePNR(r.PNR, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		var faults []*refusal.Refusal
		steps, err := booking.Cancel(stored, env, request, func(fault *refusal.Refusal) {
			if fault.Reason == refusal.Conflict {
				r.Warn(fault)
			} else {
				faults = schema.Merge(faults, fault)
			}
		})
		if err == nil {
			return steps, r.refuseFaultsIfStrict(faults)
		}
		switch why := refusal.From(err); why.Reason {
		case refusal.Conflict:
			r.Warn(why)
			return nil, nil
		case refusal.InvalidRequest:
			return nil, r.RefuseIfStrict(why)
		}
		return nil, err
	})
	return nil, err
}
