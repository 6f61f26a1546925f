package spotnanaidp

import (
	"cmp"
	"encoding/json"
	"net/http"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

func tokenEndpoint(c *pipeline.Call, in oauth.TokenRequest) error {
	var grant func(c *pipeline.Call, in oauth.TokenRequest, client string) (account.Tokens, error)
	switch in.GrantType {
	case "authorization_code":
		grant = codeGrant
	case "refresh_token":
		grant = refreshGrant
	case "client_credentials":
		grant = appGrant
	default:
		return refusal.UnsupportedGrant.Hint("The grant_type is %q, but this route takes authorization_code, "+
			"refresh_token and client_credentials. Token exchange is at %s/v2/auth/oauth2-token.",
			in.GrantType, c.Site.URL(role.SpotnanaServer))
	}
	client, err := authenticate(c, in.Credentials)
	if err != nil {
		return err
	}
	tokens, err := grant(c, in, client)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, tokens)
}

// authenticate returns the id of the client: the UI, which has no secret, an app, or an API user.
func authenticate(c *pipeline.Call, in oauth.Credentials) (string, error) {
	id := in.Client(c)
	if id == scenario.UIClient {
		return id, nil
	}
	if app := c.Scenario.World.App(id); app != nil {
		return id, in.CheckSecret(c, store.Digest(app.ClientSecret))
	}
	var user store.APIUser
	if err := c.DB.Run(func(tx *store.Tx) { user, _ = tx.APIUsers().Get(id) }); err != nil {
		return "", err
	}
	if user.Secret == "" {
		return "", refusal.BadCredentials.Hint("There is no client %q. "+
			"Send client_id: %s for a user's tokens, or an app's id and secret.", id, scenario.UIClient)
	}
	return id, in.CheckSecret(c, user.Secret)
}

// codeGrant is the last step of single sign-on.
func codeGrant(c *pipeline.Call, in oauth.TokenRequest, client string) (account.Tokens, error) {
	grant, err := oauth.RedeemGrant(c, in, codePurpose, client)
	if err != nil {
		return account.Tokens{}, err
	}
	order := uiOrder(c, grant.User)
	tokens, err := account.Mint(c, order)
	tokens.Scope = grant.Request.Scope
	if err != nil || !oauth.Has(tokens.Scope, "openid") {
		return tokens, err
	}
	claims := schema.Doc{
		"sub":       grant.User,
		"email":     grant.Email,
		"token_use": token.UseID,
		"auth_time": grant.AuthTime.Unix(),
	}
	claims.Set("nonce", grant.Request.Nonce)
	tokens.ID, err = token.Draft{
		Signer:    role.SpotnanaIdP,
		Issuer:    cmp.Or(grant.Request.Issuer, c.Site.URL(role.SpotnanaIdP)),
		Audience:  client,
		Now:       c.Now(),
		TTL:       order.TTL,
		Claims:    claims,
		Tampering: c.Issue(order.TTL),
	}.Sign(c.Keys)
	return tokens, err
}

func refreshGrant(c *pipeline.Call, in oauth.TokenRequest, client string) (account.Tokens, error) {
	if err := oauth.RequireFields(c.In, "refresh_token"); err != nil {
		return account.Tokens{}, err
	}
	c.Journal.Join(c.Entry, in.RefreshToken)
	session, err := sessionToRenew(c, in.RefreshToken, client)
	if err != nil {
		return account.Tokens{}, err
	}
	tokens, err := account.Mint(c, account.TokenOrder{
		Use:     session.Use,
		User:    session.User,
		Client:  session.Client,
		Session: session.ID,
		TTL:     accessTTL(c),
	})
	tokens.Refresh = in.RefreshToken
	return tokens, err
}

// sessionToRenew returns the sign-in that a refresh token stands for, if this client may renew it.
func sessionToRenew(c *pipeline.Call, refresh, client string) (session store.Session, err error) {
	var live bool
	if err := c.DB.Run(func(tx *store.Tx) { session, live = account.SessionOf(tx, refresh) }); err != nil {
		return session, err
	}
	// Exchanged tokens are made to be handed to the UI, so it may renew them too.
	handedToUI := session.Use == token.UseExchange && client == scenario.UIClient
	switch {
	case !live:
		err = refusal.RefreshInvalid.Hint(
			"The refresh token was not issued here, or its sign-in has ended. Sign in again.")
	case session.Client != client && !handedToUI:
		err = oauth.WrongRefreshClient(session.Client, client)
	case !c.Now().Before(session.Expires):
		err = refusal.RefreshInvalid.Hint("The refresh token expired %s ago. Sign in again.%s",
			clock.Span(c.Now().Sub(session.Expires)), c.Clock.Note())
	}
	return session, err
}

func accessTTL(c *pipeline.Call) time.Duration { return c.Scenario.SpotnanaIdP.AccessTokenTTL.D() }

// mintForServer signs a token that the Spotnana server has decided to give.
func mintForServer(c *pipeline.Call) error {
	var order account.TokenOrder
	if err := json.Unmarshal(c.Body, &order); err != nil {
		return err
	}
	return replyWithTokens(c, order)
}

func replyWithTokens(c *pipeline.Call, order account.TokenOrder) error {
	tokens, err := account.Mint(c, order)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, tokens)
}

func userInfo(c *pipeline.Call) error {
	bearer, err := oauth.AccessToken(c)
	if err != nil {
		return err
	}
	keys := token.OwnKeys(c.Keys, role.SpotnanaIdP)
	caller, err := account.Verify(c, bearer, keys, token.UseUI, token.UseExchange, token.UseM2M)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, schema.Doc{
		"sub":            caller.ID,
		"email":          caller.Email,
		"email_verified": true,
		"orgId":          caller.Org,
		"tmcId":          caller.TMC,
	})
}
