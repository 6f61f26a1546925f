package booking

import (
	"bytes"
	"encoding/json"
	"maps"
	"sync"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// originalJSON is the JSON that a struct was read from. Writing the struct back changes only what was changed in it.
// So fields that the struct lacks come back as they were sent, and so do false, empty, null and ill-typed values.
type originalJSON struct {
	sent json.RawMessage
	read json.RawMessage // the struct, just after it was read
}

// readOptions mind the case of names, and pass over a value of the wrong type.
var readOptions = sync.OnceValue(func() jsonv2.Options {
	return jsonv2.JoinOptions(
		jsonv1.ReportErrorsWithLegacySemantics(true),
		jsontext.AllowDuplicateNames(true),
		jsonv2.WithUnmarshalers(jsonv2.UnmarshalFunc(func(data []byte, number *json.Number) error {
			if jsontext.Value(data).Kind() == '0' {
				*number = json.Number(data)
			}
			return nil
		})),
	)
})

// decode fills a struct with what fits it. Without Spotnana's files, most of a PNR is stored unchecked.
func decode(data []byte, into any) { _ = jsonv2.Unmarshal(data, into, readOptions()) }

func encode(value any) json.RawMessage {
	data, _ := json.Marshal(value) // texts, and numbers that were read or computed, always encode
	return data
}

func readKeepingJSON(data []byte, into any) originalJSON {
	decode(data, into)
	return originalJSON{sent: bytes.Clone(data), read: encode(into)}
}

// with returns the original JSON with the changes that were made to its struct.
func (s originalJSON) with(changed any) json.RawMessage {
	return patch(s.sent, s.read, encode(changed))
}

// patch does to sent what turns before into after. A value that is absent is nil. Items of lists are matched by
// their place, so a type whose items move needs an originalJSON of its own.
func patch(sent, before, after json.RawMessage) json.RawMessage {
	switch kind := jsontext.Value(after).Kind(); {
	case bytes.Equal(before, after):
		return sent
	case bytes.Equal(sent, before):
		return after
	case kind == '{':
		sent := split[members](sent)
		before := split[members](before)
		after := split[members](after)
		patched := members{}
		for _, object := range []members{sent, after} {
			for name := range object {
				if _, done := patched[name]; !done {
					patched[name] = patch(sent[name], before[name], after[name])
				}
			}
		}
		maps.DeleteFunc(patched, func(_ string, value json.RawMessage) bool { return value == nil })
		return encode(patched)
	case kind == '[':
		sent, before, after := split[items](sent), split[items](before), split[items](after)
		for i := range min(len(sent), len(before), len(after)) {
			after[i] = patch(sent[i], before[i], after[i])
		}
		return encode(after)
	}
	return after
}

type (
	members = map[string]json.RawMessage
	items   = []json.RawMessage
)

// split takes an object or a list apart. Any other value has none.
func split[T members | items](data json.RawMessage) (found T) {
	_ = jsonv2.Unmarshal(data, &found, jsontext.AllowDuplicateNames(true))
	return found
}
