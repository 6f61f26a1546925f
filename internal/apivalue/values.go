// Package apivalue has the small values that Spotnana's requests, replies and records are made of.
package apivalue

import (
	"fmt"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// A Ref names a record by its id.
type Ref struct {
	ID string `json:"id"`
}

// IDs returns the ids of some references.
func IDs(refs []Ref) []string { return sliceutil.Map(refs, func(ref Ref) string { return ref.ID }) }

// ISO8601 is how Spotnana wraps a date, a local time, an instant or a duration.
type ISO8601 struct {
	Text string `json:"iso8601,omitzero"`
}

const localLayout = "2006-01-02T15:04"

// LocalTime writes a time as the clocks of its place show it, with no zone.
func LocalTime(t time.Time) ISO8601 { return ISO8601{t.Format(localLayout)} }

// Date writes the local date of a time.
func Date(t time.Time) ISO8601 { return ISO8601{t.Format(time.DateOnly)} }

// Instant writes a time in UTC.
func Instant(t time.Time) ISO8601 { return ISO8601{t.UTC().Format(time.RFC3339)} }

// Duration writes a duration in hours and minutes.
func Duration(d time.Duration) ISO8601 {
	return ISO8601{fmt.Sprintf("PT%dH%dM", d/time.Hour, d%time.Hour/time.Minute)}
}

// In reads a local time or a date in a zone, and ignores any text after it. The result is zero if there is none.
func (i ISO8601) In(zone *time.Location) time.Time {
	for _, layout := range []string{localLayout + ":05", localLayout, time.DateOnly} {
		if t, err := time.ParseInLocation(layout, i.Text[:min(len(i.Text), len(layout))], zone); err == nil {
			return t
		}
	}
	return time.Time{}
}

// WallClock reads a local time as if it were in UTC, where each day has 24 hours.
func (i ISO8601) WallClock() time.Time { return i.In(time.UTC) }

// Time reads an instant, which has a zone of its own. The result is zero if there is none.
func (i ISO8601) Time() time.Time {
	for _, layout := range []string{time.RFC3339, localLayout + "Z07:00"} {
		if t, err := time.Parse(layout, i.Text); err == nil {
			return t
		}
	}
	return time.Time{}
}

// Shift moves a local time, if there is one.
func (i *ISO8601) Shift(by time.Duration) {
	if t := i.WallClock(); !t.IsZero() && by != 0 {
		*i = LocalTime(t.Add(by))
	}
}
