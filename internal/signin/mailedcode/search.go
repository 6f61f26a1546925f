// Package mailedcode finds the one-time code that is waiting for an address in the mailbox, or says why there is none.
package mailedcode

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
)

// A Query says in which mail to look for a code. All but Email are optional.
type Query struct {
	Email         string // a recipient of the envelope
	From, Subject string // parts of them, in any case
	AfterSeq      int64
	AfterTime     time.Time
	Pattern       *regexp.Regexp // finds the code, in place of the guess
}

// A Code is a one-time code and the id of its mail.
type Code struct {
	OTP, MailID string
	Expired     bool // known only of Spotnana IdP's
}

// Await returns the newest code that was not used or replaced. It waits, in real time, while there is none, and
// then refuses with what it saw.
func Await(c *pipeline.Call, q Query, wait time.Duration) (Code, error) {
	q.Email = strings.TrimSpace(q.Email)
	deadline := time.Now().Add(wait)
	var last *search
	for {
		s := &search{Query: q, c: c, stats: c.DB.MailStats()}
		if err := c.DB.Run(func(tx *store.Tx) {
			s.pending, _ = tx.SignUps().Get(scenario.FoldEmail(q.Email))
		}); err != nil {
			return Code{}, err
		}
		// Searching again is of use only if the mailbox or the pending code has changed.
		if last == nil || s.stats != last.stats || s.pending.OTP != last.pending.OTP {
			found, err := s.run()
			if err != nil || found.OTP != "" {
				expired := found.From == mail.OTPSender && !s.isPending()
				return Code{OTP: found.OTP, MailID: found.ID, Expired: expired}, err
			}
			last = s
		}
		if time.Now().After(deadline) || !instance.Sleep(c.Ctx, 20*time.Millisecond) {
			return Code{}, refusal.OTPMissing.Hint("%s", last.hint(wait))
		}
	}
}

// A search is one look through the mailbox, newest first.
type search struct {
	Query
	c       *pipeline.Call
	stats   store.MailStats
	pending store.SignUp

	passed        []passedMail
	olderAreStale bool     // any code in an older mail is stale, except that of the pending sign-up
	notes         []string // a sentence on each mail that gave no code
	leftOut       []string // the same for mails that the query excludes, apart so as not to crowd out the notes
}

// A passedMail is a mail without a code, which may yet make an older code stale.
type passedMail struct {
	subject     string
	senders     []string
	aboutAccess bool
}

// run returns the newest mail with a code that counts, or a zero Mail.
func (s *search) run() (store.Mail, error) {
	const pageSize = 100
	q := store.MailQuery{Address: s.Email, Limit: pageSize}
	for {
		var page []store.Mail
		err := s.c.DB.ReadMail(func(tx *store.Tx) error {
			page = tx.PageOfMail(q)
			return nil
		})
		if err != nil {
			return store.Mail{}, err
		}
		for _, m := range page {
			m.OTP, err = s.codeIn(m)
			if err != nil || m.OTP != "" {
				return m, err
			}
			q.Before = m.Seq
		}
		if len(page) < pageSize || s.olderAreStale && !s.isPending() {
			return store.Mail{}, nil
		}
	}
}

func (s *search) isPending() bool {
	return s.pending.OTP != "" && s.c.Now().Before(s.pending.Expires)
}

// codeIn returns a mail's code if that counts, and else notes why not.
func (s *search) codeIn(m store.Mail) (string, error) {
	ours := m.From == mail.OTPSender
	if why := s.excludes(m); why != "" {
		return s.leaveOut(m, why)
	}
	if s.olderAreStale && (!ours || !s.isPending()) {
		return s.note(m, "is older, so any code in it is stale")
	}
	var raw []byte
	var kept bool
	if err := s.c.DB.Run(func(tx *store.Tx) { _, raw, kept = tx.GetMail(m.ID) }); err != nil || !kept {
		return "", err
	}
	switch {
	case !s.isFrom(m, raw):
		return s.leaveOut(m, "does not match from")
	case ours:
		return s.codeInOwnMail(m, mail.Decode(raw))
	case s.precedesSignUp(m):
		s.olderAreStale = true
		return s.note(m, "came before the pending sign-up, whose own mail has not arrived")
	}
	return s.codeInOtherMail(m, mail.Decode(raw))
}

// excludes returns why the query does not ask for a mail, or "".
func (s *search) excludes(m store.Mail) (why string) {
	switch {
	case m.From == mail.ApprovalSender:
		return "is about the approval of a booking"
	case !m.Reached(s.Email):
		return "names the address only in a header, and was delivered to others"
	case m.Seq <= s.AfterSeq || !m.Received.After(s.AfterTime):
		return "came too early for after"
	case !containsFold(m.Subject, s.Subject):
		return "does not match subject"
	}
	return ""
}

func containsFold(text, part string) bool {
	return strings.Contains(strings.ToLower(text), strings.ToLower(part))
}

func (s *search) isFrom(m store.Mail, raw []byte) bool {
	// A + that a query did not escape has become a space.
	senders := strings.ReplaceAll(m.From+"\n"+mail.HeaderOf(raw, "From"), "+", " ")
	return containsFold(senders, strings.ReplaceAll(s.From, "+", " "))
}

// precedesSignUp reports whether a mail came before a sign-up that the caller may be waiting for.
func (s *search) precedesSignUp(m store.Mail) bool {
	asked := s.pending.Expires.Add(-s.c.Scenario.SpotnanaIdP.OTP.TTL.D())
	return s.isPending() && s.From == "" && s.Subject == "" && s.Pattern == nil && m.Received.Before(asked)
}

// codeInOwnMail reads a mail from Spotnana IdP. That needs no guess, since the sandbox knows which code counts.
func (s *search) codeInOwnMail(m store.Mail, message mail.Message) (string, error) {
	code := s.pending.OTP
	if s.Pattern != nil {
		code = message.Match(s.Pattern)
		if code == "" {
			return s.note(m, "does not match pattern")
		}
	}
	if s.pending.OTP == "" || !slices.Contains(strings.Fields(message.Text), s.pending.OTP) {
		s.olderAreStale = true
		return s.note(m, "has a code that was used or replaced")
	}
	return code, nil
}

// codeInOtherMail reads a mail from any other sender. The search goes on past a mail without a code only if that is
// plainly about something else.
func (s *search) codeInOtherMail(m store.Mail, message mail.Message) (string, error) {
	const maxPassedOver = 20
	// An envelope's sender may differ with each mail, so the header counts too.
	senders := []string{strings.ToLower(m.From)}
	for _, address := range message.From {
		senders = append(senders, strings.ToLower(address.Email))
	}
	reading := message.ReadOTP()
	code, why, unrelated := reading.Code, describeCandidates(reading), reading.Unrelated
	if s.Pattern != nil {
		code, why, unrelated = message.Match(s.Pattern), "does not match pattern", true
	}
	if code == "" {
		s.passed = append(s.passed, passedMail{subject: m.Subject, senders: senders, aboutAccess: reading.AboutAccess})
		s.olderAreStale = !unrelated || len(s.passed) == maxPassedOver
		return s.note(m, why)
	}
	if newer := s.replacement(m.Subject, senders); newer != "" {
		s.olderAreStale = true
		return s.note(m, "has a stale code, since a newer mail "+newer)
	}
	return code, nil
}

// replacement says how a mail that was passed over takes the place of an older one, or returns "".
func (s *search) replacement(subject string, senders []string) string {
	isSame := func(sender string) bool { return slices.Contains(senders, sender) }
	for _, newer := range s.passed {
		switch {
		case newer.subject == subject:
			return "has the same subject"
		case newer.aboutAccess && slices.ContainsFunc(newer.senders, isSame):
			return "from the same sender speaks of a code, signing in, confirming or resetting"
		}
	}
	return ""
}
