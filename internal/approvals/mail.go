package approvals

import (
	"fmt"
	"html"
	"strings"

	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/policy"
)

// startMails sends the mails that have yet to go out, a few at a time, so that a slow mailbox holds up no deadline.
func (w *Worker) startMails() error {
	const maxAtOnce = 8
	inst := w.instance
	return inst.DB.Run(func(tx *store.Tx) {
		for _, a := range tx.ApprovalsWithUnsentMail(maxAtOnce) {
			if _, underWay := w.sending.LoadOrStore(a.MessageID(), true); !underWay {
				draft := w.compose(tx, a)
				inst.Background.Go(func() { w.send(a, draft) })
			}
		}
	})
}

// send tries once, since a mail that bounces is not sent again. A mail that is cut off because the sandbox stops is
// sent after the restart.
func (w *Worker) send(a store.Approval, draft mail.Draft) {
	inst := w.instance
	if len(draft.To)+len(draft.Cc) > 0 {
		if err := inst.SendMail(role.SpotnanaServer, draft); err != nil {
			if inst.Ctx.Err() != nil {
				return
			}
			inst.Logf("The mail on the approval of the PNR %s was not delivered: %q", a.PNR, err.Error())
		}
	}
	if err := inst.DB.Run(func(tx *store.Tx) { w.change(tx, a).NoteMailed(a.ID, a.Unsent) }); err != nil {
		inst.Logf("The mail on the approval of the PNR %s will be sent again after a restart: %v", a.PNR, err)
		return
	}
	w.sending.Delete(a.MessageID())
	w.Wake()
}

func (w *Worker) compose(tx *store.Tx, a store.Approval) mail.Draft {
	pnr, _ := tx.PNRs().Get(a.PNR)
	_, traveler := travel.OwnerOf(tx, pnr)
	name := travel.NameOf(traveler)
	booked := travel.BookingOf(tx, travel.PNRResult{PNR: pnr}, "")
	heading, consequence := wording(a)
	compliance := fmt.Sprintf("It keeps to the policy %q.", a.Policy)
	if len(a.Violations) > 0 {
		compliance = fmt.Sprintf("It is out of the policy %q. %s", a.Policy, strings.Join(a.Violations, " "))
	}
	paragraphs := []string{
		fmt.Sprintf("%s (%s) has booked %s for %s %s, as the PNR %s.",
			name, traveler.Email, booked.Title, a.Price, a.Currency, a.PNR),
		compliance,
		consequence,
	}
	link := w.siteOf(a).Browser().URL(role.SpotnanaUI) + "/approvals/" + a.ID
	const disclaimer = "This mail comes from a sandbox, not from Spotnana."
	draft := mail.Draft{
		ID: a.MessageID(), Date: w.instance.Clock.Now(), From: mail.ApprovalSender,
		To: addresses(tx, a.Approvers...), Cc: addresses(tx, a.Manager),
		Subject: fmt.Sprintf("%s: %.60s, %.60s", heading, name, booked.Title),
		Text:    strings.Join(paragraphs, "\n\n") + "\n\nReview the booking: " + link + "\n\n" + disclaimer + "\n",
		HTML:    `<div style="font-family:sans-serif;max-width:32em;margin:2em auto;line-height:1.5">` + "\n",
	}
	for _, paragraph := range paragraphs {
		draft.HTML += "<p>" + html.EscapeString(paragraph) + "</p>\n"
	}
	draft.HTML += fmt.Sprintf("<p><a href=\"%s\">Review the booking</a></p>\n<p style=\"color:#666\">%s</p>\n</div>",
		html.EscapeString(link), disclaimer)
	return draft
}

// wording returns how a mail's subject begins, and what happens if its reader does nothing.
func wording(a store.Approval) (heading, consequence string) {
	deadline := a.Deadline.Format("2 January 2006, 15:04 UTC")
	switch a.Type {
	case policy.Passive:
		return "For your information", "You need not do anything."
	case policy.Soft:
		return "Approval requested", "It stands unless you deny it by " + deadline + "."
	}
	heading = "Approval needed"
	if a.Unsent == store.ReminderMail {
		heading = "Reminder, approval needed"
	}
	return heading, "It is on hold, and is cancelled unless you approve it by " + deadline + "."
}

// addresses returns the addresses of the users who are still there and active.
func addresses(tx *store.Tx, ids ...string) (found []string) {
	for _, id := range ids {
		if user, _ := tx.Users().Get(id); user.Active {
			found = append(found, user.Email)
		}
	}
	return found
}
