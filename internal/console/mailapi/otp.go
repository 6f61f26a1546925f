package mailapi

import (
	"cmp"
	"net/http"
	"regexp"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/signin/mailedcode"
	"spotnana-sandbox/internal/store"
)

type otpReply struct {
	OTP     string `json:"otp"`
	ID      string `json:"id" doc:"That of the mail."`
	Expired bool   `json:"expired,omitempty"`
}

func getOTP(c *pipeline.Call) error {
	wait, err := scenario.ParseDuration(cmp.Or(c.Query.Text("wait"), "5s"))
	if err != nil {
		return refusal.InvalidRequest.Hint("wait: %v.", err)
	}
	q := mailedcode.Query{
		Email:   restorePluses(c.Query.Text("email")),
		From:    strings.TrimSpace(c.Query.Text("from")),
		Subject: c.Query.Text("subject"),
	}
	if q.AfterSeq, q.AfterTime, err = readAfter(c); err != nil {
		return err
	}
	if q.Pattern, err = readPattern(c.Query.Text("pattern")); err != nil {
		return err
	}
	code, err := mailedcode.Await(c, q, min(wait, rules.LongestHang))
	if err != nil {
		return err
	}
	// An expired code is still given, since a test of expiry needs it.
	if code.Expired {
		c.Warn(refusal.OTPExpired.Hint("This code has expired, so Spotnana IdP will refuse it. Ask for a new one."))
	}
	return c.JSON(http.StatusOK, otpReply{OTP: code.OTP, ID: code.MailID, Expired: code.Expired})
}

// restorePluses undoes what a query does to the + of an address or a time that was not percent-encoded.
func restorePluses(fromQuery string) string {
	return strings.ReplaceAll(strings.TrimSpace(fromQuery), " ", "+")
}

// readAfter reads the parameter after, which is either the id of a mail or a time.
func readAfter(c *pipeline.Call) (seq int64, at time.Time, err error) {
	after := restorePluses(c.Query.Text("after"))
	if at, err := time.Parse(time.RFC3339, after); err == nil || after == "" {
		return 0, at, nil
	}
	err = c.DB.Do(func(tx *store.Tx) error {
		var found bool
		if seq, found = tx.MailSeq(after); !found {
			return refusal.InvalidRequest.Hint(
				"after: %.100q is neither the id of a mail sent here nor a time like 2027-03-14T09:00:00Z.", after)
		}
		return nil
	})
	return seq, time.Time{}, err
}

func readPattern(text string) (*regexp.Regexp, error) {
	const most = 1000
	if text == "" {
		return nil, nil
	}
	if len(text) > most {
		return nil, refusal.InvalidRequest.Hint("pattern is longer than %d characters.", most)
	}
	pattern, err := regexp.Compile(text)
	if err != nil {
		return nil, refusal.InvalidRequest.Hint(
			`pattern: %v. It is RE2, which has no lookaround: put the code in a group, as in code: (\d{6}).`, err)
	}
	if pattern.MatchString("") {
		return nil, refusal.InvalidRequest.Hint(`pattern matches an empty text. Write + or {6} in place of *.`)
	}
	return pattern, nil
}
