package api

import (
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// Spotnana does not say that it refuses what this file finds, so it all gets only a warning.

// warnOfApprovers warns of a profile whose manager, approvers or arrangers cannot do that job.
func (r *Request) warnOfApprovers(user store.User, profile schema.Doc) {
	warn := func(field, format string, args ...any) {
		r.Warn(refusal.InvalidRequest.AboutField(field, format, args...))
	}
	named := idsAt(profile,
		"businessInfo.managerRef.id",
		"businessInfo.designatedApproverRefs[].id",
		"travelArrangers.travelArrangers[].userId.id",
	)
	for _, m := range sliceutil.Take(named, schema.MaxFaults) {
		switch other, _ := r.Tx.Users().Get(m.id); {
		case other.TMC != user.TMC: // checkProfileReferences has found this
		case other.ID == user.ID:
			warn(m.field, "is the user's own id, so they would approve or arrange their own trips. Name someone else.")
		case !other.Active:
			warn(m.field, "names a deactivated user, who cannot sign in to approve or arrange trips. "+
				"Name someone else, or call POST /v2/users/%s/activate.", other.ID)
		}
	}
	const authorizer, manager = "businessInfo.authorizerEmail", "businessInfo.managerRef.id"
	if user.Email != "" && strings.EqualFold(strings.TrimSpace(profile.Text(authorizer)), user.Email) {
		warn(authorizer, "is the user's own address, so they would approve their own trips. Name someone else.")
	}
	if id := profile.Text(manager); id != user.ID && r.reportsTo(id, user) {
		warn(manager, "names someone who reports to this user, so the line of managers runs in a circle.")
	}
}

// reportsTo reports whether the line of managers above a user reaches the manager.
func (r *Request) reportsTo(userID string, manager store.User) bool {
	const longestLine = 20
	for range longestLine {
		user, found := r.Tx.Users().Get(userID)
		if !found || manager.ID == "" || user.TMC != manager.TMC {
			return false
		}
		userID = schema.Parse(user.Doc).Text("businessInfo.managerRef.id")
		if userID == manager.ID {
			return true
		}
	}
	return false
}

// warnIfStillApprover warns that a user who is being deactivated is still the manager or approver of an active one.
func (r *Request) warnIfStillApprover(user store.User) {
	for _, id := range r.Tx.UserIDsApprovedBy(user.ID) {
		report, _ := r.Tx.Users().Get(id)
		if report.Active && id != user.ID && levelOf(r.Caller, UserScope(report)) >= CompanyAdmin {
			r.Warn(refusal.Conflict.Hint("The deactivated user is still the manager or approver of others, such as "+
				"%s. Give those someone else, with PUT /v2/users/%s/business-info.", report.Email, id))
			return
		}
	}
}
