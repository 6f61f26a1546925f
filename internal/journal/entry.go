package journal

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"spotnana-sandbox/internal/refusal/mask"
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

// A Message is the headers and body of a request or reply, with secrets masked.
type Message struct {
	headers string // one "Name: value" a line, which costs the collector less than a map
	Body    string
	Size    int // of the whole body
}

// MostBody is where bodies are cut.
const MostBody = 64 << 10

// NewMessage copies what the journal keeps of a message.
func NewMessage(header http.Header, body []byte) Message {
	size := 0
	for name, values := range header {
		for _, value := range values {
			size += len(name) + len(value) + len(": \n")
		}
	}
	var headers strings.Builder
	headers.Grow(size)
	for name, values := range header {
		for _, value := range values {
			for _, part := range [...]string{name, ": ", maskHeader(name, value), "\n"} {
				headers.WriteString(part)
			}
		}
	}
	return Message{headers: headers.String(), Body: mask.Text(string(cutBody(body))), Size: len(body)}
}

// cutBody returns as much as the journal keeps, without half a character that would make text look binary.
func cutBody(body []byte) []byte {
	end := min(len(body), MostBody)
	for end < len(body) && end > MostBody-utf8.UTFMax && !utf8.RuneStart(body[end]) {
		end--
	}
	return body[:end]
}

// withBody puts the body under a key: as text, or if it is not UTF-8, as base64.
func (m Message) withBody(key string, fields object) object {
	fields[key] = m.Body
	if !utf8.ValidString(m.Body) {
		fields[key], fields["encoding"] = base64.StdEncoding.EncodeToString([]byte(m.Body)), "base64"
	}
	return fields
}

func maskHeader(name, value string) string {
	const basic = "Basic "
	switch {
	case mask.NamesSecret(name):
		return mask.Mark
	case name == "Authorization" && len(value) > len(basic) && strings.EqualFold(value[:len(basic)], basic):
		pair, _ := base64.StdEncoding.DecodeString(value[len(basic):])
		if id, _, ok := strings.Cut(string(pair), ":"); ok {
			return basic + Printable(id) + ":" + mask.Mark
		}
		return basic + mask.Mark
	case name == "Referer" || name == "Location" || strings.Contains(value, "whsec_"):
		return mask.Text(value)
	}
	return value
}

// maskOwnHeaders hides the credentials among the headers that a subscription adds to its deliveries.
func (m *Message) maskOwnHeaders() {
	var headers strings.Builder
	for line := range strings.Lines(m.headers) {
		if name, _, _ := strings.Cut(line, ": "); name != "Authorization" && mask.NamesCredential(name) {
			line = name + ": " + mask.Mark + "\n"
		}
		headers.WriteString(line)
	}
	m.headers = headers.String()
}

// Headers returns the headers, with the values of a repeated one joined.
func (m Message) Headers() map[string]string {
	headers := map[string]string{}
	for line := range strings.Lines(m.headers) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": ")
		if earlier, repeated := headers[name]; repeated {
			value = earlier + ", " + value
		}
		headers[name] = value
	}
	return headers
}

// MarshalJSON writes the message as the control API gives it.
func (m Message) MarshalJSON() ([]byte, error) {
	return json.Marshal(m.withBody("body", object{"headers": m.Headers(), "size": m.Size, "cut": m.Size > MostBody}))
}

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
