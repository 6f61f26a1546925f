package control

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// makeToken signs a token directly: no rule or rate limit stands in a test's way.
// A user's token is of the kind that token exchange gives, so it needs no tenant headers.
func makeToken(c *pipeline.Call) (err error) {
	if c.In.Has("user") == c.In.Has("apiUser") {
		return refusal.InvalidRequest.Hint("Send exactly one of user and apiUser.")
	}
	order := account.TokenOrder{
		Use:     token.UseExchange,
		Client:  scenario.UIClient,
		Refresh: true,
		TTL:     c.Scenario.SpotnanaIdP.AccessTokenTTL.D(),
	}
	if c.In.Has("expiresIn") {
		text := fmt.Sprint(c.In["expiresIn"])
		if _, isSeconds := c.In["expiresIn"].(json.Number); isSeconds {
			text += "s"
		}
		if order.TTL, err = scenario.ParseDuration(text); err != nil {
			return refusal.InvalidRequest.Hint("expiresIn: %v.", err)
		}
	}
	var reply tokenReply
	err = c.DB.Do(func(tx *store.Tx) error {
		if c.In.Has("apiUser") {
			user, err := findAPIUser(c.Scenario.World, tx, c.In.Text("apiUser"))
			order.Use, order.Client = token.UseAPI, user.ClientID
			reply = tokenReply{UserID: user.ID, OrgID: user.Org, TMCID: user.TMC, ClientID: user.ClientID}
			return err
		}
		user, err := findUser(c.Scenario.World, tx, c.In.Text("user"))
		order.User, reply = user.ID, tokenReply{UserID: user.ID, OrgID: user.Org, TMCID: user.TMC}
		return err
	})
	if err != nil {
		return err
	}
	tokens, err := account.Mint(c, order)
	if err != nil {
		return err
	}
	reply.AccessToken, reply.RefreshToken, reply.ExpiresIn = tokens.Access, tokens.Refresh, tokens.ExpiresIn
	return c.JSON(http.StatusOK, reply)
}

// expireTokens ends the access tokens that a client or a user has been given so far. Refresh tokens go on renewing.
func expireTokens(c *pipeline.Call) error {
	if c.In.Has("user") == c.In.Has("client") {
		return refusal.InvalidRequest.Hint("Send exactly one of client and user.")
	}
	var subject string
	var reply expiredTokens
	err := c.DB.Do(func(tx *store.Tx) error {
		if c.In.Has("user") {
			user, err := findUser(c.Scenario.World, tx, c.In.Text("user"))
			subject, reply = user.ID, expiredTokens{UserID: user.ID}
			return err
		}
		client, err := findClient(c.Scenario, tx, c.In.Text("client"))
		subject, reply = client.ID, expiredTokens{ClientID: client.ClientID}
		return err
	})
	if err != nil {
		return err
	}
	if err := c.Expiries.Expire(subject); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, reply)
}

func rotateKey(c *pipeline.Call) error {
	owner := c.Var("role")
	if !slices.Contains(role.Signers(), owner) {
		return refusal.NotFound.Hint("%q has no signing key. Those of %s can be rotated.",
			owner, suggest.List(role.Signers()))
	}
	if err := c.Instance.RotateKey(owner, c.In.Bool("dropOld")); err != nil {
		return err
	}
	key, err := c.Keys.Current(owner)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, rotatedKey{key.ID})
}
