package otp

import (
	"regexp"
	"strings"
)

// usualFollowers has, for each letter from a to z, the letters that often follow it within an English word.
var usualFollowers = strings.Fields(`bcdfgiklmnprstuvwxy aeijlorstuy acehiklortuy adegilorstuwy
	abcdefghilmnopqrstvwxy aefilortuy aeghilnorsu aeiorstuy abcdefgklmnopqrstvxz eou aeins acdefilostuvy abeimopsu
	acdefgiklmnostuvwy abcdefghiklmnoprstuvwx aehiloprstuy u abcdefgiklmnoprstuvwy acefhiklmopstuwy acehilmnorstuwy
	abcdefgilmnoprst aeio aehilnors acehipt eimnopst ae`)

// oddStart matches two consonants with which a word seldom begins.
var oddStart = regexp.MustCompile(`(?:^|[ -])(?:[^aeiouys\W\d][^aeiouylrhw\W\d]|[hjlmnrvxz][lrhw])`)

var vowel = regexp.MustCompile(`[aeiouy]`)

// oddPairs counts the neighbouring letters that words seldom have. Of random letters, half the pairs are such.
func oddPairs(text string) int {
	text = strings.ToLower(text)
	count := len(oddStart.FindAllStringIndex(text, -1))
	for i := 1; i < len(text); i++ {
		a, b := text[i-1]-'a', text[i]-'a'
		if a < 26 && b < 26 && strings.IndexByte(usualFollowers[a], text[i]) < 0 {
			count++
		}
	}
	return count
}

// mayBeWord reports whether a code could be a word, alone or beside a number: READY, SAVE20, Office365, 10min.
func mayBeWord(written string) bool {
	letters := strings.ToLower(strings.Trim(written, digits+" \n-·"))
	if strings.Count(letters, "-") > 1 && !hasDigit(letters) { // red-fox-lamp is a code, and single-use-only is none
		return hasTag(letters, cue|purpose|expiry|minutes)
	}
	isUnit := len(letters) < len(written) && strings.HasSuffix(written, letters)
	return (len(letters) >= 4 || isUnit) && !hasDigit(letters) && oddPairs(letters) == 0 && vowel.MatchString(letters)
}

// isLetterCode reports whether letters with no digit are a candidate. In the place of a code nearly any are.
// Within a sentence they must be unlike any word, also one of a language other than English.
func isLetterCode(written string, inPlace bool) bool {
	isLowerCase := written[1:] == strings.ToLower(written[1:])
	switch {
	case !isLowerCase || strings.Count(written, "-") > 1:
		return inPlace || !isLowerCase && len(written) > 4 && oddPairs(written) > 0
	case hasNoLower(written[:1]) || len(written) < 6: // a name, or a short word
		return false
	}
	odd := oddPairs(written)
	if odd == 0 { // as in most words
		return false
	}
	isSetOff := inPlace || strings.Contains(written, "-")
	return isSetOff && odd > len(written)/12 || odd > len(vowel.FindAllString(written, -1))
}

// isInPlace reports whether what stands between these tokens and this text is where a code would: on a line of
// its own, or ending a sentence after "code is" or "code:".
func isInPlace(before []token, after string) bool {
	const maxBetween = 4
	after = strings.TrimLeft(after, ` *"<)]`)
	endsLine := after == "" || after[0] == '\n'
	endsSentence := strings.HasPrefix(after, ".") && leadingAlphanumerics(after[1:]) == "" // unlike a host's dot
	if !endsLine && !endsSentence {
		return false
	}
	var between tag
	for i := len(before) - 1; i >= max(0, len(before)-1-maxBetween); i-- {
		if !before[i].is(copula | newline | mark) {
			return between.has(copula) && before[i].is(cue|numberWord)
		}
		between |= before[i].tags
		if endsLine && between&(newline|copula) == newline {
			return true
		}
	}
	return false
}
