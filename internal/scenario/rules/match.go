package rules

import (
	"fmt"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
)

// A condition holds if any of the values that it gets from a request matches, or if it wants none, none does.
type condition struct {
	name, want string
	got        func(r *Request) []string
	matches    func(got string) bool
	wantsNone  bool
}

func (c condition) holds(r *Request) bool {
	return slices.ContainsFunc(c.got(r), c.matches) != c.wantsNone
}

func (c condition) explain(r *Request) string {
	got := slices.DeleteFunc(slices.Clone(c.got(r)), func(value string) bool { return value == "" })
	if c.wantsNone {
		return c.name + " is there, and the rule wants it absent"
	}
	if len(got) == 0 {
		return fmt.Sprintf("%s is absent, not %q", c.name, c.want)
	}
	name := strings.ToLower(c.name)
	isParameter := strings.HasPrefix(name, "header ") || strings.HasPrefix(name, "query ")
	credential := isParameter && mask.NamesCredential(name)
	if credential || mask.NamesSecret(name) || mask.NamesCard(name) || strings.Contains(name, "authorization") {
		return fmt.Sprintf("%s is %s, not what the rule gives", c.name, mask.Mark)
	}
	return fmt.Sprintf("%s is %.200q, not %q", c.name, mask.Text(strings.Join(got, ", ")), mask.Text(c.want))
}

var segment = regexp.MustCompile(`\\\{[^/]*?\\\}`)

// Wildcard returns a matcher for a pattern in which * is any text and, in a
// path, {name} is one segment.
func Wildcard(pattern string, isPath bool) func(string) bool {
	start, open := strings.CutSuffix(pattern, "*")
	if !strings.Contains(start, "*") && (!isPath || !strings.ContainsAny(start, "{%")) {
		return func(text string) bool { return text == start || open && strings.HasPrefix(text, start) }
	}
	return compile(pattern, isPath).MatchString
}

// compile returns the expression of a wildcard, with a group for each {name}.
func compile(pattern string, isPath bool) *regexp.Regexp {
	expression := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "")), `\*`, `.*`)
	if isPath {
		expression = segment.ReplaceAllString(expression, `([^/]+)`)
		expression = strings.NewReplacer("%2A", `\*`, "%7B", `\{`, "%7D", `\}`).Replace(expression)
	}
	return regexp.MustCompile(`(?s)^` + expression + `$`)
}

func folded(pattern string) func(string) bool {
	matches := Wildcard(scenario.FoldEmail(pattern), false)
	return func(text string) bool { return text != "" && matches(scenario.FoldEmail(text)) }
}

// conditions compiles all of when but the endpoint and the path, which the rule tests itself.
func (e *Engine) conditions(when scenario.When) []condition {
	var all []condition
	add := func(name, want string, matches func(string) bool, got func(r *Request) []string) {
		all = append(all, condition{name: name, want: want, got: got, matches: matches})
	}
	one := func(name, want string, matches func(string) bool, got func(r *Request) string) {
		if want != "" {
			add(name, want, matches, func(r *Request) []string { return []string{got(r)} })
		}
	}
	each := func(prefix string, wants map[string]scenario.Wanted, got func(r *Request, key, want string) []string) {
		for _, key := range slices.Sorted(maps.Keys(wants)) {
			if wants[key].Values == nil {
				values := func(r *Request) []string { return got(r, key, "") }
				// In JSON, null is as good as absent.
				given := func(value string) bool { return prefix != "body " || value != "null" }
				all = append(all, condition{name: prefix + key, got: values, matches: given, wantsNone: true})
			}
			for _, want := range wants[key].Values {
				add(prefix+key, want, escapedOrNot(want), func(r *Request) []string { return got(r, key, want) })
			}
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
		isUser := func(got string) bool { return got != "" && got == when.UserID || email(got) }
		add("user", when.User, isUser, func(r *Request) []string {
			if r.UserID != "" && when.UserID != "" {
				return []string{r.UserID} // an address may be shared, an id is not
			}
			return append([]string{r.Email}, r.To...)
		})
	}
	each("header ", when.Header, func(r *Request, key, _ string) []string { return r.Header.Values(key) })
	each("query ", when.Query, func(r *Request, key, _ string) []string {
		if plain, err := url.QueryUnescape(key); err == nil && !r.Query.Has(key) {
			key = plain
		}
		return r.Query[key]
	})
	each("body ", when.Body.Fields, func(r *Request, key, want string) []string {
		return r.Body().values(key, when.BodyPaths[key], want)
	})
	if text := when.Body.Text; text != nil {
		// A last line break, which an editor or a YAML block adds, makes no difference.
		want := strings.TrimRight(*text, "\r\n")
		add("the body", want, Wildcard(want, false), func(r *Request) []string {
			return []string{strings.TrimRight(r.Body().Text, "\r\n")}
		})
	}
	for _, name := range slices.Sorted(maps.Keys(when.State)) {
		add("the state named "+name, when.State[name], Wildcard(when.State[name], false), func(*Request) []string {
			if value, set := e.states[name]; set {
				return []string{value}
			}
			return []string{scenario.InitialState}
		})
	}
	return all
}

// escapedOrNot also matches what a pattern stands for if it was copied from a URL.
func escapedOrNot(pattern string) func(string) bool {
	asWritten := Wildcard(pattern, false)
	plain, err := url.PathUnescape(pattern)
	if err != nil || plain == pattern {
		return asWritten
	}
	return func(text string) bool { return asWritten(text) || text == plain }
}

// test reports whether the rule's conditions hold. If just one does not and
// explain is set, it also says which.
func (r *rule) test(req *Request, explain bool) (holds bool, miss string) {
	const typoDistance = 2 // a path that differs more is another route, not a mistake
	if r.When.Endpoint != "" && r.When.Endpoint != req.Endpoint {
		return false, ""
	}
	onPath := r.onPath == nil || slices.ContainsFunc(req.Paths, r.onPath)
	if !onPath && (!explain || suggest.Distance(ReadPath(r.When.Path), req.path(), typoDistance) > typoDistance) {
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
		return false, fmt.Sprintf("path is %q, not %q", req.path(), r.When.Path)
	case failed != nil:
		return false, failed.explain(req)
	}
	return true, ""
}
