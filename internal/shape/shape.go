// Package shape describes JSON values, checks requests against a description,
// and reads them. Unlike encoding/json it minds the case of a name, as Spotnana
// does, and keeps the fields that it does not know.
package shape

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/suggest"
)

// A Shape describes one JSON value.
type Shape struct {
	kind   string // a JSON Schema type; empty for any value
	fields []field
	closed bool
	items  *Shape
	enum   []string
	what   string // for messages: "a UUID"
	valid  func(string) bool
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

// Int takes a whole number from least to most.
func Int(least, most int) *Shape {
	what := "a whole number from " + strconv.Itoa(least) + " to " + strconv.Itoa(most)
	return &Shape{kind: "integer", what: what, valid: func(text string) bool {
		n, err := strconv.Atoi(text)
		return err == nil && least <= n && n <= most
	}}
}

// Count takes a whole number from least up.
func Count(least int) *Shape { return Int(least, 1<<31-1) }

// TextThat takes the strings that valid takes, and what names them.
func TextThat(what string, valid func(string) bool) *Shape {
	return &Shape{kind: "string", what: what, valid: valid}
}

// Pattern takes the strings that match a regular expression.
func Pattern(what, expression string) *Shape {
	return TextThat(what, regexp.MustCompile(expression).MatchString)
}

// IsUUID reports whether text is a UUID in its usual form.
func IsUUID(text string) bool { return len(text) == 36 && uuid.Validate(text) == nil }

// IsEmail reports whether text is an address that can go into a mail header as it is.
func IsEmail(text string) bool {
	local, domain, _ := strings.Cut(strings.TrimSpace(text), "@")
	odd := func(r rune) bool { return r <= ' ' || r == 0x7f || strings.ContainsRune(`@<>(),;:"\[]“”‘’`, r) }
	return local != "" && domain != "" && len(text) <= 254 && !strings.ContainsFunc(local+domain, odd)
}

// UUID takes a UUID.
func UUID() *Shape { return TextThat("a UUID", IsUUID) }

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
	s := TextThat("one of "+strings.Join(values, ", "), func(text string) bool { return slices.Contains(values, text) })
	s.enum = values
	return s
}

// List takes an array of items.
func List(items *Shape) *Shape { return &Shape{kind: "array", what: "an array", items: items} }

// Object takes an object with these fields, and any others.
func Object(fields Fields) *Shape {
	s := &Shape{kind: "object", what: "an object"}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		name, required := strings.CutSuffix(key, "!")
		s.fields = append(s.fields, field{name, required, fields[key]})
	}
	return s
}

// Only takes an object with no other fields than these. It is for filters and
// options, where ignoring a field would give a wrong answer.
func Only(fields Fields) *Shape {
	s := Object(fields)
	s.closed = true
	return s
}

// Check returns a refusal for the first part of value that does not fit.
// It drops known fields that are null, which means the same as leaving them out.
func (s *Shape) Check(value any) error { return s.check("", value) }

func (s *Shape) check(path string, value any) error {
	kind, text := describe(value)
	if s.kind == "integer" && kind == "number" {
		kind = s.kind
	}
	if s.kind != "" && (kind != s.kind || s.valid != nil && !s.valid(text)) {
		got := strconv.Quote(text)
		if kind != s.kind {
			got = "of the type " + kind // not the value: it may be a secret
		}
		if path == "" {
			return refusal.InvalidRequest.Hint("The body must be %s, but it is %s.", s.what, got)
		}
		return refusal.InvalidRequest.Hint("%s must be %s, but it is %s.", path, s.what, got).On(path)
	}
	switch s.kind {
	case "object":
		return s.checkFields(path, asDoc(value))
	case "array":
		items, _ := value.([]any)
		for i, item := range items {
			if err := s.items.check(path+"["+strconv.Itoa(i)+"]", item); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Shape) checkFields(path string, object Doc) error {
	if path != "" {
		path += "."
	}
	known := 0
	for _, f := range s.fields {
		value := object[f.name]
		text, isText := value.(string)
		if f.required && (value == nil || isText && strings.TrimSpace(text) == "") {
			return missing(path, f.name, object)
		}
		if value == nil {
			delete(object, f.name)
			continue
		}
		known++
		if err := f.shape.check(path+f.name, value); err != nil {
			return err
		}
	}
	if !s.closed || known == len(object) {
		return nil
	}
	var names []string
	for _, f := range s.fields {
		names = append(names, f.name)
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		if object[name] != nil && !slices.Contains(names, name) {
			cure := "Leave it out."
			if names != nil {
				cure = suggest.Choice(name, names)
			}
			return refusal.Unsupported.Hint("%s is not among the options that the sandbox implements here, and is not ignored. %s", path+name, cure).On(path + name)
		}
	}
	return nil
}

func missing(path, name string, object Doc) error {
	hint := path + name + " is required, but it is missing or empty."
	if sent := suggest.Nearest(name, slices.Sorted(maps.Keys(object))); sent != "" && sent != name {
		hint += " You sent " + strconv.Quote(sent) + "; names must match exactly."
	}
	return refusal.InvalidRequest.Hint("%s", hint).On(path + name)
}

func describe(value any) (kind, text string) {
	switch v := value.(type) {
	case string:
		return "string", v
	case json.Number:
		return "number", v.String()
	case bool:
		return "boolean", ""
	case []any:
		return "array", ""
	case nil:
		return "null", ""
	}
	return "object", ""
}

// Schema returns the shape as a JSON Schema.
func (s *Shape) Schema() Doc {
	schema := Doc{}
	if s.kind != "" {
		schema["type"] = s.kind
	}
	if s.enum != nil {
		schema["enum"] = s.enum
	} else if s.valid != nil {
		schema["description"] = "Must be " + s.what + "."
	}
	if s.items != nil {
		schema["items"] = s.items.Schema()
	}
	if s.closed {
		schema["additionalProperties"] = false
	}
	var required []string
	for _, f := range s.fields {
		schema.Set("properties."+f.name, f.shape.Schema())
		if f.required {
			required = append(required, f.name)
			schema["required"] = required
		}
	}
	return schema
}

// Parameters returns an object's fields as OpenAPI query parameters.
func (s *Shape) Parameters() []Doc {
	var parameters []Doc
	for _, f := range s.fields {
		parameters = append(parameters, Doc{"name": f.name, "in": "query", "required": f.required, "schema": f.shape.Schema()})
	}
	return parameters
}
