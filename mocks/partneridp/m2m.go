package partneridp

import (
	"net/http"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
)

type callbackRequest struct {
	Email string `json:"email"`
}

// m2mCallback is step 2 of machine to machine. It leaves checking the app's
// token to the Spotnana server, without which the token that it signs is of no use.
func m2mCallback(c *pipeline.Call, in callbackRequest) error {
	const ttl = 5 * time.Minute
	c.Entry.Kind = "m2m"
	bearer, err := account.RequireBearer(c)
	if err != nil {
		return err
	}
	c.Journal.Join(c.Entry, bearer)
	app := c.Scenario.World.App(token.Peek(bearer).Text("client_id"))
	if app == nil {
		return refusal.TokenInvalid.Hint("The bearer token is not an app's. "+
			"Get one from %s/oauth2/token, with grant_type=client_credentials.", c.Site.URL(role.SpotnanaIdP))
	}
	c.Entry.Client = app.ClientID
	callbackToken, err := token.Draft{
		Signer:    role.PartnerIdP,
		Issuer:    c.Site.URL(role.PartnerIdP),
		Audience:  "spotnana",
		Now:       now(c),
		TTL:       ttl,
		Claims:    schema.Doc{"email": strings.TrimSpace(in.Email), "claim_id": app.ClaimID},
		Tampering: c.Issue(ttl),
	}.Sign(c.Keys)
	if err != nil {
		return err
	}
	exchange := c.Client().To(role.SpotnanaServer, "/v2/auth/m2m/token").WithBearer(bearer)
	reply, err := c.Client().Relay(exchange.WithJSON(schema.Doc{"accessToken": callbackToken}))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, reply)
}
