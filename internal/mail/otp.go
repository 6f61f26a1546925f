package mail

import (
	"regexp"
	"slices"
	"strings"
)

const cues = "code|otp|passcode|pin|one-time password"

var (
	number      = regexp.MustCompile(`(?:^|[\s:>("'*])(\d{3}[ -]\d{3}|\d{4,10})(?:[.,!]?(?:\s|$)|[<)"'*])`)
	codeCue     = regexp.MustCompile(`(?i)\b(zip |postal |post |area )?(` + cues + `)\b`)
	sentenceEnd = regexp.MustCompile(`[.!?]\s`)
	year        = regexp.MustCompile(`^(19|20)\d\d$`)
)

// hasCue spares most mail the search with codeCue, which is far slower.
func hasCue(lower string) bool {
	return slices.ContainsFunc(strings.Split(cues, "|"), func(cue string) bool { return strings.Contains(lower, cue) })
}

// OTP returns the one-time code in the message: the number nearest to a word like
// "code", by preference in the same sentence and not a year. It is empty if the
// message speaks of none.
func (m Message) OTP() string {
	const reach = 120 // how far from the word the number may stand
	text := start(m.Subject + "\n" + m.Readable())
	if !hasCue(strings.ToLower(text)) {
		return ""
	}
	best, lowest := "", 3*reach
	for _, cue := range codeCue.FindAllStringSubmatchIndex(text, 20) {
		if isAddress := cue[2] >= 0; isAddress {
			continue
		}
		from := max(0, cue[0]-reach)
		for _, match := range number.FindAllStringSubmatchIndex(text[from:min(len(text), cue[1]+reach)], -1) {
			begin, end := from+match[2], from+match[3]
			between := text[min(end, cue[1]):max(begin, cue[0])]
			cost := len(between)
			if sentenceEnd.MatchString(between) {
				cost += reach
			}
			if year.MatchString(text[begin:end]) {
				cost += 2 * reach
			}
			if cost < lowest {
				best, lowest = text[begin:end], cost
			}
		}
	}
	return strings.NewReplacer(" ", "", "-", "").Replace(best)
}
