package schema

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
)

// DecodeBody is Decode with a refusal for an error.
func DecodeBody(data []byte) (any, error) {
	value, err := Decode(data)
	if errors.Is(err, io.EOF) {
		return nil, refusal.InvalidRequest.Hint("The body is empty, but this route needs a JSON object.")
	}
	if err != nil {
		return nil, refusal.InvalidRequest.Hint("The body is not valid JSON: %v.", err)
	}
	return value, nil
}

// FromJSON parses and checks a body.
func (s *Shape) FromJSON(data []byte) (Doc, error) {
	value, err := DecodeBody(data)
	if err != nil {
		return nil, err
	}
	return asDoc(value), s.Check(value)
}

// FromValues converts and checks a query or a form. A list may be repeated or
// separated by commas; anything else may be given once. Empty values count as absent.
func (s *Shape) FromValues(values url.Values) (Doc, error) {
	doc, report := s.convert(values)
	report.Add(s.walk(needs, "", doc))
	return doc, refusal.Join(report.Breaches())
}

// AuditValues converts as FromValues does, and audits.
func (s *Shape) AuditValues(values url.Values) (Doc, Report) {
	doc, report := s.convert(values)
	report.Add(s.Audit("", doc))
	// An object without fields takes any name, but a query without parameters has none.
	if object := s.typed(); object.fields == nil && object.others == nil {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			report.Unknown = Merge(report.Unknown, unknownName(cut(name), name, nil))
		}
	}
	return doc, report
}

// FieldNames returns those of an object's fields.
func (s *Shape) FieldNames() []string { return namesOf(s.typed()) }

// typed returns the shape that says what type s is, or else s.
func (s *Shape) typed() *Shape {
	return cmp.Or(s.find(func(s *Shape) bool { return s.kind != "" || s.fields != nil }), s)
}

func (s *Shape) convert(values url.Values) (Doc, Report) {
	var report Report
	doc := make(Doc, len(values))
	for name, given := range values {
		doc[name] = given[0]
	}
	for _, f := range s.typed().fields {
		given := values[f.name]
		switch typed := f.shape.typed(); {
		case len(given) == 0 || len(given) == 1 && given[0] == "":
			delete(doc, f.name)
		case typed.kind == "array":
			var items []any
			for item := range strings.SplitSeq(strings.Join(given, ","), ",") {
				items = append(items, typed.items.typed().fromText(item))
			}
			doc[f.name] = items
		case len(given) > 1:
			twice := refusal.InvalidRequest.Hint("%s is given %d times. Send it once.", f.name, len(given))
			report.Faults = Merge(report.Faults, twice.On(f.name))
		default:
			doc[f.name] = typed.fromText(given[0])
			// All of a query is text, so to name the type would say nothing.
			if text, unread := doc[f.name].(string); unread && (typed.kind == "boolean" || typed.kind == "number") {
				problem := "must be " + typed.what + ", but it is " + shown(text) + "."
				report.Faults = Merge(report.Faults, fault(f.name, problem))
			}
		}
	}
	return doc, report
}

// fromText reads text as a value of the shape's type. What is not one stays text, for the check to point out.
func (s *Shape) fromText(text string) any {
	switch s.kind {
	case "integer":
		return json.Number(text)
	case "boolean":
		if strings.EqualFold(text, "true") || strings.EqualFold(text, "false") {
			return strings.EqualFold(text, "true")
		}
	case "number", "object":
		if value, err := Decode([]byte(text)); err == nil {
			return value
		}
	}
	return text
}

// The media types of bodies.
const (
	JSONType = "application/json"
	FormType = "application/x-www-form-urlencoded"
)
