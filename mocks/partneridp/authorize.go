package partneridp

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// An authorization is a request to sign in by OIDC. The sign-in page posts it back with the user's choice.
type authorization struct {
	oauth.Authorization
	signInChoice
	MaxAge      string `json:"max_age"`
	IDTokenHint string `json:"id_token_hint"`
	ACRValues   string `json:"acr_values"`
}

func authorize(c *pipeline.Call, in authorization) error {
	c.Entry.Kind = scenario.LoginOIDC
	c.Journal.Join(c.Entry, in.State)
	client, err := clientForBrowser(c, in.ClientID)
	if err != nil {
		return err
	}
	public := client.ClientSecret == ""
	allowed := oauth.WithLoopbackPort(client.RedirectURIs, in.RedirectURI, public)
	request, err := oauth.ReadRequest(c, in.Authorization, role.PartnerIdP, allowed)
	if err != nil {
		return err
	}
	if err := oauth.CheckRequest(c, request, in.Authorization, public); err != nil {
		return oauth.Deny(c, request, err)
	}
	violations := slices.Concat(scopeViolations(request.Scope), sessionViolations(c, in))
	if err := c.RefuseAllIfStrict(violations...); err != nil {
		return oauth.Deny(c, request, err)
	}
	warnOfIgnored(c, in)
	session, err := oidcSession(c, in)
	if err != nil {
		return oauth.Deny(c, request, err)
	}
	if session.ID == "" {
		return signInPage(c, client.ClientID, parameters(c))
	}
	return oauth.Grant(c, store.AuthGrant{
		Purpose:  codePurpose,
		Email:    session.Email,
		AuthTime: session.AuthTime,
		Session:  session.ID,
		Request:  request,
	})
}

// scopeViolations lists the scopes that a client has left out, whose claims a real provider would not give.
func scopeViolations(scope string) (violations []*refusal.Refusal) {
	for _, needed := range []struct{ scope, gives string }{
		{scope: "openid", gives: "no ID token (OIDC Core 3.1.2.1)"},
		{scope: "email", gives: "no email claim (OIDC Core 5.4)"},
	} {
		if !oauth.Has(scope, needed.scope) {
			r := refusal.InvalidRequest.Hint("The scope is %q. Add %s, without which a provider owes %s.",
				scope, needed.scope, needed.gives)
			violations = append(violations, r.WithError("invalid_scope"))
		}
	}
	return violations
}

func servedScopes() []string { return []string{"openid", "email", "profile", offlineAccess} }

// warnOfIgnored warns of the scopes and parameters that this provider ignores, as OIDC Core 3.1.2.1 and 5.5 allow.
func warnOfIgnored(c *pipeline.Call, in authorization) {
	isUnknown := func(scope string) bool { return !slices.Contains(servedScopes(), scope) }
	if unknown := sliceutil.Filter(strings.Fields(in.Scope), isUnknown); len(unknown) > 0 {
		c.Warn(refusal.InvalidRequest.Hint("The scope has %.200s, which adds nothing here, and which another "+
			"provider may refuse. This one knows %s.", suggest.List(unknown), suggest.List(servedScopes())).On("scope"))
	}
	const ignored = "%s changes nothing here. To set a token's claims, give partner-idp a rule with claims."
	if in.Claims != "" {
		c.Warn(refusal.Unsupported.Hint(ignored, "claims").On("claims"))
	}
	if in.ACRValues != "" {
		c.Warn(refusal.Unsupported.Hint(ignored, "acr_values").On("acr_values"))
	}
}

// sessionViolations lists the faults in max_age and id_token_hint, which say what session will do.
func sessionViolations(c *pipeline.Call, in authorization) (violations []*refusal.Refusal) {
	if _, valid := maxAge(in); in.MaxAge != "" && !valid {
		r := refusal.InvalidRequest.Hint("The max_age is %q. Give a whole number of seconds.", in.MaxAge)
		violations = append(violations, r.On("max_age"))
	}
	if in.IDTokenHint != "" {
		if _, err := readIDTokenHint(c, in.IDTokenHint); err != nil {
			violations = append(violations, refusal.From(err))
		}
	}
	return violations
}

// maxAge returns the request's max_age in seconds, and whether it has a valid one.
func maxAge(in authorization) (seconds uint64, valid bool) {
	seconds, err := strconv.ParseUint(in.MaxAge, 10, 64)
	return seconds, err == nil
}

// readIDTokenHint returns the claims of an ID token from here. It may have expired.
func readIDTokenHint(c *pipeline.Call, raw string) (schema.Doc, error) {
	hint, err := token.Verify("The id_token_hint", raw, token.OwnKeys(c.Keys, role.PartnerIdP))
	if err != nil {
		return nil, refusal.InvalidRequest.Hint("%s", refusal.From(err).Hint).On("id_token_hint")
	}
	if hint.Claims.Has("token_use") || hint.Claims.Has("claim_id") {
		return nil, refusal.InvalidRequest.Hint("The id_token_hint is another kind of token. " +
			"Send the id_token that came with the sign-in.").On("id_token_hint")
	}
	return hint.Claims, nil
}

// oidcSession returns who is signed in, or a zero session if the page is still to be shown.
func oidcSession(c *pipeline.Call, in authorization) (store.AuthGrant, error) {
	if in.Silent() {
		return silentSession(c, in)
	}
	email, err := chosenEmail(c)
	if email == "" {
		return store.AuthGrant{}, err
	}
	if err := checkHintedUser(in, email); err != nil {
		return store.AuthGrant{}, err
	}
	return beginSession(c, email)
}

// silentSession returns who is signed in already, for a request with prompt=none.
func silentSession(c *pipeline.Call, in authorization) (store.AuthGrant, error) {
	session, err := resumeSession(c, "prompt=none")
	if err != nil {
		return session, err
	}
	age := now(c).Sub(session.AuthTime)
	if most, given := maxAge(in); given && (most == 0 || age.Seconds() > float64(most)) {
		return session, refusal.LoginRequired.Hint("The request has prompt=none and max_age=%d, but %s signed in %s "+
			"ago. Send it again without prompt=none.%s",
			most, session.Email, clock.Span(age.Truncate(time.Second)), c.Clock.Note())
	}
	return session, checkHintedUser(in, session.Email)
}

// checkHintedUser refuses to sign in anybody but the user of an id_token_hint (OIDC Core 3.1.2.2).
func checkHintedUser(in authorization, email string) error {
	if hint := token.Peek(in.IDTokenHint); hint.Has("sub") && !isAbout(hint, email) {
		return refusal.LoginRequired.Hint("The id_token_hint is another user's (sub %s) than that of %s, who is the "+
			"one here. Send the request again without it.", hint.Text("sub"), email)
	}
	return nil
}

// isAbout reports whether claims are about the user with an address. It reads email too, since a rule may change sub.
func isAbout(claims schema.Doc, email string) bool {
	return claims.Text("sub") == subjectOf(email) ||
		scenario.FoldEmail(claims.Text("email")) == scenario.FoldEmail(email)
}
