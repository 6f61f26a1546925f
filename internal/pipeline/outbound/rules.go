package outbound

import (
	"context"
	"fmt"
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario/rules"
)

// maxRuleBody bounds the part of an outgoing body that rules unpack.
const maxRuleBody = 10 << 20

// A scriptedFailure is how a rule ends a hop to the user's own system.
type scriptedFailure struct {
	reason refusal.Reason // as the same mishap would give if it were real
	hint   string
}

func (f *scriptedFailure) Error() string { return f.hint }

// exchange carries out a hop to the user's own system, which no role of ours
// receives. So the rules of the role that it plays act here, on the caller's side.
func (c *Client) exchange(e *journal.Entry, request *http.Request, body []byte, reply *Reply) error {
	out := reply.To
	send := func() error { return reply.receive(c.State.PartnerTransport, request) }
	if !c.Instance.Rules.Has(out.Role) {
		return send()
	}
	subject := c.forRules(out, request, body)
	action, misses := c.Instance.Rules.Match(subject)
	e.NearMisses = misses
	if err := c.obey(request.Context(), e, action, subject, reply, send); err != nil || !subject.Waits() {
		return err
	}
	subject.Email, subject.UserID = out.Whose(reply)
	action, misses = c.Instance.Rules.MatchLate(subject)
	e.NearMisses = append(e.NearMisses, misses...)
	return c.obey(request.Context(), e, action, subject, reply, func() error { return nil })
}

// forRules returns an outgoing request as rules see it.
func (c *Client) forRules(out Request, request *http.Request, body []byte) *rules.Request {
	subject := rules.NewRequest(out.Role, request, body, maxRuleBody)
	subject.Email, subject.UserID, subject.Client = c.Entry.User, c.Entry.UserID, c.Entry.Client
	subject.Endpoint, subject.MayLearnUser = out.Endpoint, out.Whose != nil
	subject.Paths = append(subject.Paths, c.Instance.Routes.PathsOf(out.Role, out.Endpoint)...)
	return subject
}

// obey does what an action says, if there is one, to a hop that send would carry out.
func (c *Client) obey(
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
		reply.Header, reply.Body = action.Reply(subject, c.Instance.Clock.Now())
		return nil
	}
	if action.Fault == "" || action.BreaksAfterWork() {
		if err := send(); err != nil || action.Fault == "" {
			return err
		}
	}
	switch action.Fault {
	case "hang":
		instance.Sleep(ctx, rules.LongestHang)
	case "garbage":
		return reply.lose(refusal.PartnerBadReply, action.FaultHint())
	}
	return reply.lose(refusal.PartnerUnreachable, action.FaultHint())
}

// lose forgets whatever came back, and returns why.
func (r *Reply) lose(reason refusal.Reason, hint string) error {
	r.Status, r.Header, r.Body = 0, nil, nil
	return &scriptedFailure{reason: reason, hint: hint}
}

// MatchDelivery returns the action of the first rule whose delivery is wanted, and that matches a webhook's request.
func (c *Client) MatchDelivery(out Request, wanted func(delivery string) bool) *rules.Action {
	request, body, err := out.build(c.Ctx, out.URL)
	if err != nil {
		return nil // sending it will say why
	}
	return c.Instance.Rules.MatchDelivery(c.forRules(out, request, body), wanted)
}

// MatchReceived finds the rule that tampers with a token or assertion about email, which the user's own system has
// issued to client at the endpoint from. No role of ours saw that request, so the rules are matched when it
// arrives, and only by what is known of it: its endpoint, path, user and client. It returns nil if none acts.
func (c *Client) MatchReceived(from Request, email, client string) *rules.Action {
	subject := &rules.Request{
		Role:     from.Role,
		Method:   http.MethodPost,
		Endpoint: from.Endpoint,
		Email:    email,
		Client:   client,
		Body:     func() rules.Body { return rules.Body{} },
	}
	if own, err := url.Parse(from.URL); err == nil && own.Path != "" {
		subject.Paths = []string{rules.ReadPath(own.EscapedPath())}
	}
	subject.Paths = append(subject.Paths, c.Instance.Routes.PathsOf(from.Role, from.Endpoint)...)
	action := c.Instance.Rules.MatchIssue(subject)
	if action != nil {
		c.Entry.Rule = action.Label
		instance.Sleep(c.Ctx, action.Wait)
	}
	return action
}
