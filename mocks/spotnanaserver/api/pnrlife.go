package api

import (
	"encoding/json"
	"net/http"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func pnrLifeResources() []resource {
	decision := schema.Object(schema.Fields{"approvalType!": namedIn("APPROVED DECLINED"), "approvalId": schema.Text()})
	return []resource{
		withBody(remarksShape(), resource{
			on:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/remarks",
			summary: "Add remarks to a PNR",
			status:  http.StatusOK,
			needs:   traveller,
			over:    pnrAt,
			do:      addRemarks,
		}),
		withBody(finalizeShape(), resource{
			on:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/finalize",
			summary: "Finalize a PNR, which ends a suspension",
			status:  http.StatusOK,
			needs:   traveller,
			over:    pnrAt,
			do:      finalizePNR,
		}),
		withBody(schema.Object(schema.Fields{"reason!": suspendReasonShape()}), resource{
			on:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/suspend",
			summary: "Suspend a PNR",
			status:  http.StatusOK,
			needs:   traveller,
			over:    pnrAt,
			do:      suspendPNR,
		}),
		withBody(decision, resource{
			on:      "POST /v2/pnrs/{pnrId}/process-approval",
			summary: "Approve or decline a PNR",
			status:  http.StatusOK,
			needs:   companyAdmin,
			over:    lonePNRAt,
			do:      decidePNR,
		}),
		{
			on:      "GET /v2/trips/{tripId}/pnrs/{pnrId}/cancellation-details",
			summary: "Say what cancelling a PNR would give back",
			status:  http.StatusOK,
			strict:  true,
			needs:   traveller,
			over:    pnrAt,
			do:      cancellationDetails,
		},
	}
}

// withBody returns a strict resource whose one shape is both what it needs and its contract.
func withBody(body *schema.Shape, res resource) resource {
	res.strict, res.body = true, body
	res.contract = &schema.Contract{Body: body, OptionalBody: true} // body refuses an empty one if it needs a field
	return res
}

func addRemarks(r *request) (any, error) {
	var added, ignored []schema.Doc
	_, err := r.movePNR(func(doc json.RawMessage, setting booking.Setting) (steps []booking.Step) {
		steps, added, ignored = booking.AddRemarks(doc, setting, r.In.Docs("remarks"), r.Warn)
		return steps
	})
	return schema.Doc{"processedRemarks": added, "ignoredRemarks": ignored}, err
}

// warnIdle warns of fields that Spotnana takes, and that the sandbox has nothing to do with.
func (r *request) warnIdle(why string, fields ...string) {
	for _, field := range fields {
		if r.In.Has(field) {
			r.Warn(refusal.Unsupported.Hint("%s has no effect here: %s", field, why).On(field))
		}
	}
}

func finalizePNR(r *request) (any, error) {
	r.warnIdle("finalizing tickets nothing, and there are no agents' tasks.", "finalizeIntent", "finalizeMetadata")
	_, err := r.travel.UpdatePNR(r.pnr, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Finalize(doc, setting, r.In)
	})
	return nil, err
}

func suspendPNR(r *request) (any, error) {
	_, err := r.travel.UpdatePNR(r.pnr, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Suspend(doc, setting, r.In.Text("reason"))
	})
	return nil, err
}

func decidePNR(r *request) (any, error) {
	r.warnIdle("the sandbox issues none, so it knows of none, and the path alone says what is decided. "+
		"Send Spotnana only one that it gave you.", "approvalId")
	_, err := r.travel.UpdatePNR(r.pnr, func(doc json.RawMessage, setting booking.Setting) ([]booking.Step, error) {
		return booking.Decide(doc, setting, r.In.Text("approvalType") == "APPROVED")
	})
	return nil, err
}

func cancellationDetails(r *request) (any, error) {
	reply := schema.Doc{"pnrId": r.pnr.ID, "tripId": r.trip.ID}
	if details := booking.CancellationDetails(r.pnr.Doc, travel.SettingOf(r.tx, r.pnr, r.Now())); details != nil {
		reply["cancellationDetails"] = details
	}
	return reply, nil
}
