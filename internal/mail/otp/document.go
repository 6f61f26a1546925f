package otp

import (
	"cmp"
	"strings"
	"unicode"
)

// A document is a subject and one rendering of the body, as tokens.
type document struct {
	tokens    []token
	sentences []sense // all that each has
	all       sense
	urgent    bool   // it says that something lasts minutes, or is to be kept secret
	labelled  string // what follows "code:", be it understood or not
	large     map[string]bool
	names     map[string]bool // the unknown words with a capital within a sentence, in lower case
}

// reach bounds every look along the tokens.
const reach = 48

func newDocument(subject string, text Text) *document {
	columns := statements(text.Tables) + statements(drawnTables(text.Words))
	d := &document{tokens: scan(subject + "\n\n" + text.Words + columns + "\n")}
	d.large, d.names = map[string]bool{}, map[string]bool{}
	for i, t := range d.tokens {
		if d.isBarBeforeValue(i) {
			d.tokens[i].sense = copula
		}
		if t.is(unknown) && t.isCapitalised() && d.at(i-1).is(unknown|joiner|toward) && !d.at(i+1).is(cue|firm) {
			d.names[strings.ToLower(t.text)] = true
		}
	}
	for i := range d.tokens {
		if d.tokens[i].is(noun | number) {
			d.tokens[i].sense = d.qualified(i)
		}
	}
	d.markQuotes(subject)
	for i, t := range d.tokens {
		isValue := len(run(t.text)) > 2 && (hasNoLower(t.text) || d.between(i+1, i+3).has(newline|mark|stop))
		if isValue && d.at(i-1).text == ":" && d.at(d.find(i-1, -1, cue)).is(cue) {
			d.labelled = cmp.Or(t.code, t.text)
		}
		if t.sentence == len(d.sentences) {
			d.sentences = append(d.sentences, 0)
		}
		d.sentences[t.sentence] |= t.sense
		d.all |= t.sense
	}
	for _, s := range d.sentences {
		d.urgent = d.urgent || s.has(unasked) || s.has(expiry) && s.has(minutes)
	}
	for _, t := range scan("\n" + strings.Join(text.Large, "\n|\n")) {
		d.large[cmp.Or(t.code, t.text)] = true
	}
	return d
}

// isLarge reports whether a token is in large or bold type.
func (d *document) isLarge(i int) bool { return d.large[cmp.Or(d.at(i).code, d.at(i).text)] }

// at returns a token. Beyond either end there are only line breaks.
func (d *document) at(i int) token {
	if i < 0 || i >= len(d.tokens) {
		return token{sense: newline}
	}
	return d.tokens[i]
}

// skip returns the first index from i, in the direction of step, whose token has none of these senses.
func (d *document) skip(i, step int, over sense) int {
	for range reach {
		if !d.at(i).is(over) {
			break
		}
		i += step
	}
	return i
}

// find returns the first index from i, in the direction of step, whose token has one of these senses or ends the
// sentence.
func (d *document) find(i, step int, wanted sense) int {
	for range reach {
		if d.at(i).is(wanted | stop | newline) {
			break
		}
		i += step
	}
	return i
}

// between returns the senses of the tokens from one index up to another.
func (d *document) between(from, to int) (all sense) {
	for i := max(from, 0); i < min(to, len(d.tokens)); i++ {
		all |= d.tokens[i].sense
	}
	return all
}

// qualified returns the sense of a noun, given the words beside it: "verification code", "código de reserva".
func (d *document) qualified(i int) sense {
	const other = label | firm | kind
	own := d.tokens[i].sense
	b, a := d.skip(i-1, -1, joiner), d.skip(i+1, 1, joiner)
	if d.at(a).is(toward) && d.at(a+1).is(purpose) {
		a++ // code à usage unique, Code zur Verifizierung
	}
	before, after := d.at(b), d.at(a)
	switch beside := before.sense | after.sense; {
	case before.is(purpose|signIn|confirm) && d.at(b-1).is(kind):
		return firm // your previous verification code
	case before.is(purpose | oneTime):
		return oneTime
	case before.is(other) && unicode.IsLetter(firstRune(before.text)), after.is(label|kind) && !before.is(signIn):
		return firm
	case after.is(purpose|oneTime) && (own.has(noun) || a > i+1 || !before.is(filler)):
		return oneTime
	case own.has(number):
		return firm | number
	case beside.has(signIn):
		return oneTime
	case before.is(confirm) && d.at(b-1).is(booking|purchase), after.is(confirm) && d.isFor(a, booking):
		return firm
	case beside.has(confirm):
		return noun | vague
	case before.is(unknown) && isInWord(firstRune(before.text)) && !d.isBrand(b):
		return own | foreign
	case b == i-1 && before.is(unknown) && unicode.Is(unicode.Han, firstRune(before.text)):
		return own | foreign
	case a > i+1 && after.is(unknown|firm) && !after.isCapitalised():
		return own | foreign
	}
	return own
}

// isFor reports whether a word is followed by "of" and a word of this sense.
func (d *document) isFor(i int, what sense) bool {
	return d.at(i+1).is(joiner) && d.at(d.skip(i+1, 1, joiner|filler)).is(what)
}

// isBrand reports whether a word is a name, as in "your Acme Travel code". At the start of a sentence a capital says
// nothing, so there the word must also stand within a sentence somewhere.
func (d *document) isBrand(i int) bool {
	return d.at(i).isCapitalised() &&
		(d.names[strings.ToLower(d.at(i).text)] || d.at(d.skip(i, -1, unknown|figure)).is(filler))
}
