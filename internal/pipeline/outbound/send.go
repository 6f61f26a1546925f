package outbound

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
)

// maxReplyBytes bounds a partner's reply.
const maxReplyBytes = 1 << 20

// FakePath returns the path of a URL that is a fake role's, and whether it is one.
func (c *Client) FakePath(name, target string) (string, bool) {
	for _, base := range []string{c.Site.URL(name), c.Site.Browser().URL(name)} {
		if path, ok := strings.CutPrefix(target, base+"/"); ok {
			return "/" + path, true
		}
	}
	return "", false
}

// Send makes a request, and follows no redirect. Any reply is returned, whatever
// its status; the error is a refusal that says why there was none.
func (c *Client) Send(out Request) (*Reply, error) {
	timeout := c.State.Scenario.SpotnanaServer.PartnerTimeout.D()
	if c.From != role.SpotnanaServer && c.From != role.SpotnanaIdP || out.toSpotnana() {
		// The callee may itself be waiting for a partner, and knows best why that failed.
		timeout = 3*timeout + 5*time.Second
	}
	return c.SendWithin(timeout, out)
}

// SendWithin is Send with a time limit of the caller's.
func (c *Client) SendWithin(timeout time.Duration, out Request) (*Reply, error) {
	ctx, cancel := context.WithTimeout(c.Ctx, timeout)
	defer cancel()
	path, fake := c.FakePath(out.Role, out.URL)
	target := out.URL
	if fake {
		target = c.Instance.Sites.Inner(out.Role) + path
	}
	request, body, err := out.build(ctx, target)
	if err != nil {
		return nil, err
	}
	reply := &Reply{To: out, Method: request.Method}
	if fake {
		// The callee journals this hop, and obeys its own rules.
		c.markHop(out, request)
		err = c.explain(reply, reply.receive(c.Instance.RoleTransport, request), timeout)
		reply.Entry, _ = strconv.Atoi(reply.Header.Get(EntryHeader))
	} else {
		e := c.Instance.Journal.Begin(c.Instance.Clock.Now())
		e.Continue(c.Entry.Share(), c.Entry.ID)
		e.Rule, reply.Entry = out.Rule, e.ID
		err = c.explain(reply, c.exchange(e, request, body, reply), timeout)
		c.record(e, request, body, reply, err)
	}
	return reply, cmp.Or(c.checkNoReset(), err)
}

var errReplyTooLarge = errors.New("reply too large")

func (r *Reply) receive(transport *http.Transport, request *http.Request) error {
	if transport.Proxy != nil {
		r.proxy, _ = transport.Proxy(request) // if that fails, so does the round trip
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	r.Status, r.Header = response.StatusCode, response.Header
	if r.Body, err = io.ReadAll(io.LimitReader(response.Body, maxReplyBytes+1)); len(r.Body) > maxReplyBytes {
		return errReplyTooLarge
	}
	return err
}

// record journals a hop to the user's own system.
func (c *Client) record(e *journal.Entry, request *http.Request, body []byte, reply *Reply, err error) {
	e.From, e.Role, e.Own, e.Fake, e.User = c.From, reply.To.Role, true, true, c.Entry.User
	e.Endpoint = reply.To.Endpoint
	e.Method = request.Method
	e.Path = request.URL.Path
	e.URL = request.URL.Redacted()
	e.Status = reply.Status
	e.Request = journal.NewMessage(rules.WholeHeader(request), body)
	e.Response = journal.NewMessage(reply.Header, reply.Body)
	// Only a browser follows a redirect.
	failed := reply.Status >= http.StatusBadRequest ||
		reply.Status >= http.StatusMultipleChoices && c.From != role.Browser
	if err == nil && reply.To.Judge != nil {
		err = reply.To.Judge(reply)
	} else if err == nil && failed {
		err = reply.Refusal()
	}
	if err != nil {
		e.Reason, e.Hint = string(refusal.From(err).Reason), refusal.From(err).Hint
	}
	if reply.Rule != "" {
		e.Reason, e.Hint = string(refusal.Scripted), reply.ruleNote()
	}
	if mask := reply.To.Mask; mask != nil {
		e.URL, e.Hint = mask(e.URL), mask(e.Hint)
		e.Request, e.Response = e.Request.Masked(mask), e.Response.Masked(mask)
	}
	c.Instance.Journal.Add(e)
}

// Relay sends a request whose reply must be a JSON object. If a role refuses it,
// the error is that role's own refusal.
func (c *Client) Relay(out Request) (schema.Doc, error) {
	reply, err := c.Send(out)
	if err != nil {
		return nil, err
	}
	if !reply.OK() {
		return nil, reply.Relayed()
	}
	return reply.Object()
}
