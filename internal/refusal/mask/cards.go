package mask

import (
	"fmt"
	"slices"
	"strings"
)

// The number of digits that a card's number has.
const (
	shortestCard = 12
	longestCard  = 19
)

// NamesCard reports whether a field's path, such as card.number, is that of a card's number or CVV.
func NamesCard(path string) bool {
	name := lastWord(path)
	return namesCVV(name) || namesNumber(name) && strings.Contains(strings.ToLower(path), "card")
}

func namesCVV(name string) bool {
	return slices.ContainsFunc([]string{"cvv", "cvc", "cvv2", "cvc2", "securityCode"}, func(end string) bool {
		return len(name) >= len(end) && strings.EqualFold(name[len(name)-len(end):], end)
	})
}

func namesNumber(name string) bool {
	return strings.EqualFold(name, "number") || strings.EqualFold(name, "cardNumber")
}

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
			if shown++; shown > 4 {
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

// cardsInText hides the digits that follow the name of a CVV or a card's number, and a card's number wherever it
// stands. It knows no syntax, so it serves a malformed body too. Every reply passes here, so it uses no regexp.
func cardsInText(text string) string {
	var masked strings.Builder
	copied := 0
	for start := 0; start < len(text); start++ {
		if !isDigit(text[start]) || wordEndsAt(text, start) || !wordEndsAt(text, start+1) {
			continue
		}
		end := endOfDigits(text, start)
		if hidden := hideDigits(text, start, end); hidden != "" {
			masked.WriteString(text[copied:start] + hidden)
			copied = end
		}
		start = end
	}
	if copied == 0 {
		return text
	}
	return masked.String() + text[copied:]
}

// hideDigits returns what stands in for text[start:end], or "" if those digits are not a card's.
func hideDigits(text string, start, end int) (hidden string) {
	before, digits := text[:start], text[start:end]
	switch name := lastWord(before); {
	case namesCVV(name):
		hidden = Mark
	case len(digits) < shortestCard:
		return ""
	case namesNumber(name) && len(Digits(digits)) >= shortestCard, standsAlone(text, start, end) && isIssued(digits):
		hidden = cardNumber(digits)
	default:
		return ""
	}
	if key := strings.TrimRight(before, " \t\r\n"); strings.HasSuffix(key, `":`) && !strings.HasSuffix(key, `\":`) {
		return `"` + hidden + `"` // it was a JSON number, and JSON stays JSON
	}
	return hidden
}

// isIssued is IsCardNumber for digits with no name, among which ticket numbers and times must not be taken for one.
func isIssued(number string) bool {
	const ticketNumber = 13
	prefix := Digits(number)
	return len(prefix) > ticketNumber && prefix >= "22" && prefix < "7" && IsCardNumber(number)
}

// standsAlone reports whether digits are no part of a decimal fraction or of an id.
func standsAlone(text string, start, end int) bool {
	return (start == 0 || text[start-1] != '.' && text[start-1] != '-') &&
		(end == len(text) || !isWordByte(text[end]) && text[end] != '-')
}

// endOfDigits returns where digits end, which single spaces or hyphens may group.
func endOfDigits(text string, end int) int {
	for end < len(text) {
		grouped := (text[end] == ' ' || text[end] == '-') && end+1 < len(text) && isDigit(text[end+1])
		if !isDigit(text[end]) && !grouped {
			break
		}
		end++
	}
	return end
}

// lastWord returns the word that a text ends with, but for punctuation that does not end a value.
func lastWord(text string) string {
	const mostPunctuation, longestName = 16, 32
	end := len(text)
	for end > 0 && !wordEndsAt(text, end) {
		if c := text[end-1]; c == ',' || c == '}' || c == '&' || len(text)-end > mostPunctuation {
			return ""
		}
		end--
	}
	start := end
	for wordEndsAt(text, start) && end-start < longestName {
		start--
	}
	return text[start:end]
}

// wordEndsAt reports whether the byte before i is a letter or a digit, and not part of an escape such as %3D.
func wordEndsAt(text string, i int) bool {
	return i > 0 && isWordByte(text[i-1]) && (i < 2 || text[i-2] != '%') && (i < 3 || text[i-3] != '%')
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'z' }
