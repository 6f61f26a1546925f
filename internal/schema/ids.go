package schema

import (
	"strings"

	"github.com/google/uuid"
)

// IsUUID reports whether text is a UUID in its usual form.
func IsUUID(text string) bool { return len(text) == 36 && uuid.Validate(text) == nil }

// FoldID returns a UUID in small letters, as records are stored, and any other text as it is.
// RFC 9562 has UUIDs read in either case, and some platforms write them in capitals.
func FoldID(id string) string {
	if IsUUID(id) {
		return strings.ToLower(id)
	}
	return id
}

// ID takes any string that names a record. Checking or auditing a request applies FoldID to it.
func ID() *Shape { return &Shape{kind: "string", what: "a string", isID: true} }

// UUID is an ID that must be a UUID.
func UUID() *Shape { return (&Shape{kind: "string", what: "a UUID"}).Format("uuid") }
