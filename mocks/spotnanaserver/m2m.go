package spotnanaserver

import (
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
)

// appGate lets in an app's token, which opens nothing else.
func (s *server) appGate(c *pipeline.Call) error {
	c.Entry.Kind = "m2m"
	return s.identifyCaller(c, token.UseApp)
}

// A callbackToken is the token in which a partner's callback vouches for a user.
type callbackToken struct {
	Token string `json:"accessToken"`
}

// m2mToken is step 3 of machine to machine.
func (s *server) m2mToken(c *pipeline.Call, in callbackToken) error {
	app := c.Scenario.World.App(c.Entry.Client)
	synced := c.Client().To(role.SpotnanaIdP, "/internal/apps/"+url.PathEscape(app.ClientID)+"/keys")
	published := c.Client().ToPartner(app.JWKSURL, role.PartnerIdP, "/jwks").URL
	jwt := partnerJWT{
		what:     "The callback's token",
		raw:      in.Token,
		tmc:      c.Caller.TMC,
		jwks:     s.keys.OfSigner(c, synced, published),
		issuedBy: outbound.Request{Role: role.PartnerIdP, URL: app.CallbackURL}.At(role.Callback),
		client:   app.ClientID,
		claimID:  app.ClaimID,
	}
	user, err := jwt.identify(c, c.Caller.TMC)
	if err != nil {
		return err
	}
	tokens, err := issueTokens(c, account.TokenOrder{
		Use:    token.UseM2M,
		User:   user.ID,
		Client: app.ClientID,
		Within: user.confine(c),
	})
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, schema.Doc{"accessToken": tokens.Access, "expiresIn": tokens.ExpiresIn})
}
