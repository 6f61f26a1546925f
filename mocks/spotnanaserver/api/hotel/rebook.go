package hotel

import (
	"cmp"
	"fmt"
	"slices"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

const replacedField = "cancelSourcePnrId"

type rebookingRequest struct {
	Replaces  string       `json:"cancelSourcePnrId"`
	Trip      apivalue.Ref `json:"tripId"`
	Travelers []struct {
		InOrg struct {
			User apivalue.Ref `json:"userId"`
		} `json:"userOrgId"`
	} `json:"travelers"`
}

type rebookingReply struct {
	Valid bool   `json:"isValid"`
	PNR   string `json:"spotnanaPnrId"`
}

func validateRebooking(r *api.Request, in rebookingRequest) (any, error) {
	// Nothing else names the traveller for sure, so the trip does.
	named, _ := r.Tx.Trips().Get(in.Trip.ID)
	r.User, _ = r.Tx.Users().Get(named.User)
	trip, err := workflow.Trip(r, "tripId.id", in.Trip.ID)
	if err != nil {
		return nil, err
	}
	r.SetUser(r.User)
	pnr, err := stayBySource(r, trip, in.Replaces)
	if err != nil {
		return nil, err
	}
	r.JoinFlow(flowOf(pnr))
	why := whyNotReplaceable(r, pnr)
	if len(in.Travelers) > 0 && cmp.Or(in.Travelers[0].InOrg.User.ID, trip.User) != trip.User {
		why = fmt.Sprintf("is a stay of %s, but travelers[0] is someone else.", r.User.Email)
	}
	if why != "" {
		r.Warn(refusal.Conflict.Hint("isValid is false, since %s %s", replacedField, why).On(replacedField))
	}
	return rebookingReply{Valid: why == "", PNR: pnr.ID}, nil
}

// replaced returns the stay that a new one is to replace, or the zero value if the request names none.
func (in bookingRequest) replaced(r *api.Request, trip store.Trip) (store.PNR, error) {
	if in.Replaces == "" {
		return store.PNR{}, nil
	}
	pnr, err := stayBySource(r, trip, in.Replaces)
	if err != nil {
		return pnr, err
	}
	if why := whyNotReplaceable(r, pnr); why != "" {
		return pnr, refusal.Conflict.AboutField(replacedField,
			"%s Nothing was booked. POST /v2/hotel/validate-rebooking tells beforehand.", why)
	}
	return pnr, nil
}

// stayBySource returns the newest of a trip's stays that has this id at its supplier.
func stayBySource(r *api.Request, trip store.Trip, source string) (store.PNR, error) {
	const cure = "Send externalPnrId in the reply of POST /v2/hotel/create-pnr or of modify-book."
	for _, outline := range slices.Backward(r.Tx.OutlinesOf(trip.ID)) {
		switch {
		case outline.Facts.Type == "HOTEL" && outline.Facts.Source == source:
			pnr, _ := r.Tx.PNRs().Get(outline.ID)
			return pnr, nil
		case outline.ID == source:
			return store.PNR{}, refusal.IDInvalid.AboutField(replacedField,
				"is %s, which is a pnrId, and not the supplier's id. %s", source, cure)
		}
	}
	return store.PNR{}, refusal.NotFound.AboutField(replacedField,
		"is %q, but the trip %s has no stay with that id. %s", source, trip.ID, cure)
}

// whyNotReplaceable returns the end of a sentence about a stay that cannot be cancelled for nothing, or "".
func whyNotReplaceable(r *api.Request, pnr store.PNR) string {
	view := travel.ViewOf(r.Tx, pnr)
	if booking.IsCancelled(view.Status) {
		return fmt.Sprintf("names the PNR %s, which is already %s.", pnr.ID, view.Status)
	}
	if penalty := view.Terms.PenaltyAt(r.Now(), view.Fare.Total()); penalty > 0 {
		return fmt.Sprintf("names the PNR %s, which costs %s to cancel by now.", pnr.ID, view.Currency.Text(penalty))
	}
	return ""
}
