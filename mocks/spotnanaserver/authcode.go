package spotnanaserver

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
)

type authCodeRequest struct {
	Code string `json:"authCode"`
}

// authCodeTokens is steps 3 to 5 of the authorization code flow. That a code
// works once is for the partner to see to, as at Spotnana.
func authCodeTokens(c *pipeline.Call, in authCodeRequest) error {
	c.Entry.Kind = "auth-code"
	c.Journal.Join(c.Entry, in.Code)
	tmc, err := account.FindTMC(c.Scenario, c.Var("tmcId"))
	if err != nil {
		return err
	}
	if tmc.AllowSharedEmails {
		return refusal.SharedEmails.Hint("%s lets several users share an email address, which rules this flow out. "+
			"Use the iframe, or turn allowSharedEmails off.", tmc.Name)
	}
	user, err := askPartner(c, partner.AuthCode(c, tmc), in.Code, tmc.ID)
	if err != nil {
		return err
	}
	tokens, err := issueTokens(c, account.TokenOrder{
		Use:     token.UseExchange,
		User:    user.ID,
		Client:  scenario.UIClient,
		Refresh: true,
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, schema.Doc{"accessToken": tokens.Access, "refreshToken": tokens.Refresh})
}
