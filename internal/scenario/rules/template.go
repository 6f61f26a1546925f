package rules

import (
	"encoding/json"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/scenario"
)

// Reply returns the headers and body that the action responds with. The body is nil if the rule gives none.
func (a *Action) Reply(req *Request, now time.Time) (http.Header, []byte) {
	respond, header := a.Respond, http.Header{}
	id := uuid.NewString() // one for the reply, so that its Location and its body can agree
	fill := func(template string, escape func(string) string) string {
		if !respond.Template {
			return template
		}
		return scenario.Fill(template, func(source, name string) string {
			switch source {
			case "now":
				return now.UTC().Format(time.RFC3339)
			case "uuid":
				return id
			}
			return escape(a.value(req, source, name))
		})
	}
	for name, values := range respond.Headers {
		escape := oneLine
		if strings.EqualFold(name, "Location") {
			escape = escapeURL
		}
		for _, value := range values {
			header.Add(name, fill(value, escape))
		}
	}
	body := respond.Content()
	if body == nil {
		return header, nil
	}
	if _, given := header["Content-Type"]; !given {
		// What the request holds must not decide what kind of body this is.
		blank := fill(string(body.Data), func(string) string { return "x" })
		header.Set("Content-Type", scenario.Body{Data: []byte(blank)}.ContentType())
	}
	return header, []byte(fill(string(body.Data), escaperFor(header.Get("Content-Type"))))
}

// value returns what {{source.name}} stands for in a request, or "" if the request lacks it.
func (a *Action) value(req *Request, source, name string) string {
	switch source {
	case "method":
		return req.Method
	case "user":
		return req.Email
	case "client":
		return req.Client
	case "query":
		return req.Query.Get(name)
	case "header":
		return req.Header.Get(name)
	case "path":
		return pathValue(a.When.Path, req, name)
	}
	if name == "" {
		return req.Body().Text
	}
	if values := req.Body().values(name, a.Respond.BodyPaths[name], ""); len(values) > 0 {
		return values[0]
	}
	return ""
}

func pathValue(pattern string, req *Request, name string) string {
	if name == "" {
		return req.path()
	}
	pattern = readPattern(pattern)
	position := slices.Index(segment.FindAllString(regexp.QuoteMeta(pattern), -1), regexp.QuoteMeta("{"+name+"}"))
	expression := compile(pattern, PathSyntax)
	for _, path := range req.Paths {
		if found := expression.FindStringSubmatch(path); found != nil {
			return strings.ReplaceAll(found[position+1], "%2F", "/")
		}
	}
	return ""
}

func escaperFor(contentType string) func(string) string {
	switch kind := strings.ToLower(contentType); {
	case strings.Contains(kind, "json"):
		return func(text string) string {
			quoted, _ := json.Marshal(text) // a string always encodes
			return string(quoted[1 : len(quoted)-1])
		}
	case strings.Contains(kind, "html"), strings.Contains(kind, "xml"):
		return html.EscapeString
	case strings.Contains(kind, "urlencoded"):
		return url.QueryEscape
	}
	return func(text string) string { return text }
}

// escapeURL makes text safe in a path and in a query alike.
func escapeURL(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
