package partnerserver

import (
	"net/http"
	"net/url"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
)

// m2mToken is steps 1 and 2 of machine to machine. A real partner would keep the
// app's token until it runs out; this one fetches it each time, so that every
// step can be seen and scripted.
func m2mToken(c *pipeline.Call, in userChoice) error {
	c.Entry.Kind = "m2m"
	m, err := findMember(c, strings.TrimSpace(in.Email))
	if err != nil {
		return err
	}
	app := c.Scenario.World.AppOf(m.tmc.Key)
	if app == nil {
		return refusal.NotFound.Hint("The TMC %s has no machine-to-machine app. Add one under world.apps.", m.tmc.Key)
	}
	appToken, err := c.Client().Relay(c.Client().To(role.SpotnanaIdP, "/oauth2/token").WithForm(url.Values{
		"grant_type": {"client_credentials"}, "client_id": {app.ClientID}, "client_secret": {app.ClientSecret},
	}))
	if err != nil {
		return err
	}
	bearer := appToken.Text("access_token")
	callback := c.Client().ToPartner(app.CallbackURL, role.PartnerIdP, "/m2m/callback").At(role.Callback)
	// Your own callback calls the Spotnana server with this token, which ties that hop to this flow.
	c.Journal.Offer(c.Entry, bearer)
	userToken, err := c.Client().Relay(callback.WithBearer(bearer).WithJSON(schema.Doc{"email": m.email}))
	if err != nil {
		return err
	}
	if userToken.Text("accessToken") == "" {
		return refusal.PartnerBadReply.Hint("The callback at %s answered with no accessToken. "+
			"It must pass on what POST /v2/auth/m2m/token gave it.", callback.URL)
	}
	return c.JSON(http.StatusOK, schema.Doc{
		"accessToken": userToken["accessToken"], "expiresIn": userToken["expiresIn"],
	})
}
