package schema

import (
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
)

func readOnlyNote(path string) *refusal.Refusal {
	return refusal.ReadOnlyField.AboutField(path, "is read-only: Spotnana sets it itself. Leave it out.")
}

// ForgetUnchanged forgets the read-only fields that were sent as they are in current, the record that a GET gives.
func (r *Report) ForgetUnchanged(current Doc) {
	r.readOnly = slices.DeleteFunc(r.readOnly, func(s fieldRef) bool {
		return IsEcho(s.object[s.name], valueAt(current, s.path))
	})
	r.ReadOnly = nil
	for _, s := range r.readOnly {
		r.ReadOnly = Merge(r.ReadOnly, readOnlyNote(s.path))
	}
}

// valueAt follows the path of a finding, such as legs[0].legId.
func valueAt(value any, path string) any {
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return strings.ContainsRune(".[]", r) }) {
		items, _ := value.([]any)
		if i, err := strconv.Atoi(step); err == nil && 0 <= i && i < len(items) {
			value = items[i]
		} else {
			value = asDoc(value)[step]
		}
	}
	return value
}

// Same reports whether two JSON values are equal. It takes 5 and 5.0 for the same number.
func Same(a, b any) bool {
	plain := func(value any) (decoded any) {
		encoded, _ := json.Marshal(value) // both came from JSON
		_ = json.Unmarshal(encoded, &decoded)
		return decoded
	}
	return reflect.DeepEqual(plain(a), plain(b))
}

// IsEcho reports whether a value is one that was read, and sent back by a client that drops the fields which it does
// not know, or writes those that it lacks as null or empty.
func IsEcho(sent, current any) bool {
	switch value := sent.(type) {
	case nil:
		return true
	case map[string]any:
		known := asDoc(current)
		for name, field := range value {
			if !IsEcho(field, known[name]) {
				return false
			}
		}
		return true
	case []any:
		known, _ := current.([]any)
		return slices.EqualFunc(value, known, IsEcho)
	}
	return Same(sent, current)
}
