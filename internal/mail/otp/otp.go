// Package otp finds the one-time code in a mail as a person does: by the words around it, by its standing alone or
// large, and by what it is not. A wrong code is worse than none, so weak evidence or a tie gives none.
//
// The text is split into tokens (scan.go), which get tags from a vocabulary. A token that may be a code is called a
// figure, even if it is all letters, and a word such as "code" or "OTP" is a cue. Unless a figure is plainly something
// else (veto.go), it gets points for its link to some wording (link.go) and for what that wording says (wording.go).
package otp

import (
	"slices"
	"strings"
)

// A Text is one rendering of a mail's body.
type Text struct {
	Words  string
	Large  []string // the runs of Words that are large or bold
	Tables []Table  // those of HTML, whose cells are in Words too
}

// A Candidate is something in a mail that has the form of a code.
type Candidate struct {
	Code  string
	Doubt string // why it was not taken, to follow the code in a sentence

	score    int
	possible bool // nothing says that it is something else
}

// A Reading is what was found in a mail.
type Reading struct {
	Code       string      // or ""
	Candidates []Candidate // each once, the likeliest first
	// Unrelated says that the mail neither speaks of a code nor has anything that might be one.
	Unrelated bool
	// AboutAccess says that it speaks of a code, or of signing in, confirming or resetting.
	AboutAccess bool
}

// A code needs this many points, and this lead over any other.
const (
	minScore  = 5
	leastLead = 2
)

// Read looks for the code in a subject and the renderings of a body.
func Read(subject string, texts ...Text) Reading {
	var all []Candidate
	var documents []*document
	var allTags tag
	for _, text := range texts {
		d := newDocument(subject, text)
		documents = append(documents, d)
		allTags |= d.allTags
	}
	for _, d := range documents {
		d.allTags |= allTags & (booking | purchase | offer) // one rendering may be a stub
		for i, t := range d.tokens {
			if t.is(figure) && t.code != "" {
				all = append(all, d.candidate(i))
			}
		}
	}
	r := Reading{Candidates: ranked(all), AboutAccess: allTags.has(cue | purpose | signIn | confirm)}
	r.Unrelated = !allTags.has(cue|purpose) && !slices.ContainsFunc(all, func(c Candidate) bool { return c.possible })
	r.Code = choose(r.Candidates)
	return r
}

// choose returns the first candidate's code if it wins clearly, and otherwise "". It gives each rival its doubt.
func choose(candidates []Candidate) string {
	if len(candidates) == 0 || candidates[0].score < minScore {
		return ""
	}
	best := &candidates[0]
	for i := 1; i < len(candidates) && candidates[i].score >= minScore; i++ {
		rival := &candidates[i]
		rival.Doubt = "is less likely than " + best.Code
		if best.score-rival.score < leastLead {
			best.Doubt, rival.Doubt = "is about as likely as "+rival.Code, "is about as likely as "+best.Code
		}
	}
	if best.Doubt != "" {
		return ""
	}
	return best.Code
}

// ranked keeps the best candidate for each code, and puts the likeliest first.
func ranked(all []Candidate) (once []Candidate) {
	slices.SortStableFunc(all, func(a, b Candidate) int { return b.score - a.score })
	seen := map[string]bool{}
	for _, c := range all {
		if joined := strings.ReplaceAll(c.Code, "-", ""); !seen[joined] {
			seen[joined] = true
			once = append(once, c)
		}
	}
	return once
}
