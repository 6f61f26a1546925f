package otp

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// normalize writes digits, spaces, hyphens and apostrophes in one way each, and drops what is not seen.
func normalize(text string) string {
	// NFKC turns a wide comma into an ASCII one, which would make one amount of the numbers around it.
	text = strings.ReplaceAll(text, "，", "、")
	text = strings.Map(withoutFootnote, text)
	var last rune
	return strings.Map(func(r rune) rune {
		r = plainRune(r)
		if r == ' ' && last == ' ' {
			return -1
		}
		if r >= 0 {
			last = r
		}
		return r
	}, norm.NFKC.String(text))
}

// withoutFootnote keeps the likes of ¹ and ™ from becoming digits and letters of the code before them.
func withoutFootnote(r rune) rune {
	if r >= utf8.RuneSelf && (r == '™' || unicode.Is(unicode.No, r)) {
		return '†'
	}
	return r
}

func plainRune(r rune) rune {
	switch {
	case r == '\r':
		return -1
	case r != '\n' && unicode.IsSpace(r):
		return ' '
	case r < utf8.RuneSelf:
		return r
	case unicode.Is(unicode.Cf, r) || r == '\u034f':
		return -1
	case r == '‐' || r == '‒' || r == '–' || r == '−':
		return '-'
	case r == '’':
		return '\''
	}
	for _, zero := range "٠۰०০๐" {
		if zero <= r && r <= zero+9 {
			return '0' + r - zero
		}
	}
	return r
}

// fold returns normalized text as the vocabulary has it, with every byte where it was.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' {
			return ' '
		}
		if lower := unicode.ToLower(r); utf8.RuneLen(lower) == utf8.RuneLen(r) {
			return lower
		}
		return r
	}, text)
}
