package pipeline

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/signing/token"
)

// A ruleRunner applies the scenario's rules to one call.
type ruleRunner struct {
	call      *Call
	request   *rules.Request  // nil if the role has no rules
	tampering token.Tampering // with all that the call issues
	trouble   *rules.Action   // that the handler has met
	fault     string          // that breaks the connection in place of the reply
}

// beforeHandler lets the first matching rule act, and reports whether that settles the request.
func (r *ruleRunner) beforeHandler() (done bool, err error) {
	c := r.call
	c.Entry.ReachRules()
	if !c.Instance.Rules.Has(c.role) {
		return false, nil
	}
	r.request = rules.NewRequest(c.role, c.Request, c.Body, c.bodyLimit())
	r.learnUser()
	if route := c.route; route != nil {
		r.request.Endpoint, r.request.Issues, r.request.Troubles = route.Endpoint, route.Issues, route.Troubles
		r.request.MayLearnUser = route.Issues || !route.Gated
	}
	action, misses := c.Instance.Rules.Match(r.request)
	c.Entry.NearMisses = misses
	if action == nil {
		return false, nil
	}
	return r.obey(action)
}

// learnUser tells the rules who the call is by and about, as far as that is known by now.
func (r *ruleRunner) learnUser() {
	entry := r.call.Entry
	r.request.Email, r.request.UserID, r.request.Client = entry.User, entry.UserID, entry.Client
}

// afterHandler lets a rule act whose user only the handler could find out. If that
// settles the request, it takes the place of the handler's answer.
func (r *ruleRunner) afterHandler(answer error) error {
	c := r.call
	if r.trouble != nil {
		instance.Sleep(c.Ctx, r.trouble.Wait) // only now, since the handler held the database
	}
	if r.request == nil || !r.request.Waits() || c.streamed {
		return answer
	}
	r.learnUser()
	action, misses := c.Instance.Rules.MatchLate(r.request)
	c.Entry.NearMisses = append(c.Entry.NearMisses, misses...)
	if action == nil {
		return answer
	}
	if action.Respond != nil {
		clear(c.Header())
		c.Entry.Expires = time.Time{}
	}
	if done, err := r.obey(action); done {
		return err
	}
	return answer
}

// beforeIssue lets a rule tamper with what the call issues, unless a rule has acted on the call already.
func (r *ruleRunner) beforeIssue() {
	c := r.call
	if r.request == nil || c.Entry.Rule != "" {
		return
	}
	r.learnUser()
	action := c.Instance.Rules.MatchIssue(r.request)
	if action == nil {
		return
	}
	c.Entry.Rule = action.Label
	c.sleep(action.Wait)
	r.tampering = token.Tampering{Tamper: action.Tamper, Claims: map[string]json.RawMessage{}}
	for name, value := range action.Claims {
		r.tampering.Claims[name] = json.RawMessage(value)
	}
}

// Trouble reports whether a rule makes this trouble for the call. Ask at the point where it would
// happen, so that a request which is refused before does not use the rule up. Call SetUser first.
func (c *Call) Trouble(trouble string) bool {
	r := c.rules
	if r.request != nil && c.Entry.Rule == "" && slices.Contains(r.request.Troubles, trouble) {
		r.learnUser()
		r.trouble = c.Instance.Rules.MatchTrouble(r.request, trouble)
		if r.trouble != nil {
			c.Entry.Rule = r.trouble.Label
		}
	}
	return r.trouble != nil && r.trouble.Trouble == trouble
}

func (r *ruleRunner) obey(action *rules.Action) (done bool, err error) {
	c := r.call
	c.Entry.Rule = action.Label
	if !c.sleep(action.Wait) {
		hint := fmt.Sprintf("The rule %q delayed the reply by %s, and the caller did not wait that long.",
			action.Label, action.Wait)
		r.setFault("reset", hint)
		return true, nil
	}
	if action.Respond != nil && action.Respond.Status < http.StatusBadRequest {
		if err := c.auditScripted(); err != nil {
			return true, err
		}
	}
	if action.Respond != nil {
		return true, r.respond(action)
	}
	if action.Fault != "" {
		r.setFault(action.Fault, action.FaultHint())
	}
	return action.Fault != "" && !action.BreaksAfterWork(), nil
}

func (r *ruleRunner) setFault(fault, hint string) {
	r.fault, r.call.Entry.Reason, r.call.Entry.Hint = fault, string(refusal.Scripted), hint
}

func (r *ruleRunner) respond(action *rules.Action) error {
	c, status := r.call, action.Respond.Status
	hint := fmt.Sprintf("The rule %q made this reply. Change or remove it to reach the real handler.", action.Label)
	scripted := refusal.ForStatus(status, hint)
	header, body := action.Reply(r.request, c.Now())
	_ = c.Bytes(status, "", body)
	c.RecordRefusal(scripted)
	maps.Copy(c.Header(), header)
	if action.Respond.Content() == nil && status >= http.StatusBadRequest {
		return scripted
	}
	return nil
}
