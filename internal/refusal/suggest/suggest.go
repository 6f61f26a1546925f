// Package suggest finds what someone probably meant to type.
package suggest

import (
	"fmt"
	"slices"
	"strings"
)

// longest bounds the work of one comparison; no name of ours is near it.
const longest = 200

// Distance counts the edits between a and b, ignoring case. Swapping two
// neighbours is one edit. Any result above limit is reported as limit+1.
func Distance(a, b string, limit int) int {
	if len(a) > longest || len(b) > longest || max(len(a)-len(b), len(b)-len(a)) > limit {
		return limit + 1
	}
	a, b = strings.ToLower(a), strings.ToLower(b)
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	width := len(b) + 1
	cells := make([]int, 3*width)
	older, previous, row := cells[:width], cells[width:2*width], cells[2*width:]
	for j := range previous {
		previous[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			cost := 1
			if a[i-1] == b[j-1] {
				cost = 0
			}
			row[j] = min(previous[j]+1, row[j-1]+1, previous[j-1]+cost)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		if slices.Min(row) > limit {
			return limit + 1
		}
		older, previous, row = previous, row, older
	}
	return min(previous[len(b)], limit+1)
}

// Nearest returns the option that word is a slip for, or "".
func Nearest(word string, options []string) string {
	best, limit := "", max(2, len(word)/3)
	for _, option := range options {
		if d := Distance(word, option, limit); d <= limit && d < len(word) {
			best, limit = option, d-1
		}
	}
	return best
}

// Choice returns a sentence that offers the nearest option, or else lists them.
func Choice(word string, options []string) string {
	if nearest := Nearest(word, options); nearest != "" {
		return fmt.Sprintf("Did you mean %q?", nearest)
	}
	if len(options) == 0 {
		return "There are none to choose from."
	}
	return "Choose from " + List(options) + "."
}

// List joins the first few words for a sentence: "a, b and c".
func List(words []string) string {
	const most = 24
	switch n := len(words); {
	case n == 0:
		return "none"
	case n == 1:
		return words[0]
	case n > most:
		return fmt.Sprintf("%s and %d more", strings.Join(words[:most], ", "), n-most)
	default:
		return strings.Join(words[:n-1], ", ") + " and " + words[n-1]
	}
}
