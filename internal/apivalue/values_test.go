package apivalue

import (
	"testing"
	"time"
)

func TestALocalTimeIsReadWhateverFollowsIt(t *testing.T) {
	for text, want := range map[string]string{
		"2027-03-15":                "2027-03-15T00:00:00Z",
		"2027-03-15T07:05":          "2027-03-15T07:05:00Z",
		"2027-03-15T07:05:09":       "2027-03-15T07:05:09Z",
		"2027-03-15T07:05:09+02:00": "2027-03-15T07:05:09Z",
		"2027-02-30":                "0001-01-01T00:00:00Z",
		"":                          "0001-01-01T00:00:00Z",
	} {
		if got := (ISO8601{text}).WallClock().Format(time.RFC3339); got != want {
			t.Errorf("%q is read as %s, want %s", text, got, want)
		}
	}
}

func TestShiftingLeavesAMissingTimeMissing(t *testing.T) {
	for text, want := range map[string]string{"2027-03-15T23:30": "2027-03-16T01:00", "": "", "soon": "soon"} {
		shifted := ISO8601{text}
		shifted.Shift(90 * time.Minute)
		if shifted.Text != want {
			t.Errorf("%q is shifted to %q, want %q", text, shifted.Text, want)
		}
	}
}
