package pipeline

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
	"spotnana-sandbox/internal/schema"
)

// mostReply bounds a partner's reply.
const mostReply = 1 << 20

// Background returns a call that no request caused, which begins a flow of its own. The
// journal shows what it sends as coming from the caller from.
func (c *Call) Background(from string) *Call {
	actor := NewCall(c.Ctx, c.Instance, from)
	actor.Site, actor.Entry = c.Site, c.Journal.Begin(c.Now())
	actor.Entry.ID = 0 // it is never recorded, so it is nobody's parent
	return actor
}

// As returns the same call, with another caller's name on what it sends.
func (c *Call) As(from string) *Call {
	other := *c
	other.role = from
	return &other
}

// FakePath returns the path of a URL that is a fake role's, and whether it is one.
func (c *Call) FakePath(name, target string) (string, bool) {
	for _, base := range []string{c.Site.URL(name), c.Site.Browser().URL(name)} {
		if path, ok := strings.CutPrefix(target, base+"/"); ok {
			return "/" + path, true
		}
	}
	return "", false
}

// Send makes a request, and follows no redirect. Any reply is returned, whatever
// its status; the error is a refusal that says why there was none.
func (c *Call) Send(out Out) (*Reply, error) {
	timeout := c.Scenario.SpotnanaServer.PartnerTimeout.D()
	if c.role != role.SpotnanaServer && c.role != role.SpotnanaIdP || out.toSpotnana() {
		// The callee may itself be waiting for a partner, and knows best why that failed.
		timeout = 3*timeout + 5*time.Second
	}
	return c.SendWithin(timeout, out)
}

// SendWithin is Send with a time limit of the caller's.
func (c *Call) SendWithin(timeout time.Duration, out Out) (*Reply, error) {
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
		c.markHop(request)
		c.announce(out, request)
		err = c.explain(out, reply.receive(c.Instance.RoleTransport, request), timeout)
		reply.Entry, _ = strconv.Atoi(reply.Header.Get(entryHeader))
	} else {
		e := c.Journal.Begin(c.Now())
		e.Continue(c.Entry.Share(), c.Entry.ID)
		e.Rule, reply.Entry = out.Rule, e.ID
		err = c.explain(out, c.exchange(e, request, body, reply), timeout)
		c.recordOut(e, request, body, reply, err)
	}
	return reply, cmp.Or(c.outlivedReset(), err)
}

var errReplyTooLarge = errors.New("reply too large")

func (r *Reply) receive(transport *http.Transport, request *http.Request) error {
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	r.Status, r.Header = response.StatusCode, response.Header
	if r.Body, err = io.ReadAll(io.LimitReader(response.Body, mostReply+1)); len(r.Body) > mostReply {
		return errReplyTooLarge
	}
	return err
}

func (c *Call) recordOut(e *journal.Entry, request *http.Request, body []byte, reply *Reply, err error) {
	e.From, e.Role, e.Own, e.Fake, e.User = c.role, reply.To.Role, true, true, c.Entry.User
	e.Endpoint = reply.To.Endpoint
	e.Method, e.Path, e.URL, e.Status = request.Method, request.URL.Path, request.URL.Redacted(), reply.Status
	e.Request, e.Response = journal.NewMessage(wholeHeader(request), body), journal.NewMessage(reply.Header, reply.Body)
	// Only a browser follows a redirect.
	failed := reply.Status >= http.StatusBadRequest ||
		reply.Status >= http.StatusMultipleChoices && c.role != role.Browser
	if err == nil && reply.To.Judge != nil {
		err = reply.To.Judge(reply)
	} else if err == nil && failed {
		err = reply.Refusal()
	}
	if err != nil {
		e.Reason, e.Hint = string(refusal.From(err).Reason), refusal.From(err).Hint
	}
	if reply.Rule != "" {
		e.Reason, e.Hint = string(refusal.Scripted), reply.scripted()
	}
	c.Journal.Add(e)
}

// Relay sends a request whose reply must be a JSON object. If a role refuses it,
// the error is that role's own refusal.
func (c *Call) Relay(out Out) (schema.Doc, error) {
	reply, err := c.Send(out)
	if err != nil {
		return nil, err
	}
	if !reply.OK() {
		return nil, reply.Relayed()
	}
	return reply.Object()
}
