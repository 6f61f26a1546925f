package partneridp

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"spotnana-sandbox/internal/account"
	"spotnana-sandbox/internal/oauth"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/suggest"
	"spotnana-sandbox/internal/token"
	"spotnana-sandbox/internal/wire"
)

// The purposes of this role's tickets.
const (
	codePurpose    = "partner code"
	refreshPurpose = "partner refresh"
	cookiePurpose  = "partner cookie"
)

const (
	cookieName = "sandbox-partner-idp"
	signedIn   = 30 * 24 * time.Hour
)

func discovery(c *wire.Call) error {
	methods := map[string][]string{"basic": {"client_secret_basic"}, "any": {"client_secret_basic", "client_secret_post"}}[c.Scenario.PartnerIdP.Accepts]
	if methods == nil {
		methods = []string{"client_secret_post"}
	}
	return oauth.Discovery(c, role.PartnerIdP, [4]string{"/authorize", "/token", "/userinfo", "/jwks"},
		[]string{"authorization_code", "refresh_token"}, append(methods, "none"))
}

// findClient returns a client, with Spotnana's redirect URIs as this request sees them.
func findClient(c *wire.Call, id string) (scenario.Client, error) {
	var ids []string
	for key, client := range c.Scenario.PartnerIdP.Clients {
		if ids = append(ids, client.ClientID); client.ClientID != id {
			continue
		}
		found := *client
		if key == scenario.SpotnanaClient {
			found.RedirectURIs = append(slices.Clone(found.RedirectURIs), c.Site.Browser().URL(role.SpotnanaIdP)+"/oauth2/idpresponse")
		}
		return found, nil
	}
	slices.Sort(ids)
	return scenario.Client{}, refusal.BadCredentials.Hint("There is no client %q. Register it under partner-idp.clients. %s", id, suggest.Choice(id, ids))
}

func authorize(c *wire.Call) error {
	in := input(c)
	c.Entry.Kind = scenario.LoginOIDC
	c.Journal.Join(c.Entry, in.Text("state"))
	client, err := findClient(c, in.Text("client_id"))
	if err != nil {
		return refusal.From(err).WithError("invalid_grant") // a 400, so that no browser asks for a password
	}
	request, err := oauth.ReadRequest(c, in, role.PartnerIdP, client.RedirectURIs)
	if err != nil {
		return err
	}
	if err := oauth.CheckRequest(request, in, client.ClientSecret == ""); err != nil {
		return oauth.Deny(c, request, err)
	}
	session, err := currentSession(c)
	if err != nil {
		return oauth.Deny(c, request, err)
	}
	if session.Email == "" {
		return signInPage(c, client.ClientID, in)
	}
	return oauth.Grant(c, store.Ticket{Purpose: codePurpose, Email: session.Email, AuthTime: session.AuthTime, Request: request})
}

// currentSession returns who is signed in, if anybody. The cookie counts only for
// prompt=none, so that each ordinary sign-in can be somebody else's.
func currentSession(c *wire.Call) (session store.Ticket, err error) {
	if oauth.Silent(input(c)) {
		if cookie, missing := c.Request.Cookie(cookieName); missing == nil {
			session, err = lasting(c, cookiePurpose, cookie.Value)
		}
		if err == nil && session.Email == "" {
			err = refusal.LoginRequired.Hint("The request has prompt=none, but nobody is signed in here. Send it again without.")
		}
		return session, err
	}
	email, err := whoSignsIn(c)
	if email == "" {
		return session, err
	}
	session = store.Ticket{Purpose: cookiePurpose, Email: email, AuthTime: now(c)}
	id, err := oauth.Save(c, session, time.Hour)
	c.Header().Add("Set-Cookie", (&http.Cookie{Name: cookieName, Value: id, Path: "/authorize", HttpOnly: true, SameSite: http.SameSiteLaxMode}).String())
	return session, err
}

// lasting returns a ticket that can be used many times, or a zero one.
func lasting(c *wire.Call, purpose, id string) (ticket store.Ticket, err error) {
	err = c.DB.Run(func(tx *store.Tx) {
		if found, _ := tx.Tickets().Get(id); found.Purpose == purpose && c.Now().Before(found.Expires) {
			ticket = found
		}
	})
	return ticket, err
}

func tokenEndpoint(c *wire.Call) error {
	client, err := authenticate(c)
	if err != nil {
		return err
	}
	var ticket store.Ticket
	refresh := c.In.Text("refresh_token")
	switch grant := c.In.Text("grant_type"); grant {
	case "authorization_code":
		if ticket, err = oauth.RedeemGrant(c, codePurpose, client); err == nil {
			renewal := ticket
			renewal.Purpose, renewal.Request.Nonce = refreshPurpose, ""
			refresh, err = oauth.Save(c, renewal, signedIn)
		}
	case "refresh_token":
		c.Journal.Join(c.Entry, refresh)
		if ticket, err = lasting(c, refreshPurpose, refresh); err == nil && ticket.Request.Client != client {
			err = refusal.RefreshInvalid.Hint("The refresh token has expired, or was not issued to the client %s. Sign in again.%s", client, c.Clock.Note())
		}
	default:
		err = refusal.UnsupportedGrant.Hint("The grant_type is %q, but this route takes authorization_code and refresh_token.", grant)
	}
	if err != nil {
		return err
	}
	return issueTokens(c, ticket, refresh)
}

// authenticate returns the id of a client whose request came in a way that this IdP accepts.
func authenticate(c *wire.Call) (string, error) {
	way := "form"
	if _, _, basic := c.BasicAuth(); c.MediaType() == wire.JSONType {
		way = "json"
	} else if basic {
		way = "basic"
	}
	id, secrets := oauth.Client(c)
	client, err := findClient(c, id)
	accepts := c.Scenario.PartnerIdP.Accepts
	if accepts == "basic" && client.ClientSecret == "" {
		accepts = "any" // a public client has no credentials to send
	}
	if way != accepts && (accepts != "any" || way == "json") {
		return "", refusal.InvalidRequest.Hint("The token request came as %s, but partner-idp.accepts is %s (any means form or basic). Send it that way; for Spotnana, set the org's oidc.tokenRequest.", way, accepts)
	}
	if err == nil && !slices.ContainsFunc(secrets, func(secret string) bool { return store.Same(secret, client.ClientSecret) }) {
		err = oauth.WrongSecret(id, secrets[0])
	}
	return id, err
}

func issueTokens(c *wire.Call, ticket store.Ticket, refresh string) (err error) {
	ttl, request := c.Scenario.PartnerIdP.TokenTTL.D(), ticket.Request
	c.Entry.User = ticket.Email
	draft := token.Draft{
		Signer: role.PartnerIdP, Issuer: cmp.Or(request.Issuer, c.Site.URL(role.PartnerIdP)), Audience: request.Client,
		Now: now(c), TTL: ttl, Claims: profile(c, ticket.Email), Spoil: c.Issue(ttl),
	}
	tokens := account.Tokens{Refresh: refresh, Type: "Bearer", ExpiresIn: int(ttl.Seconds()), Scope: request.Scope}
	draft.Claims["auth_time"] = ticket.AuthTime.Unix()
	draft.Claims.Set("nonce", request.Nonce)
	if tokens.ID, err = draft.Sign(c.Keys); err != nil {
		return err
	}
	draft.Claims = profile(c, ticket.Email)
	draft.Claims["token_use"], draft.Claims["scope"] = "access", request.Scope
	if tokens.Access, err = draft.Sign(c.Keys); err != nil {
		return err
	}
	c.Journal.Offer(c.Entry, tokens.Access)
	return c.JSON(http.StatusOK, tokens)
}

func userInfo(c *wire.Call) error {
	bearer, err := account.RequireBearer(c)
	if err != nil {
		return err
	}
	c.Journal.Join(c.Entry, bearer)
	verified, err := token.Verify("The access token", bearer, token.Own(c.Keys, role.PartnerIdP))
	if err == nil {
		err = verified.CheckClaim("token_use", "access")
	}
	if err != nil {
		return refusal.TokenInvalid.Hint("%s", refusal.From(err).Hint)
	}
	if err := verified.CheckExpiry(c.Clock.Skewed(c.Scenario.PartnerIdP.ClockSkew.D())); err != nil {
		return err
	}
	info := shape.Doc{}
	for _, claim := range []string{"sub", "email", "email_verified", "name"} {
		info.Set(claim, verified.Claims[claim])
	}
	return c.JSON(http.StatusOK, info)
}
