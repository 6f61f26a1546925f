package spotnanaui

import (
	"maps"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

const response = "TOKEN_EXCHANGE_RESPONSE"

// An embed is what the frame must know to tell a partner's page from any other.
type embed struct {
	TMC     string   `json:"tmcId"`
	Origins []string `json:"origins"`
	key     string
	org     store.Company
}

func embedFor(c *pipeline.Call, orgID string) (embed, error) {
	var org store.Company
	if err := c.DB.Run(func(tx *store.Tx) { org, _ = tx.Companies().Get(schema.FoldID(orgID)) }); err != nil {
		return embed{}, err
	}
	tmc, err := account.TMC(c.Scenario, org.TMC)
	if err != nil {
		return embed{}, refusal.InvalidRequest.Hint(
			"The frame's URL has orgId=%q, which is no org's id. The console's overview lists the ids.", orgID)
	}
	fakePortal := []string{c.Site.URL(role.PartnerServer), c.Site.Browser().URL(role.PartnerServer)}
	origins := slices.Concat(tmc.Partner.EmbedOrigins, slices.Compact(fakePortal))
	return embed{TMC: tmc.ID, Origins: origins, key: tmc.Key, org: org}, nil
}

// postMessage makes a journal entry of a message that only the browser saw, and
// judges one from the parent. The frame shows the refusal or warning that it gets back.
func postMessage(c *pipeline.Call) error {
	e, kind, origin := c.Entry, c.In.Text("type"), c.In.Text("origin")
	e.Method, e.Path, e.Kind = journal.PostMessage, kind[:min(len(kind), 100)], "iframe"
	if e.From, e.Role = role.SpotnanaUI, role.Browser; kind == response {
		e.From, e.Role = e.Role, e.From
	}
	allowed, err := embedFor(c, c.In.Text("orgId"))
	if err != nil {
		return err
	}
	if origin != "" && !slices.Contains(allowed.Origins, origin) {
		return refusal.OriginNotAllowed.Hint(
			"The page around this frame is at %s, but only %s may embed Spotnana. "+
				"Add it to world.tmcs.%s.partner.embedOrigins.",
			origin, suggest.List(allowed.Origins), allowed.key)
	}
	if reason := c.In.Text("reason"); slices.Contains(refusal.Names(), reason) {
		c.RecordRefusal(refusal.Reason(reason).Hint("%s", c.In.Text("hint")))
	} else if kind == response && c.In.Has("message") {
		return judgeResponse(c, allowed.org)
	}
	return c.Empty(http.StatusNoContent)
}

func judgeResponse(c *pipeline.Call, framed store.Company) error {
	message := c.In.Doc("message")
	if err := checkResponse(message); err != nil {
		return err
	}
	// The token is verified in the next step. Here it only has to name an org.
	claims := token.Peek(message.Doc("payload").Text("accessToken"))
	orgID := claims.Text("orgId")
	if claims.Text("tmcId") != framed.TMC || orgID == framed.ID || framed.ID == framed.TMC {
		return c.Empty(http.StatusNoContent)
	}
	warning := refusal.WrongTenant.Hint(
		"The frame's URL has the orgId of %s, but the tokens are for %s, whose orgId is %s. Frame the user's own org.",
		framed.Name, claims.Text("email"), orgID).On("orgId")
	c.Warn(warning)
	return c.JSON(http.StatusOK, schema.Doc{"warning": warning.Hint})
}

// checkResponse blames the parent's message for what would otherwise fail in a call that the partner never made.
func checkResponse(message schema.Doc) error {
	const form = `Post {type: "` + response + `", payload: {accessToken, refreshToken}}.`
	payload := message.Doc("payload")
	switch {
	case message == nil:
		return refusal.InvalidRequest.Hint("Your page's message is text, not an object. %s", form)
	case message.Text("type") != response:
		return refusal.InvalidRequest.Hint("Your page's message has the type %q. %s",
			message.Text("type"), form).On("type")
	case payload == nil:
		return refusal.InvalidRequest.Hint("Your page's %s has no payload that is an object. %s",
			response, form).On("payload")
	}
	for _, name := range []string{"accessToken", "refreshToken"} {
		if _, isText := payload[name].(string); isText && payload.Text(name) != "" {
			continue
		}
		has := "is empty"
		if len(payload) > 0 {
			has = "has " + suggest.List(slices.Sorted(maps.Keys(payload)))
		}
		return refusal.InvalidRequest.Hint("Your page's %s needs %s, as text, but its payload %s. %s",
			response, name, has, form).On("payload." + name)
	}
	return nil
}
