package pipeline

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/ui"
)

// Header returns the reply's headers.
func (c *Call) Header() http.Header { return c.writer.Header() }

// RecordRefusal records a refusal in the reply's headers and the journal, without making it the reply.
func (c *Call) RecordRefusal(r *refusal.Refusal) {
	c.Entry.Reason, c.Entry.Hint = string(r.Reason), r.Hints()
	c.Header().Set(refusal.ReasonHeader, string(r.Reason))
	c.Header().Set(refusal.HintHeader, ascii(refusal.Short(c.Entry.Hint)))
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
		return c.Bytes(status, schema.JSONType, slices.Concat(encoded, []byte("\n")))
	}
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return c.Bytes(status, schema.JSONType, body.Bytes())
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
	site := c.Site.Browser()
	page := ui.Page{
		Role:    c.role,
		Title:   title,
		Console: site.URL(role.Console),
		UI:      site.URL(role.SpotnanaUI),
		Data:    data,
	}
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

// Stream returns the writer of the reply. What the handler writes there is not held back, and not journalled.
func (c *Call) Stream() http.ResponseWriter {
	c.streamed = true
	return c.writer
}

// WriteTimeout is how long a client may take to accept a reply.
const WriteTimeout = 30 * time.Second

func (c *Call) send() {
	control := http.NewResponseController(c.writer)
	_ = control.SetWriteDeadline(time.Now().Add(WriteTimeout)) // fails only if the client has gone
	if c.rules.fault != "" {
		breakConnection(c, control)
		return
	}
	if len(c.reply) > 0 {
		c.Header()["Content-Length"] = []string{strconv.Itoa(len(c.reply))}
	}
	c.writer.WriteHeader(c.status)
	_, _ = c.writer.Write(c.reply) // this too fails only if the client has gone
}
