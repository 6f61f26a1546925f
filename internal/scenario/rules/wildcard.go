package rules

import (
	"net/url"
	"regexp"
	"strings"

	"spotnana-sandbox/internal/scenario"
)

// A Syntax says what is special in a pattern.
type Syntax bool

// In both syntaxes, * stands for any text. In that of paths, {name} also stands for one segment.
const (
	TextSyntax Syntax = false
	PathSyntax Syntax = true
)

// segment matches a {name} in a pattern that regexp.QuoteMeta has escaped.
var segment = regexp.MustCompile(`\\\{[^/]*?\\\}`)

// Wildcard returns a function that reports whether a text matches a pattern.
func Wildcard(pattern string, syntax Syntax) func(string) bool {
	start, open := strings.CutSuffix(pattern, "*")
	// Most patterns are plain, or a prefix, and need no regular expression.
	if !strings.Contains(start, "*") && (syntax == TextSyntax || !strings.ContainsAny(start, "{%")) {
		return func(text string) bool { return text == start || open && strings.HasPrefix(text, start) }
	}
	return compile(pattern, syntax).MatchString
}

func textWildcard(pattern string) func(string) bool { return Wildcard(pattern, TextSyntax) }

// compile returns the expression of a wildcard, with a group for each {name}.
func compile(pattern string, syntax Syntax) *regexp.Regexp {
	expression := strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "")), `\*`, `.*`)
	if syntax == PathSyntax {
		expression = segment.ReplaceAllString(expression, `([^/]+)`)
		expression = strings.NewReplacer("%2A", `\*`, "%7B", `\{`, "%7D", `\}`).Replace(expression)
	}
	return regexp.MustCompile(`(?s)^` + expression + `$`)
}

// emailWildcard is Wildcard for email addresses, whose case does not count.
func emailWildcard(pattern string) func(string) bool {
	matches := textWildcard(scenario.FoldEmail(pattern))
	return func(text string) bool { return text != "" && matches(scenario.FoldEmail(text)) }
}

// escapedOrNot also matches what a pattern stands for if it was copied from a URL.
func escapedOrNot(pattern string) func(string) bool {
	asWritten := textWildcard(pattern)
	plain, err := url.PathUnescape(pattern)
	if err != nil || plain == pattern {
		return asWritten
	}
	return func(text string) bool { return asWritten(text) || text == plain }
}

// ReadPath undoes a path's escapes, but for that of a slash, which would split a segment.
func ReadPath(escaped string) string { return unescapeBut("/", escaped) }

// readPattern is ReadPath for a rule's path, where an escaped star or brace stands for itself.
func readPattern(escaped string) string { return unescapeBut("/*{}", escaped) }

var escape = regexp.MustCompile(`%[[:xdigit:]]{2}`)

func unescapeBut(kept, escaped string) string {
	if !strings.Contains(escaped, "%") {
		return escaped
	}
	return escape.ReplaceAllStringFunc(escaped, func(code string) string {
		plain, _ := url.PathUnescape(code) // it is well formed
		if strings.Contains(kept, plain) {
			return strings.ToUpper(code)
		}
		return plain
	})
}

// FillPath writes a route's template with the values that path has in the same places.
func FillPath(template, path string) string {
	segments, given := strings.Split(template, "/"), strings.Split(path, "/")
	for i, segment := range segments {
		if strings.HasPrefix(segment, "{") && i < len(given) && given[i] != "" {
			segments[i] = given[i]
		}
	}
	return strings.Join(segments, "/")
}
