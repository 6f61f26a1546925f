package e2e

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A reply is a response, or any JSON, with assertions that can be chained. A failure shows the request and the body.
type reply struct {
	t      testing.TB
	line   string
	status int
	header http.Header
	body   string
}

func (r reply) is(status int) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("%s: got %d, want %d: %.2000s", r.line, r.status, status, r.body)
	}
	return r
}

// succeeds wants a status of 2xx.
func (r reply) succeeds() reply {
	r.t.Helper()
	if r.status/100 != 2 {
		r.t.Fatalf("%s: got %d, want a success: %.2000s", r.line, r.status, r.body)
	}
	return r
}

func (r reply) reason() string { return r.header.Get("Sandbox-Reason") }

// headerHas wants these parts among the values of a header.
func (r reply) headerHas(name string, parts ...string) reply {
	r.t.Helper()
	got := strings.Join(r.header.Values(name), "\n")
	for _, part := range parts {
		if !strings.Contains(got, part) {
			r.t.Fatalf("%s answered %d: want %q in its %s, which is %.3000q", r.line, r.status, part, name, got)
		}
	}
	return r
}

// refused wants a status and a reason, with a hint that has these parts.
func (r reply) refused(status int, reason string, hint ...string) reply {
	r.t.Helper()
	if got := r.is(status).reason(); got != reason || r.header.Get("Sandbox-Hint") == "" {
		r.t.Fatalf("%s: got the reason %q, want %q with a hint: %.2000s", r.line, got, reason, r.body)
	}
	return r.headerHas("Sandbox-Hint", hint...)
}

// warns wants a warning for this reason, with a hint that has these parts.
func (r reply) warns(reason string, hint ...string) reply {
	r.t.Helper()
	return r.headerHas("Sandbox-Warning", reason+": ").headerHas("Sandbox-Warning", hint...)
}

// clean wants no warning.
func (r reply) clean() reply {
	r.t.Helper()
	if warnings := r.header.Values("Sandbox-Warning"); warnings != nil {
		r.t.Fatalf("%s: got the warnings %q, want none", r.line, warnings)
	}
	return r
}

// decoded returns the JSON body, with each number as it was written.
func (r reply) decoded() (value any) {
	r.t.Helper()
	decoder := json.NewDecoder(strings.NewReader(r.body))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		r.t.Fatalf("%s: no JSON (%v): %.2000s", r.line, err, r.body)
	}
	return value
}

// editable returns the body, to change and send back.
func (r reply) editable() obj {
	r.t.Helper()
	return r.decoded().(obj)
}

// valueAt follows a path like "entries.0.id" into JSON. -1 is the last item of a list, and # its length.
func valueAt(value any, path string) any {
	for step := range strings.SplitSeq(path, ".") {
		switch v := value.(type) {
		case obj:
			value = v[step]
		case []any:
			i, _ := strconv.Atoi(step)
			switch {
			case step == "#":
				value = len(v)
			case i < len(v) && i >= -len(v):
				value = v[(i+len(v))%len(v)]
			default:
				return nil
			}
		default:
			return nil
		}
	}
	return value
}

// textAt returns the value at a path as text, which is empty if there is none.
func textAt(value any, path string) string {
	if found := valueAt(value, path); found != nil {
		return fmt.Sprint(found)
	}
	return ""
}

// value is valueAt for the body.
func (r reply) value(path string) any {
	r.t.Helper()
	return valueAt(r.decoded(), path)
}

// text is textAt for the body.
func (r reply) text(path string) string {
	r.t.Helper()
	return textAt(r.decoded(), path)
}

// has takes paths and the texts that must be there.
func (r reply) has(pairs ...string) reply {
	r.t.Helper()
	body := r.decoded()
	for i := 0; i < len(pairs); i += 2 {
		if got := textAt(body, pairs[i]); got != pairs[i+1] {
			r.t.Fatalf("%s: %s is %q, want %q, in: %.2000s", r.line, pairs[i], got, pairs[i+1], r.body)
		}
	}
	return r
}

// at returns the reply with the value at a path as its body.
func (r reply) at(path string) reply {
	r.t.Helper()
	r.body = jsonText(r.value(path))
	return r
}

// list wants a list at a path.
func (r reply) list(path string) []any {
	r.t.Helper()
	list, isList := r.value(path).([]any)
	if !isList {
		r.t.Fatalf("%s: no list at %s in: %.2000s", r.line, path, r.body)
	}
	return list
}

// items returns each item of a list as a reply.
func (r reply) items(path string) (items []reply) {
	r.t.Helper()
	for _, item := range r.list(path) {
		r.body = jsonText(item)
		items = append(items, r)
	}
	return items
}

// each returns a field of every item in a list, joined by spaces.
func (r reply) each(list, field string) string {
	r.t.Helper()
	var texts []string
	for _, item := range r.list(list) {
		texts = append(texts, textAt(item, field))
	}
	return strings.Join(texts, " ")
}

// claims returns the claims of the JWT at path.
func (r reply) claims(path string) reply {
	r.t.Helper()
	parts := strings.Split(r.text(path), ".")
	if len(parts) != 3 {
		r.t.Fatalf("%s: no JWT at %s in: %.2000s", r.line, path, r.body)
	}
	r.body = string(must(base64.RawURLEncoding.DecodeString(parts[1])))
	return r
}

// location wants a redirect, and returns its target.
func (r reply) location() *url.URL {
	r.t.Helper()
	return must(url.Parse(r.is(302).header.Get("Location")))
}

var (
	hiddenField = regexp.MustCompile(`<input type="hidden" name="(\w+)" value="([^"]*)"`)
	formAction  = regexp.MustCompile(`<form[^>]* action="([^"]*)"`)
)

// form returns where a page's form posts to, and its hidden fields.
func (r reply) form() (string, url.Values) {
	r.t.Helper()
	contains(r.t, r.is(200).body, "<form")
	fields := url.Values{}
	for _, match := range hiddenField.FindAllStringSubmatch(r.body, -1) {
		fields.Set(match[1], html.UnescapeString(match[2]))
	}
	return html.UnescapeString(formAction.FindStringSubmatch(r.body)[1]), fields
}
