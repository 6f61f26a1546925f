package account

import (
	"time"

	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/stage"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/wire"
)

// AwaitOTP returns the code in the newest mail to an address that has one. It
// waits, in real time, while there is none or that one was used or replaced.
func AwaitOTP(c *wire.Call, email string, wait time.Duration) (string, error) {
	for deadline := time.Now().Add(wait); ; {
		var otp string
		if err := c.DB.Run(func(tx *store.Tx) { otp = newestOTP(tx, email) }); err != nil || otp != "" {
			return otp, err
		}
		if time.Now().After(deadline) || !stage.Sleep(c.Ctx, 20*time.Millisecond) {
			return "", refusal.OTPMissing.Hint("No mail with an unused code reached %s within %s. Ask for one first, or wait longer. If a mail was sent, the journal shows whether it bounced, and only a code of 4 to 10 digits is recognised.", email, wait)
		}
	}
}

func newestOTP(tx *store.Tx, email string) string {
	mails, _ := tx.FindMail(store.MailQuery{Address: email, Limit: 20})
	pending, _ := tx.SignUps().Get(scenario.Fold(email))
	passedOver := false
	for _, m := range mails {
		// Only of its own codes can the sandbox tell whether they still count.
		ours := m.From == mail.OTPSender
		if m.OTP != "" && (ours && m.OTP == pending.OTP || !ours && !passedOver) {
			return m.OTP
		}
		passedOver = passedOver || ours
	}
	return ""
}
