package rules

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/suggest"
)

// A Request is what conditions look at.
type Request struct {
	Role, Method, Path    string
	Header                http.Header
	Query, Form           url.Values
	JSON                  func() any // the decoded body, or nil
	Email, UserID, Client string
	To                    []string
	From                  string
	Issues                bool // its route may issue a token or assertion
}

// A condition holds if any of the values that it gets from a request matches.
type condition struct {
	name, want string
	got        func(r *Request) []string
	matches    func(got string) bool
}

func (c condition) holds(r *Request) bool { return slices.ContainsFunc(c.got(r), c.matches) }

func (c condition) explain(r *Request) string {
	got := slices.DeleteFunc(slices.Clone(c.got(r)), func(value string) bool { return value == "" })
	if len(got) == 0 {
		return fmt.Sprintf("%s is absent, not %q", c.name, c.want)
	}
	if lower := strings.ToLower(c.name); strings.Contains(lower, "secret") || strings.Contains(lower, "passw") || strings.Contains(lower, "authorization") {
		return fmt.Sprintf("%s is %s, not what the rule gives", c.name, journal.Mask)
	}
	return fmt.Sprintf("%s is %.200q, not %q", c.name, strings.Join(got, ", "), c.want)
}

var segment = regexp.MustCompile(`\\\{[^/]*?\\\}`)

// Wildcard returns a matcher for a pattern in which * is any text and, in a
// path, {name} is one segment.
func Wildcard(pattern string, isPath bool) func(string) bool {
	if start, open := strings.CutSuffix(pattern, "*"); !strings.Contains(start, "*") && (!isPath || !strings.Contains(start, "{")) {
		return func(text string) bool { return text == start || open && strings.HasPrefix(text, start) }
	}
	expression := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "")), `\*`, `.*`)
	if isPath {
		expression = segment.ReplaceAllString(expression, `[^/]+`)
	}
	return regexp.MustCompile(`(?s)^` + expression + `$`).MatchString
}

func folded(pattern string) func(string) bool {
	matches := Wildcard(scenario.Fold(pattern), false)
	return func(text string) bool { return text != "" && matches(scenario.Fold(text)) }
}

// conditions compiles all of when but the path, which the rule tests itself.
func (e *Engine) conditions(when scenario.When) []condition {
	var all []condition
	add := func(name, want string, matches func(string) bool, got func(r *Request) []string) {
		all = append(all, condition{name, want, got, matches})
	}
	one := func(name, want string, matches func(string) bool, got func(r *Request) string) {
		if want != "" {
			add(name, want, matches, func(r *Request) []string { return []string{got(r)} })
		}
	}
	each := func(prefix string, wants map[string]string, got func(r *Request, key string) []string) {
		for _, key := range slices.Sorted(maps.Keys(wants)) {
			add(prefix+key, wants[key], Wildcard(wants[key], false), func(r *Request) []string { return got(r, key) })
		}
	}
	one("method", when.Method, Wildcard(when.Method, false), func(r *Request) string { return r.Method })
	one("client", when.ClientID, Wildcard(when.ClientID, false), func(r *Request) string { return r.Client })
	one("from", when.From, folded(when.From), func(r *Request) string { return r.From })
	if when.To != "" {
		add("to", when.To, folded(when.To), func(r *Request) []string { return r.To })
	}
	if when.User != "" {
		email := folded(when.Email)
		add("user", when.User, func(got string) bool { return got != "" && got == when.UserID || email(got) }, func(r *Request) []string {
			if r.UserID != "" && when.UserID != "" {
				return []string{r.UserID} // an address may be shared, an id is not
			}
			return append([]string{r.Email}, r.To...)
		})
	}
	each("header ", when.Header, func(r *Request, key string) []string { return r.Header.Values(key) })
	each("query ", when.Query, func(r *Request, key string) []string { return r.Query[key] })
	each("body ", when.Body, func(r *Request, key string) []string { return bodyValues(r, key, when) })
	each("the state named ", when.State, func(_ *Request, key string) []string {
		if value, set := e.states[key]; set {
			return []string{value}
		}
		return []string{scenario.InitialState}
	})
	return all
}

func bodyValues(r *Request, key string, when scenario.When) []string {
	if r.Form != nil || when.BodyPaths[key] == nil {
		return r.Form[strings.TrimPrefix(key, "$.")]
	}
	var values []string
	for _, value := range when.BodyPaths[key].Select(r.JSON()) {
		text, isText := value.(string)
		if !isText {
			encoded, _ := json.Marshal(value)
			text = string(encoded)
		}
		values = append(values, text)
	}
	return values
}

// test reports whether the rule's conditions hold. If just one does not and
// explain is set, it also says which.
func (r *rule) test(req *Request, explain bool) (holds bool, miss string) {
	const slip = 2 // a path that differs more is another route, not a mistake
	onPath := r.onPath == nil || r.onPath(req.Path)
	if !onPath && (!explain || suggest.Distance(r.When.Path, req.Path, slip) > slip) {
		return false, ""
	}
	var failed *condition
	for i, c := range r.conditions {
		if c.holds(req) {
			continue
		}
		if failed != nil || !onPath || !explain {
			return false, ""
		}
		failed = &r.conditions[i]
	}
	switch {
	case !onPath:
		return false, fmt.Sprintf("path is %q, not %q", req.Path, r.When.Path)
	case failed != nil:
		return false, failed.explain(req)
	}
	return true, ""
}
