package otp

import "strings"

// These are the points for how closely a figure is linked to some wording.
const (
	stated   = 5 // your code is 482913
	implied  = 4 // your code for Acme is 482913
	setApart = 2 // on a line of its own, or large in the sentence of a cue
)

// linkPoints returns the points for how the figure at i is linked to some wording, and the index of that wording.
func (d *document) linkPoints(i int) (points, wording int) {
	w, linked := d.leadIn(i)
	c := d.cueBefore(w)
	if c >= 0 && d.skip(w, back, purpose|signIn|confirm|ofWord|filler) == c {
		return stated, c
	}
	isPolishOrFinnish := strings.HasPrefix(strings.ToLower(d.at(c).text), "ko") // their "is" is "to" and "on"
	if isPolishOrFinnish && d.at(w).is(preposition) && w-c <= 2 {
		return implied, c
	}
	if d.at(c).is(otpWord) && c == i-2 && d.at(i-1).is(clauseEnd) && d.at(i+1).is(clauseEnd|sentenceEnd) {
		return implied, c // a login code, 482913, which
	}
	if ahead := d.cueAfter(i); ahead >= 0 {
		return stated, ahead
	}
	isEntered := d.isEntered(i, w)
	switch {
	case !isEntered && d.isAlone(i) && d.comesTooLate(i):
		return 0, -1
	case c >= 0 && linked && (d.at(w).is(clauseEnd) || !d.tagsBetween(c, w).has(clauseEnd) || d.isAlone(i)):
		return implied, c
	case isEntered:
		return implied, d.nearestWording(i)
	case d.isAlone(i) && (!d.isInTable(i, w) || d.isAnnounced(i, w)), c >= 0 && d.isLarge(i):
		return setApart, d.nearestWording(i)
	case d.at(c).is(otpWord) && d.at(i).isLong() && d.at(w).isCapitalised() && d.at(i+1).is(sentenceEnd|newline):
		return setApart, c // code de vérification Acme 482913
	}
	return 0, -1
}

// leadIn returns the index of the word that leads up to the figure at i, and whether "is", a colon or a line break
// stands between them.
func (d *document) leadIn(i int) (w int, linked bool) {
	over := mark | copula
	beginsName := d.at(i+1).is(unknown|street|figure) && d.at(i+1).isCapitalised()
	if d.isAlone(i) || !beginsName && d.at(d.skip(i-1, back, mark|newline)).is(copula) {
		over |= newline
	}
	w = d.skip(i-1, back, over)
	if d.at(w).is(preposition) && d.at(w-1).is(strongLabel) {
		w-- // ending in
	}
	return w, d.tagsBetween(w+1, i).has(copula | newline)
}

// cueBefore returns the index of the nearest cue in the sentence up to w that has no code of its own yet, or -1.
func (d *document) cueBefore(w int) int {
	c := d.find(w, back, cue)
	if !d.at(c).is(cue) {
		return -1
	}
	for j := c + 1; j <= w; j++ {
		if d.at(j).code != "" && d.at(d.skip(j-1, back, mark)).is(cue|copula) && !d.at(j+1).is(copula) {
			return -1
		}
	}
	return c
}

// cueAfter returns the index of a cue that names the figure at i from behind, as in "482913 is your Acme code", or -1.
func (d *document) cueAfter(i int) int {
	c := d.find(i+1, forward, cue|clauseEnd|preposition|strongLabel)
	hasOwnCode := d.at(d.skip(c+1, forward, mark|copula|purpose|signIn|confirm|ofWord)).code != ""
	if !d.at(c).is(cue) || hasOwnCode {
		return -1
	}
	opening := d.at(d.skip(i+1, forward, mark))
	if opening.is(copula|filler) || !d.tagsBetween(i+1, c).has(unknown|figure) && !d.at(i).mayBeName() {
		return c
	}
	return -1
}

// isEntered reports whether the reader is told to enter the figure at i, which the word at w leads up to.
func (d *document) isEntered(i, w int) bool {
	isParticle := d.at(i+1).is(unknown) && !isWordRune(firstRune(d.at(i+1).text)) // 482913を入力
	return isParticle && d.at(i+2).is(enter) || d.at(d.skip(w, back, filler|numberWord)).is(enter)
}

// comesTooLate reports whether the figure at i is further down than the place where the code was due: after "code:"
// or "code is", or the first to stand alone. What is there may be unreadable, as an image is, and that makes
// no other number the code.
func (d *document) comesTooLate(i int) bool {
	t, c := d.tokens[i], d.nearestWording(i)
	switch {
	case t.isLong() && d.isLarge(i) && !t.mayBeName():
		return false
	case d.labelled != "" && d.labelled != t.code:
		return true
	case c < 0 || c > i:
		return false
	}
	for j := c + 1; j < i; j++ {
		earlier := d.at(j)
		isLargeRival := d.isLarge(j) && (hasDigit(earlier.text) || !t.isLong())
		mayBeCode := earlier.code != "" && !mayBeWord(earlier.text) || isLargeRival
		if earlier.code != t.code && earlier.is(figure|unknown) && mayBeCode && d.isAlone(j) {
			return true
		}
	}
	if !d.at(c).is(cue) || !d.at(c+1).is(copula) || d.tagsBetween(c+1, i).has(enter|purpose|signIn|expiry) {
		return false
	}
	due := d.at(d.skip(c+1, forward, copula))
	if due.is(unknown|figure) && len(t.code) == 5 && !d.isLarge(i) {
		return true // "is undefined", and then a postal code
	}
	return due.is(newline|sentenceEnd|mark) || hasDigit(due.text) || due.is(figure) && !mayBeWord(due.text)
}

// isInTable reports whether the figure at i is the value of some short name that ends at w, such as "Store".
func (d *document) isInTable(i, w int) bool {
	name := d.at(w)
	isShort := w-d.sentenceEdge(w, back) <= 2 && name.is(unknown|figure) && isWordRune(firstRune(name.text))
	return isShort && name.sentence > 0 && (d.tagsBetween(w, i).has(copula) || !d.isLarge(i))
}

// isAnnounced reports whether the figure at i, which stands under the word at w, has letters and is the first figure
// after a sentence such as "Here is the login code that you need:".
func (d *document) isAnnounced(i, w int) bool {
	c := d.nearestWording(i)
	if c < 0 || c > i || !d.at(c).is(otpWord) || isNumeric(d.at(i).code) {
		return false
	}
	end := d.sentenceEdge(c, forward)
	isNext := i-end < lookLimit/4 && !d.tagsBetween(end, i).has(figure)
	return d.at(end-1).text == ":" && isNext && !d.tagsBetween(w, i).has(copula)
}

// nearestWording returns the index of the cue nearest to the figure at i, or else that of a purpose, or else -1.
func (d *document) nearestWording(i int) int {
	const far = 400
	for _, wanted := range []tag{cue, purpose, signIn | confirm} {
		for distance := 1; distance < far && d.allTags.has(wanted); distance++ {
			for _, j := range []int{i - distance, i + distance} {
				if d.at(j).is(wanted) && !d.at(j).is(oddlyQualified) {
					return j
				}
			}
		}
	}
	return -1
}
