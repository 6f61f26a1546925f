package rules

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// A condition holds if any of the values that it gets from a request matches. With wantsNone, it holds if none does.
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
	got := sliceutil.Filter(c.got(r), func(value string) bool { return value != "" })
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

// conditions compiles all of when but the endpoint and the path, which the rule tests itself.
func (e *Engine) conditions(when scenario.When) []condition {
	var all []condition
	add := func(name, want string, matcher func(string) func(string) bool, got func(r *Request) []string) {
		if want != "" {
			all = append(all, condition{name: name, want: want, got: got, matches: matcher(want)})
		}
	}
	add("method", when.Method, textWildcard, func(r *Request) []string { return []string{r.Method} })
	add("client", when.ClientID, textWildcard, func(r *Request) []string { return []string{r.Client} })
	add("from", when.From, emailWildcard, func(r *Request) []string { return []string{r.From} })
	add("to", when.To, emailWildcard, func(r *Request) []string { return r.To })
	if when.User != "" {
		all = append(all, userCondition(when))
	}
	header := func(r *Request, key, _ string) []string { return r.Header.Values(key) }
	query := func(r *Request, key, _ string) []string { return r.queryValues(key) }
	body := func(r *Request, key, want string) []string { return r.Body().values(key, when.BodyPaths[key], want) }
	all = slices.Concat(all, fieldConditions("header", when.Header, header),
		fieldConditions("query", when.Query, query), fieldConditions("body", when.Body.Fields, body))
	if text := when.Body.Text; text != nil {
		// A last line break, which an editor or a YAML block adds, makes no difference.
		want := strings.TrimRight(*text, "\r\n")
		got := func(r *Request) []string { return []string{strings.TrimRight(r.Body().Text, "\r\n")} }
		all = append(all, condition{name: "the body", want: want, got: got, matches: textWildcard(want)})
	}
	for _, name := range slices.Sorted(maps.Keys(when.State)) {
		want := when.State[name]
		got := func(*Request) []string {
			if value, set := e.states[name]; set {
				return []string{value}
			}
			return []string{scenario.InitialState}
		}
		all = append(all, condition{name: "the state named " + name, want: want, got: got, matches: textWildcard(want)})
	}
	return all
}

func userCondition(when scenario.When) condition {
	hasEmail := emailWildcard(when.Email)
	matches := func(got string) bool { return got != "" && got == when.UserID || hasEmail(got) }
	got := func(r *Request) []string {
		if r.UserID != "" && when.UserID != "" {
			return []string{r.UserID} // an address may be shared, an id is not
		}
		return append([]string{r.Email}, r.To...)
	}
	return condition{name: "user", want: when.User, got: got, matches: matches}
}

// fieldConditions compiles the conditions on the fields of one part of a request: its header, query or body.
func fieldConditions(
	part string, wants map[string]scenario.Wanted, values func(r *Request, key, want string) []string,
) (all []condition) {
	for _, key := range slices.Sorted(maps.Keys(wants)) {
		name := part + " " + key
		if wants[key].Values == nil {
			got := func(r *Request) []string { return values(r, key, "") }
			// In JSON, null is as good as absent.
			given := func(value string) bool { return part != "body" || value != "null" }
			all = append(all, condition{name: name, got: got, matches: given, wantsNone: true})
		}
		for _, want := range wants[key].Values {
			got := func(r *Request) []string { return values(r, key, want) }
			all = append(all, condition{name: name, want: want, got: got, matches: escapedOrNot(want)})
		}
	}
	return all
}

func (r *rule) atEndpoint(req *Request) bool {
	return r.When.Endpoint == "" || r.When.Endpoint == req.Endpoint
}

func (r *rule) atPath(req *Request) bool {
	return r.onPath == nil || slices.ContainsFunc(req.Paths, r.onPath)
}

// matches reports whether all of the rule's conditions hold.
func (r *rule) matches(req *Request) bool {
	holds := func(c condition) bool { return c.holds(req) }
	return r.atEndpoint(req) && r.atPath(req) && sliceutil.All(r.conditions, holds)
}

// nearMiss says why a request does not match, if only one condition fails or the path has a typo. Otherwise it
// returns "".
func (r *rule) nearMiss(req *Request) string {
	atPath := r.atPath(req)
	if !r.atEndpoint(req) || !atPath && !isTypo(ReadPath(r.When.Path), req.path()) {
		return ""
	}
	failed := sliceutil.Filter(r.conditions, func(c condition) bool { return !c.holds(req) })
	switch {
	case !atPath && len(failed) == 0:
		return fmt.Sprintf("path is %q, not %q", req.path(), r.When.Path)
	case atPath && len(failed) == 1:
		return failed[0].explain(req)
	}
	return ""
}

// typoDistance is the most edits that make a typo. A path that differs more is another route, and no mistake.
const typoDistance = 2

func isTypo(path, other string) bool {
	return suggest.Distance(path, other, typoDistance) <= typoDistance
}
