package e2e

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// This file has the helpers that build and read JSON.

func jsonText(value any) string { return string(must(json.Marshal(value))) }

// jsonObject reads JSON that a test has written out.
func jsonObject(text string) (object obj) {
	must(0, json.Unmarshal([]byte(text), &object))
	return object
}

// withFields returns a copy of an object with more fields.
func withFields(object obj, more ...obj) obj {
	object = maps.Clone(object)
	for _, fields := range more {
		maps.Copy(object, fields)
	}
	return object
}

// with sets a field of a body, and returns that same body.
func with(body obj, name string, value any) obj {
	body[name] = value
	return body
}

// patched is withFields, except that a field whose value is nil is removed.
func patched(base, edits obj) obj {
	fields := withFields(base, edits)
	maps.DeleteFunc(fields, func(_ string, value any) bool { return value == nil })
	return fields
}

// nested returns a value within objects, one for each part of a dotted path.
func nested(path string, value any) obj {
	name, rest, deeper := strings.Cut(path, ".")
	if deeper {
		value = nested(rest, value)
	}
	return obj{name: value}
}

// within returns an object in a body, to change it.
func within(body any, steps ...any) obj {
	for _, step := range steps {
		if i, isIndex := step.(int); isIndex {
			body = body.([]any)[i]
		} else {
			body = body.(obj)[step.(string)]
		}
	}
	return body.(obj)
}

func dig(value any, keys ...string) any {
	for _, key := range keys {
		object, _ := value.(obj)
		value = object[key]
	}
	return value
}

func asList(value any) []any {
	list, _ := value.([]any)
	return list
}

func sortedKeys(value any) []string {
	object, _ := value.(obj)
	return slices.Sorted(maps.Keys(object))
}

func ref(id string) obj { return obj{"id": id} }

func date(text string) obj { return obj{"iso8601": text} }

func usd(amount any) obj { return obj{"amount": amount, "currencyCode": "USD"} }
