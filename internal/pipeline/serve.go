package pipeline

import (
	"net/http"
	"runtime/debug"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/ui"
)

// Headers of the sandbox's own.
const (
	// WarningHeader comes once for each warning, as "reason: hint".
	WarningHeader = "Sandbox-Warning"
	// GeneratedHeader marks a reply that was made from a schema.
	GeneratedHeader = "Sandbox-Generated"
	// FlowHeader is sent by the sandbox's own pages, so that the calls of one page make one flow.
	FlowHeader = "Sandbox-Flow"
)

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if ui.ServeAsset(w, r) {
		return
	}
	c := s.begin(w, r)
	defer c.releaseBody()
	if err := s.answer(c); err != nil {
		s.refuse(c, refusal.From(err))
	}
	if c.streamed {
		return
	}
	if s.Guard == nil {
		allowOrigin(c)
		// Before the reply goes out, so that a test that has the reply finds the entry.
		c.record()
	} else if r.Method != http.MethodGet {
		s.Journal.Tally.AddWarnings(c.Entry) // such as that of a rule which can never act
	}
	c.releaseBody()
	if c.raised {
		s.Outbox.WaitForRoom(c.Ctx)
	}
	c.send()
	if c.bodyUnread {
		c.discardBody()
	}
}

// begin makes the call of a request, with its route and its journal entry.
func (s *server) begin(w http.ResponseWriter, r *http.Request) *Call {
	c := newCall(r.Context(), s.Instance, s.Name)
	c.Request, c.writer = r, w
	c.Site = s.Sites.Of(s.Name, r.Host)
	c.route, c.vars = s.find(r)
	if s.Guard != nil {
		return c
	}
	c.DB = s.DB.AsOf(c.Resets())
	e := s.Journal.Begin(s.Clock.Now())
	c.Entry, e.Role, e.From, e.Method, e.Path = e, s.Name, role.Client, r.Method, r.URL.Path
	if strings.HasPrefix(r.UserAgent(), "Mozilla/") {
		e.From = role.Browser
	}
	c.readHop()
	if flow := r.Header.Get(FlowHeader); flow != "" {
		e.Fake = true
		c.JoinFlow(flow)
	}
	if c.route != nil {
		e.Endpoint = c.route.Endpoint
		playsSpotnana := s.Name == role.SpotnanaServer || s.Name == role.SpotnanaIdP
		e.OurRoute = c.route.Fidelity == Ours && playsSpotnana && !wantsPage(r)
	}
	return c
}

// readHop continues the flow of the role that sent the request, if one did.
func (c *Call) readHop() {
	hop, fromRole := outbound.TakeHop(c.Instance, c.Request)
	if !fromRole {
		return
	}
	c.fromRole, c.Site = true, hop.Site
	c.Entry.Fake, c.Entry.From = true, hop.From
	c.Entry.Continue(hop.Flow, hop.Parent)
	if hop.Judged {
		c.Entry.Rule, c.Entry.User, c.Entry.UserID = hop.Rule, hop.User, hop.UserID
		c.Header().Set(outbound.EntryHeader, strconv.Itoa(c.Entry.ID))
	}
}

// warnOfUnknownPorts tells a caller who came through a proxy that links to the other roles may not work.
func (c *Call) warnOfUnknownPorts() {
	if c.Site.Portless && !c.fromRole {
		c.Warn(refusal.PublicURLMissing.Hint("The Host header %q has no port, as behind a proxy, so the sandbox "+
			"cannot tell where its other roles are reached. Links to them have the ports that they listen on. "+
			"Give each role's URL with --public-url, as in --public-url %s=https://%s.",
			c.Request.Host, c.role, c.Request.Host))
	}
}

// answer takes a call through the steps up to its handler. It leaves the reply in the call, or returns a refusal.
func (s *server) answer(c *Call) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			s.Logf("panic: %v\n%s", cause, debug.Stack())
			err = refusal.InternalError.Hint("The sandbox has a bug: %v. Its log has the details.", cause)
		}
	}()
	if s.Guard != nil {
		if err := s.Guard(c); err != nil {
			return err
		}
	}
	c.warnOfUnknownPorts()
	if err := s.readBody(c); err != nil {
		return err
	}
	if s.Guard != nil {
		return s.handle(c)
	}
	if c.Request.Method == http.MethodOptions && c.Request.Header.Get("Access-Control-Request-Method") != "" {
		return preflight(c)
	}
	if err := s.admit(c); err != nil {
		return err
	}
	if done, err := c.rules.beforeHandler(); done || err != nil {
		return err
	}
	if err := s.CheckNoResetSince(c.state); err != nil {
		return err
	}
	return c.rules.afterHandler(s.handle(c))
}

// admit finds out who is calling, and turns away those who may not.
func (s *server) admit(c *Call) error {
	path := c.Request.URL.Path
	gatedRule := c.route == nil && s.GatedPath != nil && s.GatedPath(path) &&
		s.Rules.Serves(s.Name, path, rules.ReadPath(c.Request.URL.EscapedPath()))
	switch {
	case gatedRule, c.route != nil && c.route.Gated:
		return s.Gate(c)
	case c.route != nil && c.route.Internal && !c.fromRole:
		return refusal.InternalOnly.Hint("%s is how the sandbox's roles talk to each other, "+
			"and Spotnana has no such route. Use a public one.", path)
	}
	c.identify()
	return nil
}

func (s *server) handle(c *Call) error {
	if c.route == nil {
		return s.noRoute(c)
	}
	if c.route.Authorize != nil {
		if err := c.route.Authorize(c); err != nil {
			return c.preferMalformedID(err)
		}
	}
	if err := c.checkNotCompressed(); err != nil {
		return err
	}
	if err := c.readInput(); err != nil {
		return err
	}
	return c.route.Handle(c)
}

func (s *server) refuse(c *Call, r *refusal.Refusal) {
	c.RecordRefusal(r)
	switch {
	case s.Refuse != nil:
		s.Refuse(c, r)
	case wantsPage(c.Request):
		if err := c.Page(r.OAuthStatus(), "refusal", r.Message, r); err != nil {
			_ = c.Bytes(http.StatusInternalServerError, "text/plain; charset=utf-8", []byte(err.Error()))
		}
	default:
		if r.OAuthStatus() == http.StatusUnauthorized {
			c.Header().Set("WWW-Authenticate", challenge(r))
		}
		description := ErrorDescription(r.Hints())
		_ = c.JSON(r.OAuthStatus(), map[string]string{"error": r.OAuth, "error_description": description})
	}
}

// ErrorDescription returns a hint as RFC 6749 allows it in error_description: in ASCII, with no quotes or backslashes.
func ErrorDescription(hint string) string {
	return strings.NewReplacer(`"`, "'", `\`, "/").Replace(ascii(hint))
}

func challenge(r *refusal.Refusal) string {
	if r.OAuth == "invalid_client" {
		return `Basic realm="sandbox"`
	}
	return `Bearer error="invalid_token"`
}

func wantsPage(r *http.Request) bool {
	// Java's own HTTP client asks for HTML too, so the header alone does not tell.
	return strings.HasPrefix(r.Header.Get("Accept"), "text/html") && !strings.HasPrefix(r.UserAgent(), "Java/")
}

func (c *Call) record() {
	e := c.Entry
	e.URL = c.Site.URL(c.role) + c.Request.URL.RequestURI()
	e.Request = journal.NewMessage(rules.WholeHeader(c.Request), c.Body)
	if c.rules.fault == "" {
		e.Status = c.status
	}
	if c.status != 0 {
		e.Response = journal.NewMessage(c.Header(), c.reply)
	}
	c.Journal.Add(e)
}
