package spotnanaidp

import (
	"crypto/rand"
	"fmt"
	"math"
	"math/big"
	"net/http"
	"strings"
	"unicode/utf8"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// signUp is step 2 of sign-up and reset: it holds the new password, and mails an OTP.
func signUp(c *pipeline.Call, in passwordRequest) error {
	email, settings := scenario.FoldEmail(in.Email), c.Scenario.SpotnanaIdP
	c.JoinFlowByEmail(email, false)
	owner, err := findPasswordUser(c, in)
	c.Entry.Kind = "signup"
	if owner.Known {
		c.Entry.Kind = "reset"
	}
	length := utf8.RuneCountInString(in.Password)
	switch {
	case err != nil:
		return err
	case !owner.Known && !owner.Org.SelfSignUp:
		return refusal.SignUpDisabled.Hint("%s has no profile, and %s does not let users sign themselves up. "+
			"Create the user first, or set the org's selfSignUp.",
			email, owner.Org.Name)
	case length < settings.MinPasswordLength:
		return refusal.WeakPassword.Hint("The password needs at least %d characters, but has %d.",
			settings.MinPasswordLength, length).On("password")
	}
	number, err := rand.Int(rand.Reader, big.NewInt(int64(math.Pow10(settings.OTP.Digits))))
	if err != nil {
		return err
	}
	pending := store.SignUp{
		Email:    email,
		Org:      owner.Org.ID,
		Password: store.HashPassword(in.Password),
		OTP:      fmt.Sprintf("%0*d", settings.OTP.Digits, number),
		Expires:  c.Now().Add(settings.OTP.TTL.D()),
	}
	if err := c.DB.Run(func(tx *store.Tx) { tx.SignUps().Put(pending) }); err != nil {
		return err
	}
	mailOTP(c, pending, owner.Org.Name)
	return c.JSON(http.StatusAccepted, schema.Doc{"email": email, "expiresIn": int(settings.OTP.TTL.D().Seconds())})
}

type confirmation struct {
	ClientID string `json:"clientId"`
	Email    string `json:"email"`
	OTP      string `json:"otp"`
	OrgID    string `json:"orgId"`
}

// confirm is step 3 of sign-up and reset: only now does the new password count.
func confirm(c *pipeline.Call, in confirmation) error {
	email := scenario.FoldEmail(in.Email)
	c.JoinFlowByEmail(email, false)
	if err := checkUIClient(in.ClientID); err != nil {
		return err
	}
	var user store.User
	var wrong error // not returned from the transaction, since a rollback would not count the try
	err := c.DB.Do(func(tx *store.Tx) error {
		pending, err := pendingSignUp(c, tx, in.Email)
		if err != nil {
			return err
		}
		if in.OrgID != "" && schema.FoldID(in.OrgID) != pending.Org {
			c.Warn(refusal.InvalidRequest.AboutField("orgId", "is %q, but the code was asked for in another org, "+
				"and that one counts. Send the same orgId as to POST /signup.", in.OrgID))
		}
		if !store.SameSecret(pending.OTP, strings.TrimSpace(in.OTP)) {
			pending.Wrong++
			tx.SignUps().Put(pending)
			wrong = refusal.OTPWrong.Hint("That is not the code in the newest mail to %s. Tries left: %d.",
				email, c.Scenario.SpotnanaIdP.OTP.Tries-pending.Wrong)
			return nil
		}
		user, err = setPassword(c, tx, pending)
		return err
	})
	if err != nil {
		return err
	}
	if wrong != nil {
		return wrong
	}
	c.JoinFlowByEmail(email, true)
	return replyWithTokens(c, uiOrder(c, user.ID))
}

// pendingSignUp returns the sign-up that waits for an address's code, unless that code no longer works.
func pendingSignUp(c *pipeline.Call, tx *store.Tx, email string) (store.SignUp, error) {
	const cure = "Ask for a new one with POST /signup."
	pending, waiting := tx.SignUps().Get(scenario.FoldEmail(email))
	late := c.Now().Sub(pending.Expires)
	switch {
	case !waiting:
		return pending, refusal.OTPWrong.Hint(
			"No code is waiting for %s: none was asked for, or it was already used. %s", email, cure)
	case pending.Wrong >= c.Scenario.SpotnanaIdP.OTP.Tries:
		return pending, refusal.OTPExhausted.Hint("The code was guessed wrong %d times, and no longer works. %s",
			pending.Wrong, cure)
	case late >= 0:
		return pending, refusal.OTPExpired.Hint("The code expired %s ago. %s%s", clock.Span(late), cure, c.Clock.Note())
	}
	return pending, nil
}

// setPassword makes the profile if there is none, and ends the user's earlier sign-ins.
// It asks again all that step 2 did, since the org or the user may have changed meanwhile.
func setPassword(c *pipeline.Call, tx *store.Tx, pending store.SignUp) (store.User, error) {
	owner, err := account.FindByEmail(tx, pending.Email, pending.Org)
	if err != nil {
		return store.User{}, err
	}
	user := owner.User
	if !owner.Known {
		if user, err = travel.SignUpUser(tx, owner.Org, pending.Email); err != nil {
			return user, err
		}
	}
	if err := checkPasswordLogin(c, owner.Org); err != nil {
		return user, err
	}
	user.Password = pending.Password
	if user, err = account.Change(c, tx).SaveUser(user); err != nil {
		return user, err
	}
	tx.SignUps().Delete(pending.Email)
	return user, account.CheckActive(tx, user)
}
