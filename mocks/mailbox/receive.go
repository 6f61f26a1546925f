package mailbox

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/emersion/go-smtp"
	"golang.org/x/net/idna"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/rules"
	"spotnana-sandbox/internal/stage"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/wire"
)

// A message takes several times its size while it is decoded, so large ones take turns.
const largeFrom = 2 << 20

// Data takes a message through the same steps as a request: limits, journal, rules, handler.
func (s *session) Data(content io.Reader) error {
	e := s.Journal.Begin(s.Clock.Now())
	e.From, e.Role, e.Method, e.Path, e.User, e.Status = role.Client, role.Mailbox, journal.SMTP, strings.Join(s.to[:min(len(s.to), 10)], ", "), s.to[0], 250
	if s.conn.Hostname() == role.SpotnanaIdP {
		e.From, e.Fake = role.SpotnanaIdP, true
	}
	raw, err := io.ReadAll(io.LimitReader(content, largeFrom))
	if err == nil && len(raw) == largeFrom {
		s.large <- struct{}{}
		defer func() { <-s.large }()
		raw, err = io.ReadAll(io.MultiReader(bytes.NewReader(raw), content))
	}
	e.Request = journal.NewMessage(http.Header{"Mail-From": {s.from}, "Rcpt-To": s.to}, raw)
	var fault string
	switch {
	case errors.Is(err, smtp.ErrDataTooLarge):
		err = refuse(e, 552, refusal.TooLarge, "The message is larger than 25 MiB. Send a smaller one.")
	case err != nil:
		err = refuse(e, 451, refusal.InvalidRequest, fmt.Sprintf("The message did not arrive whole: %v.", err))
	default:
		fault, err = s.receive(e, raw)
	}
	s.Journal.Add(e)
	if fault == "hang" {
		s.hang()
	}
	if fault != "" {
		wire.Reset(s.conn.Conn())
	}
	return err
}

// hang waits for the client to give up, or the sandbox to stop.
func (s *session) hang() {
	conn := s.conn.Conn()
	defer context.AfterFunc(s.Life, func() { _ = conn.Close() })()
	_, _ = io.Copy(io.Discard, conn) // ends at the server's read timeout at the latest
}

func refuse(e *journal.Entry, code int, reason refusal.Reason, hint string) error {
	e.Status, e.Reason, e.Hint = code, string(reason), hint
	return &smtp.SMTPError{Code: code, Message: journal.Printable(hint)}
}

// receive returns the fault that is to break the connection, or else the SMTP reply.
func (s *session) receive(e *journal.Entry, raw []byte) (fault string, err error) {
	message, resets := mail.Decode(raw), s.State().Resets
	s.Journal.Take(e, message.Header("Message-ID"))
	action := s.match(e, message)
	if action == nil {
		return "", s.keep(e, message, raw)
	}
	e.Rule = action.Label
	if !stage.Sleep(s.Life, action.Wait) {
		return "reset", nil
	}
	if respond := action.Respond; respond != nil {
		hint := fmt.Sprintf("The rule %q refused this mail.", action.Label)
		if respond.Body != nil {
			hint = cmp.Or(strings.TrimSpace(string(respond.Body.Data)), hint)
		}
		return "", refuse(e, respond.Status, refusal.Scripted, hint)
	}
	// A late mail from before a reset would confuse the next test.
	if (action.Fault == "" || action.Fault == "lost-reply") && s.State().Resets == resets {
		err = s.keep(e, message, raw)
	}
	switch action.Fault {
	case "":
		return "", err
	case "drop":
		e.Reason, e.Hint = string(refusal.Scripted), fmt.Sprintf("The rule %q took this mail and dropped it.", action.Label)
		return "", nil
	}
	e.Status, e.Reason, e.Hint = 0, string(refusal.Scripted), fmt.Sprintf("The rule %q broke the connection, with the fault %s.", action.Label, action.Fault)
	return action.Fault, nil
}

func (s *session) match(e *journal.Entry, message mail.Message) (action *rules.Action) {
	if !s.Rules.Has(role.Mailbox) {
		return nil
	}
	request := &rules.Request{Role: role.Mailbox, From: s.from, To: s.to, Header: http.Header{}}
	for _, header := range message.Headers {
		request.Header.Add(header.Name, header.Value)
	}
	action, e.NearMisses = s.Rules.Match(request)
	return action
}

func (s *session) keep(e *journal.Entry, message mail.Message, raw []byte) error {
	cut := func(text string, most int) string { return strings.ToValidUTF8(text[:min(len(text), most)], "") }
	m := store.Mail{
		ID: rand.Text() + "@spotnana-sandbox", Received: s.Clock.Now(), Helo: cut(s.conn.Hostname(), 255), From: s.from, To: s.to, Size: len(raw),
		Subject: cut(message.Subject, 1000), Preview: strings.Join(strings.Fields(cut(message.Readable(), 200)), " "), OTP: message.OTP(),
	}
	terms := store.MailTerms{Senders: []string{s.from}, Recipients: slices.Clone(s.to)}
	for _, to := range s.to {
		// Clients send a domain that is not ASCII as punycode, and tests ask for it as they wrote it.
		if local, domain, _ := strings.Cut(to, "@"); strings.Contains(domain, "xn--") {
			domain, _ = idna.ToUnicode(domain)
			terms.Recipients = append(terms.Recipients, local+"@"+domain)
		}
	}
	for _, address := range message.From {
		terms.Senders = append(terms.Senders, address.Name, address.Email)
	}
	for _, address := range message.To {
		terms.Recipients = append(terms.Recipients, address.Name, address.Email)
	}
	words := []string{cut(message.Text, 1<<20), message.HTMLText()}
	for _, header := range message.Headers {
		words = append(words, header.Value)
	}
	for _, part := range message.Parts {
		if words = append(words, part.Name); !message.Shows(part) {
			m.Attachments++
		}
	}
	terms.Words = strings.Join(words, "\n")
	if err := s.DB.Run(func(tx *store.Tx) { tx.AddMail(m, terms, raw) }); err != nil {
		return refuse(e, 451, refusal.InternalError, fmt.Sprintf("The mail could not be stored: %v.", err))
	}
	return nil
}
