package otp

import (
	"slices"
	"strings"
	"unicode"
)

// A document is a subject and one rendering of the body, as tokens. In its methods, i is the index of a figure, w is
// that of a word about the figure, and c is that of a cue.
type document struct {
	tokens       []token
	sentenceTags []tag           // for each sentence, the tags of all its tokens
	allTags      tag             // the tags of all tokens
	urgent       bool            // the mail says that something lasts minutes, or is to be kept secret
	labelled     string          // what follows "code:", whether or not that has the form of a code
	large        map[string]bool // the codes and words that are large or bold
	names        map[string]bool // the unknown words with a capital within a sentence, in lower case
}

// lookLimit bounds every look along the tokens.
const lookLimit = 48

// These are the directions in which to look along the tokens.
const (
	back    = -1
	forward = 1
)

func newDocument(subject string, text Text) *document {
	columns := columnsAsLines(text.Tables) + columnsAsLines(drawnTables(text.Words))
	d := &document{
		tokens: scan(subject + "\n\n" + text.Words + columns + "\n"),
		large:  map[string]bool{},
		names:  map[string]bool{},
	}
	d.retag()
	d.markQuotes(subject)
	for i, t := range d.tokens {
		if d.isLabelledAsCode(i) {
			d.labelled = t.codeOrText()
		}
		if t.sentence == len(d.sentenceTags) {
			d.sentenceTags = append(d.sentenceTags, 0)
		}
		d.sentenceTags[t.sentence] |= t.tags
		d.allTags |= t.tags
	}
	d.urgent = slices.ContainsFunc(d.sentenceTags, func(s tag) bool {
		return s.has(caution) || s.has(expiry) && s.has(minutes)
	})
	for _, t := range scan("\n" + strings.Join(text.Large, "\n|\n")) {
		d.large[t.codeOrText()] = true
	}
	return d
}

// retag corrects the tags that depend on a token's neighbours. It notes the names first, since a name that
// qualifies "code" leaves its meaning as it is.
func (d *document) retag() {
	for i, t := range d.tokens {
		if d.isBarBeforeValue(i) {
			d.tokens[i].tags = copula
		}
		isCapitalisedWord := t.is(unknown) && t.isCapitalised()
		if isCapitalisedWord && d.at(i-1).is(unknown|ofWord|preposition) && !d.at(i+1).is(cue|strongLabel) {
			d.names[strings.ToLower(t.text)] = true
		}
	}
	for w, t := range d.tokens {
		if t.is(codeWord | numberWord) {
			d.tokens[w].tags = d.qualifiedTags(w)
		}
	}
}

// isLabelledAsCode reports whether the token at i is a value that follows "code:".
func (d *document) isLabelledAsCode(i int) bool {
	if d.at(i-1).text != ":" || !d.at(d.find(i-1, back, cue)).is(cue) {
		return false
	}
	text := d.tokens[i].text
	endsSoon := d.tagsBetween(i+1, i+3).has(newline | mark | sentenceEnd)
	return len(leadingAlphanumerics(text)) > 2 && (hasNoLower(text) || endsSoon)
}

// isLarge reports whether a token is in large or bold type.
func (d *document) isLarge(i int) bool { return d.large[d.at(i).codeOrText()] }

// isAlone reports whether a token has a line to itself, but for punctuation.
func (d *document) isAlone(i int) bool {
	return d.at(d.skip(i-1, back, mark)).is(newline) && d.at(d.skip(i+1, forward, mark|sentenceEnd)).is(newline)
}

func (d *document) standsOut(i int) bool { return d.isAlone(i) && d.isLarge(i) }

// sentenceAt returns the tags of the sentence that a token is in.
func (d *document) sentenceAt(i int) tag { return d.sentenceTags[d.at(i).sentence] }

// subjectTags returns the tags of the first sentence, which is the subject or its beginning.
func (d *document) subjectTags() tag { return d.sentenceTags[0] }

// at returns a token. Beyond either end there are only line breaks.
func (d *document) at(i int) token {
	if i < 0 || i >= len(d.tokens) {
		return token{tags: newline}
	}
	return d.tokens[i]
}

// skip returns the first index from i in a direction whose token has none of these tags.
func (d *document) skip(i, direction int, over tag) int {
	for range lookLimit {
		if !d.at(i).is(over) {
			break
		}
		i += direction
	}
	return i
}

// find returns the first index from i in a direction whose token has one of these tags or ends the sentence.
func (d *document) find(i, direction int, wanted tag) int {
	for range lookLimit {
		if d.at(i).is(wanted | sentenceEnd | newline) {
			break
		}
		i += direction
	}
	return i
}

// sentenceEdge returns the first index from i in a direction whose token ends a sentence.
func (d *document) sentenceEdge(i, direction int) int { return d.find(i, direction, 0) }

// tagsBetween returns the tags of the tokens from one index up to another.
func (d *document) tagsBetween(from, to int) (all tag) {
	for i := max(from, 0); i < min(to, len(d.tokens)); i++ {
		all |= d.tokens[i].tags
	}
	return all
}

// qualifiedTags returns the tags of the word for a code or a number at w, given the words beside it, as in
// "verification code" and "código de reserva".
func (d *document) qualifiedTags(w int) tag {
	own := d.tokens[w].tags
	b, a := d.skip(w-1, back, ofWord), d.skip(w+1, forward, ofWord)
	if d.at(a).is(preposition) && d.at(a+1).is(purpose) {
		a++ // code à usage unique, Code zur Verifizierung
	}
	before, after := d.at(b), d.at(a)
	beside := before.tags | after.tags
	switch {
	case before.is(purpose|signIn|confirm) && d.at(b-1).is(otherKind):
		return strongLabel // your previous verification code
	case before.is(purpose | otpWord):
		return otpWord
	case before.is(weakLabel|strongLabel|otherKind) && unicode.IsLetter(firstRune(before.text)),
		after.is(weakLabel|otherKind) && !before.is(signIn):
		return strongLabel // booking code, code postal
	case after.is(purpose|otpWord) && (own.has(codeWord) || a > w+1 || !before.is(filler)):
		return otpWord
	case own.has(numberWord):
		return strongLabel | numberWord
	case beside.has(signIn):
		return otpWord
	case before.is(confirm) && d.at(b-1).is(booking|purchase), after.is(confirm) && d.isFor(a, booking):
		return strongLabel // booking confirmation code
	case beside.has(confirm):
		return codeWord | ambiguous
	case before.is(unknown) && isWordRune(firstRune(before.text)) && !d.isBrand(b),
		before.is(unknown) && b == w-1 && unicode.Is(unicode.Han, firstRune(before.text)),
		after.is(unknown|strongLabel) && a > w+1 && !after.isCapitalised():
		return own | oddlyQualified
	}
	return own
}

// isFor reports whether a word is followed by "of" and a word with this tag.
func (d *document) isFor(i int, what tag) bool {
	return d.at(i+1).is(ofWord) && d.at(d.skip(i+1, forward, ofWord|filler)).is(what)
}

// isBrand reports whether a word is a name, as in "your Acme Travel code". At the start of a sentence a capital says
// nothing, so there the word must also stand within a sentence somewhere.
func (d *document) isBrand(i int) bool {
	return d.at(i).isCapitalised() &&
		(d.names[strings.ToLower(d.at(i).text)] || d.at(d.skip(i, back, unknown|figure)).is(filler))
}
