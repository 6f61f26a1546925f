package otp

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

const digits = "0123456789"

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isAlphanumeric(b byte) bool { return isDigit(b) || 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' }

func isNumeric(text string) bool { return text != "" && strings.Trim(text, digits) == "" }

func hasDigit(text string) bool { return strings.ContainsAny(text, digits) }

func hasNoLower(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return 'a' <= r && r <= 'z' })
}

// leadingAlphanumerics returns the ASCII letters and digits with which a text begins.
func leadingAlphanumerics(text string) string {
	end := 0
	for end < len(text) && isAlphanumeric(text[end]) {
		end++
	}
	return text[:end]
}

// readFigure reads a number, a code, or an address or the like, as one token. Only some of them have a code.
func readFigure(text string, before []token) (t token, found bool) {
	first := leadingAlphanumerics(text)
	if first == "" || isWordRune(firstRune(text[len(first):])) {
		return token{}, false
	}
	if length := punctuatedLength(text); length > len(first) {
		return token{text: text[:length], tags: unknown}, true
	}
	groups, length := readGroups(text, first)
	t = token{text: text[:length], tags: figure, code: codeOf(groups)}
	if hasDigit(t.text) {
		return t, true
	}
	t.tags |= lettersOnly
	return t, t.code != "" && isLetterCode(t.text, isInPlace(before, text[length:]))
}

// punctuatedLength returns the length of a date, time, amount, path or address, of which no piece is a code.
func punctuatedLength(text string) int {
	piece := leadingAlphanumerics(text)
	end := len(piece)
	for end+1 < len(text) && isAlphanumeric(text[end+1]) {
		punctuation := text[end]
		joinsDigits := strings.IndexByte(".:/'", punctuation) >= 0 || punctuation == ',' && len(piece) < 6
		betweenDigits := isDigit(text[end-1]) && isDigit(text[end+1])
		joins := strings.IndexByte("_@=+", punctuation) >= 0 || joinsDigits && betweenDigits
		if !joins {
			break
		}
		piece = leadingAlphanumerics(text[end+1:])
		end += 1 + len(piece)
	}
	return end
}

// readGroups reads what is written in groups, such as 482 913, K7Q-2ZP, or a character in each cell of a table.
func readGroups(text, first string) (groups []string, length int) {
	const most = 20
	groups, length = []string{first}, len(first)
	for len(groups) < most {
		rest := strings.TrimLeft(text[length:], " \n-·")
		gap, group := text[length:len(text)-len(rest)], leadingAlphanumerics(rest)
		isWhole := group != "" && punctuatedLength(rest) == len(group) && wordLength(rest) == len(group)
		if !isWhole || !continues(first, gap, group) {
			break
		}
		groups = append(groups, group)
		length = length + len(gap) + len(group)
	}
	return groups, length
}

// continues reports whether a group belongs to the figure that began with first. Groups of the same length mostly do.
func continues(first, gap, group string) bool {
	sameLength := len(group) == len(first)
	isWord := func(text string) bool { return !hasDigit(text) && !hasNoLower(text) }
	switch {
	case gap == "-":
		return sameLength || !hasDigit(first+group) || !isWord(first) && !isWord(group) // not 6-digit
	case isNumeric(first + group):
		return sameLength && (len(first) <= 3 || !strings.Contains(gap, "\n")) || len(first) < 6 && gap == " "
	case strings.Contains(gap, "\n"):
		return sameLength && len(first) == 1 && hasNoLower(first+group)
	}
	// A word or a year beside a figure is no part of it: PIN 482, 4829 will, 2026 ACME.
	isApart := func(text string) bool {
		length, _ := lookUpPhrase(strings.ToLower(text))
		return isYear(text) || len(text) > 1 && length > 0 && !hasDigit(text)
	}
	isMixed := hasDigit(first) && !isNumeric(first) || isYear(first) && hasDigit(group)
	return sameLength && len(first) <= 4 && !isWord(first) && !isWord(group) &&
		(isMixed || !isApart(first) && !isApart(group))
}

// codeOf joins the groups, or returns "" if they do not have the form of a code.
func codeOf(groups []string) string {
	code := strings.Join(groups, "")
	sameLength := sliceutil.All(groups, func(group string) bool { return len(group) == len(groups[0]) })
	isShort := func(word string) bool { return len(word) < 3 || word == "not" || word == "non" } // out-of-date
	switch {
	case len(groups) == 2 && len(groups[0]) == 1 && !isNumeric(groups[0]) && isNumeric(groups[1]):
		return codeOf(groups[1:]) // the G of G-482913 names the sender
	case len(groups) > 2 && !hasDigit(code) && !hasNoLower(code) && !slices.ContainsFunc(groups, isShort):
		return code // red-fox-lamp
	case len(code) < 4 || len(code) > 12, !sameLength && (isNumeric(code) || !hasDigit(code)):
		return ""
	case isNumeric(code) && (len(code) > 10 || len(groups) == 2 && isYear(groups[0]) && isYear(groups[1])):
		return ""
	}
	return code
}

func isYear(code string) bool {
	return len(code) == 4 && isNumeric(code) && (code[:2] == "19" || code[:2] == "20")
}
