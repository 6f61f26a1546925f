// Package textsearch is the language of the console's search boxes, and of the control API's search parameters.
//
// Every word or "quoted phrase" must be found, and none that follows a minus. Case and accents are ignored.
package textsearch

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
)

// MaxTerms bounds the work that one search can ask for.
const MaxTerms = 100

// A Term is a word or a phrase.
type Term struct {
	Text     string // in lower case, with no accents, and one space between its words
	Excluded bool
}

// A Query is all the terms of a search. With none, it matches everything.
type Query []Term

// A quote opens a phrase only if its end is that of a word. So "id":"7" is one word, as it stands in JSON.
var termPattern = regexp.MustCompile(`(-?)(?:["“]([^"“”]*)["”](?: |$)|([^ ]+))`)

// Parse reads what a person typed.
func Parse(typed string) (Query, error) {
	found := termPattern.FindAllStringSubmatch(singleSpaced(fold(typed)), MaxTerms+1)
	if len(found) > MaxTerms {
		const hint = `A search takes at most %d words. Put those that follow each other into "quotes".`
		return nil, refusal.InvalidRequest.Hint(hint, MaxTerms).On("search")
	}
	var query Query
	for _, match := range found {
		if text := strings.TrimSpace(match[2] + match[3]); text != "" {
			query = append(query, Term{Text: text, Excluded: match[1] != ""})
		}
	}
	return query, nil
}

// Matches reports whether a record passes the search. has says whether the record has a term's text.
func (q Query) Matches(has func(text string) bool) bool {
	return sliceutil.All(q, func(term Term) bool { return has(term.Text) != term.Excluded })
}

// In returns a function for Matches that looks through texts. It prepares each text once, and only if it gets that
// far, so put the short ones first.
func In(texts ...string) func(text string) bool {
	folded := make([]string, 0, len(texts))
	return func(wanted string) bool {
		isPhrase := strings.Contains(wanted, " ")
		for i, text := range texts {
			if i == len(folded) {
				folded = append(folded, fold(text))
			}
			// A phrase may be broken over lines.
			if strings.Contains(folded[i], wanted) || isPhrase && strings.Contains(singleSpaced(folded[i]), wanted) {
				return true
			}
		}
		return false
	}
}

var statusPattern = regexp.MustCompile(`^[2-5](\d\d|xx)$`)

// IsStatus reports whether a term's text is an HTTP status, like 403 or 5xx. Any three digits are in some token or
// id, so a list of requests does not look for them in bodies.
func IsStatus(text string) bool { return statusPattern.MatchString(text) }

func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }

// fold removes the differences that a search ignores.
func fold(text string) string {
	text = strings.ToLower(text)
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	const firstAccent, lastAccent = '\u0300', '\u036f' // the marks of other scripts are parts of their letters
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if firstAccent <= r && r <= lastAccent {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text)))
}
