package journal

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
)

// A Flow is the hops of one sign-in, and of the calls made with its token.
type Flow struct {
	ID     int       `json:"id"`
	Kind   string    `json:"kind"`
	Time   time.Time `json:"time"`
	User   string    `json:"user,omitempty"`
	Client string    `json:"client,omitempty"`
	// Status is "failed" after a refusal that nothing has made good, "ok" once a
	// token was issued or used or a webhook taken, and otherwise "open".
	Status string `json:"status"`
	// Reason and Hint are those of the hop Cause, the first that explains the failure.
	Reason string `json:"reason,omitempty"`
	Hint   string `json:"hint,omitempty"`
	Cause  int    `json:"cause,omitempty"`
	Count  int    `json:"hopCount"`
	// Refusals counts the outer hops that were refused, also where a later one made that good.
	Refusals int       `json:"refusals,omitempty"`
	Warnings []Warning `json:"warnings,omitempty"`
	Hops     []Entry   `json:"hops,omitempty"`
}

// Flows groups entries, the flow with the latest hop first. A hop that belongs to no
// sign-in, like a discovery request, makes a flow only if it was refused, was warned or passed the gate.
func Flows(entries []Entry) []Flow {
	groups := map[int][]Entry{}
	for _, e := range entries {
		if e.Method != http.MethodOptions {
			groups[e.FlowID] = append(groups[e.FlowID], e)
		}
	}
	flows := []Flow{}
	for _, hops := range groups {
		if flow := NewFlow(hops); flow.Kind != "other" || flow.Status != "open" || len(flow.Warnings) > 0 {
			flows = append(flows, flow)
		}
	}
	slices.SortFunc(flows, func(a, b Flow) int { return b.Hops[len(b.Hops)-1].ID - a.Hops[len(a.Hops)-1].ID })
	return flows
}

// NewFlow sums up the hops of one flow, of which there is at least one.
func NewFlow(hops []Entry) Flow {
	flow := Flow{ID: hops[0].FlowID, Time: hops[0].Time, Status: "open", Count: len(hops), Hops: hops}
	flow.Kind, flow.Warnings = kindOf(hops), Warnings(hops)
	outerRefused := false // of the latest hop that has no parent
	for _, hop := range hops {
		outer := hop.ParentID == 0
		if outer {
			outerRefused = hop.Refused()
		}
		if outer && outerRefused {
			flow.Refusals++
		}
		flow.Client = cmp.Or(flow.Client, hop.Client)
		// A mail's user is its recipient, such as an approver, who need not be the one whose flow it is.
		if outer && hop.Method != SMTP || flow.User == "" {
			flow.User = cmp.Or(hop.User, flow.User)
		}
		newReason := outer && hop.Reason != flow.Reason
		deeperCause := hop.ParentID == flow.Cause && hop.Reason == flow.Reason
		switch {
		case hop.Refused() && (newReason || deeperCause || hop.Method == SMTP):
			// A refusal that is only passed on does not take the blame from the hop that gave it.
			flow.Status, flow.Reason, flow.Hint, flow.Cause = "failed", hop.Reason, hop.Hint, hop.ID
		case !hop.Refused() && !outerRefused && hop.completesFlow():
			flow.Status, flow.Reason, flow.Hint, flow.Cause = "ok", "", "", 0
		}
	}
	return flow
}

// completesFlow reports whether a hop that succeeded is more than a step on the way: it used a token, issued
// the final one, delivered a webhook, or got its caller the reply of a rule.
func (e *Entry) completesFlow() bool {
	issued, outer := !e.Expires.IsZero(), e.ParentID == 0
	final := e.Role == role.SpotnanaServer || outer && e.Role != role.PartnerServer
	return e.Gated || issued && final || e.Endpoint == role.Webhook || outer && e.Reason == string(refusal.Scripted)
}
