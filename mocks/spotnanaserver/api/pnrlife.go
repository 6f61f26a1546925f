package api

import (
	"encoding/json"
	"net/http"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func pnrLifeResources() []Resource {
	return []Resource{
		withBody(remarksShape(), Resource{
			On:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/remarks",
			Summary: "Add remarks to a PNR",
			Status:  http.StatusOK,
			Access:  Traveller,
			Target:  PNRInPath,
			Handle:  addRemarks,
		}),
		withBody(finalizeShape(), Resource{
			On:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/finalize",
			Summary: "Finalize a PNR, which ends a suspension",
			Status:  http.StatusOK,
			Access:  Traveller,
			Target:  PNRInPath,
			Handle:  finalizePNR,
		}),
		withBody(schema.Object(schema.Fields{"reason!": suspendReasonShape()}), Resource{
			On:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/suspend",
			Summary: "Suspend a PNR",
			Status:  http.StatusOK,
			Access:  Traveller,
			Target:  PNRInPath,
			Handle:  suspendPNR,
		}),
		{
			On:      "GET /v2/trips/{tripId}/pnrs/{pnrId}/cancellation-details",
			Summary: "Say what cancelling a PNR would give back",
			Status:  http.StatusOK,
			Strict:  true,
			Access:  Traveller,
			Target:  PNRInPath,
			Handle:  cancellationDetails,
		},
	}
}

// withBody returns a strict resource whose one shape is both what it needs and its contract.
func withBody(body *schema.Shape, res Resource) Resource {
	res.Strict, res.Body, res.OptionalBody = true, body, true // body refuses an empty one if it needs a field
	return res
}

func addRemarks(r *Request) (any, error) {
	var added, ignored []schema.Doc
	_, err := r.movePNR(func(doc json.RawMessage, setting booking.Setting) (steps []booking.Step) {
		steps, added, ignored = booking.AddRemarks(doc, setting, r.In.Docs("remarks"), r.Warn)
		return steps
	})
	return schema.Doc{"processedRemarks": added, "ignoredRemarks": ignored}, err
}

// WarnNoEffect warns of fields that Spotnana takes, and that the sandbox has nothing to do with.
func (r *Request) WarnNoEffect(why string, fields ...string) {
	for _, field := range fields {
		if r.In.Has(field) {
			r.Warn(refusal.Unsupported.Hint("%s has no effect here: %s", field, why).On(field))
		}
	}
}

func finalizePNR(r *Request) (any, error) {
	r.WarnNoEffect("finalizing tickets nothing, and there are no agents' tasks.", "finalizeIntent", "finalizeMetadata")
	_, err := r.Travel.UpdatePNR(r.PNR, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Finalize(doc, setting, r.In)
	})
	return nil, err
}

func suspendPNR(r *Request) (any, error) {
	_, err := r.Travel.UpdatePNR(r.PNR, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Suspend(doc, setting, r.In.Text("reason"))
	})
	return nil, err
}

func cancellationDetails(r *Request) (any, error) {
	reply := schema.Doc{"pnrId": r.PNR.ID, "tripId": r.Trip.ID}
	if details := booking.CancellationDetails(r.PNR.Doc, travel.SettingOf(r.Tx, r.PNR, r.Now())); details != nil {
		reply["cancellationDetails"] = details
	}
	return reply, nil
}
