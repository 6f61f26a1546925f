package partneridp

import (
	"cmp"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// offlineAccess is the scope whose tokens outlive a logout.
const offlineAccess = "offline_access"

// tokenEndpoint issues tokens under a stored grant, whose id is the refresh token.
func tokenEndpoint(c *pipeline.Call, in oauth.TokenRequest) error {
	if err := checkRequestStyle(c, in.Credentials); err != nil {
		return err
	}
	client, err := authenticate(c, in.Credentials)
	if err != nil {
		return err
	}
	var grant store.AuthGrant
	switch in.GrantType {
	case "authorization_code":
		grant, err = codeGrant(c, in, client.ClientID)
	case "refresh_token":
		grant, err = refreshGrant(c, in, client.ClientID)
	default:
		err = refusal.UnsupportedGrant.Hint(
			"The grant_type is %q, but this route takes authorization_code and refresh_token.", in.GrantType)
	}
	if err != nil {
		return err
	}
	return issueTokens(c, grant)
}

// codeGrant redeems a code, and returns its grant with a new refresh token as its id.
func codeGrant(c *pipeline.Call, in oauth.TokenRequest, client string) (store.AuthGrant, error) {
	grant, err := oauth.RedeemGrant(c, in, codePurpose, client)
	if grant.Used {
		markErr := c.DB.Run(func(tx *store.Tx) { markEnded(c, tx, replayOf(grantID(grant))) })
		return grant, cmp.Or(markErr, err)
	}
	if err != nil {
		return grant, err
	}
	var signedOut bool
	if err := c.DB.Run(func(tx *store.Tx) { signedOut = hasEnded(tx, grant.Session) }); err != nil {
		return grant, err
	}
	if signedOut {
		return grant, refusal.CodeInvalid.Hint(
			"The user signed out after the code was issued. Start the sign-in again.")
	}
	// The browser got these warnings already, but the client's developer looks here.
	if err := c.RefuseAllIfStrict(scopeViolations(grant.Request.Scope)...); err != nil {
		return grant, err
	}
	grant.Upstream = grant.ID
	renewal := grant
	renewal.Purpose, renewal.Request.Nonce = refreshPurpose, ""
	grant.ID, err = oauth.SaveGrant(c, renewal, sessionTTL)
	return grant, err
}

func refreshGrant(c *pipeline.Call, in oauth.TokenRequest, client string) (store.AuthGrant, error) {
	grant, err := findRefreshGrant(c, in.RefreshToken)
	if err != nil {
		return grant, err
	}
	if grant.Request.Client != client {
		return grant, oauth.WrongRefreshClient(grant.Request.Client, client)
	}
	granted, asked := grant.Request.Scope, in.Scope
	for scope := range strings.FieldsSeq(asked) {
		if !oauth.Has(granted, scope) {
			return grant, c.RefuseIfStrict(refusal.InvalidRequest.Hint(
				"The scope has %s, but the sign-in granted only %q. "+
					"A renewal cannot ask for more (RFC 6749, section 6).", scope, granted).WithError("invalid_scope"))
		}
	}
	grant.Request.Scope = cmp.Or(asked, granted)
	return grant, nil
}

// findRefreshGrant returns what a refresh token stands for. One that has ended comes with its refusal.
func findRefreshGrant(c *pipeline.Call, refresh string) (grant store.AuthGrant, err error) {
	c.Journal.Join(c.Entry, refresh)
	err = c.DB.Do(func(tx *store.Tx) error {
		grant = unexpiredGrant(c, tx, refreshPurpose, refresh)
		c.Entry.User = cmp.Or(grant.Email, c.Entry.User)
		switch {
		case grant.ID == "":
			return refusal.RefreshInvalid.Hint("The refresh token is missing or has expired, or was not issued here. "+
				"Sign in again.%s", c.Clock.Note())
		case hasEnded(tx, grantID(grant)):
			return refusal.RefreshInvalid.Hint("The refresh token was revoked. Sign in again.")
		case endedByLogout(tx, grant.Session, grant.Request.Scope):
			return refusal.RefreshInvalid.Hint("The refresh token ended when its user signed out. Sign in again; "+
				"with the scope %s, it would outlive that.", offlineAccess)
		case hasEnded(tx, replayOf(grantID(grant))):
			return c.RefuseIfStrict(refusal.RefreshInvalid.Hint("The refresh token %s", replayedCodeHint))
		}
		return nil
	})
	return grant, err
}

// grantID names a grant in its access tokens, which must not give the refresh token away.
// It is the same for the grant of a code and for that of its refresh token, which has that code as its Upstream.
func grantID(grant store.AuthGrant) string {
	return store.Digest(cmp.Or(grant.Upstream, grant.ID))[:32]
}

// replayOf is the id under which a grant is marked when its code comes a second time.
func replayOf(grantID string) string { return "replay " + grantID }

const replayedCodeHint = "is from a code that was sent twice, which ends its tokens (RFC 6749, section 4.1.2). " +
	"Redeem each code once, and sign in again."

func endedByLogout(tx *store.Tx, session, scope string) bool {
	return !oauth.Has(scope, offlineAccess) && hasEnded(tx, session)
}

func issueTokens(c *pipeline.Call, grant store.AuthGrant) (err error) {
	ttl, request := c.Scenario.PartnerIdP.TokenTTL.D(), grant.Request
	c.Entry.User = grant.Email
	draft := token.Draft{
		Signer:    role.PartnerIdP,
		Issuer:    cmp.Or(request.Issuer, c.Site.URL(role.PartnerIdP)),
		Audience:  request.Client,
		Now:       now(c),
		TTL:       ttl,
		Tampering: c.Issue(ttl),
	}
	tokens := account.Tokens{Refresh: grant.ID, Type: "Bearer", ExpiresIn: int(ttl.Seconds()), Scope: request.Scope}

	draft.Claims = profile(c, grant.Email)
	draft.Claims["auth_time"] = grant.AuthTime.Unix()
	draft.Claims.Set("nonce", request.Nonce)
	draft.Claims.Set("sid", grant.Session)
	if tokens.ID, err = draft.Sign(c.Keys); err != nil {
		return err
	}

	draft.Claims = profile(c, grant.Email)
	draft.Claims["token_use"] = "access"
	draft.Claims["scope"] = request.Scope
	draft.Claims["client_id"] = request.Client
	draft.Claims["grant_id"] = grantID(grant)
	draft.Claims.Set("sid", grant.Session)
	if tokens.Access, err = draft.Sign(c.Keys); err != nil {
		return err
	}
	c.Journal.Offer(c.Entry, tokens.Access)
	return c.JSON(http.StatusOK, tokens)
}
