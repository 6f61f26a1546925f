package e2e

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A sampler makes requests for the sweep, straight from one of Spotnana's files.
type sampler struct {
	file obj
	rand *rand.Rand
	ids  map[string]string // the world's, under the names of fields
	seen map[string]bool   // the schemas that have been gone through
}

// A sample is a whole body that is as small as may be, but for one place.
type sample struct {
	field  string // the path of that place
	broken string // what is wrong there, or "" if nothing is
	body   any
}

// resolve returns a schema with what its $ref and allOf bring in, and the name that it has.
func (s *sampler) resolve(schema any) (resolved obj, name string) {
	resolved, _ = schema.(obj)
	parts := asList(resolved["allOf"])
	if ref, ok := resolved["$ref"].(string); ok {
		name = ref
		parts = append([]any{dig(s.file, strings.Split(ref, "/")[1:]...)}, parts...)
	}
	resolved = maps.Clone(resolved)
	delete(resolved, "$ref")
	delete(resolved, "allOf")
	for _, part := range parts {
		inner, _ := s.resolve(part)
		resolved = mergeSchemas(inner, resolved)
	}
	return resolved, name
}

func mergeSchemas(base, over obj) obj {
	merged, properties := maps.Clone(base), obj{}
	maps.Copy(merged, over)
	for _, schema := range []obj{base, over} {
		inner, _ := schema["properties"].(obj)
		maps.Copy(properties, inner)
	}
	if len(properties) > 0 {
		merged["properties"] = properties
	}
	merged["required"] = slices.Concat(asList(base["required"]), asList(over["required"]))
	return merged
}

// forms returns the schema once for each choice among its branches.
func (s *sampler) forms(schema obj) (forms []obj) {
	if schema["oneOf"] == nil {
		return []obj{schema}
	}
	base := maps.Clone(schema)
	delete(base, "oneOf")
	delete(base, "discriminator")
	add := func(branch any, fixed obj) {
		resolved, _ := s.resolve(branch)
		for _, form := range s.forms(mergeSchemas(base, resolved)) {
			forms = append(forms, mergeSchemas(form, fixed))
		}
	}
	tag, tagged := dig(schema, "discriminator", "propertyName").(string)
	mapping := dig(schema, "discriminator", "mapping")
	for _, value := range sortedKeys(mapping) {
		only := obj{"type": "string", "enum": []any{value}}
		add(obj{"$ref": dig(mapping, value)}, obj{"required": []any{tag}, "properties": obj{tag: only}})
	}
	for _, branch := range asList(schema["oneOf"]) {
		if !tagged {
			add(branch, obj{})
		}
	}
	return forms
}

// minimal returns a small valid value for the field with this name.
func (s *sampler) minimal(schema any, name string) any {
	resolved, _ := s.resolve(schema)
	return s.minimalOf(s.forms(resolved)[0], name)
}

func (s *sampler) minimalOf(form obj, name string) any {
	if enum := asList(form["enum"]); enum != nil {
		if slices.Contains(enum, form["example"]) {
			return form["example"]
		}
		return enum[s.rand.IntN(len(enum))]
	}
	switch kindOf(form) {
	case "object":
		object := obj{}
		for _, field := range sortedKeys(form["properties"]) {
			if isRequired(form, field) || askedForInProse(field) {
				object[field] = s.minimal(dig(form, "properties", field), fieldName(name, field))
			}
		}
		return object
	case "array":
		items := []any{}
		for range numberAt(form, "minItems", 0) {
			items = append(items, s.minimal(form["items"], name))
		}
		return items
	case "boolean":
		return s.rand.IntN(2) == 0
	case "integer", "number":
		return min(max(numberAt(form, "minimum", 1), 1), numberAt(form, "maximum", math.MaxInt32))
	}
	return s.text(form, name)
}

// askedForInProse tells the fields without which a request makes no sense, though no schema requires them.
func askedForInProse(field string) bool {
	return slices.Contains([]string{
		"postalCode", "businessInfo", "clientId", "jwks",
		"initiateBookingWorkflowIds", "workflowIds", "checkoutResponseId",
	}, field)
}

// fieldName lets the id of userId: {id} go by the outer name.
func fieldName(outer, field string) string {
	if field == "id" {
		return outer
	}
	return field
}

func kindOf(form obj) any {
	switch {
	case form["type"] != nil:
		return form["type"]
	case form["items"] != nil:
		return "array"
	}
	return "object"
}

func isRequired(form obj, field string) bool {
	return slices.Contains(asList(form["required"]), any(field))
}

func numberAt(form obj, keyword string, fallback int) int {
	if number, ok := form[keyword].(json.Number); ok {
		return int(must(number.Float64()))
	}
	return fallback
}

func (s *sampler) text(form obj, name string) string {
	if pattern, ok := form["pattern"].(string); ok {
		texts := []string{"2027-03-04", "2027-03-04T10:30", "2027-03-04T10:30Z", "10:30", "SFO"}
		return texts[slices.IndexFunc(texts, regexp.MustCompile(pattern).MatchString)]
	}
	n := s.rand.IntN(1e9)
	formatted := map[any]string{
		"uuid":      fmt.Sprintf("00000000-0000-4000-8000-%012d", n),
		"email":     fmt.Sprintf("sweep%d@acme.example", n),
		"date-time": time.Unix(1_900_000_000, 0).UTC().Format(time.RFC3339),
		"byte":      "c3dlZXA=",
	}[form["format"]]
	example, _ := form["example"].(string)
	known := s.ids[strings.TrimSuffix(name, "s")]
	if form["format"] == "uuid" && len(known) != len(formatted) {
		known = ""
	}
	return cmp.Or(known, formatted, example, "sweep"+strconv.Itoa(n))
}

// samples goes through every place of a schema. Wrap puts a value for the place into a whole body.
func (s *sampler) samples(schema any, path, name string, wrap func(any) any) (all []sample) {
	resolved, ref := s.resolve(schema)
	forms := s.forms(resolved)
	valid, broken := s.variants(forms[0], name)
	for _, value := range valid {
		all = append(all, sample{path, "", wrap(value)})
	}
	for _, kind := range sortedKeys(broken) {
		all = append(all, sample{path, kind, wrap(broken[kind])})
	}
	if ref != "" && s.seen[ref] {
		return all
	}
	s.seen[ref] = true
	for _, form := range forms {
		if form["items"] != nil {
			inList := func(item any) any { return wrap(slices.Repeat([]any{item}, max(1, numberAt(form, "minItems", 1)))) }
			all = append(all, s.samples(form["items"], path+"[0]", name, inList)...)
		}
		for _, field := range sortedKeys(form["properties"]) {
			all = append(all, s.fieldSamples(form, field, path, name, wrap)...)
		}
	}
	return all
}

func (s *sampler) fieldSamples(form obj, field, path, name string, wrap func(any) any) []sample {
	rest, path := s.minimalOf(form, name).(obj), strings.TrimPrefix(path+"."+field, ".")
	delete(rest, field)
	inObject := func(value any) any {
		object := maps.Clone(rest)
		object[field] = value
		return wrap(object)
	}
	all := s.samples(dig(form, "properties", field), path, fieldName(name, field), inObject)
	if isRequired(form, field) {
		all = append(all, sample{path, "missing", wrap(rest)})
	}
	return all
}

// variants returns values for one place: valid ones, and broken ones under what is wrong with them.
func (s *sampler) variants(form obj, name string) (valid []any, broken obj) {
	valid, broken = []any{s.minimalOf(form, name)}, obj{"type": "text", "null": nil}
	if enum := asList(form["enum"]); enum != nil {
		const most = 30
		valid, broken["enum"] = enum[:min(len(enum), most)], strings.ToLower(fmt.Sprint(enum[0]))+"_"
	}
	switch kindOf(form) {
	case "string":
		broken["type"] = 5
		if form["format"] != nil && form["format"] != "binary" || form["pattern"] != nil {
			broken["format"] = "not well-formed!"
		}
	case "integer":
		broken["fraction"] = 1.5
	case "array":
		if numberAt(form, "minItems", 0) > 0 {
			broken["too few"] = []any{}
		}
		if form["maxItems"] != nil {
			broken["too many"] = slices.Repeat([]any{s.minimal(form["items"], name)}, numberAt(form, "maxItems", 0)+1)
		}
		if form["uniqueItems"] == true {
			broken["twice"] = slices.Repeat([]any{s.minimal(form["items"], name)}, 2)
		}
	}
	if form["minimum"] != nil {
		broken["too small"] = numberAt(form, "minimum", 0) - 1
	}
	if form["maximum"] != nil || form["format"] == "int32" {
		broken["too large"] = numberAt(form, "maximum", 1<<31) + 1
	}
	return valid, broken
}
