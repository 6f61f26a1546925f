package journal

import (
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/role"
)

// An Entry records one hop: a request and its reply, a mail, or a postMessage.
// Only its maker touches it until Add, and nobody changes it after.
type Entry struct {
	ID       int       `json:"id"`
	FlowID   int       `json:"flowId"`
	ParentID int       `json:"parentId,omitempty"` // the hop during which this one was made
	Time     time.Time `json:"time"`               // by the sandbox's clock
	Millis   float64   `json:"durationMs"`

	From   string `json:"from"`
	Role   string `json:"role"`
	Own    bool   `json:"own,omitempty"` // the role was played by the user's own system
	Method string `json:"method"`
	Path   string `json:"path"`
	URL    string `json:"url,omitempty"`
	// Endpoint is the hop's name in a rule's when.endpoint, if it has one.
	Endpoint string `json:"endpoint,omitempty"`
	Status   int    `json:"status"` // 0 if there was no reply
	Reason   string `json:"reason,omitempty"`
	Hint     string `json:"hint,omitempty"`

	Warnings   []Warning     `json:"warnings,omitempty"`
	Deprecated []Deprecation `json:"deprecated,omitempty"` // the deprecated things that the request used
	Generated  bool          `json:"generated,omitempty"`  // the reply was made from a schema, and nothing was stored

	User       string   `json:"user,omitempty"` // an email address
	UserID     string   `json:"userId,omitempty"`
	Client     string   `json:"client,omitempty"`
	Operation  string   `json:"operation,omitempty"` // of the event that a webhook carries
	Kind       string   `json:"kind,omitempty"`      // of its flow, if this hop shows that
	Rule       string   `json:"rule,omitempty"`
	NearMisses []string `json:"nearMisses,omitempty"`

	// RefusedBeforeRules says that no rule was asked, as when the gate refuses a token. UnknownToRules has
	// "client" or "user" if only the handler found that out, so that a rule which names it may not match.
	RefusedBeforeRules bool     `json:"refusedBeforeRules,omitempty"`
	UnknownToRules     []string `json:"unknownToRules,omitempty"`

	Request  Message `json:"request,omitzero"`
	Response Message `json:"response,omitzero"`

	Began    time.Time `json:"-"` // in real time
	Fake     bool      `json:"-"` // the sandbox's own code made the request
	Gated    bool      `json:"-"` // the route needs a bearer token
	OurRoute bool      `json:"-"` // a Spotnana role's route that is only the sandbox's
	Expires  time.Time `json:"-"` // of the token that this hop issued

	// UnseenPriceChange says that the hop booked at a changed price, with no sign that the client had noticed.
	UnseenPriceChange bool `json:"-"`

	atRules      *callerAtRules
	presumedKind string // stands for Kind if no handler in the flow has named one
	shared       bool   // FlowID is known elsewhere, so joining another flow must merge the two
}

// finish masks the entry's secrets, and fills in the fields that follow from the others.
func (e *Entry) finish() {
	const maxName = 320
	e.Millis = float64(time.Since(e.Began).Microseconds()) / 1000
	e.noteWhatRulesSaw()
	e.URL, e.Path = mask.Text(e.URL), mask.Text(e.Path)
	// These may be slices of a large body, which they would keep alive.
	e.User = strings.Clone(e.User[:min(len(e.User), maxName)])
	e.Client = strings.Clone(e.Client[:min(len(e.Client), maxName)])
	if e.Path == "" && e.URL != "" {
		e.Path = "/" // which is what a URL with no path asks for
	}
	e.presumedKind = e.presumeKind()
	if e.isForWebhook() {
		e.URL = mask.Query(e.URL)
		e.Request.maskOwnHeaders()
		// A redirect or an error page may repeat the URL.
		e.Response = e.Response.Masked(mask.Query)
	}
	if e.Endpoint == role.Webhook && e.Operation == "" {
		e.Operation = operationIn(e.Request.Body)
	}
}

func (e *Entry) isForWebhook() bool {
	return e.Endpoint == role.Webhook || e.Endpoint == role.WebhookToken
}

// An event's operation comes before its payload, so it is there also in a body that was cut.
var operationField = regexp.MustCompile(`"operation"\s*:\s*"([A-Z_]{1,60})"`)

// operationIn reads a webhook's operation, which tells one delivery from the next.
func operationIn(body string) string {
	if found := operationField.FindStringSubmatch(body); found != nil {
		return strings.Clone(found[1])
	}
	return ""
}

// Refused reports whether the hop failed. A good reply that a rule gave has a reason too, but is no failure.
func (e *Entry) Refused() bool {
	goodReply := e.Method != SMTP && e.Status > 0 && e.Status < http.StatusBadRequest
	return e.Reason != "" && (e.Reason != string(refusal.Scripted) || !goodReply)
}

// ReachRules notes that a request has come as far as the rules, and what is known of its caller by then.
func (e *Entry) ReachRules() { e.atRules = &callerAtRules{client: e.Client, user: e.User} }

type callerAtRules struct{ client, user string }

// noteWhatRulesSaw fills in RefusedBeforeRules and UnknownToRules, for a request that a fake has served.
func (e *Entry) noteWhatRulesSaw() {
	seen := e.atRules
	e.atRules = nil // its texts may be slices of a large body
	if seen == nil {
		e.RefusedBeforeRules = e.Refused() && e.Rule == "" && !e.Own && e.Status > 0 && e.Method != SMTP
		return
	}
	if e.Client != seen.client {
		e.UnknownToRules = append(e.UnknownToRules, "client")
	}
	if !strings.EqualFold(e.User, seen.user) {
		e.UnknownToRules = append(e.UnknownToRules, "user")
	}
}

// The methods of hops that are not HTTP.
const (
	SMTP        = "SMTP"
	PostMessage = "postMessage"
)

func (e *Entry) size() int {
	const fixed = 512
	size := fixed + len(e.Path) + len(e.URL) + len(e.Hint) + len(e.User) + len(e.Client) +
		len(e.Request.headers) + len(e.Request.Body) + len(e.Response.headers) + len(e.Response.Body)
	for _, miss := range e.NearMisses {
		size += len(miss)
	}
	return size + e.warningBytes()
}

// Outcome returns the status as text: dashes if there was no reply.
func (e *Entry) Outcome() string {
	if e.Status == 0 {
		return "---"
	}
	return strconv.Itoa(e.Status)
}

// logLine returns the entry for the log: one line, and one more for a hint and for each warning.
func (e *Entry) logLine() string {
	line := fmt.Sprintf("%s %-15s %s %s %s",
		e.Time.Format(time.TimeOnly), e.Role, e.Outcome(), Printable(e.Method), Printable(e.Path))
	if e.Reason != "" {
		line += "  " + e.Reason + "\n         " + Printable(e.Hint)
	}
	for _, w := range e.Warnings {
		line += "\n         warning: " + Printable(w.String())
	}
	return line + "\n"
}

// Printable escapes what would start a new line or steer a terminal.
func Printable(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		return text
	}
	quoted := strconv.Quote(text)
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}
