package mask

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The number of digits that a card's number has.
const (
	shortestCard = 12
	longestCard  = 19
)

// punctuation is what stands between a name and its value, in any syntax.
const punctuation = `(?:%[[:xdigit:]]{2}|[^\w,}&]){1,16}`

var (
	namedCVV   = regexp.MustCompile(`(?i)^v[vc]2?` + punctuation + `(\d+)`)
	numberName = regexp.MustCompile(`(?i)(?:\b|_|card|%5B)number` + punctuation + `$`)
	cardField  = regexp.MustCompile(`(?i)(?:cv[vc]2?|card.*number)\W*$`)
)

// NamesCard reports whether a field's path, such as card.number, is that of a card's number or CVV.
func NamesCard(path string) bool { return cardField.MatchString(path) }

// IsCardNumber reports whether text has the length and the check digit of a card's number. It may be in groups.
func IsCardNumber(text string) bool {
	digits := Digits(text)
	if len(digits) < shortestCard || len(digits) > longestCard || strings.Trim(text, "0123456789 -") != "" {
		return false
	}
	sum := 0
	for i, digit := range slices.Backward([]byte(digits)) {
		value := int(digit - '0')
		if (len(digits)-i)%2 == 0 {
			value = value*2%10 + value*2/10
		}
		sum += value
	}
	return sum%10 == 0
}

// Digits returns the digits in a text.
func Digits(text string) string {
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text)
}

// cardNumber writes an X for each digit but the last four.
func cardNumber(number string) string {
	masked, shown := []byte(number), 0
	for i, c := range slices.Backward(masked) {
		if isDigit(c) {
			shown++
			if shown > 4 {
				masked[i] = 'X'
			}
		}
	}
	return string(masked)
}

// CardsIn masks the number, and removes the CVV, of every card in a decoded JSON value.
func CardsIn(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			CardsIn(item)
		}
	case map[string]any:
		if card, isObject := value["card"].(map[string]any); isObject {
			delete(card, "cvv")
			if number, given := card["number"]; given {
				card["number"] = cardNumber(fmt.Sprint(number))
			}
		}
		for _, item := range value {
			CardsIn(item)
		}
	}
}

// CardsInText hides the digits that follow the name of a CVV or of a card's number, and a card's
// number wherever it stands. It knows no syntax, so it serves a malformed body too.
func CardsInText(text string) string {
	for _, v := range []byte("vV") {
		text = hide(text, cvvsAround(v, text), func(string) string { return Mark })
	}
	return hide(text, cardNumbers(text), cardNumber)
}

// A span is a part of a text.
type span struct{ start, end int }

// hide replaces spans, which are in order.
func hide(text string, spans []span, hidden func(digits string) string) string {
	if spans == nil {
		return text
	}
	var masked strings.Builder
	copied := 0
	for _, s := range spans {
		before, standIn := text[copied:s.start], hidden(text[s.start:s.end])
		if key := strings.TrimRight(before, " \t\r\n"); strings.HasSuffix(key, `":`) && !strings.HasSuffix(key, `\":`) {
			standIn = `"` + standIn + `"` // it was a JSON number, and JSON stays JSON
		}
		masked.WriteString(before + standIn)
		copied = s.end
	}
	return masked.String() + text[copied:]
}

// nearby is how far from its value a name is looked for.
const nearby = 64

// cvvsAround finds names by the rare letter in their middle, since every reply passes here.
func cvvsAround(v byte, text string) (spans []span) {
	for at := 1; at < len(text); at++ {
		i := strings.IndexByte(text[at:], v)
		if i < 0 {
			break
		}
		at += i
		if text[at-1] != 'c' && text[at-1] != 'C' {
			continue
		}
		if found := namedCVV.FindStringSubmatchIndex(text[at:min(at+nearby, len(text))]); found != nil {
			spans = append(spans, span{at + found[2], at + found[3]})
			at += found[3]
		}
	}
	return spans
}

// cardNumbers looks at only so many bytes that one of them is in each run of digits that is long enough.
func cardNumbers(text string) (spans []span) {
	for i := 0; i < len(text); i += shortestCard {
		s := span{i, i}
		for inDigits(text, s.end) {
			s.end++
		}
		for s.end > i && inDigits(text, s.start-1) {
			s.start--
		}
		if s.end-s.start >= shortestCard && isCard(text, s) {
			spans = append(spans, s)
		}
		i = s.end
	}
	return spans
}

// inDigits reports whether a byte is a digit, or what may stand between two groups of them.
// A dot or a slash counts only after a whole group, so that a decimal fraction stands apart.
func inDigits(text string, i int) bool {
	digitAt := func(i int) bool { return 0 <= i && i < len(text) && isDigit(text[i]) }
	if digitAt(i) || !digitAt(i-1) || !digitAt(i+1) {
		return digitAt(i)
	}
	afterGroup := digitAt(i-2) && digitAt(i-3) && digitAt(i-4) && !digitAt(i-5)
	return text[i] == ' ' || text[i] == '-' || afterGroup && (text[i] == '.' || text[i] == '/')
}

// isCard reports whether digits are named as a number, or else look like a card's and like nothing else:
// no ticket's number, time, decimal fraction or part of an id.
func isCard(text string, s span) bool {
	const ticketNumber = 13
	before := text[max(0, s.start-nearby):s.start]
	number := text[s.start:s.end]
	after := text[s.end:]
	digits := Digits(number)
	if len(digits) >= shortestCard && numberName.MatchString(before) {
		return true
	}
	alone := (before == "" || !isInID(before[len(before)-1]) && before[len(before)-1] != '.') &&
		(after == "" || !isInID(after[0]))
	return alone && len(digits) > ticketNumber && "22" <= digits && digits < "7" && IsCardNumber(number)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isInID(c byte) bool { return c == '-' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
