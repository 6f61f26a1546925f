package pipeline

import (
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/scenario/rules"
)

// Received is Issue for a token or assertion about email that the user's own system has issued to client, at the
// endpoint from. No role of ours saw that request, so the rules that spoil are matched when it arrives, and only
// by what is known of it: its endpoint, path, user and client. It returns nil if none acts.
func (c *Call) Received(from Out, email, client string) *rules.Action {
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
	subject.Paths = append(subject.Paths, c.fakePathsOf(from)...)
	action := c.Instance.Rules.MatchIssue(subject)
	if action != nil {
		c.Entry.Rule = action.Label
		instance.Sleep(c.Ctx, action.Wait)
	}
	return action
}
