package journal

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"
	"unicode/utf8"

	"spotnana-sandbox/internal/refusal/mask"
)

// A Message is the headers and body of a request or reply, with secrets masked.
type Message struct {
	headers string // one "Name: value" a line, which costs the collector less than a map
	Body    string
	Size    int // of the whole body
}

// MaxBody is where bodies are cut.
const MaxBody = 64 << 10

// NewMessage copies what the journal keeps of a message.
func NewMessage(header http.Header, body []byte) Message {
	parts := make([]string, 0, 4*len(header))
	for name, values := range header {
		for _, value := range values {
			parts = append(parts, name, ": ", maskHeader(name, value), "\n")
		}
	}
	return Message{headers: strings.Join(parts, ""), Body: mask.Text(string(cutBody(body))), Size: len(body)}
}

// cutBody returns as much as the journal keeps, without half a character that would make text look binary.
func cutBody(body []byte) []byte {
	end := min(len(body), MaxBody)
	for end < len(body) && end > MaxBody-utf8.UTFMax && !utf8.RuneStart(body[end]) {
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

// joinedHeaders returns the headers, with the values of a repeated one joined.
func (m Message) joinedHeaders() map[string]string {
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
	fields := object{"headers": m.joinedHeaders(), "size": m.Size, "cut": m.Size > MaxBody}
	return json.Marshal(m.withBody("body", fields))
}

// Header returns the headers, with each value of a repeated one apart.
func (m Message) Header() http.Header {
	header := http.Header{}
	for line := range strings.Lines(m.headers) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": ")
		header.Add(name, value)
	}
	return header
}

// Masked returns the message with further secrets hidden.
func (m Message) Masked(hide func(string) string) Message {
	m.headers, m.Body = hide(m.headers), hide(m.Body)
	return m
}

// messageForm describes what MarshalJSON writes, for the OpenAPI file.
type messageForm struct {
	Headers  map[string]string `json:"headers,omitempty"`
	Body     string            `json:"body"`
	Encoding string            `json:"encoding,omitempty" doc:"base64, if the body is no text."`
	Size     int               `json:"size" doc:"Of the whole body."`
	Cut      bool              `json:"cut"`
}

// JSONForm returns a value of the type that describes a message's JSON.
func (Message) JSONForm() any { return messageForm{} }

// DropMessages removes the headers and bodies from entries.
func DropMessages(entries []Entry) {
	for i := range entries {
		entries[i].Request, entries[i].Response = Message{}, Message{}
	}
}
