package api

import (
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// This file has the small values that many requests and replies hold.

// A Reference is a apivalue.Ref that may also have the name of its record.
type Reference struct {
	ID   string `json:"id"`
	Name string `json:"name,omitempty"`
}

// ReferenceTo returns the reference to a document that has an id and a name.
func ReferenceTo(doc schema.Doc) Reference { return Reference{doc.Text("id"), doc.Text("name")} }

// instantOf returns the time in a field that has been checked, or zero if there is none.
func instantOf(field apivalue.ISO8601) time.Time {
	instant, _ := contract.ParseInstant(field.Text)
	return instant
}

// WarnIfBornLater warns of a date of birth that is still to come in every time zone.
// Spotnana does not say that it refuses one.
func (r *Request) WarnIfBornLater(field, date string) {
	const earliestZone = 14 * time.Hour
	if born, err := time.Parse(time.DateOnly, date); err == nil && born.After(r.Now().Add(earliestZone)) {
		r.Warn(refusal.InvalidRequest.AboutField(field, "is %s, which is in the future: by the sandbox's clock "+
			"it is %s. Check the year.", date, r.Now().Format(time.DateOnly)))
	}
}

// valueOr returns the value of an optional field, or the fallback if the field was left out.
func valueOr[T any](field *T, fallback T) T {
	if field == nil {
		return fallback
	}
	return *field
}
