package otp

// These are the points for what the wording says.
const (
	certain   = 4 // verification code
	supported = 3 // code, and signs of a sign-in
	bare      = 2 // code
)

// wordingPoints returns the points for what the wording at w says of the figure at i, or else why it gives none.
func (d *document) wordingPoints(i, w int) (points int, doubt string) {
	code, wording := d.tokens[i].code, d.at(w)
	if w < 0 {
		return 0, noWording
	}
	near, subject := d.sentenceAt(w)|d.sentenceAt(i), d.subjectTags()
	isMeant := near.has(purpose) || near.has(signIn) && !near.has(booking|offer)
	isAnnouncedBySubject := near.has(enter) && subject.has(cue)
	switch {
	case near.has(offer) && !isNumeric(code):
		return 0, "looks like a promotion's code"
	case wording.is(otpWord) && wording.is(ambiguous) && (!isNumeric(code) || !d.at(i).isLong()):
		return 0, "may be only a piece of a password"
	case wording.is(otpWord):
		return certain, ""
	case d.allTags.has(offer) && !isNumeric(code) && !isMeant:
		return 0, "looks like a promotion's code"
	case !wording.is(cue):
		return d.pointsWithoutCue(i, w)
	case near.has(inPerson) && !isMeant:
		return 0, "seems to be for use in person"
	case isMeant || d.urgent && !near.has(booking|offer):
		return supported, ""
	case wording.is(oddlyQualified) && !isAnnouncedBySubject:
		return 0, "seems to be some other kind of code"
	case subject.has(purpose) && !near.has(booking|offer):
		return supported, ""
	case d.hasOtherTopic(i, w):
		return 0, "seems to belong to a booking, a purchase, an offer or an error"
	case wording.is(ambiguous) && d.allTags.has(identity):
		return supported, ""
	case w == i-1 && !near.has(enter) && !d.at(w-1).is(filler|newline|mark):
		return 0, "seems to be some other kind of code" // with code 1137
	case !d.isPlausible(i, w):
		return 0, "is called a code, but nothing says that it is for one use or a sign-in"
	}
	return bare, ""
}

// isPlausible reports whether a mere "code" may be taken for a one-time one. Doors, games and refunds have codes too,
// and no list of them is complete. So the mail must hint at a sign-in, or speak of little else.
func (d *document) isPlausible(i, w int) bool {
	const few = 3
	begin, end := d.sentenceEdge(min(i, w), back), d.sentenceEdge(max(i, w), forward)
	isYours := d.tagsBetween(d.skip(w-1, back, filler|unknown|figure), w+2).has(yours) && !d.at(w).is(ambiguous)
	switch {
	case d.allTags.has(purpose | signIn | expiry | requested), d.subjectTags().has(cue | confirm):
		return true
	case d.tagsBetween(begin, end).has(enter | confirm):
		return true
	case isYours:
		return d.unknownWords(begin, end) <= few
	}
	return d.unknownWords(begin-lookLimit, end) <= few
}

// unknownWords counts the words from one index up to another that are not in the vocabulary.
func (d *document) unknownWords(from, to int) (count int) {
	for i := from; i < to; i++ {
		if d.at(i).is(unknown) {
			count++
		}
	}
	return count
}

// pointsWithoutCue is wordingPoints for a mail that never says "code": "Enter 482913 to verify your address".
func (d *document) pointsWithoutCue(i, w int) (points int, doubt string) {
	sentence := d.sentenceAt(i)
	isAsked := sentence.has(enter) && sentence.has(purpose|signIn|confirm) && !sentence.has(booking|offer)
	leadUp := d.sentenceAt(d.skip(i-1, back, mark|sentenceEnd|newline))
	isIntroduced := leadUp.has(enter|purpose|signIn|confirm) || d.isLarge(i)
	switch {
	case isAsked:
		return supported, ""
	case !isIntroduced:
		return 0, noWording
	case leadUp.has(enter) && leadUp.has(numberWord) && leadUp.has(confirm) && !d.allTags.has(booking|purchase|offer):
		return bare, "" // Type the number below to confirm.
	case d.urgent && !d.allTags.has(booking|offer):
		return supported, ""
	case d.at(w).is(purpose|signIn) && !d.allTags.has(booking|purchase|offer):
		return bare, ""
	}
	return 0, noWording
}

// hasOtherTopic reports whether the mail is about something else, so that the cue at w, which no purpose supports,
// may not mean a one-time code.
func (d *document) hasOtherTopic(i, w int) bool {
	switch {
	case d.at(w).is(ambiguous) && d.tagsBetween(w-1, w+3).has(confirm):
		return d.allTags.has(booking | purchase | offer | failure)
	case d.at(w).is(ambiguous):
		return d.allTags.has(booking | offer)
	case !isNumeric(d.at(i).code) && d.subjectTags().has(purchase):
		return true // a record locator
	}
	// A footer does not count, nor what the code is said to be for.
	lineEnd := i
	for lineEnd < i+lookLimit && !d.at(lineEnd).is(newline) {
		lineEnd++
	}
	from, to := min(i, w), max(i, w)
	around := d.tagsBetween(from-4*lookLimit, from) | d.tagsBetween(to, lineEnd) | d.subjectTags()
	return around.has(booking|offer|failure) || d.tagsBetween(from, to).has(offer)
}
