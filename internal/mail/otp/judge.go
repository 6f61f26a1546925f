package otp

import (
	"fmt"
	"strings"
)

// Points for how a candidate is tied to the words.
const (
	stated   = 5 // your code is 482913
	implied  = 4 // your code for Acme is 482913
	setApart = 2 // on a line of its own, or large in the sentence of a cue
)

// isLong reports whether a figure is as long as most codes. Years, house numbers and postal codes are shorter.
func (t token) isLong() bool { return len(t.code) >= 6 }

// judge weighs the figure at an index.
func (d *document) judge(i int) Candidate {
	c := Candidate{Code: d.tokens[i].typed()}
	if c.Doubt = d.veto(i); c.Doubt != "" {
		return c
	}
	tie, wording := d.tie(i)
	if d.at(i).is(quoted) && (tie < implied || d.at(wording).is(quoted)) {
		c.Doubt = "is quoted from an earlier mail"
		return c
	}
	standsOut := d.isAlone(i) && d.isLarge(i)
	if isYear(c.Code) && tie < stated && !standsOut {
		c.Doubt = "looks like a year"
		return c
	}
	c.open, c.Doubt = true, "has no wording that makes it a code"
	if tie == 0 {
		return c
	}
	if d.isWordHere(i, tie) {
		c.Doubt = "may be a word"
		return c
	}
	grade, doubt := d.grade(i, wording)
	if grade == 0 {
		c.Doubt = doubt
		return c
	}
	c.score = tie + grade
	if standsOut {
		c.score++
	}
	if d.at(i).isLong() {
		c.score++
	}
	if c.score >= enough {
		c.Doubt = ""
	}
	return c
}

// isWordHere reports whether a figure could be a word or a name, and does not stand where that leaves no doubt.
func (d *document) isWordHere(i, tie int) bool {
	t, from := d.at(i), i-reach
	if !d.isLarge(i) {
		from = d.find(d.skip(i-1, -1, mark|stop|newline), -1, 0) // the sentence before
	}
	isIntroduced := d.between(max(d.find(0, 1, 0), from), i).has(cue | enter) // and not by the subject
	standsOut := isIntroduced && d.isAlone(i) && d.isLarge(i)
	switch {
	case mayBeWord(t.text) && t.mayBeName():
		return !standsOut || tie < implied
	case mayBeWord(t.text):
		return !standsOut && tie < implied
	}
	return t.mayBeName() && (d.isAlone(i) && !isIntroduced || d.names[strings.ToLower(t.text)]) // a logo, a signature
}

func (d *document) isAlone(i int) bool {
	return d.at(d.skip(i-1, -1, mark)).is(newline) && d.at(d.skip(i+1, 1, mark|stop)).is(newline)
}

// lead returns the index of the word that leads up to a figure, and whether "is", a colon or a line break follows it.
func (d *document) lead(i int) (word int, linked bool) {
	over := mark | copula
	endsClause := !d.at(i+1).is(unknown|street|figure) || !d.at(i+1).isCapitalised()
	if d.isAlone(i) || endsClause && d.at(d.skip(i-1, -1, mark|newline)).is(copula) {
		over |= newline
	}
	word = d.skip(i-1, -1, over)
	if d.at(word).is(toward) && d.at(word-1).is(firm) {
		word-- // ending in
	}
	return word, d.between(word+1, i).has(copula | newline)
}

// veto says what else a figure is, or returns "".
func (d *document) veto(i int) string {
	code, after := d.tokens[i].code, d.at(i+1)
	w, linked := d.lead(i)
	word := d.at(w)
	isNamed, isLong := word.is(firm|label|kind), len(code) > 8 && isNumeric(code)
	isAskedFor := isNamed && d.isAlone(i) && d.asksFor(w)
	if isNamed && linked && !isLong && (!word.is(firm) || word.is(number) && isAskedFor) {
		// "The code for your card is 482913" names the card only in passing.
		isNamed = !d.isInPassing(w) && !isAskedFor
	}
	switch {
	case isNamed:
		return fmt.Sprintf("follows %q", d.name(w))
	case after.is(unit):
		return fmt.Sprintf("comes before %q", after.text)
	case isNumeric(code) && after.isCapitalised() && d.at(d.skip(i+1, 1, unknown)).is(street),
		d.isAlone(i) && d.endsAddress(i):
		return "is in an address"
	case d.runsIntoYear(i):
		return "may be a shorter code and then a year"
	case after.is(copula) && d.at(i+2).code != "":
		return "is what " + d.at(i+2).code + " is for"
	case d.isAlone(i) && (d.isListedWith(i, -1) || d.isListedWith(i, 1)):
		return "is one of a list"
	case strings.HasPrefix(strings.ToLower(code), "xx") && strings.Trim(code, "xX"+digits) == "":
		return "is masked"
	}
	return ""
}

// runsIntoYear reports whether a figure's last group may begin a footer: 4829 2026 Acme Inc.
func (d *document) runsIntoYear(i int) bool {
	text, after := d.tokens[i].text, d.at(i+1)
	space := strings.LastIndexByte(text, ' ')
	return space > 0 && isYear(text[space+1:]) && (after.isCapitalised() || after.is(unknown) || after.text == "©")
}

// endsAddress reports whether a number is under a line of names such as "Acme Inc, Beverly Hills".
func (d *document) endsAddress(i int) bool {
	code := d.tokens[i].code
	last := d.skip(i-1, -1, newline)
	isGreeting := d.at(last-3).is(newline) && d.at(last-1).is(pause) // Thanks, Acme
	isLikelyCode := !isNumeric(code) || d.at(i).isLong() && (d.isLarge(i) || isGreeting)
	if isLikelyCode || d.at(last).is(pause|copula|stop) {
		return false
	}
	var line sense
	for j := last; j > last-reach && !d.at(j).is(newline); j-- {
		if t := d.at(j); !t.isCapitalised() && !t.is(figure|pause|mark|stop) {
			return false
		}
		line |= d.at(j).sense
	}
	return line.has(pause|street) && !line.has(cue|purpose|signIn|confirm|enter|expiry)
}

// name returns the words that end at an index and say what a number is.
func (d *document) name(w int) string {
	if d.at(w).is(firm) && d.at(w-1).is(label|kind|confirm) {
		return d.at(w-1).text + " " + d.at(w).text
	}
	return d.at(w).text
}

// isInPassing reports whether a word only says what a cue before it is for.
func (d *document) isInPassing(w int) bool {
	c := d.cueBefore(w)
	return c >= 0 && d.between(c, w).has(toward|purpose|confirm) && !d.between(c, w).has(pause)
}

// asksFor reports whether the sentence that ends at an index asks the reader to enter or verify something.
func (d *document) asksFor(w int) bool {
	s := d.sentences[d.tokens[w].sentence]
	return s.has(purpose) && !d.at(w).is(number) || s.has(enter) && s.has(cue|number|purpose|signIn)
}

func (d *document) isListedWith(i, step int) bool {
	j := d.skip(i+step, step, mark|newline)
	code, other := d.at(i).code, d.at(j).code
	return len(other) == len(code) && other != code && d.isAlone(j) && !mayBeWord(d.at(j).text)
}

// cueBefore returns the index of the nearest cue in the sentence up to w that has no code of its own yet, or -1.
func (d *document) cueBefore(w int) int {
	c := d.find(w, -1, cue)
	if !d.at(c).is(cue) {
		return -1
	}
	for j := c + 1; j <= w; j++ {
		if d.at(j).code != "" && d.at(d.skip(j-1, -1, mark)).is(cue|copula) && !d.at(j+1).is(copula) {
			return -1
		}
	}
	return c
}

// tie returns the points for how a figure is tied to some wording, and the index of that wording.
func (d *document) tie(i int) (points, wording int) {
	w, linked := d.lead(i)
	c := d.cueBefore(w)
	if c >= 0 && d.skip(w, -1, purpose|signIn|confirm|joiner|filler) == c {
		return stated, c
	}
	isPolishOrFinnish := strings.HasPrefix(strings.ToLower(d.at(c).text), "ko") // their "is" is "to" and "on"
	if isPolishOrFinnish && d.at(w).is(toward) && w-c <= 2 {
		return implied, c
	}
	if d.at(c).is(oneTime) && c == i-2 && d.at(i-1).is(pause) && d.at(i+1).is(pause|stop) {
		return implied, c // a login code, 482913, which
	}
	// 482913 is your Acme code
	if ahead := d.find(i+1, 1, cue|pause|toward|firm); d.at(ahead).is(cue) && !d.hasCodeAfter(ahead) {
		opening := d.at(d.skip(i+1, 1, mark))
		if opening.is(copula|filler) || !d.between(i+1, ahead).has(unknown|figure) && !d.at(i).mayBeName() {
			return stated, ahead
		}
	}
	isEntered := d.isEntered(w, i)
	if !isEntered && d.isAlone(i) && d.comesTooLate(i) {
		return 0, -1
	}
	if c >= 0 && linked && (d.at(w).is(pause) || !d.between(c, w).has(pause) || d.isAlone(i)) {
		return implied, c
	}
	switch {
	case isEntered:
		return implied, d.nearestWording(i)
	case d.isAlone(i) && (!d.isInTable(w, i) || d.isPromised(w, i)), c >= 0 && d.isLarge(i):
		return setApart, d.nearestWording(i)
	case d.at(c).is(oneTime) && d.at(i).isLong() && d.at(w).isCapitalised() && d.at(i+1).is(stop|newline):
		return setApart, c // code de vérification Acme 482913
	}
	return 0, -1
}

// isEntered reports whether the reader is told to enter a figure, which the word at w leads up to.
func (d *document) isEntered(w, i int) bool {
	isParticle := d.at(i+1).is(unknown) && !isInWord(firstRune(d.at(i+1).text)) // 482913を入力
	return isParticle && d.at(i+2).is(enter) || d.at(d.skip(w, -1, filler|number)).is(enter)
}

func (d *document) hasCodeAfter(c int) bool {
	return d.at(d.skip(c+1, 1, mark|copula|purpose|signIn|confirm|joiner)).code != ""
}

// comesTooLate reports whether a figure is further down than the place where the code was due: after "code:"
// or "code is", or the first to stand alone. What is there may be unreadable, as an image is, and that makes
// no other number the code.
func (d *document) comesTooLate(i int) bool {
	c, code := d.nearestWording(i), d.tokens[i].code
	switch {
	case d.at(i).isLong() && d.isLarge(i) && !d.at(i).mayBeName():
		return false
	case d.labelled != "" && d.labelled != code:
		return true
	case c < 0 || c > i:
		return false
	}
	for j := c + 1; j < i; j++ {
		t := d.at(j)
		mayBeCode := t.code != "" && !mayBeWord(t.text) || d.isLarge(j) && (hasDigit(t.text) || !d.at(i).isLong())
		if t.code != code && t.is(figure|unknown) && mayBeCode && d.isAlone(j) {
			return true
		}
	}
	due := d.at(d.skip(c+1, 1, copula))
	isTaken := due.is(newline|stop|mark) || hasDigit(due.text) || due.is(figure) && !mayBeWord(due.text) ||
		due.is(unknown|figure) && len(code) == 5 && !d.isLarge(i) // "is undefined", and then a postal code
	return d.at(c).is(cue) && d.at(c+1).is(copula) && isTaken && !d.between(c+1, i).has(enter|purpose|signIn|expiry)
}

// isPromised reports whether a code with letters under the word at w is the first figure after a sentence such as
// "Here is the login code that you need:".
func (d *document) isPromised(w, i int) bool {
	c, code := d.nearestWording(i), d.tokens[i].code
	if c < 0 || c > i || !d.at(c).is(oneTime) || isNumeric(code) {
		return false
	}
	end := d.find(c, 1, 0)
	return d.at(end-1).text == ":" && i-end < reach/4 && !d.between(end, i).has(figure) && !d.between(w, i).has(copula)
}

// isInTable reports whether a figure is the value of some short name that ends at w, such as "Store".
func (d *document) isInTable(w, i int) bool {
	name := d.at(w)
	isShort := w-d.find(w, -1, 0) <= 2 && name.is(unknown|figure) && isInWord(firstRune(name.text))
	return isShort && name.sentence > 0 && (d.between(w, i).has(copula) || !d.isLarge(i))
}

// nearestWording returns the index of the cue nearest to a figure, or else of a purpose, or else -1.
func (d *document) nearestWording(i int) int {
	const far = 400
	for _, wanted := range []sense{cue, purpose, signIn | confirm} {
		for distance := 1; distance < far && d.all.has(wanted); distance++ {
			for _, j := range []int{i - distance, i + distance} {
				if d.at(j).is(wanted) && !d.at(j).is(foreign) {
					return j
				}
			}
		}
	}
	return -1
}
