package api

import (
	"time"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/spotnana"
)

// This file has the small values that many requests and replies hold.

// A Reference is a spotnana.Ref that may also have the name of its record.
type Reference struct {
	ID   string `json:"id"`
	Name string `json:"name,omitempty"`
}

// ReferenceTo returns the reference to a document that has an id and a name.
func ReferenceTo(doc schema.Doc) Reference { return Reference{doc.Text("id"), doc.Text("name")} }

// instantOf returns the time in a field that has been checked, or zero if there is none.
func instantOf(field spotnana.ISO8601) time.Time {
	instant, _ := contract.ParseInstant(field.Text)
	return instant
}

// valueOr returns the value of an optional field, or the fallback if the field was left out.
func valueOr[T any](field *T, fallback T) T {
	if field == nil {
		return fallback
	}
	return *field
}
