package partneridp

import (
	"cmp"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// This file has the routes that take a token which was issued here: userinfo, introspection and revocation.

// readAccessToken returns the claims of an access token. If it has only expired or ended, they come with the refusal.
func readAccessToken(c *pipeline.Call, raw string) (schema.Doc, error) {
	c.Journal.Join(c.Entry, raw)
	verified, err := token.Verify("The access token", raw, token.OwnKeys(c.Keys, role.PartnerIdP))
	if err != nil {
		return nil, refusal.TokenInvalid.Hint("%s", refusal.From(err).Hint)
	}
	claims := verified.Claims
	if claims.Text("token_use") != "access" {
		return nil, refusal.TokenInvalid.Hint("The token has no token_use of access, so it may be an ID token. " +
			"Send the access_token.")
	}
	c.Entry.User = claims.Text("email")
	if err := verified.CheckExpiry(c.Clock.Skewed(c.Scenario.PartnerIdP.ClockSkew.D())); err != nil {
		return claims, err
	}
	return claims, c.DB.Do(func(tx *store.Tx) error {
		switch {
		case hasEnded(tx, claims.Text("jti")):
			return refusal.TokenRevoked.Hint("The access token was revoked. Get a new one.")
		case hasEnded(tx, claims.Text("grant_id")):
			return refusal.TokenRevoked.Hint(
				"The access token ended when its refresh token was revoked. Sign in again.")
		case endedByLogout(tx, claims.Text("sid"), claims.Text("scope")):
			return refusal.TokenRevoked.Hint("The access token ended when its user signed out. Sign in again.")
		case hasEnded(tx, replayOf(claims.Text("grant_id"))):
			return c.RefuseIfStrict(refusal.TokenRevoked.Hint("The access token %s", replayedCodeHint))
		}
		return nil
	})
}

// pick returns the named claims, less those that are missing or empty.
func pick(claims schema.Doc, names ...string) schema.Doc {
	picked := schema.Doc{}
	for _, name := range names {
		picked.Set(name, claims[name])
	}
	return picked
}

func userInfo(c *pipeline.Call) error {
	raw, err := oauth.AccessToken(c)
	if err != nil {
		return err
	}
	claims, err := readAccessToken(c, raw)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, pick(claims, "sub", "email", "email_verified", "name"))
}

// A tokenInquiry is a request to revoke or to introspect a token.
type tokenInquiry struct {
	oauth.Credentials
	Token    string `json:"token"`
	TypeHint string `json:"token_type_hint"` // allowed, but not needed
}

// A presentedToken is the token in a revocation or introspection request.
type presentedToken struct {
	client    string // the client that it was issued to; empty if it is not from here
	id        string // what markEnded takes to revoke it
	isRefresh bool
	facts     schema.Doc // the fields of an introspection response (RFC 7662)
}

// readPresented reads an access token or a refresh token. Only the first has dots, so it needs no token_type_hint.
// The error says why the token is not active.
func readPresented(c *pipeline.Call, raw string) (presentedToken, error) {
	if strings.Contains(raw, ".") {
		claims, err := readAccessToken(c, raw)
		facts := pick(claims, "scope", "client_id", "sub", "aud", "iss", "exp", "iat", "nbf", "jti", "sid")
		facts["token_type"], facts["username"] = "Bearer", claims.Text("email")
		return presentedToken{
			client: cmp.Or(claims.Text("client_id"), claims.Text("aud")),
			id:     claims.Text("jti"),
			facts:  facts,
		}, err
	}
	grant, err := findRefreshGrant(c, raw)
	return presentedToken{client: grant.Request.Client, id: grantID(grant), isRefresh: true, facts: schema.Doc{
		"scope":     grant.Request.Scope,
		"client_id": grant.Request.Client,
		"sub":       subjectOf(grant.Email),
		"username":  grant.Email,
		"exp":       grant.Expires.Unix(),
	}}, err
}

func isInternalError(err error) bool {
	return err != nil && refusal.From(err).Reason == refusal.InternalError
}

// introspect serves RFC 7662. Any client with a secret may ask about an access token, as a resource server does.
func introspect(c *pipeline.Call, in tokenInquiry) error {
	client, err := authenticate(c, in.Credentials)
	if err != nil {
		return err
	}
	if client.ClientSecret == "" {
		return refusal.BadCredentials.Hint("The client %s has no secret, so it may not introspect (RFC 7662, "+
			"section 2.1). Ask from a back end, with a client that has one.", client.ClientID)
	}
	found, inactive := readPresented(c, in.Token)
	if inactive == nil && found.isRefresh && found.client != client.ClientID {
		inactive = oauth.WrongRefreshClient(found.client, client.ClientID)
	}
	switch {
	case isInternalError(inactive):
		return inactive
	case inactive != nil:
		c.RecordRefusal(refusal.From(inactive)) // the body may not say why
		return c.JSON(http.StatusOK, schema.Doc{"active": false})
	}
	found.facts["active"] = true
	return c.JSON(http.StatusOK, found.facts)
}

// revoke serves RFC 7009. A refresh token takes its access tokens with it.
func revoke(c *pipeline.Call, in tokenInquiry) error {
	client, err := authenticate(c, in.Credentials)
	if err != nil {
		return err
	}
	found, inactive := readPresented(c, in.Token)
	switch {
	case isInternalError(inactive):
		return inactive
	case found.client == "":
		c.Warn(refusal.TokenInvalid.Hint("Nothing was revoked, although RFC 7009 has the answer be 200. %s",
			refusal.From(inactive).Hint).On("token"))
	case found.client != client.ClientID:
		return refusal.InvalidRequest.Hint("The token was issued to the client %s, so %s may not revoke it.",
			found.client, client.ClientID).WithError("invalid_grant")
	default:
		if err := c.DB.Run(func(tx *store.Tx) { markEnded(c, tx, found.id) }); err != nil {
			return err
		}
	}
	return c.Empty(http.StatusOK)
}
