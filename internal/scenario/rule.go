package scenario

import (
	"net/http"
	"slices"
	"strings"

	"github.com/theory/jsonpath"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
)

// A Rule scripts a role's answer to the requests that it matches.
type Rule struct {
	Name        string          `json:"name,omitempty" doc:"What the journal and the console call it."`
	When        When            `json:"when,omitzero" doc:"Every condition must hold. With none, the rule matches everything."`
	Skip        int             `json:"skip,omitempty" is:"count" doc:"Let the first N matches pass."`
	Times       int             `json:"times,omitempty" is:"positive" doc:"Act N times, then no more."`
	Probability *float64        `json:"probability,omitempty" is:"share" doc:"Act on this share of the matches, from 0 to 1."`
	Delay       Delay           `json:"delay,omitzero" doc:"Wait first: 2s, or a range like 100ms..1s."`
	Respond     *Respond        `json:"respond,omitempty" doc:"Answer in the role's place."`
	Fault       string          `json:"fault,omitempty" enum:"reset,hang,truncate,garbage,lost-reply,drop" doc:"Break the connection. drop is for the mailbox."`
	Tamper      string          `json:"tamper,omitempty" enum:"expired,not-yet-valid,wrong-audience,wrong-issuer,bad-signature,unknown-key,unsigned" doc:"Make the token or assertion that the request issues invalid."`
	Delivery    string          `json:"delivery,omitempty" enum:"late,twice,out-of-order,dropped,bad-signature,stale-timestamp" doc:"For partner-server: make Spotnana misbehave with a webhook. late takes the delay."`
	Trouble     string          `json:"trouble,omitempty" enum:"price-change,sold-out,expired-search,no-results,card-declined,pending-booking" doc:"For spotnana-server: make a step of an air or hotel booking go wrong. It acts only on the steps where that can happen."`
	Claims      map[string]JSON `json:"claims,omitempty" doc:"Set claims or SAML attributes in what the request issues. null removes one."`
	SetState    States          `json:"setState,omitempty" doc:"Move the state, or several named ones, when the rule acts."`

	At    Fault  `json:"-"` // where it stands, with no message
	Layer string `json:"-"` // that added it, if any
}

// When holds a rule's conditions. In values, * stands for any text.
type When struct {
	Method   string            `json:"method,omitempty" enum:"GET,POST,PUT,PATCH,DELETE,HEAD,OPTIONS" doc:"The HTTP method."`
	Path     string            `json:"path,omitempty" is:"path" doc:"The path. {id} stands for one segment, * for any text."`
	Endpoint string            `json:"endpoint,omitempty" doc:"The endpoint by its name, such as userDetail, whatever its URL and whoever serves it."`
	Header   map[string]Wanted `json:"header,omitempty" doc:"Headers and their values. A list wants them all, and null none."`
	Query    map[string]Wanted `json:"query,omitempty" doc:"Query parameters and their values. A list wants them all, and null none."`
	Body     WantedBody        `json:"body,omitzero" doc:"The body's text; or form fields or JSON paths, and their values."`
	User     string            `json:"user,omitempty" doc:"The user that the request is by or about: a key, email or id."`
	Client   string            `json:"client,omitempty" doc:"The client that makes the request: a key or client id."`
	State    States            `json:"state,omitempty" doc:"The state, or several named ones. Each begins as start."`
	To       string            `json:"to,omitempty" doc:"For the mailbox: a recipient."`
	From     string            `json:"from,omitempty" doc:"For the mailbox: the sender."`

	// What User, Client and the keys of Body come to in this scenario.
	Email, UserID, ClientID string                    `json:"-"`
	BodyPaths               map[string]*jsonpath.Path `json:"-"`
}

// Respond is a scripted reply.
type Respond struct {
	Status   int               `json:"status" doc:"200 unless given. A bare error status gets the role's own error body. For the mailbox, an SMTP code."`
	Headers  map[string]Values `json:"headers,omitempty" doc:"Headers to send. A list sends one several times."`
	Body     *Body             `json:"body,omitempty" doc:"Text, which goes out as written, or a map or list, which goes out as JSON."`
	BodyFile *File             `json:"bodyFile,omitempty" doc:"A file with the body."`
	Template bool              `json:"template,omitempty" doc:"Fill in values of the request, such as {{path.id}}, in the body and headers."`

	BodyPaths map[string]*jsonpath.Path `json:"-"` // those that the template names
}

// Content returns the body, wherever it was given, or nil.
func (r *Respond) Content() *Body {
	if r.BodyFile != nil {
		return &Body{Data: r.BodyFile.Data}
	}
	return r.Body
}

// Tampers reports whether the rule acts on what a request issues.
func (r *Rule) Tampers() bool { return r.Tamper != "" || len(r.Claims) > 0 }

// ActsInHandler reports whether the rule acts only when a handler asks for it, and not as the request arrives.
func (r *Rule) ActsInHandler() bool { return r.Tampers() || r.Trouble != "" }

// checkRule reports what is wrong with a rule of the given role, and resolves
// the names in it.
func (v *validator) checkRule(rule *Rule, owner string, at place) {
	given := func(key string) bool { return at.in(strings.Split(key, ".")...).given }
	rule.At, rule.Layer = Fault{File: at.source.name, Line: at.line, Column: at.column}, at.source.layer
	acts := rule.Respond != nil || rule.Fault != "" || rule.ActsInHandler() || given("delay") || len(rule.SetState) > 0
	if rule.Delivery != "" {
		v.checkDelivery(rule, owner, at)
	} else if !acts && !at.faulty {
		v.fault(at, "this rule does nothing. Give it a delay, respond, fault, tamper, claims, trouble or setState")
	}
	if rule.Trouble != "" {
		v.checkTrouble(rule, owner, at.in("trouble"))
	}
	if rule.Respond != nil && rule.Fault != "" {
		v.fault(at.in("fault"), "a rule either responds or has a fault. Remove one, or make two rules")
	}
	if rule.Tampers() && (rule.Respond != nil || rule.Fault != "") {
		v.fault(at, "tamper and claims change the real reply, so they do not go with respond or fault. Make two rules")
	}
	switch owner {
	case role.Mailbox:
		v.refuseKeys(at, notForMail, "tamper", "claims", "respond.headers", "respond.bodyFile", "respond.template")
		if rule.Fault == "truncate" || rule.Fault == "garbage" {
			v.fault(at.in("fault"), "the mailbox has no fault %q. Use drop, reset, hang or lost-reply", rule.Fault)
		}
	case role.SpotnanaUI:
		if rule.Tampers() {
			v.fault(at,
				"spotnana-ui issues no tokens, so there is nothing to tamper with. Move the rule to spotnana-idp")
		}
	}
	if owner != role.Mailbox && rule.Fault == "drop" {
		v.fault(at.in("fault"), "drop is the mailbox's fault. For HTTP use reset, or lost-reply")
	}
	if rule.Respond != nil {
		v.checkRespond(rule.Respond, owner, at.in("respond"))
		v.checkTemplate(rule, at.in("respond"))
	}
	v.checkWhen(&rule.When, owner, at)
}

const notForMail = "%s has no meaning for mail. The mailbox matches on to, from, user, header and state"

// refuseKeys reports each of some dotted keys that is given. why takes the key.
func (v *validator) refuseKeys(at place, why string, keys ...string) {
	for _, key := range keys {
		if at := at.in(strings.Split(key, ".")...); at.given {
			v.fault(at, why, key)
		}
	}
}

// checkWhen reports what is wrong with the conditions of the rule or verification at a place.
func (v *validator) checkWhen(when *When, owner string, at place) {
	if owner == role.Mailbox {
		v.refuseKeys(at, notForMail,
			"when.method", "when.path", "when.endpoint", "when.query", "when.body", "when.client")
	} else {
		v.refuseKeys(at, "%s is for the mailbox's rules only. Move the rule there, or use when.user",
			"when.to", "when.from")
		v.checkEndpoint(when, owner, at.in("when", "endpoint"))
	}
	v.resolveWhen(when, at.in("when"))
}

func (v *validator) checkEndpoint(when *When, owner string, at place) {
	named := func(endpoint string) bool { return strings.EqualFold(endpoint, when.Endpoint) }
	endpoints := role.Endpoints(owner)
	if i := slices.IndexFunc(endpoints, named); i >= 0 {
		when.Endpoint = endpoints[i]
		return
	}
	if when.Endpoint == "" {
		return
	}
	advice := "Use when.path"
	if len(endpoints) > 0 {
		advice = suggest.Choice(when.Endpoint, endpoints)
	}
	for _, other := range role.Scripted() {
		if slices.ContainsFunc(role.Endpoints(other), named) {
			advice = "Move the rule to " + other
		}
	}
	v.fault(at, "%s has no endpoint %q. %s", owner, when.Endpoint, advice)
}

func (v *validator) checkRespond(respond *Respond, owner string, at place) {
	switch status := at.in("status"); {
	case owner == role.Mailbox:
		if (respond.Status < 400 || respond.Status > 599) && !at.faulty {
			v.fault(status, "the mailbox responds with an SMTP error code from 400 to 599, such as 451 or 550")
		}
	case !status.given:
		respond.Status = 200
	case (respond.Status < 200 || respond.Status > 599) && !status.faulty:
		v.fault(status, "%d is no HTTP status. Use one from 200 to 599", respond.Status)
	}
	if respond.Body != nil && respond.BodyFile != nil {
		v.fault(at.in("bodyFile"), "body and bodyFile are both given. Keep one")
	}
	isBodiless := respond.Status == http.StatusNoContent || respond.Status == http.StatusNotModified
	if body := respond.Content(); isBodiless && body != nil && len(body.Data) > 0 {
		v.warn(at.position, "a %d has no body, so this one is not sent. Remove it, or use 200.", respond.Status)
	}
	for name, values := range respond.Headers {
		if !isHeaderName(name) || strings.ContainsAny(strings.Join(values, ""), "\r\n") {
			v.fault(at.in("headers", name),
				"the header %q cannot be sent. A name has no spaces or colon, and a value is one line", name)
		}
	}
}

func (v *validator) resolveWhen(when *When, at place) {
	if when.User != "" {
		switch user := v.s.World.Users[when.User]; {
		case user != nil:
			when.Email, when.UserID = FoldEmail(user.Email), user.ID
		case strings.ContainsAny(when.User, "@*"):
			when.Email = FoldEmail(when.User)
		case schema.IsUUID(when.User):
			when.UserID = strings.ToLower(when.User)
			if user := v.s.User(when.User); user != nil {
				when.Email = FoldEmail(user.Email)
			}
		default:
			refer(v, at.in("user"), "user", when.User, v.s.World.Users)
		}
	}
	when.ClientID = v.s.ClientID(when.Client)
	v.warnOfClient(when.Client, at.in("client"))
	when.BodyPaths = map[string]*jsonpath.Path{}
	for key := range when.Body.Fields {
		path, err := parsePath(key)
		if err != nil && strings.HasPrefix(key, "$") {
			v.fault(at.in("body", key), "%q is not a JSON path (%v). Write it like $.user.email", key, err)
		}
		when.BodyPaths[key] = path
	}
}

// parsePath reads a JSON path, with or without its leading "$.".
func parsePath(text string) (*jsonpath.Path, error) {
	if strings.HasPrefix(text, "$") {
		return jsonpath.Parse(text)
	}
	if path, err := jsonpath.Parse("$." + text); err == nil {
		return path, nil
	}
	return jsonpath.Parse("$[" + string(compactJSON(text)) + "]")
}
