package pipeline

import (
	"context"
	"fmt"
	"net/http"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario/rules"
)

// A scriptedFailure is how a rule ends a hop to the user's own system.
type scriptedFailure struct {
	reason refusal.Reason // as the same mishap would give if it were real
	hint   string
}

func (f *scriptedFailure) Error() string { return f.hint }

// exchange carries out a hop to the user's own system, which no role of ours
// receives. So the rules of the role that it plays act here, on the caller's side.
func (c *Call) exchange(e *journal.Entry, request *http.Request, body []byte, reply *Reply) error {
	out := reply.To
	send := func() error { return reply.receive(c.state.PartnerTransport, request) }
	if !c.Instance.Rules.Has(out.Role) {
		return send()
	}
	subject := c.subjectOut(out, request, body)
	action, misses := c.Instance.Rules.Match(subject)
	e.NearMisses = misses
	if err := c.obeyOut(request.Context(), e, action, subject, reply, send); err != nil || !subject.Waits() {
		return err
	}
	subject.Email, subject.UserID = out.Whose(reply)
	action, misses = c.Instance.Rules.MatchLate(subject)
	e.NearMisses = append(e.NearMisses, misses...)
	return c.obeyOut(request.Context(), e, action, subject, reply, func() error { return nil })
}

func (c *Call) subjectOut(out Out, request *http.Request, body []byte) *rules.Request {
	subject := c.subjectOf(out.Role, request, body)
	subject.Endpoint, subject.MayLearnUser = out.Endpoint, out.Whose != nil
	subject.Paths = append(subject.Paths, c.fakePathsOf(out)...)
	return subject
}

// fakePathsOf returns where the fake serves a hop's endpoint, so that a rule
// which was written against the fake goes on acting when the URL is swapped.
func (c *Call) fakePathsOf(out Out) (paths []string) {
	for _, route := range c.Instance.Routes[out.Role] {
		if out.Endpoint != "" && route.Endpoint == out.Endpoint {
			paths = append(paths, route.Path)
		}
	}
	return paths
}

// obeyOut does what an action says, if there is one, to a hop that send would carry out.
func (c *Call) obeyOut(
	ctx context.Context, e *journal.Entry, action *rules.Action, subject *rules.Request,
	reply *Reply, send func() error,
) error {
	if action == nil {
		return send()
	}
	e.Rule = action.Label
	if !instance.Sleep(ctx, action.Wait) {
		hint := fmt.Sprintf("The rule %q delayed it by %s, which is longer than the caller waits.",
			action.Label, action.Wait)
		return reply.lose(refusal.PartnerUnreachable, hint)
	}
	if action.Respond != nil {
		reply.Status, reply.Rule = action.Respond.Status, action.Label
		reply.Header, reply.Body = action.Reply(subject, c.Now())
		return nil
	}
	if action.Fault == "" || worksFirst(action.Fault) {
		if err := send(); err != nil || action.Fault == "" {
			return err
		}
	}
	switch action.Fault {
	case "hang":
		instance.Sleep(ctx, LongestHang)
	case "garbage":
		return reply.lose(refusal.PartnerBadReply, brokeConnection(action))
	}
	return reply.lose(refusal.PartnerUnreachable, brokeConnection(action))
}

// lose forgets whatever came back, and returns why.
func (r *Reply) lose(reason refusal.Reason, hint string) error {
	r.Status, r.Header, r.Body = 0, nil, nil
	return &scriptedFailure{reason: reason, hint: hint}
}
