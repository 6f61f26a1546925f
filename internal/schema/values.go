package schema

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
)

// The media types of bodies.
const (
	JSONType      = "application/json"
	FormType      = "application/x-www-form-urlencoded"
	MultipartType = "multipart/form-data"
)

// IsJSONType reports whether a media type is application/json, or one like application/problem+json.
func IsJSONType(mediaType string) bool {
	return strings.HasSuffix(mediaType, "/json") || strings.HasSuffix(mediaType, "+json")
}

// BareMediaType returns a Content-Type in small letters, and without parameters such as charset.
func BareMediaType(contentType string) string {
	mediaType, _, _ := strings.Cut(contentType, ";")
	return strings.ToLower(strings.TrimSpace(mediaType))
}

var percentSign = regexp.MustCompile(`%([[:xdigit:]]{2})?`)

// ParseValues parses a query or a form. Unlike net/url it loses no value: a semicolon is a character like any
// other, and so is a percent sign that begins no escape, though that one is also an error.
func ParseValues(encoded string) (url.Values, error) {
	encoded = strings.ReplaceAll(encoded, ";", "%3B")
	values, err := url.ParseQuery(encoded)
	if err != nil {
		values, _ = url.ParseQuery(percentSign.ReplaceAllStringFunc(encoded, func(escape string) string {
			return "%" + cmp.Or(escape[1:], "25")
		}))
	}
	return values, err
}

// FromValues converts and checks a query or a form. A list may be repeated or separated by commas; anything else may
// be given once. An object is given as JSON, or in brackets, as in page[size]=5. Empty values count as absent.
func (s *Shape) FromValues(values url.Values) (Doc, error) {
	var report Report
	doc := s.convert("", values, &report)
	report.Add(s.walk(checking, "", doc))
	return doc, refusal.Join(report.AllFaults())
}

// AuditValues converts as FromValues does, and audits.
func (s *Shape) AuditValues(values url.Values) (doc Doc, report Report) {
	doc = s.convert("", values, &report)
	report.Add(s.Audit("", doc))
	// An object without fields takes any name, but a query without parameters has none.
	if object := s.typed(); object.fields == nil && object.others == nil {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			report.Unknown = Merge(report.Unknown, unknownName(shorten(name), name, nil))
		}
	}
	return doc, report
}

// FieldNames returns the names of an object's fields.
func (s *Shape) FieldNames() []string { return namesOf(s.typed()) }

// SeparatedBy gives the character that stands between the items of a list in a query, if it is not the comma.
func (s *Shape) SeparatedBy(separator string) *Shape {
	return s.copyWith(func(s *Shape) { s.separator = separator })
}

// typed returns the shape that says what type s is, or else s. Of an AnyOf it takes
// a string if there is one, since text needs no converting, and else the first type but null.
func (s *Shape) typed() *Shape {
	hasType := func(s *Shape) bool { return s.kind != "" && s.kind != "null" || s.fields != nil }
	typed := s.find(hasType)
	if choice := s.find(func(s *Shape) bool { return s.branches != nil }); typed == nil && choice != nil {
		for _, branch := range choice.branches {
			if found := branch.find(hasType); found != nil && (typed == nil || found.kind == "string") {
				typed = found
			}
		}
	}
	return cmp.Or(typed, s)
}

// fieldShape returns the shape of one of an object's fields, or nil.
func (s *Shape) fieldShape(name string) (shape *Shape) {
	s.find(func(part *Shape) bool {
		if i := slices.IndexFunc(part.fields, func(f field) bool { return f.name == name }); i >= 0 {
			shape = part.fields[i].shape
		}
		return shape != nil
	})
	return shape
}

// maxBracketDepth bounds how far a name like a[b][c] nests.
const maxBracketDepth = 8

// convert makes the object at a path out of its values.
func (s *Shape) convert(path string, values url.Values, report *Report) Doc {
	doc, bracketed := make(Doc, len(values)), map[string]url.Values{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		given, shape := values[name], s.fieldShape(name)
		outer, rest, opens := strings.Cut(name, "[")
		inner, rest, closes := strings.Cut(rest, "]")
		nests := opens && closes && (path != "" || s.fieldShape(outer) != nil) &&
			strings.Count(path, ".") < maxBracketDepth
		switch {
		case shape != nil && len(given) == 1 && given[0] == "":
		case shape != nil:
			doc[name] = shape.fromTexts(childPath(path, name), given, report)
		case nests && bracketed[outer] == nil:
			bracketed[outer] = url.Values{inner + rest: given}
		case nests:
			bracketed[outer][inner+rest] = given
		default:
			doc[name] = given[0]
		}
	}
	for _, name := range slices.Sorted(maps.Keys(bracketed)) {
		if _, plain := doc[name]; plain {
			report.Faults = Merge(report.Faults, fault(childPath(path, name), "is given with and without brackets."))
		}
		doc[name] = cmp.Or(s.fieldShape(name), Any()).fromBrackets(childPath(path, name), bracketed[name], report)
	}
	return doc
}

// fromBrackets makes an object of a[b]=1, and a list of a[]=1 or a[0]=1. The names come without the a.
func (s *Shape) fromBrackets(path string, values url.Values, report *Report) any {
	if s.typed().kind != "array" {
		return s.convert(path, values, report)
	}
	var given []string
	for _, index := range slices.SortedFunc(maps.Keys(values), byIndex) {
		if _, err := strconv.Atoi(index); err != nil && index != "" {
			return s.convert(path, values, report) // no list, as the check will say
		}
		given = append(given, values[index]...)
	}
	return s.fromTexts(path, given, report)
}

func byIndex(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }

// fromTexts converts the values that one name was given.
func (s *Shape) fromTexts(path string, given []string, report *Report) any {
	typed := s.typed()
	if typed.kind == "array" {
		var items []any
		separator := cmp.Or(s.separator, ",")
		for item := range strings.SplitSeq(strings.Join(given, separator), separator) {
			items = append(items, typed.items.typed().fromText(item))
		}
		return items
	}
	if len(given) > 1 {
		report.Faults = Merge(report.Faults, fault(path, "is given "+strconv.Itoa(len(given))+" times. Send it once."))
	}
	value := typed.fromText(given[0])
	// All of a query is text, so to name the type would say nothing.
	if text, unread := value.(string); unread && (typed.kind == "boolean" || typed.kind == "number") {
		report.Faults = Merge(report.Faults, fault(path, "must be "+typed.what+", but it is "+quoteValue(text)+"."))
	}
	return value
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
