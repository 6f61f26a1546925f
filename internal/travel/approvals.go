package travel

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/policy"
)

// This file checks bookings against their traveller's policy, and creates, decides and expires approvals.
// UpdatePNR calls policyCheckFor and updateApprovals, so no way of booking goes around them.

// Spotnana publishes neither duration.
const (
	ApprovalTime = 24 * time.Hour // from the booking to the deadline
	ReminderTime = 4 * time.Hour  // from a hard approval's reminder to its deadline
)

// A policyResult is a verdict, and the price that it was on.
type policyResult struct {
	policy.Verdict
	fare     booking.Fare
	currency booking.Currency
}

// policyCheckFor returns the policy check for a PNR's purchases, or nil if its traveller has no policy.
func (c *Change) policyCheckFor(pnr store.PNR) booking.PolicyCheck {
	_, traveler := OwnerOf(c.tx, pnr)
	applied := PolicyOf(c.tx, traveler)
	if applied == nil {
		return nil
	}
	return func(booked booking.View) (booking.Verdict, error) {
		verdict := policy.Evaluate(applied, c.offerOf(booked, traveler))
		c.policyResult = policyResult{verdict, booked.Fare, booked.Currency}
		for _, why := range verdict.Skipped {
			c.note("In the policy %q, %s", applied.Name, why)
		}
		info, _ := json.Marshal(verdict.ForPNR()) // texts and finite numbers always encode
		approval := verdict.Approval
		return booking.Verdict{PolicyInfo: info, Approval: approval, Hold: approval == policy.Hard}, verdict.Refusal()
	}
}

// updateApprovals ends the approval that a stored step has made pointless, and asks for the one that it needs.
func (c *Change) updateApprovals(pnr store.PNR, step booking.Step) error {
	if pending, exists := PendingApproval(c.tx, pnr.ID); exists {
		switch {
		case booking.IsCancelled(pnr.Facts.Status):
			c.closeApproval(pending, store.AutoDenied, "ended when the booking was cancelled")
		case step.Verdict != nil || !ViewOf(c.tx, pnr).AwaitsApproval:
			c.closeApproval(pending, store.Replaced, "ended when the booking was changed")
		}
	}
	if step.Verdict == nil || step.Verdict.Approval == "" || booking.IsCancelled(pnr.Facts.Status) {
		return nil
	}
	return c.requestApproval(pnr, c.policyResult)
}

// PendingApproval returns the approval that a PNR awaits. It has one at most.
func PendingApproval(tx *store.Tx, pnr string) (store.Approval, bool) {
	isPending := func(a store.Approval) bool { return a.Status == store.ApprovalPending }
	return sliceutil.Find(tx.Approvals().Find(store.PNRKind, pnr), isPending)
}

func (c *Change) requestApproval(pnr store.PNR, verdict policyResult) error {
	_, traveler := OwnerOf(c.tx, pnr)
	version := booking.Version(schema.Parse(pnr.Doc))
	a := store.Approval{
		// The id is derived, so that a scenario's bookings have the same on every machine.
		ID:  scenario.DeriveID("approval", pnr.ID+"/"+strconv.Itoa(version)),
		PNR: pnr.ID, PNRVersion: version, Type: verdict.Approval, Status: store.ApprovalPending,
		Price: verdict.currency.Number(verdict.fare.Total()), Currency: string(verdict.currency),
		Policy: verdict.Policy.Name, Violations: verdict.Messages(),
		Approvers: c.approversOf(traveler, verdict.Process),
		Deadline:  c.now.Add(ApprovalTime).Truncate(time.Second), Origin: c.Origin,
	}
	if manager := c.managerOf(traveler); verdict.Process.NotifyManager && !slices.Contains(a.Approvers, manager) {
		a.Manager = manager
	}
	switch a.Type {
	case policy.Hard:
		a.Reminder = a.Deadline.Add(-ReminderTime)
	case policy.Passive:
		a.Status, a.Outcome = store.AutoApproved, "was passive, so it needed no decision"
	}
	if c.seeding == nil {
		a.Unsent = store.RequestMail
	}
	c.tx.Approvals().Put(a)
	return c.reportEdit(Edit{After: a})
}

// approversOf returns who decides on a traveller's booking: those whom the policy names,
// or else its default approvers, or else the org's admins.
func (c *Change) approversOf(traveler store.User, process policy.Process) []string {
	named := apivalue.IDs(process.Designated)
	if process.OwnApprovers {
		named = append(named, schema.Parse(traveler.Doc).Texts("businessInfo.designatedApproverRefs")...)
	}
	if process.Manager {
		named = append(named, c.managerOf(traveler))
	}
	for _, ids := range [][]string{named, apivalue.IDs(process.Fallback)} {
		if able := c.ableToApprove(traveler, ids); len(able) > 0 {
			return able
		}
	}
	const maxAdmins = 20
	admins, _ := c.tx.FindUsers(store.UserQuery{
		CompanySet: store.CompanySet{Orgs: []string{traveler.Org}}, Status: store.OnlyActive,
		Filters: []store.UserFilter{{Roles: []string{store.CompanyAdmin}}}, Page: store.Page{Limit: maxAdmins},
	})
	if len(admins) == 0 {
		c.note("The booking needs an approval, but %s has no approver and their org no admin, so nobody is mailed. "+
			"Give the policy one. A TMC admin or an API user can decide.", traveler.Email)
	}
	return sliceutil.Map(admins, func(admin store.User) string { return admin.ID })
}

// managerOf returns the id of a traveller's manager, or else of the user with their authorizerEmail, or "".
func (c *Change) managerOf(traveler store.User) string {
	business := schema.Parse(traveler.Doc).Doc("businessInfo")
	ids := []string{business.Text("managerRef.id")}
	for _, user := range c.tx.UsersByIdentifier("EMAIL", business.Text("authorizerEmail")) {
		ids = append(ids, user.ID)
	}
	manager, _ := sliceutil.First(c.ableToApprove(traveler, ids))
	return manager
}

// ableToApprove returns, once each, the ids of active users of the traveller's TMC other than the traveller.
func (c *Change) ableToApprove(traveler store.User, ids []string) (able []string) {
	for _, id := range ids {
		user, _ := c.tx.Users().Get(id)
		if user.Active && user.TMC == traveler.TMC && id != traveler.ID {
			able = sliceutil.AppendNew(able, id)
		}
	}
	return able
}

func (c *Change) closeApproval(a store.Approval, status, outcome string) {
	a.Status, a.Outcome, a.Reminder = status, outcome, time.Time{}
	if a.Unsent == store.ReminderMail {
		a.Unsent = ""
	}
	c.tx.Approvals().Put(a)
}

// DecideApproval approves or denies in the name of a user or an API user, and has the booking follow.
func (c *Change) DecideApproval(a store.Approval, approve bool, by string) (PNRResult, error) {
	if a.Status != store.ApprovalPending {
		cure := "The PNR awaits no approval."
		if pending, exists := PendingApproval(c.tx, a.PNR); exists {
			cure = "The PNR now awaits the approval " + pending.ID + "."
		}
		return PNRResult{}, conflict("approvalId", "The approval %s %s, so it cannot be decided again, "+
			"and nothing was changed. %s", a.ID, a.Outcome, cure)
	}
	status, decision, verb := store.Denied, booking.Denied, "denied"
	if approve {
		status, decision, verb = store.Approved, booking.Approved, "approved"
	}
	who := "an API user"
	if user, exists := c.tx.Users().Get(by); exists {
		who = user.Email
	}
	a.DecidedBy = by
	c.closeApproval(a, status, fmt.Sprintf("was %s by %s at %s", verb, who, c.now.Format(time.RFC3339)))
	pnr, _ := c.tx.PNRs().Get(a.PNR)
	return c.Decide(pnr, decision)
}

// ProcessDueApproval queues the reminder of a pending approval or, after its deadline,
// expires it and updates its booking.
func (c *Change) ProcessDueApproval(a store.Approval) error {
	if c.now.Before(a.Deadline) {
		a.Reminder, a.Unsent = time.Time{}, store.ReminderMail
		c.tx.Approvals().Put(a)
		return nil
	}
	c.ExpireApproval(a)
	decision := booking.SoftTimeout
	if a.Type == policy.Hard {
		decision = booking.TimedOut
	}
	pnr, _ := c.tx.PNRs().Get(a.PNR)
	_, err := c.Decide(pnr, decision)
	return err
}

// ExpireApproval ends an approval as its deadline does, and leaves its booking as it is.
func (c *Change) ExpireApproval(a store.Approval) {
	status, verb := store.AutoApproved, "approved"
	if a.Type == policy.Hard {
		status, verb = store.AutoDenied, "denied"
	}
	c.closeApproval(a, status, fmt.Sprintf("was %s at its deadline, %s", verb, a.Deadline.Format(time.RFC3339)))
}

// NoteMailed records that one of an approval's mails has gone out.
func (c *Change) NoteMailed(id, mail string) {
	if a, exists := c.tx.Approvals().Get(id); exists && a.Unsent == mail {
		a.Unsent = ""
		c.tx.Approvals().Put(a)
	}
}
