package otp

import (
	"fmt"
	"strings"
)

// veto returns why the figure at i is something other than a code, or "" if nothing says so.
func (d *document) veto(i int) string {
	code, after := d.tokens[i].code, d.at(i+1)
	if label := d.labelOf(i); label != "" {
		return fmt.Sprintf("follows %q", label)
	}
	switch {
	case after.is(unit):
		return fmt.Sprintf("comes before %q", after.text)
	case d.isHouseNumber(i), d.isAlone(i) && d.endsAddress(i):
		return "is in an address"
	case d.runsIntoYear(i):
		return "may be a shorter code and then a year"
	case after.is(copula) && d.at(i+2).code != "":
		return "is what " + d.at(i+2).code + " is for"
	case d.isAlone(i) && (d.isListedWith(i, back) || d.isListedWith(i, forward)):
		return "is one of a list"
	case strings.HasPrefix(strings.ToLower(code), "xx") && strings.Trim(code, "xX"+digits) == "":
		return "is masked"
	}
	return ""
}

// labelOf returns the words that name the figure at i as some other number, such as "order", or "" if none do.
func (d *document) labelOf(i int) string {
	w, linked := d.leadIn(i)
	code, word := d.tokens[i].code, d.at(w)
	if !word.is(strongLabel | weakLabel | otherKind) {
		return ""
	}
	isTooLong := len(code) > 8 && isNumeric(code)
	if linked && !isTooLong {
		isAskedFor := d.isAlone(i) && d.asksToEnter(w)
		if !word.is(strongLabel) && (isAskedFor || d.isInPassing(w)) || word.is(numberWord) && isAskedFor {
			return ""
		}
	}
	if word.is(strongLabel) && d.at(w-1).is(weakLabel|otherKind|confirm) {
		return d.at(w-1).text + " " + word.text
	}
	return word.text
}

// isInPassing reports whether the word at w only says what a code is for, as in "The code for your card is 482913".
func (d *document) isInPassing(w int) bool {
	c := d.cueBefore(w)
	between := d.tagsBetween(c, w)
	return c >= 0 && between.has(preposition|purpose|confirm) && !between.has(clauseEnd)
}

// asksToEnter reports whether the sentence that ends at w asks the reader to enter or verify something.
func (d *document) asksToEnter(w int) bool {
	s := d.sentenceAt(w)
	return s.has(purpose) && !d.at(w).is(numberWord) || s.has(enter) && s.has(cue|numberWord|purpose|signIn)
}

func (d *document) isHouseNumber(i int) bool {
	return isNumeric(d.at(i).code) && d.at(i+1).isCapitalised() && d.at(d.skip(i+1, forward, unknown)).is(street)
}

// endsAddress reports whether the figure at i is a number under a line of names, such as "Acme Inc, Beverly Hills".
func (d *document) endsAddress(i int) bool {
	last := d.skip(i-1, back, newline)
	isGreeting := d.at(last-3).is(newline) && d.at(last-1).is(clauseEnd) // Thanks, Acme
	isLikelyCode := !isNumeric(d.at(i).code) || d.at(i).isLong() && (d.isLarge(i) || isGreeting)
	if isLikelyCode || d.at(last).is(clauseEnd|copula|sentenceEnd) {
		return false
	}
	var line tag
	for j := last; j > last-lookLimit && !d.at(j).is(newline); j-- {
		t := d.at(j)
		if !t.isCapitalised() && !t.is(figure|clauseEnd|mark|sentenceEnd) {
			return false
		}
		line |= t.tags
	}
	return line.has(clauseEnd|street) && !line.has(cue|purpose|signIn|confirm|enter|expiry)
}

// runsIntoYear reports whether the last group of the figure at i may begin a footer, as in "4829 2026 Acme Inc".
func (d *document) runsIntoYear(i int) bool {
	text, after := d.tokens[i].text, d.at(i+1)
	space := strings.LastIndexByte(text, ' ')
	return space > 0 && isYear(text[space+1:]) && (after.isCapitalised() || after.is(unknown) || after.text == "©")
}

// isListedWith reports whether the next line in a direction has only another figure as long as the one at i.
func (d *document) isListedWith(i, direction int) bool {
	j := d.skip(i+direction, direction, mark|newline)
	code, other := d.at(i).code, d.at(j).code
	return len(other) == len(code) && other != code && d.isAlone(j) && !mayBeWord(d.at(j).text)
}
