// Package schema describes JSON values, checks requests against a description,
// and reads them. Unlike encoding/json it minds the case of a name, as Spotnana
// does, and keeps the fields that it does not know.
package schema

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A Shape describes one JSON value. It never changes: the methods that narrow one return a copy.
type Shape struct {
	kind   string // a JSON Schema type; empty for any value
	what   string // for messages: "a UUID"
	limits []limit
	enum   []string
	isID   bool

	items        *Shape
	separator    string // between the items in a query
	fields       []field
	alsoRequired []string // required names that another part of an AllOf describes
	others       *Shape   // of the values under any other name
	// An Only has options, which a handler must not ignore. A Closed has no other names by its schema.
	options, closed bool
	rules           []Rule
	doubt           func(text string) string

	parts    []*Shape // of an AllOf
	branches []*Shape // of an AnyOf
	tag      string   // the field that chooses among tagged
	tagged   map[string]*Shape
	not      *Shape
	target   func() *Shape // of a Lazy

	essential *Shape // what Check holds a value to in place of this shape

	nullable, readOnly, deprecated bool
	sunset                         string
}

type field struct {
	name     string
	required bool
	shape    *Shape
}

// Fields maps names to shapes. A name that ends in "!" is required.
type Fields map[string]*Shape

// Any takes every value.
func Any() *Shape { return &Shape{} }

// Text takes a string. A required one must not be blank.
func Text() *Shape { return &Shape{kind: "string", what: "a string"} }

// Bool takes true or false.
func Bool() *Shape { return &Shape{kind: "boolean", what: "true or false"} }

// Number takes any number.
func Number() *Shape { return &Shape{kind: "number", what: "a number"} }

// Integer takes any whole number, also one written like 1.0.
func Integer() *Shape { return &Shape{kind: "integer", what: "a whole number"} }

// Null takes only null.
func Null() *Shape { return &Shape{kind: "null", what: "null"} }

// Int takes a whole number from least to most, written without a point.
func Int(least, most int) *Shape {
	what := "a whole number from " + strconv.Itoa(least) + " to " + strconv.Itoa(most)
	s := &Shape{kind: "integer", what: what}
	return s.limit(what, Doc{"minimum": least, "maximum": most}, func(value any) bool {
		_, text := describe(value)
		n, err := strconv.Atoi(text)
		return err == nil && least <= n && n <= most
	})
}

// Count takes a whole number from least up.
func Count(least int) *Shape { return Int(least, 1<<31-1) }

// TextThat takes the strings that valid takes, and what names them.
func TextThat(what string, valid func(string) bool) *Shape {
	s := &Shape{kind: "string", what: what}
	return s.limit(what, Doc{"description": "Must be " + what + "."}, forText(valid))
}

// Pattern takes the strings that match a regular expression.
func Pattern(what, expression string) *Shape {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
	return TextThat(what, func(text string) bool { return compiled().MatchString(text) })
}

// IsEmail reports whether text is an address that can go into a mail header as it is.
func IsEmail(text string) bool {
	local, domain, _ := strings.Cut(strings.TrimSpace(text), "@")
	odd := func(r rune) bool { return r <= ' ' || r == 0x7f || strings.ContainsRune(`@<>(),;:"\[]“”‘’`, r) }
	return local != "" && domain != "" && len(text) <= 254 && !strings.ContainsFunc(local+domain, odd)
}

// Email takes an email address, with any spaces around it.
func Email() *Shape { return TextThat("an email address", IsEmail) }

// Time takes a time in one of the layouts, the first of which messages show.
func Time(layouts ...string) *Shape {
	return TextThat("written like "+layouts[0], func(text string) bool {
		return slices.ContainsFunc(layouts, func(layout string) bool {
			_, err := time.Parse(layout, text)
			return err == nil
		})
	})
}

// OneOf takes exactly these strings.
func OneOf(values ...string) *Shape {
	s := &Shape{kind: "string", what: oneOf(values), enum: values}
	listed := func(text string) bool { return slices.Contains(values, text) }
	return s.limit(s.what, Doc{"enum": values}, forText(listed))
}

func oneOf(values []string) string {
	const most = 30
	if len(values) > most {
		return "one of " + strings.Join(values[:most], ", ") + " or " + strconv.Itoa(len(values)-most) + " more"
	}
	return "one of " + strings.Join(values, ", ")
}

// List takes an array of items.
func List(items *Shape) *Shape { return &Shape{kind: "array", what: "an array", items: items} }

// Object takes an object with these fields, and any others. Audit points those out, unless there are no fields.
func Object(fields Fields) *Shape {
	s := &Shape{kind: "object", what: "an object"}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		name, required := strings.CutSuffix(key, "!")
		s.fields = append(s.fields, field{name: name, required: required, shape: fields[key]})
	}
	return s
}

// Only is an Object of filters or options, where to ignore a field would give a wrong answer. Check refuses any other
// name as unsupported. On Spotnana's routes, a name that Spotnana lacks too gets only the usual warning.
func Only(fields Fields) *Shape {
	s := Object(fields)
	s.options = true
	return s
}
