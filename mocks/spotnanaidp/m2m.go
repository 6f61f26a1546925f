package spotnanaidp

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
)

// appKeys is step 0 of machine to machine: the server syncs an app's public keys.
func appKeys(c *pipeline.Call) error {
	app := c.Scenario.World.App(c.Var("clientId"))
	if app == nil {
		return refusal.NotFound.Hint("There is no app %q.", c.Var("clientId"))
	}
	set, err := partner.FetchKeySet(c, c.Client().ToPartner(app.JWKSURL, role.PartnerIdP, "/jwks"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, set)
}

// appGrant is step 1 of machine to machine: an app gets its own token.
func appGrant(c *pipeline.Call, _ oauth.TokenRequest, client string) (account.Tokens, error) {
	c.Entry.Kind = "m2m"
	if c.Scenario.World.App(client) == nil {
		return account.Tokens{}, refusal.BadCredentials.Hint("%s is not a machine-to-machine app. "+
			"An API user gets its token at %s/v2/auth/oauth2-token.", client, c.Site.URL(role.SpotnanaServer))
	}
	return account.Mint(c, account.TokenOrder{Use: token.UseApp, Client: client, TTL: accessTTL(c)})
}
