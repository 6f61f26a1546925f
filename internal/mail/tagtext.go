package mail

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// shownValue returns the words that a tag itself shows: a field's value, or what stands in for an image.
func shownValue(tag html.Token) (value string) {
	switch tag.DataAtom {
	case atom.Img:
		value, _ = attribute(tag, "alt")
	case atom.Input:
		kind, _ := attribute(tag, "type")
		unshown := []string{"hidden", "password", "checkbox", "radio", "range", "color", "file", "image"}
		if !slices.Contains(unshown, strings.ToLower(kind)) {
			value, _ = attribute(tag, "value")
		}
	}
	return value
}

// isCitation reports whether a tag holds an earlier mail, as mail programs mark it in a reply.
func isCitation(tag html.Token) bool {
	if tag.DataAtom != atom.Blockquote {
		return false
	}
	kind, _ := attribute(tag, "type")
	classes, _ := attribute(tag, "class")
	return strings.EqualFold(kind, "cite") || strings.Contains(classes, "quote")
}

// raise writes raised or lowered text so that a footnote's mark is no part of the word or number before it.
func raise(text []byte) []byte {
	isOrdinalEnding := len(text) > 1 && !bytes.ContainsFunc(text, func(r rune) bool { return r < 'a' || r > 'z' })
	if len(text) > 0 && !isDigit(text[0]) && isAlphanumeric(text[0]) && !isOrdinalEnding {
		text = append([]byte{' '}, text...)
	}
	raised := []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")
	return bytes.Map(func(r rune) rune {
		if '0' <= r && r <= '9' {
			return raised[r-'0']
		}
		return r
	}, text)
}
