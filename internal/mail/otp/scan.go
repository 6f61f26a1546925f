package otp

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A token is a phrase of the vocabulary, another word, a figure or a punctuation mark.
type token struct {
	text     string
	tags     tag
	code     string // of a figure that has the form of one, without the separators of its groups
	sentence int
}

func (t token) is(oneOf tag) bool { return t.tags.has(oneOf) }

// codeAsGiven returns a figure's code as it is given out. Digits are joined, and a code with letters keeps its hyphens.
func (t token) codeAsGiven() string {
	if isNumeric(t.code) {
		return t.code
	}
	return strings.Map(func(r rune) rune {
		if r == ' ' || r == '\n' || r == '·' {
			return -1
		}
		return r
	}, t.text)
}

func (t token) codeOrText() string { return cmp.Or(t.code, t.text) }

// isLong reports whether a figure is as long as most codes. Years, house numbers and postal codes are shorter.
func (t token) isLong() bool { return len(t.code) >= 6 }

// mayBeName reports whether a figure could be a brand in capitals.
func (t token) mayBeName() bool {
	return t.is(lettersOnly) && t.code == t.text && (len(t.text) < 5 || oddPairs(t.text) < 3)
}

func (t token) isCapitalised() bool { return unicode.IsUpper(firstRune(t.text)) }

func firstRune(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

// isWordRune reports whether r can be part of a word. It is false for the scripts that have no spaces, in which a
// phrase may begin and end at any letter.
func isWordRune(r rune) bool {
	if r < utf8.RuneSelf {
		return isAlphanumeric(byte(r))
	}
	const thai, afterThai, eastAsian = 0x0e00, 0x0e80, 0x2e80
	return (unicode.IsLetter(r) || unicode.IsMark(r)) && r < eastAsian && (r < thai || r >= afterThai)
}

func wordLength(text string) int {
	return len(text) - len(strings.TrimLeftFunc(text, isWordRune))
}

// scan splits a text into tokens, and numbers its sentences.
func scan(text string) (tokens []token) {
	text = normalize(strings.ToValidUTF8(text, " "))
	folded := fold(text)
	const usualToken = 4 // bytes; growing the list would cost more than filling it
	tokens = make([]token, 0, len(text)/usualToken)
	sentence := 0
	for at := 0; at < len(text); {
		t := nextToken(text[at:], folded[at:], tokens)
		at += len(t.text)
		if t.tags == 0 {
			continue
		}
		t.sentence = sentence
		tokens = append(tokens, t)
		if t.is(sentenceEnd | newline) {
			sentence++
		}
	}
	return tokens
}

// hasTag reports whether some token of a text has one of these tags.
func hasTag(text string, oneOf tag) bool {
	return slices.ContainsFunc(scan(text), func(t token) bool { return t.is(oneOf) })
}

// nextToken returns the token with which a text begins. What only separates two words has no tags.
func nextToken(text, folded string, before []token) token {
	if space := text[:len(text)-len(strings.TrimLeft(text, " \n"))]; space != "" {
		breaks := strings.Count(space, "\n")
		rest := text[len(space):]
		if breaks == 0 || breaks == 1 && isWrapped(rest) {
			return token{text: space}
		}
		return token{text: space, tags: newline}
	}
	begins := func(prefix string) bool { return strings.HasPrefix(folded, prefix) }
	if begins("http://") || begins("https://") || begins("www.") {
		end := len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return ' ' < r && r <= '~' }))
		return token{text: strings.TrimRight(text[:end], ".,;:!?"), tags: unknown}
	}
	if length := ruleLength(text); length > 0 {
		return token{text: text[:length], tags: mark}
	}
	length, tags := lookUpPhrase(folded)
	if !tags.has(cue|purpose) || isFirstGroup(text[:length], text[length:], before) {
		// A word of the vocabulary stays one, unless it only begins something longer.
		if t, found := readFigure(text, before); found && (!t.is(lettersOnly) || len(t.text) > length) {
			return t
		}
	}
	if length > 0 {
		return token{text: text[:length], tags: tags}
	}
	length = wordLength(folded)
	if length > 0 {
		return token{text: text[:lengthBeforeCompoundEnd(folded[:length], 3)], tags: unknown}
	}
	return readMark(text)
}

// isFirstGroup reports whether a word for a code is itself the first half of one, as in OTP-4K7. That is so if it
// stands in the place of a code, and the second half is no word and too short to be a code, unlike that of OTP-4829.
func isFirstGroup(word, after string, before []token) bool {
	rest, hasHyphen := strings.CutPrefix(after, "-")
	second := leadingAlphanumerics(rest)
	if !hasHyphen || len(word) != 3 || len(second) != 3 || !hasNoLower(word+second) {
		return false
	}
	known, _ := lookUpPhrase(strings.ToLower(second))
	return known == 0 && isInPlace(before, rest[len(second):])
}

// ruleLength returns the length of a line drawn with one mark, as under a heading.
func ruleLength(text string) int {
	if strings.IndexByte("-=_~#+", text[0]) < 0 {
		return 0
	}
	if length := len(text) - len(strings.TrimLeft(text, text[:1])); length > 2 {
		return length
	}
	return 0
}

// isMasking reports whether the text after some stars is the rest of a number, and not what they stress or underline.
func isMasking(after string) bool {
	rest := strings.TrimLeftFunc(after, func(r rune) bool { return r == ' ' || r == '-' || isWordRune(r) })
	return leadingAlphanumerics(strings.TrimLeft(after, " -")) != "" && !strings.HasPrefix(rest, "**")
}

// isWrapped reports whether a line goes on with the sentence of the line before.
func isWrapped(line string) bool {
	word := line[:wordLength(line)]
	return unicode.IsLower(firstRune(word)) && !strings.ContainsAny(word, digits) && !strings.HasPrefix(line, "http")
}

// lookUpPhrase returns the longest phrase of the vocabulary with which folded text begins. Its length is 0 for none.
func lookUpPhrase(folded string) (length int, tags tag) {
	for size := min(len(folded), 2); size > 0; size-- {
		for _, p := range phrases()[folded[:size]] {
			rest, found := strings.CutPrefix(folded, p.text)
			if !found {
				continue
			}
			if p.tags.has(booking|purchase|offer) && rest[:wordLength(rest)] == "s" {
				return len(p.text) + 1, p.tags
			}
			if p.stem {
				return lengthBeforeCompoundEnd(folded[:len(p.text)+wordLength(rest)], len(p.text)), p.tags
			}
			if last, _ := utf8.DecodeLastRuneInString(p.text); !isWordRune(last) || !isWordRune(firstRune(rest)) {
				return len(p.text), p.tags
			}
		}
	}
	return 0, 0
}

// lengthBeforeCompoundEnd returns the length of a word less an ending such as "code", if that leaves so many bytes.
func lengthBeforeCompoundEnd(word string, least int) int {
	for _, end := range compoundEnds() {
		if first, found := strings.CutSuffix(word, end); found && len(first) >= least {
			return len(first)
		}
	}
	return len(word)
}

func readMark(text string) token {
	r, size := utf8.DecodeRuneInString(text)
	t := token{text: text[:size], tags: mark}
	masked := text[:len(text)-len(strings.TrimLeft(text, "*•●·"))]
	switch after := text[size:]; {
	case utf8.RuneCountInString(masked) > 2 || masked == "••":
		t.text = masked
		if isMasking(text[len(masked):]) {
			t.tags = strongLabel // **** 4242
		}
	case unicode.IsLetter(r) || unicode.IsMark(r):
		t.tags = unknown
	case r == '-' && isWordRune(firstRune(after)):
		t.tags = 0
	case r == ',':
		t.tags = clauseEnd
	case r == '.' && unicode.IsLower(firstRune(strings.TrimPrefix(after, " "))):
		// The dot of a host's name or an abbreviation ends no sentence.
	case strings.ContainsRune(".!?;。।|", r):
		t.tags = sentenceEnd
	}
	return t
}
