package pipeline

import (
	"cmp"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/signing/token"
)

// LongestHang is when the fault "hang" gives up on a client that never does.
const LongestHang = 10 * time.Minute

// obeyRules lets the first matching rule act, and reports whether that settles the request.
func (c *Call) obeyRules() (done bool, err error) {
	if !c.Instance.Rules.Has(c.role) {
		return false, nil
	}
	c.subject = c.subjectOf(c.role, c.Request, c.Body)
	if route := c.route; route != nil {
		c.subject.Endpoint, c.subject.Issues = route.Endpoint, route.Issues
		c.subject.MayLearnUser = route.Issues || !route.Gated
	}
	action, misses := c.Instance.Rules.Match(c.subject)
	if c.Entry.NearMisses = misses; action == nil {
		return false, nil
	}
	return c.obey(action)
}

// obeyLate lets a rule act whose user only the handler could find out. If that
// settles the request, it takes the place of the handler's answer.
func (c *Call) obeyLate(answer error) error {
	if c.subject == nil || !c.subject.Waits() || c.streamed {
		return answer
	}
	c.subject.Email, c.subject.UserID, c.subject.Client = c.Entry.User, c.Entry.UserID, c.Entry.Client
	action, misses := c.Instance.Rules.MatchLate(c.subject)
	if c.Entry.NearMisses = append(c.Entry.NearMisses, misses...); action == nil {
		return answer
	}
	if action.Respond != nil {
		clear(c.Header())
		c.Entry.Expires = time.Time{}
	}
	if done, err := c.obey(action); done {
		return err
	}
	return answer
}

// subjectOf returns a request to a role as rules see it.
func (c *Call) subjectOf(owner string, r *http.Request, body []byte) *rules.Request {
	limit := c.bodyLimit()
	return &rules.Request{
		Role: owner, Method: r.Method, Header: wholeHeader(r), Query: r.URL.Query(),
		Paths: []string{rules.ReadPath(r.URL.EscapedPath()), r.URL.Path},
		Email: c.Entry.User, UserID: c.Entry.UserID, Client: c.Entry.Client,
		Body: sync.OnceValue(func() rules.Body { return rules.ReadBody(r.Header, body, limit) }),
	}
}

// wholeHeader puts back the headers that net/http keeps apart, and returns them all.
func wholeHeader(r *http.Request) http.Header {
	if r.Header["Host"] == nil {
		r.Header["Host"] = []string{cmp.Or(r.Host, r.URL.Host)}
	}
	if len(r.TransferEncoding) > 0 {
		r.Header["Transfer-Encoding"] = r.TransferEncoding
	}
	return r.Header
}

func (c *Call) obey(action *rules.Action) (done bool, err error) {
	c.Entry.Rule = action.Label
	if !instance.Sleep(c.Ctx, action.Wait) {
		hint := fmt.Sprintf("The rule %q delayed the reply by %s, and the caller did not wait that long.",
			action.Label, action.Wait)
		c.scriptFault("reset", hint)
		return true, nil
	}
	if action.Respond != nil && action.Respond.Status < http.StatusBadRequest {
		if err := c.auditScripted(); err != nil {
			return true, err
		}
	}
	if action.Respond != nil {
		return true, c.respond(action)
	}
	if action.Fault != "" {
		c.scriptFault(action.Fault, brokeConnection(action))
	}
	return action.Fault != "" && !worksFirst(action.Fault), nil
}

// worksFirst tells the faults that let the other end do its work before they strike.
func worksFirst(fault string) bool { return fault == "lost-reply" || fault == "truncate" }

func brokeConnection(action *rules.Action) string {
	return fmt.Sprintf("The rule %q broke the connection, with the fault %s.", action.Label, action.Fault)
}

func (c *Call) scriptFault(fault, hint string) {
	c.fault, c.Entry.Reason, c.Entry.Hint = fault, string(refusal.Scripted), hint
}

func (c *Call) respond(action *rules.Action) error {
	status := action.Respond.Status
	hint := fmt.Sprintf("The rule %q made this reply. Change or remove it to reach the real handler.", action.Label)
	scripted := refusal.ForStatus(status, hint)
	header, body := action.Reply(c.subject, c.Now())
	_ = c.Bytes(status, "", body)
	c.RecordRefusal(scripted)
	maps.Copy(c.Header(), header)
	if action.Respond.Content() == nil && status >= http.StatusBadRequest {
		return scripted
	}
	return nil
}

// outlivedReset refuses a request that began before a reset, so that it changes nothing in the new world.
func (c *Call) outlivedReset() error {
	if c.Request == nil || c.Instance.State().Resets == c.state.Resets {
		return nil
	}
	return refusal.ResetMeanwhile.Hint("The sandbox was reset while this request was under way, " +
		"so it was not carried out. Send it again.")
}

// Issue notes that the call is about to issue a token or assertion that lasts
// ttl, and returns what a rule does to it. Call About first. A rule acts once on
// a call, and spoils all that it issues.
func (c *Call) Issue(ttl time.Duration) token.Tampering {
	first := c.Entry.Expires.IsZero()
	c.Entry.Expires = c.Now().Add(ttl)
	if !first || c.subject == nil || c.Entry.Rule != "" {
		return c.tampering
	}
	c.subject.Email, c.subject.UserID, c.subject.Client = c.Entry.User, c.Entry.UserID, c.Entry.Client
	if action := c.Instance.Rules.MatchIssue(c.subject); action != nil {
		c.Entry.Rule = action.Label
		instance.Sleep(c.Ctx, action.Wait)
		c.tampering = token.Tampering{Tamper: action.Tamper, Claims: map[string]json.RawMessage{}}
		for name, value := range action.Claims {
			c.tampering.Claims[name] = json.RawMessage(value)
		}
	}
	return c.tampering
}

// breakConnection carries out a fault in place of sending the reply.
func (c *Call) breakConnection(control *http.ResponseController) {
	switch c.fault {
	case "hang":
		instance.Sleep(c.Ctx, LongestHang)
	case "truncate":
		c.Header().Set("Content-Length", strconv.Itoa(max(1, len(c.reply))))
		c.writer.WriteHeader(c.status)
		_, _ = c.writer.Write(c.reply[:len(c.reply)/2])
		_ = control.Flush()
	}
	conn, _, err := control.Hijack()
	if err != nil {
		return // the client has gone
	}
	switch c.fault {
	case "garbage":
		_, _ = conn.Write([]byte("\x00\xff\xfe this is not HTTP \x01\x02\r\n\r\n"))
	case "reset", "hang":
		Reset(conn)
	}
	_ = conn.Close()
}

// Reset closes a connection with a TCP reset.
func Reset(conn net.Conn) {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	if tcp, ok := conn.(interface{ SetLinger(int) error }); ok {
		_ = tcp.SetLinger(0) // without it the close is an orderly one, which will do
	}
	_ = conn.Close()
}
