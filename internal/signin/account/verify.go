package account

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// RequireBearer returns the request's bearer token, or says what came in its place.
func RequireBearer(c *pipeline.Call) (string, error) {
	if bearer := c.Bearer(); bearer != "" {
		return bearer, nil
	}
	const cure = "Send the header Authorization: Bearer <token>."
	header := c.Request.Header.Get("Authorization")
	switch {
	case header == "":
		return "", refusal.TokenMissing.Hint("The request has no Authorization header. %s", cure)
	case strings.EqualFold(header, "Bearer"):
		return "", refusal.TokenMissing.Hint("The Authorization header has no token after Bearer; "+
			"a variable may be empty. %s", cure)
	}
	return "", refusal.TokenMissing.Hint("The Authorization header does not start with Bearer and a space. %s", cure)
}

// Verify returns who holds one of Spotnana IdP's tokens. It refuses a token whose token_use is not among uses.
func Verify(c *pipeline.Call, raw string, keys token.Source, uses ...string) (pipeline.Caller, error) {
	c.JoinFlow(raw)
	v, err := token.Verify("The token", raw, keys)
	if err != nil {
		return pipeline.Caller{}, asTokenInvalid(err)
	}
	claims := v.Claims
	caller := pipeline.Caller{ID: claims.Text("sub"), Use: claims.Text("token_use")}
	isMachine := caller.Use == token.UseAPI || caller.Use == token.UseApp
	c.Entry.Client = claims.Text("client_id")
	if !isMachine {
		c.Entry.User, c.Entry.UserID = claims.Text("email"), caller.ID
	}
	if !slices.Contains(uses, caller.Use) {
		return caller, refusal.TokenInvalid.Hint("The token's token_use is %q, but this route takes only %s. %s",
			caller.Use, suggest.List(uses), cureForUse(caller.Use))
	}
	if err := checkClaims(c, v); err != nil {
		return caller, asTokenInvalid(err)
	}
	err = c.DB.Do(func(tx *store.Tx) error {
		if isMachine {
			return resolveMachine(c, tx, &caller, claims.Text("sid"))
		}
		return resolveUser(tx, &caller, claims.Text("sid"))
	})
	return caller, err
}

// cureForUse returns a sentence for a caller who sent the wrong kind of token.
func cureForUse(use string) string {
	switch use {
	case token.UseApp:
		return "An app's token is only for its callback; use the user's token that the callback returns."
	case token.UseID:
		return "That is an ID token; send the access token."
	}
	return "Each kind of token is good only for its own step."
}

// asTokenInvalid gives a verifier's refusal the reason that the gate has for it.
func asTokenInvalid(err error) error {
	r := refusal.From(err)
	if r.Reason == refusal.BadSignature || r.Reason == refusal.UnknownKey || r.Reason == refusal.ClaimMismatch {
		return refusal.TokenInvalid.Hint("%s", r.Hint)
	}
	return r
}

func checkClaims(c *pipeline.Call, v token.Verified) error {
	if err := v.CheckExpiry(c.Clock); err != nil {
		return err
	}
	if v.Claims.Int("gen", 0) < c.Expiries.Generation(v.Claims.Text("sub")) {
		return refusal.TokenExpired.Hint("The token was expired by POST /control/tokens/expire. Get a new one.")
	}
	// A token that was good when it was issued stays good if the clock is put back.
	if v.Time("nbf").After(v.Time("iat")) {
		if err := v.CheckStart(c.Clock, 0); err != nil {
			return err
		}
	}
	// The issuer varies with the name that the sandbox is called by, so the signature stands for it.
	if issuer := v.Claims.Text("iss"); issuer == token.WrongIssuer {
		return refusal.TokenInvalid.Hint("The token's issuer is %s, which is not Spotnana IdP.", issuer)
	}
	return v.CheckClaim("aud", token.Audience)
}

// resolveUser fills in a caller who is a person, unless their sign-in has ended.
func resolveUser(tx *store.Tx, caller *pipeline.Caller, sessionID string) error {
	user, exists := tx.Users().Get(caller.ID)
	if !exists {
		return refusal.TokenRevoked.Hint("The token's user, %q, no longer exists. Sign in again.", caller.ID)
	}
	if err := CheckActive(tx, user); err != nil {
		return refusal.TokenRevoked.Hint("%s", refusal.From(err).Hint)
	}
	session, ok := tx.Sessions().Get(sessionID)
	if !ok || session.User != user.ID {
		return refusal.TokenRevoked.Hint("This sign-in of %s has ended, by a sign-out, a new password, "+
			"a deactivation, a move or a reset of the sandbox. Sign in again.", user.Email)
	}
	caller.Email = user.Email
	caller.Org, caller.TMC = user.Org, user.TMC
	caller.Session = sessionID
	caller.Roles = travel.RolesOf(tx, user)
	if session.Within != "" {
		caller.Roles, caller.Confined = Confine(caller.Roles, session.Within)
	}
	return nil
}

// Confine cuts roles down to one org, and reports whether any was lost or reduced.
func Confine(roles []store.Role, org string) (within []store.Role, reduced bool) {
	for _, role := range roles {
		switch {
		case role.Type == store.TMCAdmin:
			within = append(within, store.Role{Type: store.CompanyAdmin, Company: org})
			reduced = true
		case role.Company == org:
			within = append(within, role)
		default:
			reduced = true
		}
	}
	return within, reduced
}
