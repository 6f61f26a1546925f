package check

import (
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

// approvalFlow books a costly flight, has its approver approve it through Spotnana's API, and wants a ticket.
func (p *player) approvalFlow() error {
	var asked store.Approval
	err := p.DB.Do(func(tx *store.Tx) (err error) {
		asked, err = p.bookForApproval(tx)
		return err
	})
	if err != nil {
		return err
	}
	p.hold()
	if err := p.Instance.Approvals.CatchUp(); err != nil {
		return err
	}
	accessToken, err := p.mintToken(asked.Approvers[0], time.Minute)
	if err != nil {
		return err
	}
	approve := p.Client().To(role.SpotnanaServer, "/v2/pnrs/"+asked.PNR+"/process-approval").
		WithJSON(schema.Doc{"approvalId": asked.ID, "approvalType": "APPROVED"}).WithBearer(accessToken)
	if err := p.sendForSuccess(approve); err != nil {
		return err
	}
	return p.DB.Do(func(tx *store.Tx) error {
		pnr, _ := tx.PNRs().Get(asked.PNR)
		if len(travel.ViewOf(tx, pnr).Tickets) == 0 {
			return refusal.Conflict.Hint("The PNR %s was approved, but has no ticket. Its status is %s.",
				asked.PNR, pnr.Facts.Status)
		}
		return nil
	})
}

// bookForApproval books for the first user who suits the check and has a policy. If it skips, nothing is kept.
func (p *player) bookForApproval(tx *store.Tx) (store.Approval, error) {
	user, found := p.firstUser(tx, func(user store.User) bool { return travel.PolicyOf(tx, user) != nil })
	if !found {
		return store.Approval{}, skip("No active user who suits this check has a policy. Add one under world.policies.")
	}
	booked, err := account.Change(p.Call, tx).Book(user, "", booking.Air, booking.Options{Amount: "900000"})
	if err != nil {
		return store.Approval{}, err
	}
	asked, pending := travel.PendingApproval(tx, booked.ID)
	if !pending || len(asked.Approvers) == 0 {
		return asked, skip("The policy of " + user.Key + " has nobody decide on a costly flight. " +
			"Give it a maxFare, outOfPolicy: hard or soft, and approvers.")
	}
	return asked, nil
}
