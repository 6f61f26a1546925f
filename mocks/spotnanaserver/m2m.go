package spotnanaserver

import (
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
)

// appGate lets in an app's token, which opens nothing else.
func (s *server) appGate(c *pipeline.Call) error {
	c.Entry.Kind = "m2m"
	bearer, err := account.RequireBearer(c)
	if err == nil {
		c.Caller, err = account.Verify(c, bearer, s.idpKeys(c), token.UseApp)
	}
	return err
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
	keys := &keyring{tmc: c.Caller.TMC, jwks: s.keys.OfSigner(c, synced, published)}
	raw := in.Token
	verified, err := keys.verify(c, "The callback's token", raw, scenario.JWT{})
	if err != nil {
		return err
	}
	callback := outbound.Request{Role: role.PartnerIdP, URL: app.CallbackURL}.At(role.Callback)
	effects, err := partner.EffectsOnSigner(c, callback, app.ClientID, verified)
	if err != nil {
		return err
	}
	if verified, err = effects.Token(verified, verified.Claims.Text("email"), "", ""); err != nil {
		return err
	}
	if err := verified.CheckClaim("claim_id", app.ClaimID); err != nil {
		return effects.Explain(err)
	}
	if err := partner.RefuseEachIfStrict(c, verified.Violations); err != nil {
		return effects.Explain(err)
	}
	user, err := keys.userOf(c, verified, raw, c.Caller.TMC)
	if err != nil {
		return effects.Explain(err)
	}
	tokens, err := issueTokens(c, account.Order{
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
