package spotnanaidp

import (
	"crypto/rand"
	"fmt"
	"html"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/store"
)

// mailOTP sends the code over SMTP. It waits a moment, so that the mail is
// normally there when the reply is; but as in production, a late or bounced mail
// does not change the reply. The mailbox journals what became of it.
func mailOTP(c *pipeline.Call, pending store.SignUp, orgName string) {
	const patience = 500 * time.Millisecond
	id := "<" + rand.Text() + "@spotnana-sandbox.example>"
	c.Journal.Offer(c.Entry, id)
	message, inst := otpMessage(c, id, pending, orgName), c.Instance
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		if err := inst.SendMail(role.SpotnanaIdP, message); err != nil && inst.Ctx.Err() == nil {
			inst.Logf("The OTP mail to %s was not delivered: %q", pending.Email, err.Error())
		}
	}()
	select {
	case <-sent:
	case <-time.After(patience):
	}
}

func otpMessage(c *pipeline.Call, id string, pending store.SignUp, orgName string) mail.Draft {
	lasts := clock.Span(c.Scenario.SpotnanaIdP.OTP.TTL.D())
	return mail.Draft{
		ID: id, Date: c.Now(), From: mail.OTPSender, To: []string{pending.Email}, Subject: "Your verification code",
		Text: fmt.Sprintf("Your verification code is %s\n\n"+
			"Enter it to confirm your new password at %s. It lasts %s.\n\n"+
			"This mail comes from a sandbox, not from Spotnana.\n", pending.OTP, orgName, lasts),
		HTML: fmt.Sprintf(`<div style="font-family:sans-serif;max-width:28em;margin:2em auto;line-height:1.5">
<p>Your verification code is</p>
<p style="font-size:2em;font-weight:bold;letter-spacing:.15em;margin:0">
%s
</p>
<p>Enter it to confirm your new password at %s. It lasts %s.</p>
<p style="color:#666">This mail comes from a sandbox, not from Spotnana.</p>
</div>`, pending.OTP, html.EscapeString(orgName), lasts),
	}
}
