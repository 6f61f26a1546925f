package journal

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strings"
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
	outerRefused, unhandledKind := false, ""
	for _, hop := range hops {
		if hop.ParentID == 0 {
			outerRefused = hop.Refused()
		}
		if hop.ParentID == 0 && outerRefused {
			flow.Refusals++
		}
		if hop.Endpoint == role.Webhook || hop.Endpoint == role.WebhookToken {
			hop.Kind = "webhook"
		}
		unhandledKind = cmp.Or(unhandledKind, hop.presumedKind)
		flow.Kind, flow.Client = cmp.Or(flow.Kind, hop.Kind), cmp.Or(flow.Client, hop.Client)
		// A mail's user is its recipient, such as an approver, who need not be the one whose flow it is.
		if hop.ParentID == 0 && hop.Method != SMTP || flow.User == "" {
			flow.User = cmp.Or(hop.User, flow.User)
		}
		outer := hop.ParentID == 0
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
	flow.Kind, flow.Warnings = cmp.Or(flow.Kind, unhandledKind, "other"), Warnings(hops)
	return flow
}

// Refused reports whether the hop failed. One whose reason only says that a rule gave its good reply did not.
func (e *Entry) Refused() bool {
	goodReply := e.Method != SMTP && e.Status > 0 && e.Status < http.StatusBadRequest
	return e.Reason != "" && (e.Reason != string(refusal.Scripted) || !goodReply)
}

// completesFlow reports whether a hop that succeeded is more than a step on the way: it used a token, issued
// the final one, delivered a webhook, or got its caller the reply of a rule.
func (e *Entry) completesFlow() bool {
	issued, outer := !e.Expires.IsZero(), e.ParentID == 0
	final := e.Role == role.SpotnanaServer || outer && e.Role != role.PartnerServer
	return e.Gated || issued && final || e.Endpoint == role.Webhook || outer && e.Reason == string(refusal.Scripted)
}

// An event's operation comes before its payload, so it is there also in a body that was cut.
var operationField = regexp.MustCompile(`"operation"\s*:\s*"([A-Z_]{1,60})"`)

// operationIn reads a webhook's operation, which tells one delivery from the next.
func operationIn(body string) string {
	if found := operationField.FindStringSubmatch(body); found != nil {
		return strings.Clone(found[1])
	}
	return ""
}

// Brief removes the headers and bodies from entries, and returns them.
func Brief(entries []Entry) []Entry {
	for i := range entries {
		entries[i].Request, entries[i].Response = Message{}, Message{}
	}
	return entries
}
