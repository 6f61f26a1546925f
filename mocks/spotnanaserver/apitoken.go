package spotnanaserver

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// A tokenRequest asks for an API user's token, or exchanges a subject token.
type tokenRequest struct {
	oauth.Credentials
	GrantType        string `json:"grant_type"`
	Audience         string `json:"audience"` // allowed, but it changes nothing
	Scope            string `json:"scope"`
	SubjectToken     string `json:"subject_token"`
	SubjectTokenType string `json:"subject_token_type"`
}

func (s *server) oauth2Token(c *pipeline.Call, in tokenRequest) error {
	switch in.GrantType {
	case "client_credentials":
		c.Entry.Kind = "api"
	case oauth.TokenExchange:
		c.Entry.Kind = "iframe"
	default:
		return refusal.UnsupportedGrant.Hint("The grant_type is %q, "+
			"but this route takes only client_credentials and %s.", in.GrantType, oauth.TokenExchange).On("grant_type")
	}
	if _, _, basic := c.BasicAuth(); basic && in.ClientSecret == "" {
		return refusal.Invalid("client_secret", "The credentials came in a Basic header, "+
			"but Spotnana takes them only in the body. "+
			"Send client_id and client_secret as form fields (client_secret_post).")
	}
	if err := oauth.RequireFields(c.In, "client_id", "client_secret"); err != nil {
		return err
	}
	apiUser, err := authenticate(c, in.ClientID, in.ClientSecret)
	if err != nil {
		return err
	}
	if apiUser.Legacy {
		return refusal.BadCredentials.Hint("%s has legacy credentials, which work only at POST /get-auth-token. "+
			"For this route, create an API user with POST /v2/api-users.", apiUser.ClientID)
	}
	if in.GrantType == oauth.TokenExchange {
		return s.exchange(c, in, apiUser)
	}
	tokens, err := issueTokens(c, account.TokenOrder{Use: token.UseAPI, Client: apiUser.ClientID})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, tokens)
}

type legacyCredentials struct {
	ClientID     string `json:"clientId"`
	ClientSecret string `json:"clientSecret"`
}

func legacyToken(c *pipeline.Call, in legacyCredentials) error {
	c.Entry.Kind = "api-legacy"
	apiUser, err := authenticate(c, in.ClientID, in.ClientSecret)
	if err != nil {
		return err
	}
	tokens, err := issueTokens(c, account.TokenOrder{
		Use:    token.UseAPI,
		Client: apiUser.ClientID,
		TTL:    c.Scenario.SpotnanaIdP.LegacyTokenTTL.D(),
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, legacyReply(tokens))
}

// legacyReply returns a token as POST /get-auth-token gives it.
func legacyReply(tokens account.Tokens) schema.Doc {
	return schema.Doc{"token": tokens.Access, "expiryTimeInSeconds": tokens.ExpiresIn, "type": tokens.Type}
}

func authenticate(c *pipeline.Call, clientID, secret string) (apiUser store.APIUser, err error) {
	err = c.DB.Do(func(tx *store.Tx) error {
		var known bool
		apiUser, known = tx.APIUsers().Get(clientID)
		switch {
		case !known && c.Scenario.World.App(clientID) != nil:
			return refusal.BadCredentials.Hint("%s is a machine-to-machine app, not an API user. "+
				"It gets its token at %s/oauth2/token.", clientID, c.Site.URL(role.SpotnanaIdP))
		case !known && tx.APIUsers().Taken(clientID):
			return refusal.BadCredentials.Hint("%s", account.DormantClientHint(clientID))
		case !known && areSwapped(tx, clientID, secret):
			c.MaskSecret(clientID)
			return refusal.BadCredentials.Hint("The client id and the secret are the wrong way round. Swap them.")
		case !known:
			return refusal.BadCredentials.Hint("There is no API user with the client id %q. "+
				"It may have been revoked; the console's overview lists the scenario's.", clientID)
		case !store.SameSecret(apiUser.Secret, store.Digest(secret)):
			return oauth.WrongSecret(clientID, secret)
		}
		return account.CheckCompanyActive(tx, apiUser, refusal.BadCredentials)
	})
	return apiUser, err
}

// areSwapped reports whether the credentials would be right if id and secret changed places.
func areSwapped(tx *store.Tx, clientID, secret string) bool {
	apiUser, known := tx.APIUsers().Get(secret)
	return known && store.SameSecret(apiUser.Secret, store.Digest(clientID))
}
