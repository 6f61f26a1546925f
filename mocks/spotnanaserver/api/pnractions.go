package api

import (
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func pnrActionResources() []Resource {
	return []Resource{
		{
			On:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/remarks",
			Summary: "Add remarks to a PNR",
			Access:  Traveller,
			Target:  PNRInPath,
			Body:    schema.Lazy(contract.PNRRemarks),
			Handle:  WithBody(addRemarks),
		},
		{
			On:           "POST /v3/trips/{tripId}/pnrs/{pnrId}/finalize",
			Summary:      "Finalize a PNR, which ends a suspension",
			Access:       Traveller,
			Target:       PNRInPath,
			Body:         schema.Lazy(contract.PNRFinalization),
			OptionalBody: true,
			Handle:       WithBody(finalizePNR),
		},
		{
			On:      "POST /v3/trips/{tripId}/pnrs/{pnrId}/suspend",
			Summary: "Suspend a PNR",
			Access:  Traveller,
			Target:  PNRInPath,
			Body:    contract.PNRSuspension(),
			Handle:  WithBody(suspendPNR),
		},
		{
			On:      "GET /v2/trips/{tripId}/pnrs/{pnrId}/cancellation-details",
			Summary: "Say what cancelling a PNR would give back",
			Access:  Traveller,
			Target:  PNRInPath,
			Handle:  cancellationDetails,
		},
	}
}

type remarksRequest struct {
	Remarks []booking.Remark `json:"remarks"`
}

type remarksReply struct {
	Added   []booking.Remark `json:"processedRemarks"`
	Ignored []booking.Remark `json:"ignoredRemarks"`
}

func addRemarks(r *Request, in remarksRequest) (any, error) {
	var reply remarksReply
	_, err := r.Travel.UpdatePNR(r.PNR, func(stored booking.Record, s booking.Env) (steps []booking.Step, _ error) {
		steps, reply.Added, reply.Ignored = booking.AddRemarks(stored, s, in.Remarks, r.Warn)
		return steps, nil
	})
	return reply, err
}

func finalizePNR(r *Request, in booking.Answers) (any, error) {
	r.WarnIfPresent("finalizing tickets nothing, and there are no agents' tasks.", "finalizeIntent", "finalizeMetadata")
	_, err := r.Travel.UpdatePNR(r.PNR, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		return booking.Finalize(stored, env, in)
	})
	return nil, err
}

type suspendRequest struct {
	Reason string `json:"reason"`
}

func suspendPNR(r *Request, in suspendRequest) (any, error) {
	_, err := r.Travel.UpdatePNR(r.PNR, func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		return booking.Suspend(stored, env, in.Reason)
	})
	return nil, err
}

func cancellationDetails(r *Request) (any, error) {
	env := travel.EnvOf(r.Tx, r.PNR, r.Now())
	reply := schema.Doc{"pnrId": r.PNR.ID, "tripId": r.Trip.ID}
	if details := booking.CancellationDetails(travel.RecordOf(r.PNR), env); details != nil {
		reply["cancellationDetails"] = schema.Doc{"air": details}
	}
	return reply, nil
}
