package store

import (
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/sliceutil"
)

// The statuses of an approval. All but Replaced are Spotnana's.
const (
	ApprovalPending = "APPROVAL_PENDING"
	Approved        = "APPROVED"
	Denied          = "DENIED"
	AutoApproved    = "AUTO_APPROVED"
	AutoDenied      = "AUTO_DENIED"
	Replaced        = "REPLACED" // its booking was changed before anybody decided, so no list has it
)

// The mails that an approval causes.
const (
	RequestMail  = "request"
	ReminderMail = "reminder"
)

// An Approval asks somebody to decide on one version of a booking.
type Approval struct {
	ID         string      `json:"id"`
	PNR        string      `json:"pnr"`
	PNRVersion int         `json:"pnrVersion"`
	Type       string      `json:"type"` // such as HARD_APPROVAL
	Status     string      `json:"status"`
	Price      json.Number `json:"price"` // to approve, with tax. A held change is not in its PNR's total yet
	Currency   string      `json:"currency"`
	Policy     string      `json:"policy"`               // the name that the policy had
	Violations []string    `json:"violations,omitempty"` // a sentence for each broken rule
	Approvers  []string    `json:"approvers,omitempty"`  // the ids of users
	Manager    string      `json:"manager,omitempty"`    // the id of a user who gets a copy of each mail
	DecidedBy  string      `json:"decidedBy,omitempty"`
	Outcome    string      `json:"outcome,omitempty"` // how it ended, as the end of a sentence

	Deadline time.Time   `json:"deadline"`
	Reminder time.Time   `json:"reminder,omitzero"` // zero if none is to come
	Unsent   string      `json:"unsent,omitempty"`  // the mail that has yet to go out
	Origin   site.Origin `json:"origin,omitzero"`   // of whoever booked, for the links in mails and events
}

// Due returns when a pending approval next needs attention.
func (a Approval) Due() time.Time {
	if !a.Reminder.IsZero() {
		return a.Reminder
	}
	return a.Deadline
}

func (a Approval) index() index {
	terms := map[string]string{}
	if a.Status == ApprovalPending {
		terms["due"] = a.Due().UTC().Format(time.RFC3339)
	}
	if a.Unsent != "" {
		terms["mail"] = "unsent"
	}
	return index{id: a.ID, terms: terms, lists: map[string][]string{"approver": a.Approvers}}
}

// Owner returns the booking that is to be decided.
func (a Approval) Owner() Key { return Key{PNRKind, a.PNR} }

// Approvals can be found by pnr and by approver.
func (tx *Tx) Approvals() Table[Approval] { return tableOf[Approval](tx, "approval") }

// NextDueApproval returns the pending approval that is due first.
func (tx *Tx) NextDueApproval() (Approval, bool) {
	approvals := tx.Approvals()
	const query = `SELECT id, doc FROM terms CROSS JOIN records USING (seq)
		WHERE term BETWEEN ? AND ? ORDER BY term, terms.seq LIMIT 1`
	return sliceutil.First(approvals.load(query, approvals.term("due", "0"), approvals.term("due", "~")))
}

// ApprovalsWithUnsentMail returns the oldest such approvals, up to a limit.
func (tx *Tx) ApprovalsWithUnsentMail(limit int) []Approval {
	approvals := tx.Approvals()
	return approvals.load(`SELECT id, doc`+withTerm+` LIMIT ?`, approvals.term("mail", "unsent"), limit)
}

// ApprovalsOfOrg returns the approvals of the bookings of an org's travellers, oldest first.
func (tx *Tx) ApprovalsOfOrg(org string) []Approval {
	approvals := tx.Approvals()
	return approvals.load(`SELECT a.id, a.doc FROM trip_rows t CROSS JOIN records trip ON trip.seq = t.seq
		CROSS JOIN pnr_rows p ON p.trip = trip.id CROSS JOIN records pnr ON pnr.seq = p.seq
		CROSS JOIN terms ON term = ? || pnr.id CROSS JOIN records a ON a.seq = terms.seq
		WHERE t.org = ? ORDER BY a.seq`, approvals.term(PNRKind, ""), org)
}

// MessageID returns the Message-ID of the approval's unsent mail.
func (a Approval) MessageID() string {
	return "<" + a.Unsent + "." + a.ID + "@spotnana-sandbox.example>"
}
