package schema

import (
	"errors"
	"strings"

	json "github.com/go-json-experiment/json"

	"spotnana-sandbox/internal/refusal"
)

// Read returns a checked document as a value of the type T. Unlike encoding/json it minds the case of
// a name, so a field that was reported as unknown has no effect. A value that T cannot hold is refused.
func Read[T any](doc Doc) (T, error) {
	var value T
	err := json.Unmarshal(doc.JSON(), &value)
	if misfit, ok := errors.AsType[*json.SemanticError](err); ok {
		path := strings.ReplaceAll(strings.TrimPrefix(string(misfit.JSONPointer), "/"), "/", ".")
		return value, refusal.InvalidRequest.Hint("%s is of the wrong type, or out of range.", path).On(path)
	}
	return value, err
}
