package api

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// This file warns of fields that Spotnana takes, and that have no effect in the sandbox.
// In each function, why ends the warning's sentence.

// WarnIfPresent warns of those of some fields that the body has.
func (r *Request) WarnIfPresent(why string, fields ...string) {
	for _, field := range sliceutil.Filter(fields, r.In.Has) {
		r.WarnOfNoEffect(field, why)
	}
}

// WarnIfSet is WarnIfPresent for fields that ask for nothing when they are false or empty.
func (r *Request) WarnIfSet(why string, fields ...string) { r.WarnIfSetIn(r.In, "", why, fields...) }

// WarnIfSetIn is WarnIfSet for an object within the request, whose path is empty or ends in a dot.
func (r *Request) WarnIfSetIn(object schema.Doc, path, why string, fields ...string) {
	for _, field := range fields {
		if isSet(object.Get(field)) {
			r.WarnOfNoEffect(path+field, why)
		}
	}
}

// WarnOfNoEffect warns of one field, whatever its value.
func (r *Request) WarnOfNoEffect(field, why string) {
	r.Warn(refusal.Unsupported.AboutField(field, "has no effect here: %s", why))
}

// isSet reports whether a JSON value says more than leaving it out would.
func isSet(value any) bool {
	switch value := value.(type) {
	case nil:
		return false
	case []any:
		return slices.ContainsFunc(value, isSet)
	case map[string]any:
		return slices.ContainsFunc(slices.Collect(maps.Values(value)), isSet)
	case json.Number:
		return value != "0"
	}
	return !slices.Contains([]string{"", "false", "NO_PREFERENCE"}, fmt.Sprint(value))
}
