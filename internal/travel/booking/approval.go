package booking

import (
	"encoding/json"
	"slices"

	"spotnana-sandbox/internal/refusal"
)

// A PolicyCheck evaluates a booking before it is made, imported, exchanged or modified, and before a PUT
// that changes its itinerary or costs more. An error prevents the booking.
type PolicyCheck func(booked View) (Verdict, error)

// A Verdict is what a PolicyCheck says of a booking. The zero value changes nothing.
type Verdict struct {
	PolicyInfo json.RawMessage // for the PNR's policyInfo
	Approval   string          // the approvalType of an approval that is now pending, such as HARD_APPROVAL
	Hold       bool            // nothing is ticketed or charged until that approval is given
}

// A Decision is the approvalStatus that a pending approval gets.
type Decision string

// Approved and SoftTimeout let the booking go on. Denied and TimedOut cancel it, and all that was paid comes back.
const (
	Approved    Decision = "APPROVED"
	SoftTimeout Decision = "SOFT_APPROVAL_TIMEOUT"
	Denied      Decision = "DENIED"
	TimedOut    Decision = "TIMED_OUT"
)

const approvalPending = "APPROVAL_PENDING"

// checkPolicy asks the policy about the booking as it now is, at a fare, and marks the booking with the answer.
func (p *pnr) checkPolicy(fare Fare) error {
	if p.CheckPolicy == nil {
		return nil
	}
	booked := p.view()
	booked.Fare = fare
	verdict, err := p.CheckPolicy(booked)
	if err != nil || verdict.PolicyInfo == nil && verdict.Approval == "" {
		return err
	}
	p.next.Verdict, p.ledger.PolicyChecked = &verdict, true
	p.PolicyInfo, p.ApprovalInfo = verdict.PolicyInfo, nil
	if verdict.Approval == "PASSIVE_APPROVAL" {
		p.ApprovalInfo = []approvalInfo{{Status: "APPROVAL_NOT_REQUIRED", Type: verdict.Approval}}
	} else if verdict.Approval != "" {
		p.ApprovalInfo = []approvalInfo{{Status: approvalPending, Type: verdict.Approval}}
	}
	p.ledger.Held = verdict.Hold
	if verdict.Hold {
		p.Status = AwaitingApproval
	}
	return nil
}

// setApprovalStatus gives the approvals that are pending a status.
func (p *pnr) setApprovalStatus(status Decision) {
	for i := range p.ApprovalInfo {
		if p.ApprovalInfo[i].Status == approvalPending {
			p.ApprovalInfo[i].Status = string(status)
		}
	}
}

func (p *pnr) awaitsApproval() bool {
	return !IsCancelled(p.Status) && (p.Status == AwaitingApproval && len(p.ApprovalInfo) == 0 ||
		slices.ContainsFunc(p.ApprovalInfo, func(a approvalInfo) bool { return a.Status == approvalPending }))
}

// Decide ends a PNR's pending approval. The refusal is a Conflict if it awaits none.
func Decide(stored Record, env Env, decision Decision) ([]Step, error) {
	p, err := parseForAction(stored, env)
	if err != nil {
		return nil, err
	}
	if !p.awaitsApproval() {
		return nil, refusal.Conflict.Hint("The PNR %s awaits no approval, so nothing was changed. "+
			"One does whose approvalInfo has the approvalStatus APPROVAL_PENDING.", p.PNR)
	}
	if len(p.ApprovalInfo) == 0 {
		p.ApprovalInfo = []approvalInfo{{Status: approvalPending}}
	}
	p.setApprovalStatus(decision)
	if decision == Denied || decision == TimedOut {
		p.deny()
		return p.finish(0, nil)
	}
	return p.finish(p.approve(), nil)
}

// approve carries out what was held, and returns its service fee.
func (p *pnr) approve() (serviceFee int64) {
	held, bought := p.ledger.Held, p.ledger.Pending
	p.ledger.Held = false
	if p.Status == AwaitingApproval {
		p.Status = confirmed
	}
	switch {
	case !held || bought == nil:
	case bought.Unticketed:
		p.Status, serviceFee, bought.ServiceFee = pending, bought.ServiceFee, 0
	case p.kind() == Air && (bought.Exchange || !p.ledger.charged()):
		p.Status = pending
		p.emit(OtherUpdate, "UPDATED")
		return p.charge()
	default:
		serviceFee = p.charge()
	}
	p.emit(OtherUpdate, "UPDATED")
	return serviceFee
}

// deny cancels the booking whatever its terms are. All comes back but service fees.
func (p *pnr) deny() {
	if fees := p.worth(changeFeeAccount); fees != (Fare{}) {
		p.post(entry{movement: movement{Refund: fees}, Type: "CHANGE_FEE", Account: changeFeeAccount, Number: p.PNR})
	}
	for _, t := range p.openTickets() {
		p.cancelTicket(t, cancelling(p.worth(t.account), 0), p.voidable(t))
	}
	p.cancelRest(0, "CANCELLED")
	p.markCancelled(denied)
	if !p.emitTicketEvents(denied) {
		p.emit(OtherUpdate, "CANCELLED")
	}
}
