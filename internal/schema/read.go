package schema

import (
	"errors"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"spotnana-sandbox/internal/refusal"
)

// Read returns a checked document as a value of the type T. Unlike encoding/json it minds the case of
// a name, so a field that was reported as unknown has no effect. A value that T cannot hold is refused.
// A field of the type Doc gets its part of the document as it came.
func Read[T any](doc Doc) (T, error) {
	var value T
	err := json.Unmarshal(doc.JSON(), &value, readOptions())
	if misfit, ok := errors.AsType[*json.SemanticError](err); ok {
		path := pathOf(misfit.JSONPointer)
		return value, refusal.InvalidRequest.AboutField(path, "is of the wrong type, or out of range.")
	}
	return value, err
}

// TextsOf returns the shape of a query or a form that is read into T, a struct of strings.
// The names are those in its json tags, and in those of the structs that it embeds.
func TextsOf[T any](required ...string) *Shape {
	fields := Fields{}
	for _, f := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if name := f.Tag.Get("json"); slices.Contains(required, name) {
			fields[name+"!"] = Text()
		} else if name != "" {
			fields[name] = Text()
		}
	}
	return Object(fields)
}

var readOptions = sync.OnceValue(func() json.Options {
	return json.WithUnmarshalers(json.JoinUnmarshalers(
		json.UnmarshalFunc(readWhole[int]),
		json.UnmarshalFunc(readWhole[int64]),
		json.UnmarshalFunc(func(data []byte, doc *Doc) error { return newDecoder(data).Decode(doc) }),
	))
})

// readWhole also takes a whole number that is written like 2.0 or 1e3, as JSON Schema does.
func readWhole[T int | int64](data []byte, n *T) error {
	value, _ := Decode(data) // the caller has parsed it
	if value == nil {
		return nil
	}
	whole, err := strconv.ParseInt(canonical(value), 10, 64)
	*n = T(whole)
	return err
}

// pathOf writes /legs/0/origin as legs[0].origin.
func pathOf(pointer jsontext.Pointer) (path string) {
	for token := range pointer.Tokens() {
		if _, err := strconv.Atoi(token); err == nil {
			path += "[" + token + "]"
		} else {
			path = childPath(path, token)
		}
	}
	return path
}
