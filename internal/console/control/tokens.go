package control

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// makeToken signs a token directly: no rule or rate limit stands in a test's way.
// A user's is of the kind that token exchange gives, so it needs no tenant headers.
func makeToken(c *pipeline.Call) (err error) {
	if c.In.Has("user") == c.In.Has("apiUser") {
		return refusal.InvalidRequest.Hint("Send exactly one of user and apiUser.")
	}
	order := account.Order{
		Use:     token.UseExchange,
		Client:  scenario.UIClient,
		Refresh: true,
		TTL:     c.Scenario.SpotnanaIdP.AccessTokenTTL.D(),
	}
	if c.In.Has("expiresIn") {
		text := fmt.Sprint(c.In["expiresIn"])
		if _, seconds := c.In["expiresIn"].(json.Number); seconds {
			text += "s"
		}
		if order.TTL, err = scenario.ParseDuration(text); err != nil {
			return refusal.InvalidRequest.Hint("expiresIn: %v.", err)
		}
	}
	var reply tokenReply
	if err := c.DB.Do(func(tx *store.Tx) error {
		if c.In.Has("apiUser") {
			user, err := findAPIUser(c.Scenario.World, tx, c.In.Text("apiUser"))
			order.Use, order.Client = token.UseAPI, user.ClientID
			reply = tokenReply{UserID: user.ID, OrgID: user.Org, TMCID: user.TMC, ClientID: user.ClientID}
			return err
		}
		user, err := findUser(c.Scenario.World, tx, c.In.Text("user"))
		order.User, reply = user.ID, tokenReply{UserID: user.ID, OrgID: user.Org, TMCID: user.TMC}
		return err
	}); err != nil {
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

// findClient returns an API user, or an app in the form of one.
func findClient(s *scenario.Scenario, tx *store.Tx, name string) (store.APIUser, error) {
	id := s.ClientID(name)
	if user, known := tx.APIUsers().Get(id); known {
		return user, nil
	}
	if app := s.World.App(id); app != nil {
		return store.APIUser{ID: app.ID, ClientID: id}, nil
	}
	if id == scenario.UIClient {
		return store.APIUser{}, refusal.InvalidRequest.Hint("%s has no tokens of its own, only its users'. "+
			"Send user.", id)
	}
	keys := slices.Concat(slices.Sorted(maps.Keys(s.World.APIUsers)), slices.Sorted(maps.Keys(s.World.Apps)))
	return store.APIUser{}, refusal.NotFound.Hint("No API user or app has the key or client id %q. %s",
		name, suggest.Choice(name, keys))
}

func findUser(world scenario.World, tx *store.Tx, name string) (store.User, error) {
	id := schema.FoldID(name)
	if seeded := world.Users[name]; seeded != nil {
		id = seeded.ID
	}
	if user, ok := tx.Users().Get(id); ok {
		return user, nil
	}
	switch users := tx.Identified("EMAIL", name); len(users) {
	case 0:
		choice := suggest.Choice(name, slices.Sorted(maps.Keys(world.Users)))
		return store.User{}, refusal.NotFound.Hint("No user has the key, email or id %q. %s", name, choice)
	case 1:
		return users[0], nil
	default:
		return store.User{}, refusal.AmbiguousUser.Hint("%d users have the address %s. Name one by key or id.",
			len(users), name)
	}
}

func findAPIUser(world scenario.World, tx *store.Tx, name string) (store.APIUser, error) {
	id := name
	if seeded := world.APIUsers[name]; seeded != nil {
		id = seeded.ClientID
	}
	user, ok := tx.APIUsers().Get(id)
	if !ok {
		choice := suggest.Choice(name, slices.Sorted(maps.Keys(world.APIUsers)))
		return user, refusal.NotFound.Hint("No API user has the key or client id %q. %s", name, choice)
	}
	return user, nil
}
