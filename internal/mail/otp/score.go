package otp

import "strings"

const noWording = "has no wording that makes it a code"

// candidate scores the figure at i. The score is the sum of the points for its link to some wording, the points for
// what that wording says, and a point each for standing out and for being long.
func (d *document) candidate(i int) Candidate {
	t := d.tokens[i]
	c := Candidate{Code: t.codeAsGiven(), Doubt: d.veto(i)}
	if c.Doubt != "" {
		return c
	}
	link, wording := d.linkPoints(i)
	if t.is(quoted) && (link < implied || d.at(wording).is(quoted)) {
		c.Doubt = "is quoted from an earlier mail"
		return c
	}
	if isYear(c.Code) && link < stated && !d.standsOut(i) {
		c.Doubt = "looks like a year"
		return c
	}
	c.possible, c.Doubt = true, noWording
	if link == 0 {
		return c
	}
	if d.mayBeWordHere(i, link) {
		c.Doubt = "may be a word"
		return c
	}
	points, doubt := d.wordingPoints(i, wording)
	if points == 0 {
		c.Doubt = doubt
		return c
	}
	c.score = link + points
	if d.standsOut(i) {
		c.score++
	}
	if t.isLong() {
		c.score++
	}
	if c.score >= minScore {
		c.Doubt = ""
	}
	return c
}

// mayBeWordHere reports whether the figure at i could be a word or a name, and its place does not rule that out.
// link is the figure's linkPoints.
func (d *document) mayBeWordHere(i, link int) bool {
	t := d.at(i)
	from := i - lookLimit
	if !d.isLarge(i) {
		from = d.sentenceEdge(d.skip(i-1, back, mark|sentenceEnd|newline), back) // the sentence before
	}
	afterSubject := d.sentenceEdge(0, forward)
	isIntroduced := d.tagsBetween(max(afterSubject, from), i).has(cue | enter)
	isFeatured := isIntroduced && d.standsOut(i)
	switch {
	case mayBeWord(t.text) && t.mayBeName():
		return !isFeatured || link < implied
	case mayBeWord(t.text):
		return !isFeatured && link < implied
	}
	isLogoOrSignature := d.isAlone(i) && !isIntroduced || d.names[strings.ToLower(t.text)]
	return t.mayBeName() && isLogoOrSignature
}
