package partnerserver

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
)

// spotnanaTokens is step 3 of the iframe flow. It happens here, not in the
// page, because the API user's secret must never reach a browser.
func spotnanaTokens(c *pipeline.Call) error {
	c.Entry.Kind = "iframe"
	// The token is not verified here, so that one which a rule has tampered with gets as far as Spotnana, which does
	// verify it.
	email := token.Peek(c.Bearer()).Text("email")
	if email == "" {
		return refusal.TokenInvalid.Hint("The bearer token is missing, or is no JWT with an email claim. " +
			"Get a subject token from POST /v1/login.")
	}
	c.Journal.JoinOnce(c.Entry, c.Bearer())
	m, err := findMember(c, email)
	if err != nil {
		return err
	}
	apiUser := c.Scenario.World.APIUsers[m.tmc.Partner.APIUser]
	if apiUser == nil {
		return refusal.NotFound.Hint("The TMC %s has no API user for the fake partner to sign in with. "+
			"Add one under world.apiUsers.", m.tmc.Key)
	}
	form := oauth.ExchangeForm(apiUser, c.Bearer())
	tokens, err := c.Client().Relay(c.Client().To(role.SpotnanaServer, "/v2/auth/oauth2-token").WithForm(form))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, schema.Doc{
		"accessToken":  tokens["access_token"],
		"refreshToken": tokens["refresh_token"],
	})
}

// userDetail is step 4: Spotnana asks whose subject token it was given.
func userDetail(c *pipeline.Call) error {
	subjectToken := credential(c, func(p scenario.Partner) scenario.Endpoint { return p.UserDetail })
	m, err := memberOfToken(c, subjectToken)
	if err != nil {
		return err
	}
	return m.replyWithIdentifiers(c)
}
