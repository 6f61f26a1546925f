package otp

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A token is a phrase of the vocabulary, another word, a figure or a mark.
type token struct {
	text     string
	sense    sense
	code     string // of a figure that has the form of one, without what parts its groups
	sentence int
}

func (t token) is(oneOf sense) bool { return t.sense.has(oneOf) }

// typed returns a figure's code as it is given out. Digits are joined, and a code with letters keeps its hyphens.
func (t token) typed() string {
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

// mayBeName reports whether a figure could be a brand in capitals.
func (t token) mayBeName() bool {
	return t.is(lettersOnly) && t.code == t.text && (len(t.text) < 5 || oddPairs(t.text) < 3)
}

func (t token) isCapitalised() bool { return unicode.IsUpper(firstRune(t.text)) }

func firstRune(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

// clean writes digits, spaces, hyphens and apostrophes in one way each, and drops what is not seen.
func clean(text string) string {
	// Its ASCII form between two numbers would make them one amount.
	text = strings.ReplaceAll(text, "，", "、")
	text = strings.Map(withoutFootnote, text)
	var last rune
	return strings.Map(func(r rune) rune {
		if r = plainRune(r); r == ' ' && last == ' ' {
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

// fold returns clean text as the vocabulary has it, with every byte where it was.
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

// isInWord is false for the scripts in which a phrase may begin and end at any letter.
func isInWord(r rune) bool {
	if r < utf8.RuneSelf {
		return isAlphanumeric(byte(r))
	}
	const thai, afterThai, eastAsian = 0x0e00, 0x0e80, 0x2e80
	return (unicode.IsLetter(r) || unicode.IsMark(r)) && r < eastAsian && (r < thai || r >= afterThai)
}

func wordLength(text string) int {
	return len(text) - len(strings.TrimLeftFunc(text, isInWord))
}

func scan(text string) (tokens []token) {
	text = clean(strings.ToValidUTF8(text, " "))
	folded := fold(text)
	const usualToken = 4 // bytes; growing the list would cost more than filling it
	tokens = make([]token, 0, len(text)/usualToken)
	sentence := 0
	for at := 0; at < len(text); {
		t := next(text[at:], folded[at:], tokens)
		at += len(t.text)
		if t.sense == 0 {
			continue
		}
		t.sentence = sentence
		if tokens = append(tokens, t); t.is(stop | newline) {
			sentence++
		}
	}
	return tokens
}

// next returns the token with which a text begins. What only parts two words has no sense.
func next(text, folded string, before []token) token {
	if space := text[:len(text)-len(strings.TrimLeft(text, " \n"))]; space != "" {
		breaks := strings.Count(space, "\n")
		rest := text[len(space):]
		if breaks == 0 || breaks == 1 && isWrapped(rest) {
			return token{text: space}
		}
		return token{text: space, sense: newline}
	}
	begins := func(prefix string) bool { return strings.HasPrefix(folded, prefix) }
	if begins("http://") || begins("https://") || begins("www.") {
		end := len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return ' ' < r && r <= '~' }))
		return token{text: strings.TrimRight(text[:end], ".,;:!?"), sense: unknown}
	}
	if length := ruleLength(text); length > 0 {
		return token{text: text[:length], sense: mark}
	}
	length, meaning := lookUp(folded)
	if !meaning.has(cue|purpose) || isFirstGroup(text[:length], text[length:], before) {
		// A word of the vocabulary stays one, unless it only begins something longer.
		if t, found := readFigure(text, before); found && (!t.is(lettersOnly) || len(t.text) > length) {
			return t
		}
	}
	if length > 0 {
		return token{text: text[:length], sense: meaning}
	}
	if length = wordLength(folded); length > 0 {
		return token{text: text[:withoutCompoundEnd(folded[:length], 3)], sense: unknown}
	}
	return readMark(text)
}

// isFirstGroup reports whether a word for a code is itself the first half of one, as in OTP-4K7. That is so if it
// stands in the place of a code, and the second half is no word and too short to be a code, unlike that of OTP-4829.
func isFirstGroup(word, after string, before []token) bool {
	rest, hasHyphen := strings.CutPrefix(after, "-")
	second := run(rest)
	if !hasHyphen || len(word) != 3 || len(second) != 3 || !hasNoLower(word+second) {
		return false
	}
	known, _ := lookUp(strings.ToLower(second))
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
	rest := strings.TrimLeftFunc(after, func(r rune) bool { return r == ' ' || r == '-' || isInWord(r) })
	return run(strings.TrimLeft(after, " -")) != "" && !strings.HasPrefix(rest, "**")
}

// isWrapped reports whether a line goes on with the sentence of the line before.
func isWrapped(line string) bool {
	word := line[:wordLength(line)]
	return unicode.IsLower(firstRune(word)) && !strings.ContainsAny(word, digits) && !strings.HasPrefix(line, "http")
}

func lookUp(folded string) (length int, meaning sense) {
	for size := min(len(folded), 2); size > 0; size-- {
		for _, p := range phrases()[folded[:size]] {
			rest, found := strings.CutPrefix(folded, p.text)
			if !found {
				continue
			}
			if p.sense.has(booking|purchase|offer) && rest[:wordLength(rest)] == "s" {
				return len(p.text) + 1, p.sense
			}
			if p.stem {
				return withoutCompoundEnd(folded[:len(p.text)+wordLength(rest)], len(p.text)), p.sense
			}
			if last, _ := utf8.DecodeLastRuneInString(p.text); !isInWord(last) || !isInWord(firstRune(rest)) {
				return len(p.text), p.sense
			}
		}
	}
	return 0, 0
}

// withoutCompoundEnd returns the length of a word's first part, if that has at least so many bytes.
func withoutCompoundEnd(word string, least int) int {
	for _, end := range compoundEnds() {
		if first, found := strings.CutSuffix(word, end); found && len(first) >= least {
			return len(first)
		}
	}
	return len(word)
}

func readMark(text string) token {
	r, size := utf8.DecodeRuneInString(text)
	t := token{text: text[:size], sense: mark}
	masked := text[:len(text)-len(strings.TrimLeft(text, "*•●·"))]
	switch after := text[size:]; {
	case utf8.RuneCountInString(masked) > 2 || masked == "••":
		if t.text = masked; isMasking(text[len(masked):]) {
			t.sense = firm // **** 4242
		}
	case unicode.IsLetter(r) || unicode.IsMark(r):
		t.sense = unknown
	case r == '-' && isInWord(firstRune(after)):
		t.sense = 0
	case r == ',':
		t.sense = pause
	case r == '.' && unicode.IsLower(firstRune(strings.TrimPrefix(after, " "))): // a host's name, or an abbreviation
	case strings.ContainsRune(".!?;。।|", r):
		t.sense = stop
	}
	return t
}
