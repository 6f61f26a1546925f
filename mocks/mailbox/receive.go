package mailbox

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/emersion/go-smtp"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/store"
)

// A message takes several times its size while it is decoded, so large ones take turns.
const largeFrom = 2 << 20

// Data takes a message through the same steps as a request: limits, journal, rules, handler.
func (s *session) Data(content io.Reader) error {
	e := s.Journal.Begin(s.Clock.Now())
	e.From, e.Role, e.Method, e.Status = role.Client, role.Mailbox, journal.SMTP, 250
	e.Path, e.User = strings.Join(firstRecipients(s.to, 10), ", "), s.to[0]
	if sender := s.conn.Hostname(); sender == role.SpotnanaIdP || sender == role.SpotnanaServer {
		e.From, e.Fake = sender, true
	}
	raw, err := io.ReadAll(io.LimitReader(content, largeFrom))
	if err == nil && len(raw) == largeFrom {
		s.large <- struct{}{}
		defer func() { <-s.large }()
		raw, err = io.ReadAll(io.MultiReader(bytes.NewReader(raw), content))
	}
	e.Request = journal.NewMessage(http.Header{"Mail-From": {s.from}, "Rcpt-To": firstRecipients(s.to, 100)}, raw)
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
		pipeline.ResetConnection(s.conn.Conn())
	}
	return err
}

// firstRecipients keeps a long list of recipients from filling the journal. The mail itself has them all.
func firstRecipients(to []string, most int) []string {
	if len(to) <= most {
		return to
	}
	return append(to[:most:most], fmt.Sprintf("and %d more", len(to)-most))
}

// hang waits for the client to give up, or the sandbox to stop.
func (s *session) hang() {
	conn := s.conn.Conn()
	defer context.AfterFunc(s.Ctx, func() { _ = conn.Close() })()
	_, _ = io.Copy(io.Discard, conn) // ends at the server's read timeout at the latest
}

func refuse(e *journal.Entry, code int, reason refusal.Reason, hint string) error {
	e.Status, e.Reason, e.Hint = code, string(reason), hint
	return &smtp.SMTPError{Code: code, Message: journal.Printable(hint)}
}

// receive applies the rules to a message, and stores it unless they say otherwise. It returns the fault that is to
// break the connection, or else the SMTP reply.
func (s *session) receive(e *journal.Entry, raw []byte) (fault string, err error) {
	message, resets := mail.Decode(raw), s.State().Resets
	s.Journal.JoinOnce(e, message.Header("Message-ID"))
	action := s.matchRule(e, message)
	if action == nil {
		return "", s.keep(e, message, raw, resets)
	}
	e.Rule = action.Label
	if !instance.Sleep(s.Ctx, action.Wait) {
		return "reset", nil
	}
	if respond := action.Respond; respond != nil {
		hint := fmt.Sprintf("The rule %q refused this mail.", action.Label)
		if respond.Body != nil {
			hint = cmp.Or(strings.TrimSpace(string(respond.Body.Data)), hint)
		}
		return "", refuse(e, respond.Status, refusal.Scripted, hint)
	}
	switch action.Fault {
	case "":
		return "", s.keep(e, message, raw, resets)
	case "lost-reply":
		_ = s.keep(e, message, raw, resets) // the client gets no reply either way
	case "drop":
		e.Reason = string(refusal.Scripted)
		e.Hint = fmt.Sprintf("The rule %q took this mail and dropped it.", action.Label)
		return "", nil
	}
	e.Status, e.Reason = 0, string(refusal.Scripted)
	e.Hint = fmt.Sprintf("The rule %q broke the connection, with the fault %s.", action.Label, action.Fault)
	return action.Fault, nil
}

func (s *session) matchRule(e *journal.Entry, message mail.Message) (action *rules.Action) {
	if !s.Rules.Has(role.Mailbox) {
		return nil
	}
	request := &rules.Request{Role: role.Mailbox, From: s.from, To: s.to, Header: message.HTTPHeader()}
	action, e.NearMisses = s.Rules.Match(request)
	return action
}

// keep stores a mail, unless the sandbox has been reset since it came: that mail would confuse the next test.
// resets is how many there had been by then.
func (s *session) keep(e *journal.Entry, message mail.Message, raw []byte, resets int) error {
	helo := s.conn.Hostname()
	m := store.Mail{
		Received: s.Clock.Now(),
		Helo:     strings.ToValidUTF8(helo[:min(len(helo), 255)], ""),
		From:     s.from,
		To:       s.to,
		Size:     len(raw),
	}
	terms := m.Read(message)
	err := s.DB.AsOf(resets).Run(func(tx *store.Tx) {
		m.ID = tx.NextMailID()
		tx.AddMail(m, terms, raw)
	})
	if refused, ok := errors.AsType[*refusal.Refusal](err); ok && refused.Reason == refusal.ResetMeanwhile {
		const hint = "The sandbox was reset while this mail was under way, so it was not kept. Send it again."
		return refuse(e, 451, refusal.ResetMeanwhile, hint)
	}
	if err != nil {
		return refuse(e, 451, refusal.InternalError, fmt.Sprintf("The mail could not be stored: %v.", err))
	}
	return nil
}
