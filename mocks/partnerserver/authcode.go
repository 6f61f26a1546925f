package partnerserver

import (
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/store"
)

const codePurpose = "partner auth code"

// newAuthCode is step 1 of the authorization code flow. The code travels in a
// URL, so it is random, lasts a minute and works once.
func newAuthCode(c *pipeline.Call) error {
	c.Entry.Kind = "auth-code"
	m, err := memberOfToken(c, c.Bearer())
	if err != nil {
		return err
	}
	grant := store.AuthGrant{Purpose: codePurpose, Email: m.email}
	code, err := oauth.SaveGrant(c, grant, c.Scenario.PartnerServer.AuthCodeTTL.D())
	if err != nil {
		return err
	}
	query := url.Values{"authCode": {code}, "tmcId": {m.tmc.ID}}
	link := c.Site.Browser().URL(role.SpotnanaUI) + "/auth/code?" + query.Encode()
	return c.JSON(http.StatusOK, schema.Doc{"authCode": code, "tmcId": m.tmc.ID, "url": link})
}

// authCodeUser is step 4: Spotnana trades the code for the user's pid.
func authCodeUser(c *pipeline.Call) error {
	code := credential(c, func(p scenario.Partner) scenario.Endpoint { return p.AuthCode })
	if code == "" {
		return refusal.TokenMissing.Hint("The request has no authorization code. " +
			"Send it as Authorization: Bearer <code>.")
	}
	grant, err := oauth.Redeem(c, codePurpose, "authorization code", code)
	if err != nil {
		refused := refusal.From(err).WithError("invalid_token")
		refused.Status = http.StatusUnauthorized
		return refused
	}
	m, err := findMember(c, grant.Email)
	if err != nil {
		return err
	}
	return m.replyWithIdentifiers(c)
}
