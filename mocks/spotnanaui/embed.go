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

// responseType is the type of the message in which the partner's page hands over the tokens.
const responseType = "TOKEN_EXCHANGE_RESPONSE"

// An embed is what the frame must know to tell a partner's page from any other.
type embed struct {
	TMC     string   `json:"tmcId"`
	Origins []string `json:"origins"`
	tmcKey  string
	org     store.Company // the one in the frame's URL
}

func embedFor(c *pipeline.Call, orgID string) (embed, error) {
	var org store.Company
	if err := c.DB.Run(func(tx *store.Tx) { org, _ = tx.Companies().Get(schema.FoldID(orgID)) }); err != nil {
		return embed{}, err
	}
	tmc, err := account.FindTMC(c.Scenario, org.TMC)
	if err != nil {
		return embed{}, refusal.InvalidRequest.Hint(
			"The frame's URL has orgId=%q, which is no org's id. The console's overview lists the ids.", orgID)
	}
	fakePortal := []string{c.Site.URL(role.PartnerServer), c.Site.Browser().URL(role.PartnerServer)}
	origins := slices.Concat(tmc.Partner.EmbedOrigins, slices.Compact(fakePortal))
	return embed{TMC: tmc.ID, Origins: origins, tmcKey: tmc.Key, org: org}, nil
}

// A messageReport is the frame's account of a postMessage. The message itself may be any JSON, so it stays in Call.In.
type messageReport struct {
	Type   string `json:"type"`
	Origin string `json:"origin"`
	OrgID  string `json:"orgId"`
	Reason string `json:"reason"`
	Hint   string `json:"hint"`
}

// postMessage makes a journal entry of a message that only the browser saw, and
// judges one from the parent. The frame shows the refusal or warning that it gets back.
func postMessage(c *pipeline.Call, in messageReport) error {
	e := c.Entry
	e.Kind = "iframe"
	e.Method, e.Path = journal.PostMessage, in.Type[:min(len(in.Type), 100)]
	e.From, e.Role = role.SpotnanaUI, role.Browser
	if in.Type == responseType {
		e.From, e.Role = role.Browser, role.SpotnanaUI
	}
	allowed, err := embedFor(c, in.OrgID)
	if err != nil {
		return err
	}
	if in.Origin != "" && !slices.Contains(allowed.Origins, in.Origin) {
		return refusal.OriginNotAllowed.Hint(
			"The page around this frame is at %s, but only %s may embed Spotnana. "+
				"Add it to world.tmcs.%s.partner.embedOrigins.",
			in.Origin, suggest.List(allowed.Origins), allowed.tmcKey)
	}
	if slices.Contains(refusal.Names(), in.Reason) {
		c.RecordRefusal(refusal.Reason(in.Reason).Hint("%s", in.Hint))
	} else if in.Type == responseType && c.In.Has("message") {
		return judgeResponse(c, c.In.Doc("message"), allowed.org)
	}
	return c.Empty(http.StatusNoContent)
}

// judgeResponse refuses a malformed message, and warns if its tokens are of another org than the frame's.
func judgeResponse(c *pipeline.Call, message schema.Doc, framed store.Company) error {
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
	const form = `Post {type: "` + responseType + `", payload: {accessToken, refreshToken}}.`
	payload := message.Doc("payload")
	switch {
	case message == nil:
		return refusal.InvalidRequest.Hint("Your page's message is text, not an object. %s", form)
	case message.Text("type") != responseType:
		return refusal.InvalidRequest.Hint("Your page's message has the type %q. %s",
			message.Text("type"), form).On("type")
	case payload == nil:
		return refusal.InvalidRequest.Hint("Your page's %s has no payload that is an object. %s",
			responseType, form).On("payload")
	}
	for _, name := range []string{"accessToken", "refreshToken"} {
		if text, _ := payload[name].(string); text != "" {
			continue
		}
		has := "is empty"
		if len(payload) > 0 {
			has = "has " + suggest.List(slices.Sorted(maps.Keys(payload)))
		}
		return refusal.InvalidRequest.Hint("Your page's %s needs %s, as text, but its payload %s. %s",
			responseType, name, has, form).On("payload." + name)
	}
	return nil
}
