package journal

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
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
	Deprecated []Deprecation `json:"deprecated,omitempty"` // what the request used that is to go
	Generated  bool          `json:"generated,omitempty"`  // the reply was made from a schema, and nothing was stored

	User       string   `json:"user,omitempty"` // an email address
	UserID     string   `json:"userId,omitempty"`
	Client     string   `json:"client,omitempty"`
	Operation  string   `json:"operation,omitempty"` // of the event that a webhook carries
	Kind       string   `json:"kind,omitempty"`      // the flow that this hop shows it to be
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
	Gated    bool      `json:"-"`
	OurRoute bool      `json:"-"` // a Spotnana role's route that is only the sandbox's
	Expires  time.Time `json:"-"` // of the token that this hop issued

	// UnseenPriceChange says that the hop booked at a changed price, with no sign that the client had noticed.
	UnseenPriceChange bool `json:"-"`

	atRules      *callerAtRules
	presumedKind string // stands for Kind if no handler in the flow has named one
	shared       bool   // FlowID is known elsewhere, so joining another flow must merge the two
}

// ReachRules notes that a request has come as far as the rules, and what is known of its caller by then.
func (e *Entry) ReachRules() { e.atRules = &callerAtRules{client: e.Client, user: e.User} }

type callerAtRules struct{ client, user string }

// noteWhatRulesSaw fills in RefusedBeforeRules and UnknownToRules, for a request that a fake has served.
func (e *Entry) noteWhatRulesSaw() {
	seen := e.atRules
	if e.atRules = nil; seen == nil { // its texts may be slices of a large body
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
	return size + e.warningText()
}

// Outcome returns the status as text: dashes if there was no reply.
func (e *Entry) Outcome() string {
	if e.Status == 0 {
		return "---"
	}
	return strconv.Itoa(e.Status)
}

// Line returns the entry for the log: one line, and one more for a hint and for each warning.
func (e *Entry) Line() string {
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
