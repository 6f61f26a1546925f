package journal

import (
	"net/http"
	"strings"
)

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
func (m Message) Masked(mask func(string) string) Message {
	m.headers, m.Body = mask(m.headers), mask(m.Body)
	return m
}

type messageForm struct {
	Headers  map[string]string `json:"headers,omitempty"`
	Body     string            `json:"body"`
	Encoding string            `json:"encoding,omitempty" doc:"base64, if the body is no text."`
	Size     int               `json:"size" doc:"Of the whole body."`
	Cut      bool              `json:"cut"`
}

// JSONForm returns a value of the type that describes a message's JSON.
func (Message) JSONForm() any { return messageForm{} }
