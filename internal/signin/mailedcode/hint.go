package mailedcode

import (
	"fmt"
	"strings"
	"time"

	"spotnana-sandbox/internal/mail/otp"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// A hint names this many mails, and as many candidates of each.
const maxNamed = 4

// note records why a mail gives no code, and returns none.
func (s *search) note(m store.Mail, why string) (code string, err error) {
	s.notes = withNote(s.notes, m, why)
	return "", nil
}

// leaveOut is note for a mail that was not asked for.
func (s *search) leaveOut(m store.Mail, why string) (code string, err error) {
	s.leftOut = withNote(s.leftOut, m, why)
	return "", nil
}

func withNote(notes []string, m store.Mail, why string) []string {
	switch {
	case len(notes) < maxNamed:
		return append(notes, fmt.Sprintf("%.80q from %.80q %s.", m.Subject, m.From, why))
	case len(notes) == maxNamed:
		return append(notes, "There are older ones.")
	}
	return notes
}

func describeCandidates(reading otp.Reading) string {
	if len(reading.Candidates) == 0 {
		return "has nothing like a code"
	}
	var doubts []string
	for _, c := range sliceutil.Take(reading.Candidates, maxNamed) {
		doubts = append(doubts, fmt.Sprintf("%.40s %.80s", c.Code, c.Doubt))
	}
	return "has no sure code: " + strings.Join(doubts, "; ")
}

func (s *search) hint(wait time.Duration) string {
	hint := fmt.Sprintf("No mail with an unused code reached %s within %s. ", s.Email, wait)
	if len(s.notes)+len(s.leftOut) == 0 {
		return hint + "No mail at all has come. Ask for a code first, or wait longer. " +
			"If one was sent, the journal shows whether it bounced."
	}
	if len(s.notes) > 0 {
		hint += "Seen, newest first: " + strings.Join(s.notes, " ") + " "
	}
	if len(s.leftOut) > 0 {
		hint += "Left out: " + strings.Join(s.leftOut, " ") + " "
	}
	return hint + "Ask for a new code or wait longer, or say where the code is with from, subject or pattern."
}
