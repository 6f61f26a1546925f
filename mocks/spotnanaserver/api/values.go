package api

import (
	"time"

	"spotnana-sandbox/internal/contract"
)

// This file has the small values that many requests and replies hold.

// Reference is how Spotnana points from one thing to another.
type Reference struct {
	ID   string `json:"id"`
	Name string `json:"name,omitempty"`
}

func idsOf(references []Reference) (ids []string) {
	for _, reference := range references {
		ids = append(ids, reference.ID)
	}
	return ids
}

// ISO8601 is how Spotnana wraps a date, a time or a duration.
type ISO8601 struct {
	Text string `json:"iso8601"`
}

// instant returns the time in a field that has been checked, or zero if there is none.
func (t ISO8601) instant() time.Time {
	instant, _ := contract.ParseInstant(t.Text)
	return instant
}

// valueOr returns the value of an optional field, or the fallback if the field was left out.
func valueOr[T any](field *T, fallback T) T {
	if field == nil {
		return fallback
	}
	return *field
}
