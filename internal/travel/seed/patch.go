package seed

import (
	"bytes"
	"encoding/json"
)

// The patches here are JSON merge patches (RFC 7386), with one change so that a stored null can be
// written: null removes a field that is there, and is the value of one that is not.

type fields = map[string]json.RawMessage

var null = json.RawMessage("null")

// fieldsOf returns nil for what is no JSON object.
func fieldsOf(doc []byte) (all fields) {
	if json.Unmarshal(doc, &all) != nil {
		return nil
	}
	return all
}

func encode(value any) []byte {
	encoded, _ := json.Marshal(value) // records and their parts always encode
	return encoded
}

// mergePatch returns doc with a patch applied. An empty patch changes nothing.
func mergePatch(doc, patch []byte) []byte {
	if len(patch) == 0 {
		return doc
	}
	merged, changes := fieldsOf(doc), fieldsOf(patch)
	if merged == nil || changes == nil {
		return patch
	}
	for name, change := range changes {
		if merged[name] != nil && bytes.Equal(change, null) {
			delete(merged, name)
		} else {
			merged[name] = mergePatch(merged[name], change)
		}
	}
	return encode(merged)
}

// makePatch returns the patch that makes one document of another, or nil if they are the same.
func makePatch(from, to []byte) []byte {
	if bytes.Equal(from, to) {
		return nil
	}
	before, after := fieldsOf(from), fieldsOf(to)
	if before == nil || after == nil {
		return to
	}
	changes := fields{}
	for name := range before {
		if after[name] == nil {
			changes[name] = null
		}
	}
	for name, value := range after {
		if change := makePatch(before[name], value); change != nil {
			changes[name] = change
		}
	}
	if len(changes) == 0 {
		return nil
	}
	return encode(changes)
}
