package policies

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

func approvalResources() []api.Resource {
	query := schema.Lazy(approvalQueryShape)
	return []api.Resource{
		{
			On: "POST /v3/approvals/companies/{companyId}/list", Summary: "List a company's approvals, newest first",
			Access: api.CompanyAdmin, Target: api.CompanyInPath, Body: query,
			Handle: api.WithBody(listCompanyApprovals),
		},
		{
			On: "POST /v3/approvals/approvers/{userId}/list", Summary: "List an approver's approvals, newest first",
			Access: api.Traveller, Target: api.UserInPath, Body: query,
			Handle: api.WithBody(listApproverApprovals),
		},
		{
			On: "POST /v2/pnrs/{pnrId}/process-approval", Summary: "Approve or decline a booking",
			Access: api.Approver, Target: pnrToDecide, Handle: api.WithBody(decide),
			Body: schema.Object(fields{"approvalType!": oneOf("APPROVED DECLINED"), "approvalId": schema.Text()}),
		},
		{
			On: "GET /sandbox/approvals/{approvalId}", Summary: "Get an approval, for the page that its mail links to",
			Access: api.Approver, Target: approvalInPath, Fidelity: pipeline.Ours,
			Handle: getApproval,
		},
	}
}

// pnrToDecide lets in whoever has been asked about the PNR, so that they learn why a late decision is refused.
func pnrToDecide(r *api.Request) (api.Scope, error) {
	scope, err := api.PNRWithoutTripInPath(r)
	var approvers []string
	for _, a := range r.Tx.Approvals().Find(store.PNRKind, r.PNR.ID) {
		approvers = append(approvers, a.Approvers...)
	}
	return scope.WithApprovers(approvers), err
}

func approvalInPath(r *api.Request) (api.Scope, error) {
	a, exists := r.Tx.Approvals().Get(r.Var("approvalId"))
	if !exists {
		return api.Scope{}, refusal.NotFound.Hint("There is no approval with the id %q. "+
			"It may have been made before a reset.", r.Var("approvalId"))
	}
	return scopeOf(r.Tx, a), nil
}

func scopeOf(tx *store.Tx, a store.Approval) api.Scope {
	pnr, _ := tx.PNRs().Get(a.PNR)
	trip, _ := travel.OwnerOf(tx, pnr)
	return api.TripScope(trip).WithApprovers(a.Approvers)
}

func getApproval(r *api.Request) (any, error) {
	a, _ := r.Tx.Approvals().Get(r.Var("approvalId"))
	it := recordsOf(r.Tx, a)
	booked := travel.BookingOf(r.Tx, travel.PNRResult{PNR: it.pnr}, "")
	booked.Invoices, booked.Actions = []booking.InvoiceOutline{}, []string{} // which are the traveller's
	return schema.Doc{
		"approvalId": a.ID, "type": a.Type, "status": a.Status, "outcome": a.Outcome, "deadline": a.Deadline,
		"price": a.Price, "policy": a.Policy, "violations": append([]string{}, a.Violations...),
		"traveler": travel.NameOf(it.traveler) + " (" + it.traveler.Email + ")", "booking": booked,
	}, nil
}

type decisionRequest struct {
	Type string `json:"approvalType"`
	ID   string `json:"approvalId"`
}

const whereIDsAre = "POST /v3/approvals/approvers/{userId}/list gives it as approvalDataList[].approvalId, " +
	"and so do the company's list and the event PNR_APPROVAL."

func decide(r *api.Request, in decisionRequest) (any, error) {
	all, approve := r.Tx.Approvals().Find(store.PNRKind, r.PNR.ID), in.Type == "APPROVED"
	_, awaitsOurs := travel.PendingApproval(r.Tx, r.PNR.ID)
	named := slices.IndexFunc(all, func(a store.Approval) bool { return strings.EqualFold(a.ID, in.ID) })
	switch {
	case named >= 0:
	case in.ID != "" && (len(all) > 0 || r.Tx.Approvals().Taken(in.ID)):
		return nil, refusal.InvalidRequest.Hint("approvalId is %q, which names no approval of the PNR %s. %s",
			in.ID, r.PNR.ID, whereIDsAre).On("approvalId")
	case len(all) == 0 || !awaitsOurs && travel.ViewOf(r.Tx, r.PNR).AwaitsApproval:
		return nil, decideWithoutRecord(r, approve)
	default:
		named = len(all) - 1
		r.Warn(refusal.InvalidRequest.Hint("approvalId is missing, so the PNR's newest approval is meant. "+
			"Spotnana's schema allows that, but its guide requires the id. %s", whereIDsAre).On("approvalId"))
	}
	if err := r.Allow(api.Approver, scopeOf(r.Tx, all[named])); err != nil {
		return nil, err
	}
	if _, err := r.Travel.DecideApproval(all[named], approve, r.Caller.ID); err != nil {
		return nil, err
	}
	if trip, _ := travel.OwnerOf(r.Tx, r.PNR); approve && trip.User == r.Caller.ID {
		r.Warn(refusal.RoleForbidden.Hint("The caller has approved their own booking, which only their admin role " +
			"allows here. Spotnana does not say that it does. Use an approver's token."))
	}
	return nil, nil
}

// decideWithoutRecord decides a PNR that awaits approval because a client wrote so into it, and not by a policy.
func decideWithoutRecord(r *api.Request, approve bool) error {
	trip, _ := travel.OwnerOf(r.Tx, r.PNR)
	if err := r.Allow(api.CompanyAdmin, api.TripScope(trip)); err != nil {
		return err
	}
	r.WarnIfPresent("no policy has asked for an approval of this PNR, so the path alone says what is decided. "+
		"Send Spotnana only an id that it gave you.", "approvalId")
	decision := booking.Denied
	if approve {
		decision = booking.Approved
	}
	_, err := r.Travel.Decide(r.PNR, decision)
	return err
}
