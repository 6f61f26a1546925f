package scenario

import (
	"fmt"

	"github.com/theory/jsonpath"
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

	At    Fault  `json:"-"` // where the rule stands, with no message
	Layer string `json:"-"` // the layer that added the rule, if any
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

	// These are User, Client and the keys of Body, as resolveWhen finds them in the scenario.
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

	BodyPaths map[string]*jsonpath.Path `json:"-"` // the JSON paths that the template names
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

// Warning returns a warning at the place of the rule.
func (r *Rule) Warning(format string, args ...any) Fault {
	warning := r.At
	warning.Message = fmt.Sprintf(format, args...)
	return warning
}

func (r *Rule) replacesReply() bool { return r.Respond != nil || r.Fault != "" }

// The values of a rule's trouble.
const (
	PriceChange    = "price-change"
	SoldOut        = "sold-out"
	ExpiredSearch  = "expired-search"
	NoResults      = "no-results"
	CardDeclined   = "card-declined"
	PendingBooking = "pending-booking"
)

// The values of a rule's delivery.
const (
	Late           = "late"
	Twice          = "twice"
	OutOfOrder     = "out-of-order"
	Dropped        = "dropped"
	BadSignature   = "bad-signature"
	StaleTimestamp = "stale-timestamp"
)
