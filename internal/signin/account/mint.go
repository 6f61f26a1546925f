package account

import (
	"crypto/rand"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// A TokenOrder says which token to mint. The caller has checked the credentials.
type TokenOrder struct {
	Use       string          `json:"use"`
	User      string          `json:"user,omitempty"` // the user's id; empty for a client's own token
	Client    string          `json:"client_id"`
	TTL       time.Duration   `json:"ttl"`
	Refresh   bool            `json:"refresh,omitempty"` // issue a refresh token too
	Tampering token.Tampering `json:"tampering,omitzero"`
	Parent    string          `json:"parent,omitempty"` // the sign-in that a new one is made from, and ends with
	Within    string          `json:"within,omitempty"` // the org that a new sign-in is confined to
	Session   string          `json:"-"`                // the sign-in to renew, if it is not a new one
}

// Tokens is an OAuth token response.
type Tokens struct {
	Access    string `json:"access_token"`
	Refresh   string `json:"refresh_token,omitempty"`
	ID        string `json:"id_token,omitempty"`
	Type      string `json:"token_type"`
	ExpiresIn int    `json:"expires_in"`
	Scope     string `json:"scope,omitempty"`
}

// Mint signs an access token with Spotnana IdP's key.
func Mint(c *pipeline.Call, order TokenOrder) (Tokens, error) {
	tokens := Tokens{Type: "Bearer", ExpiresIn: int(order.TTL.Seconds())}
	var claims schema.Doc
	err := c.DB.Do(func(tx *store.Tx) (err error) {
		if order.User == "" {
			claims, err = machineClaims(c.Scenario, tx, order)
			return err
		}
		user, _ := tx.Users().Get(order.User)
		if err := CheckActive(tx, user); err != nil {
			return err
		}
		c.SetUser(user)
		if order.Session == "" {
			order.Session, tokens.Refresh = beginSession(c, tx, order)
		}
		claims = schema.Doc{
			"sub":   user.ID,
			"email": user.Email,
			"orgId": user.Org,
			"tmcId": user.TMC,
			"sid":   order.Session,
		}
		return nil
	})
	if err != nil {
		return tokens, err
	}
	claims["token_use"], claims["client_id"] = order.Use, order.Client
	// POST /control/tokens/expire moves the generation on, which ends the tokens of earlier ones.
	if generation := c.Expiries.Generation(claims.Text("sub")); generation > 0 {
		claims["gen"] = generation
	}
	// A rule of Spotnana IdP wins over the tampering that the Spotnana server has asked for.
	if tampering := c.Issue(order.TTL); tampering.Tamper != "" || len(tampering.Claims) > 0 {
		order.Tampering = tampering
	}
	draft := token.Draft{
		Signer:    role.SpotnanaIdP,
		Issuer:    c.Site.URL(role.SpotnanaIdP),
		Audience:  token.Audience,
		Now:       c.Now(),
		TTL:       order.TTL,
		Claims:    claims,
		Tampering: order.Tampering,
	}
	if tokens.Access, err = draft.Sign(c.Keys); err != nil {
		return tokens, err
	}
	c.Journal.Offer(c.Entry, tokens.Access)
	if tokens.Refresh != "" {
		c.Journal.Offer(c.Entry, tokens.Refresh)
	}
	return tokens, nil
}

// beginSession starts a sign-in. Its refresh token is the session's id and a secret.
func beginSession(c *pipeline.Call, tx *store.Tx, order TokenOrder) (id, refresh string) {
	session := store.Session{
		ID:      rand.Text(),
		User:    order.User,
		Use:     order.Use,
		Client:  order.Client,
		Parent:  order.Parent,
		Within:  order.Within,
		Began:   c.Now(),
		Expires: c.Now().Add(order.TTL),
	}
	if order.Parent != "" {
		parent, _ := tx.Sessions().Get(order.Parent)
		session.Within = parent.Within
	}
	if order.Refresh {
		refresh = session.ID + "-" + rand.Text()
		session.Refresh = store.Digest(refresh)
		session.Expires = c.Now().Add(max(order.TTL, c.Scenario.SpotnanaIdP.RefreshTokenTTL.D()))
	}
	tx.Sessions().Put(session)
	return session.ID, refresh
}

// SessionOf returns the sign-in that a refresh token renews.
func SessionOf(tx *store.Tx, refresh string) (store.Session, bool) {
	id, _, _ := strings.Cut(refresh, "-")
	session, ok := tx.Sessions().Get(id)
	return session, ok && store.SameSecret(session.Refresh, store.Digest(refresh))
}
