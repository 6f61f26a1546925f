package webhook

import (
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// approvalEvent returns the event of a new approval, and its traveller. The operation is the approval's type.
// A decision has no event of this type: it shows in those of the PNR.
func approvalEvent(tx *store.Tx, a store.Approval) ([]event, store.User) {
	pnr, _ := tx.PNRs().Get(a.PNR)
	trip, traveler := travel.OwnerOf(tx, pnr)
	approvers := []schema.Doc{}
	for _, id := range a.Approvers {
		user, _ := tx.Users().Get(id)
		approver := schema.Doc{"userId": schema.Doc{"id": id}, "email": user.Email}
		approver.Set("name", schema.Parse(user.Doc).Get("personalInfo.name"))
		approvers = append(approvers, approver)
	}
	payload := schema.Doc{
		"pnrId":               a.PNR,
		"tripId":              trip.ID,
		"approvalId":          a.ID,
		"appliedApprovalType": a.Type,
		"deadline":            schema.Doc{"iso8601": a.Deadline.Format(time.RFC3339)},
		"approvers":           approvers,
	}
	return []event{{eventType: Approval, operation: a.Type, subject: payload.JSON(), pnr: a.PNR}}, traveler
}
