package pipeline

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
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
	// Instance is for the control API, and for work that outlives the request. A role's handlers need only the above.
	Instance *instance.Instance

	state    *instance.State
	role     string
	route    *Route
	vars     map[string]string
	fromRole bool
	rules    *ruleRunner
	large    *largeBody // nil unless the body is large
	raised   bool       // the call has made an edit that may have webhook events

	writer   http.ResponseWriter
	status   int
	reply    []byte
	streamed bool

	bodyUnread bool // the body was refused for its size
}

// A Caller is who the gate found behind a token.
type Caller struct {
	ID, Email string
	Org, TMC  string
	Roles     []store.Role
	Confined  bool   // signed in on one org's word, so Roles are cut down to that org
	Session   string // empty for an API user
	Use       string
}

// newCall returns a call under the scenario in force. It has no request yet, and is not journalled.
func newCall(ctx context.Context, inst *instance.Instance, from string) *Call {
	state := inst.State()
	c := &Call{
		Ctx: ctx, Entry: &journal.Entry{}, role: from,
		Instance: inst, state: state, Scenario: state.Scenario,
		Clock: inst.Clock, DB: inst.DB, Journal: inst.Journal, Keys: inst.Keys, Expiries: &inst.Expiries,
	}
	c.rules = &ruleRunner{call: c}
	return c
}

// Epoch changes with each reset, reload and key rotation, after which caches are stale.
func (c *Call) Epoch() int { return c.state.Epoch }

// Resets counts the resets before this call.
func (c *Call) Resets() int { return c.state.Resets }

// Var returns a variable of the route's path. The id of a record comes as schema.FoldID gives it.
func (c *Call) Var(name string) string {
	value, _ := url.PathUnescape(c.vars[name]) // the server has refused a path that does not unescape
	chosenByPartner := name == "clientId" || name == "externalId"
	if name == "id" || strings.HasSuffix(name, "Id") && !chosenByPartner {
		return schema.FoldID(value)
	}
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
func (c *Call) JoinFlow(value string) { c.Journal.JoinOrStart(c.Entry, value) }

// JoinFlowByEmail ties the steps of a client that holds nothing between them but an
// address. The sandbox's own pages say which flow they are, and need no such guess.
func (c *Call) JoinFlowByEmail(email string, last bool) {
	if c.Entry.Fake {
		return
	}
	c.Journal.JoinOnce(c.Entry, "address "+email)
	if !last {
		c.Journal.Offer(c.Entry, "address "+email)
	}
}

// ConsoleURL returns the console's page for this request.
func (c *Call) ConsoleURL() string {
	return c.Site.Browser().URL(role.Console) + "/requests/" + strconv.Itoa(c.Entry.ID)
}

// Client returns what sends the requests that the call makes to other roles and to the user's own systems.
func (c *Call) Client() *outbound.Client {
	return &outbound.Client{
		Ctx:      c.Ctx,
		Instance: c.Instance,
		State:    c.state,
		Site:     c.Site,
		From:     c.role,
		Entry:    c.Entry,
		Serving:  c.Request != nil,
	}
}

// Issue notes that the call is about to issue a token or assertion that lasts ttl, and returns how a rule
// tampers with it. Call SetUser first. A rule acts once on a call, and then on all that the call issues.
func (c *Call) Issue(ttl time.Duration) token.Tampering {
	first := c.Entry.Expires.IsZero()
	c.Entry.Expires = c.Now().Add(ttl)
	if first {
		c.rules.beforeIssue()
	}
	return c.rules.tampering
}

// Background returns a call that no request caused, which begins a flow of its own.
// from is the name that the journal gives as the sender of its requests.
func (c *Call) Background(from string) *Call {
	background := newCall(c.Ctx, c.Instance, from)
	background.Site, background.Entry = c.Site, c.Journal.BeginUnrecorded(c.Now())
	return background
}

// As returns the same call, with another caller's name on what it sends.
func (c *Call) As(from string) *Call {
	other := *c
	other.role = from
	return &other
}

// Raise queues the webhook events of an edit that the call has made, within the edit's transaction.
func (c *Call) Raise(tx *store.Tx, edit travel.Edit) error {
	c.raised = true
	return c.Instance.Outbox.Raise(tx, c.Site, edit)
}
