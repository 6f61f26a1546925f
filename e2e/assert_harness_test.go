package e2e

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"
)

// Each assertion shows the values that it was given when it fails.

func equal[T comparable](t testing.TB, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got %q, want %q", fmt.Sprint(got), fmt.Sprint(want))
	}
}

// atLeast wants a number that is no smaller than least.
func atLeast[T cmp.Ordered](t testing.TB, what string, got, least T) {
	t.Helper()
	if got < least {
		t.Fatalf("%s: got %v, want at least %v", what, got, least)
	}
}

// atMost wants a number that is no larger than most.
func atMost[T cmp.Ordered](t testing.TB, what string, got, most T) {
	t.Helper()
	if got > most {
		t.Fatalf("%s: got %v, want at most %v", what, got, most)
	}
}

func contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("want %q in:\n%.3000s", part, text)
		}
	}
}

func lacks(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Fatalf("want no %q in:\n%.3000s", part, text)
		}
	}
}

// waitFor reports whether a condition came to hold within a minute. That limit is no measure of speed.
func waitFor(holds func() bool) bool {
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// eventually waits for what happens in the background.
func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	if !waitFor(holds) {
		t.Fatalf("gave up waiting for %s", what)
	}
}

// becomes is eventually for a value, and shows the last one that it read.
func becomes(t testing.TB, what, want string, read func() string) {
	t.Helper()
	var got string
	if !waitFor(func() bool { got = read(); return got == want }) {
		t.Fatalf("gave up waiting for %s: got %q, want %q", what, got, want)
	}
}

func differs[T comparable](t testing.TB, got, unwanted T) {
	t.Helper()
	if got == unwanted {
		t.Fatalf("got %#v, want anything else", got)
	}
}

// sameText is equal for long texts: it shows where they part.
func sameText(t testing.TB, got, want string) {
	t.Helper()
	same := 0
	for same < min(len(got), len(want)) && got[same] == want[same] {
		same++
	}
	if from := max(0, same-100); got != want {
		t.Fatalf("the texts differ from byte %d on:\ngot  %.400q\nwant %.400q", same, got[from:], want[from:])
	}
}

func matches(t testing.TB, text, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(text) {
		t.Fatalf("got %.3000q, want a match of %s", text, pattern)
	}
}

func fails(t testing.TB, err error) {
	t.Helper()
	if err == nil {
		t.Fatal("got success, want an error")
	}
}

func isError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got the error %v, want %v", err, want)
	}
}

// hasCode wants an authorization code among the parameters of a redirect.
func hasCode(t testing.TB, parameters url.Values) {
	t.Helper()
	if !parameters.Has("code") {
		t.Fatalf("got the parameters %v, want a code", parameters)
	}
}
