package pipeline

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/ui"
)

// A Call is one request on its way through a role. Its reply is held back until
// the handler has returned, so that the journal and rules see it first.
type Call struct {
	Ctx       context.Context
	Request   *http.Request
	Body      []byte
	In, Query schema.Doc // the checked body and query
	Site      site.Site
	Entry     *journal.Entry
	Caller    Caller // on gated routes

	Scenario *scenario.Scenario // as it was when the request came
	Clock    *clock.Clock
	DB       *store.DB
	Journal  *journal.Journal
	Keys     *keys.Set
	Expiries *instance.Expiries
	// Instance is for those who steer the sandbox or outlive the request. A role's flows do without.
	Instance *instance.Instance

	state     *instance.State
	role      string
	route     *Route
	vars      map[string]string
	fromRole  bool
	subject   *rules.Request // set if the role has rules
	tampering token.Tampering
	turn      chan struct{} // held while a large body is

	writer   http.ResponseWriter
	status   int
	reply    []byte
	fault    string
	streamed bool
}

// NewCall returns a call under the scenario in force. It has no request yet, and is not journalled.
func NewCall(ctx context.Context, st *instance.Instance, from string) *Call {
	state := st.State()
	return &Call{
		Ctx: ctx, Entry: &journal.Entry{}, role: from,
		Instance: st, state: state, Scenario: state.Scenario,
		Clock: st.Clock, DB: st.DB, Journal: st.Journal, Keys: st.Keys, Expiries: &st.Expiries,
	}
}

// Epoch changes with each reset, reload and key rotation, after which caches are stale.
func (c *Call) Epoch() int { return c.state.Epoch }

// Resets counts the resets before this call.
func (c *Call) Resets() int { return c.state.Resets }

// Var returns a variable of the route's path.
func (c *Call) Var(name string) string {
	value, _ := url.PathUnescape(c.vars[name]) // the server has refused a path that does not unescape
	return value
}

// Now returns the sandbox's time.
func (c *Call) Now() time.Time { return c.Clock.Now() }

// Bearer returns the bearer token, or "".
func (c *Call) Bearer() string {
	scheme, credential, _ := strings.Cut(c.Request.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(credential)
}

// SetUser notes the user that the call concerns, for the journal and for rules.
func (c *Call) SetUser(user store.User) { c.Entry.User, c.Entry.UserID = user.Email, user.ID }

// JoinFlow puts the call into the flow that value stands for, starting it if need be.
func (c *Call) JoinFlow(value string) {
	if !c.Journal.Join(c.Entry, value) {
		c.Journal.Offer(c.Entry, value)
	}
}

// JoinFlowByEmail ties the steps of a client that holds nothing between them but an
// address. The sandbox's own pages say which flow they are, and need no such guess.
func (c *Call) JoinFlowByEmail(email string, last bool) {
	if c.Entry.Fake {
		return
	}
	if c.Journal.Take(c.Entry, "address "+email); !last {
		c.Journal.Offer(c.Entry, "address "+email)
	}
}

// ConsoleURL returns the console's page for this request.
func (c *Call) ConsoleURL() string {
	return c.Site.Browser().URL(role.Console) + "/requests/" + strconv.Itoa(c.Entry.ID)
}

// Header returns the reply's headers.
func (c *Call) Header() http.Header { return c.writer.Header() }

// RecordRefusal records a refusal in the reply's headers and the journal, without making it the reply.
func (c *Call) RecordRefusal(r *refusal.Refusal) {
	c.Entry.Reason, c.Entry.Hint = string(r.Reason), r.Hints()
	c.Header().Set(ReasonHeader, string(r.Reason))
	c.Header().Set(HintHeader, ascii(refusal.Short(c.Entry.Hint)))
}

// ascii escapes text for a header.
func ascii(text string) string {
	quoted := strconv.QuoteToASCII(text)
	return strings.NewReplacer(`\\`, `\`, `\"`, `"`).Replace(quoted[1 : len(quoted)-1])
}

// Bytes replies with a body. Like the other replies it returns nil, for a handler to return.
func (c *Call) Bytes(status int, contentType string, body []byte) error {
	c.status, c.reply = status, body
	header := c.Header()
	if contentType != "" {
		header["Content-Type"] = []string{contentType}
	}
	header["Cache-Control"] = []string{"no-store"}
	return nil
}

// Empty replies with a status alone.
func (c *Call) Empty(status int) error { return c.Bytes(status, "", nil) }

// JSON replies with a value.
func (c *Call) JSON(status int, value any) error {
	if encoded, ok := value.(json.RawMessage); ok {
		return c.Bytes(status, JSONType, slices.Concat(encoded, []byte("\n")))
	}
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return c.Bytes(status, JSONType, body.Bytes())
}

// Redirect sends the browser to target, with these parameters added.
func (c *Call) Redirect(target string, parameters url.Values) error {
	for name := range parameters {
		if parameters.Get(name) == "" {
			delete(parameters, name)
		}
	}
	if len(parameters) > 0 && strings.Contains(target, "?") {
		target += "&" + parameters.Encode()
	} else if len(parameters) > 0 {
		target += "?" + parameters.Encode()
	}
	c.Header().Set("Location", target)
	return c.Empty(http.StatusFound)
}

// Page replies with one of the templates in ui.
func (c *Call) Page(status int, template, title string, data any) error {
	page := ui.Page{Role: c.role, Title: title, Console: c.Site.Browser().URL(role.Console), Data: data}
	if c.Entry.ID != 0 {
		page.Request = c.ConsoleURL()
	}
	body, err := page.Render(template)
	if err != nil {
		return err
	}
	policy := "script-src 'self'; object-src 'none'; base-uri 'none'"
	if c.role == role.Console {
		policy += "; frame-ancestors 'none'"
	}
	c.Header().Set("Content-Security-Policy", policy)
	return c.Bytes(status, "text/html; charset=utf-8", body)
}

// Stream hands the reply over to the handler.
func (c *Call) Stream() http.ResponseWriter {
	c.streamed = true
	return c.writer
}

// WriteTimeout is how long a client may take to accept a reply.
const WriteTimeout = 30 * time.Second

func (c *Call) send() {
	control := http.NewResponseController(c.writer)
	_ = control.SetWriteDeadline(time.Now().Add(WriteTimeout)) // fails only if the client has gone
	if c.fault != "" {
		c.breakConnection(control)
		return
	}
	if len(c.reply) > 0 {
		c.Header()["Content-Length"] = []string{strconv.Itoa(len(c.reply))}
	}
	c.writer.WriteHeader(c.status)
	_, _ = c.writer.Write(c.reply) // likewise
}
