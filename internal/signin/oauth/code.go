package oauth

import (
	"crypto/rand"
	"net/url"
	"time"

	"golang.org/x/oauth2"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// codeTTL is how long an OAuth authorization code lasts.
const codeTTL = 5 * time.Minute

// Names from RFC 8693. TokenType is the prefix of each type of token, such as access_token or jwt.
const (
	TokenExchange = "urn:ietf:params:oauth:grant-type:token-exchange"
	TokenType     = "urn:ietf:params:oauth:token-type:"
)

// ExchangeForm returns the request with which a partner's server trades a subject token for Spotnana's tokens.
func ExchangeForm(apiUser *scenario.APIUser, subjectToken string) url.Values {
	return url.Values{
		"grant_type":         {TokenExchange},
		"client_id":          {apiUser.ClientID},
		"client_secret":      {apiUser.ClientSecret},
		"subject_token":      {subjectToken},
		"subject_token_type": {TokenType + "access_token"},
		"scope":              {"openid"},
	}
}

// SaveGrant stores a grant that lasts ttl, and returns the code that stands for it.
// The hop that redeems it joins this one's flow.
func SaveGrant(c *pipeline.Call, grant store.AuthGrant, ttl time.Duration) (string, error) {
	grant.ID, grant.Expires = rand.Text(), c.Now().Add(ttl)
	c.Journal.Offer(c.Entry, grant.ID)
	return grant.ID, c.DB.Run(func(tx *store.Tx) { tx.AuthGrants().Put(grant) })
}

// Redeem uses up a code, and returns its grant. Of any number of parallel calls, only one succeeds. what names the
// code in hints. A used or expired grant is returned along with its refusal.
func Redeem(c *pipeline.Call, purpose, what, code string) (grant store.AuthGrant, err error) {
	c.Journal.Join(c.Entry, code)
	err = c.DB.Do(func(tx *store.Tx) error {
		found, ok := tx.AuthGrants().Get(code)
		if !ok || found.Purpose != purpose {
			return refusal.CodeInvalid.Hint("The %s %.60q was not issued here, or expired long ago, or the "+
				"sandbox was reset since. Start the sign-in again.", what, code)
		}
		grant = found
		c.Entry.User = grant.Email
		late := c.Now().Sub(grant.Expires)
		switch {
		case grant.Used:
			return refusal.CodeUsed.Hint("The %s was already used, and works only once. "+
				"Get a new one for each sign-in.", what)
		case late >= 0:
			return refusal.CodeExpired.Hint("The %s expired %s ago. Use it as soon as it is issued.%s",
				what, clock.Span(late), c.Clock.Note())
		}
		found.Used = true
		tx.AuthGrants().Put(found)
		return nil
	})
	return grant, err
}

// Grant sends the browser back to the client with a code for the grant.
func Grant(c *pipeline.Call, grant store.AuthGrant) error {
	code, err := SaveGrant(c, grant, codeTTL)
	if err != nil {
		return err
	}
	return redirectBack(c, grant.Request, map[string]string{"code": code})
}

// A TokenRequest is a request to a token endpoint.
type TokenRequest struct {
	Credentials
	GrantType    string `json:"grant_type"`
	Code         string `json:"code"`
	RedirectURI  string `json:"redirect_uri"`
	Verifier     string `json:"code_verifier"`
	RefreshToken string `json:"refresh_token"`
	Scope        string `json:"scope"`
}

// RequireFields refuses a token request that lacks a field which its grant needs.
func RequireFields(in schema.Doc, names ...string) error {
	for _, name := range names {
		if in.Text(name) == "" {
			return refusal.InvalidRequest.AboutField(name,
				"is required with grant_type=%s, but it is missing or empty.", in.Text("grant_type"))
		}
	}
	return nil
}

// RedeemGrant checks the authorization_code grant of a client that has proved
// who it is. A wrong try uses the code up too, so a verifier cannot be guessed.
func RedeemGrant(c *pipeline.Call, in TokenRequest, purpose, client string) (store.AuthGrant, error) {
	if err := RequireFields(c.In, "code", "redirect_uri"); err != nil {
		return store.AuthGrant{}, err
	}
	grant, err := Redeem(c, purpose, "code", in.Code)
	if err != nil {
		return grant, err
	}
	request, verifier := grant.Request, in.Verifier
	challenge := verifier
	if request.Method == "S256" && verifier != "" {
		challenge = oauth2.S256ChallengeFromVerifier(verifier)
	}
	switch {
	case request.Client != client:
		err = refusal.CodeInvalid.Hint("The code was issued to the client %s, not to %s.", request.Client, client)
	case request.RedirectURI != in.RedirectURI:
		err = refusal.CodeInvalid.Hint("The redirect_uri is %q, but the code was sent to %q. "+
			"Send the same in both requests.", in.RedirectURI, request.RedirectURI)
	case !store.SameSecret(challenge, request.Challenge):
		err = refusal.PKCEMismatch.Hint("The code_verifier gives the challenge %q, but the authorization "+
			"request had %q (method %s). Send the verifier that made it.", challenge, request.Challenge, request.Method)
	case request.Challenge != "" && !verifierForm.MatchString(verifier):
		err = c.RefuseIfStrict(refusal.PKCEMismatch.Hint(
			"The code_verifier has %d characters, and is not of the form that PKCE "+
				"asks for. %s", len(verifier), verifierRule).On("code_verifier"))
	}
	return grant, err
}

// WrongRefreshClient refuses a refresh token that came from another client than the one it was issued to.
func WrongRefreshClient(issuedTo, sentBy string) error {
	return refusal.RefreshInvalid.Hint("The refresh token was issued to the client %s, not to %s.", issuedTo, sentBy)
}
