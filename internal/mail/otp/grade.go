package otp

// Points for what the words say.
const (
	certain   = 4 // verification code
	supported = 3 // code, and signs of a sign-in
	bare      = 2 // code
)

const notForSignIn = "is called a code, but nothing says that it is for one use or a sign-in"

// grade returns the points for what the wording at w says of the figure at i, or else why it gives none.
func (d *document) grade(i, w int) (points int, doubt string) {
	code, wording := d.tokens[i].code, d.at(w)
	if w < 0 {
		return 0, "has no wording that makes it a code"
	}
	near := d.sentences[wording.sentence] | d.sentences[d.tokens[i].sentence]
	isMeant := near.has(purpose) || near.has(signIn) && !near.has(booking|offer)
	isAnnounced := near.has(enter) && d.sentences[0].has(cue) // by the subject
	switch {
	case near.has(offer) && !isNumeric(code):
		return 0, "looks like a promotion's code"
	case wording.is(oneTime) && wording.is(vague) && (!isNumeric(code) || !d.at(i).isLong()):
		return 0, "may be only a piece of a password"
	case wording.is(oneTime):
		return certain, ""
	case d.all.has(offer) && !isNumeric(code) && !isMeant:
		return 0, "looks like a promotion's code"
	case !wording.is(cue):
		return d.gradeWithoutCue(i, w)
	case near.has(shown) && !isMeant:
		return 0, "seems to be for use in person"
	case isMeant || d.urgent && !near.has(booking|offer):
		return supported, ""
	case wording.is(foreign) && !isAnnounced:
		return 0, "seems to be some other kind of code"
	case d.sentences[0].has(purpose) && !near.has(booking|offer): // the subject
		return supported, ""
	case d.topics(i, w) != 0:
		return 0, "seems to belong to a booking, a purchase, an offer or an error"
	case wording.is(vague) && d.all.has(identity):
		return supported, ""
	case w == i-1 && !near.has(enter) && !d.at(w-1).is(filler|newline|mark):
		return 0, "seems to be some other kind of code" // with code 1137
	case !d.isPlausible(i, w):
		return 0, notForSignIn
	}
	return bare, ""
}

// isPlausible reports whether a mere "code" may be taken for a one-time one. Doors, games and refunds have codes too,
// and no list of them is complete. So the mail must hint at a sign-in, or speak of little else.
func (d *document) isPlausible(i, w int) bool {
	const few = 3
	begin, end := d.find(min(i, w), -1, 0), d.find(max(i, w), 1, 0)
	isYours := d.between(d.skip(w-1, -1, filler|unknown|figure), w+2).has(yours) && !d.at(w).is(vague)
	switch {
	case d.all.has(purpose | signIn | expiry | asked), d.sentences[0].has(cue | confirm):
		return true
	case d.between(begin, end).has(enter | confirm):
		return true
	case isYours:
		return d.strangeWords(begin, end) <= few
	}
	return d.strangeWords(begin-reach, end) <= few
}

// strangeWords counts the words from one index up to another that are not in the vocabulary.
func (d *document) strangeWords(from, to int) (count int) {
	for i := from; i < to; i++ {
		if d.at(i).is(unknown) {
			count++
		}
	}
	return count
}

// gradeWithoutCue is for a mail that never says "code": "Enter 482913 to verify your address".
func (d *document) gradeWithoutCue(i, w int) (points int, doubt string) {
	sentence := d.sentences[d.tokens[i].sentence]
	isAsked := sentence.has(enter) && sentence.has(purpose|signIn|confirm) && !sentence.has(booking|offer)
	leadUp := d.sentences[d.at(d.skip(i-1, -1, mark|stop|newline)).sentence]
	isIntroduced := leadUp.has(enter|purpose|signIn|confirm) || d.isLarge(i)
	switch {
	case isAsked:
		return supported, ""
	case !isIntroduced:
	case leadUp.has(enter) && leadUp.has(number) && leadUp.has(confirm) && !d.all.has(booking|purchase|offer):
		return bare, "" // Type the number below to confirm.
	case d.urgent && !d.all.has(booking|offer):
		return supported, ""
	case d.at(w).is(purpose|signIn) && !d.all.has(booking|purchase|offer):
		return bare, ""
	}
	return 0, "has no wording that makes it a code"
}

// topics returns what else the mail is about, so far as that casts doubt on a cue which no purpose supports.
func (d *document) topics(i, w int) sense {
	switch {
	case d.at(w).is(vague) && d.between(w-1, w+3).has(confirm):
		return d.all & (booking | purchase | offer | fault)
	case d.at(w).is(vague):
		return d.all & (booking | offer)
	}
	// A footer does not count, nor what the code is said to be for.
	end := i
	for end < i+reach && !d.at(end).is(newline) {
		end++
	}
	from := min(i, w)
	outside := d.between(from-4*reach, from) | d.between(max(i, w), end) | d.sentences[0]
	if !isNumeric(d.at(i).code) && d.sentences[0].has(purchase) { // a record locator
		return purchase
	}
	return outside&(booking|offer|fault) | d.between(from, max(i, w))&offer
}
