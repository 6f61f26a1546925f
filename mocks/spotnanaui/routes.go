// Package spotnanaui serves Spotnana's web app and embed. The flows themselves
// run in the browser, in ui/assets/spotnana, as a real client of the other roles.
package spotnanaui

import (
	"crypto/rand"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/account"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/suggest"
	"spotnana-sandbox/internal/wire"
)

// New returns the role. Every path is a page of the app.
func New() wire.Role {
	message := shape.Object(shape.Fields{"type!": shape.Text(), "origin": shape.Text(), "orgId": shape.Text(), "reason": shape.Text(), "hint": shape.Text()})
	return wire.Role{Name: role.SpotnanaUI, Fallback: page, Routes: []wire.Route{
		{On: "GET /", Summary: "Sign in, or see your trips. With idp=token-exchange-auth and orgId, any path is the embed", Mark: wire.Published, Handle: page},
		{On: "GET /auth/code", Summary: "Sign in with authCode and tmcId, then go to redirectUrl", Mark: wire.Described, Handle: codePage},
		{On: "GET /auth/callback", Summary: "Where single sign-on comes back", Mark: wire.Ours, Handle: callbackPage},
		{On: "POST /_sandbox/messages", Summary: "The embed reports a postMessage, for the journal", Mark: wire.Ours, Status: http.StatusNoContent, JSON: message, Handle: postMessage},
	}}
}

func page(c *wire.Call) error {
	flow, browser := rand.Text(), c.Site.Browser()
	c.Belong(flow)
	settings := shape.Doc{
		"flow": flow, "clientId": scenario.UIClient, "server": browser.URL(role.SpotnanaServer), "idp": browser.URL(role.SpotnanaIdP),
		"console": browser.URL(role.Console), "tenantHeaders": c.Scenario.SpotnanaServer.TenantHeaders,
	}
	if query := c.Request.URL.Query(); query.Has("idp") {
		c.Entry.Kind = "iframe"
		// The fake portal names its flow. Any other page's is found by the token that it posts.
		c.Journal.Join(c.Entry, query.Get("sandboxFlow"))
		embed, err := embedFor(c, query.Get("orgId"))
		if mode := query.Get("idp"); mode != "token-exchange-auth" {
			err = refusal.InvalidRequest.Hint("The URL has idp=%s. For the embed it must be idp=token-exchange-auth.", mode)
		}
		if err != nil {
			return err
		}
		settings["embed"] = embed
	}
	return c.Page(http.StatusOK, "spotnana", "Spotnana", settings)
}

func codePage(c *wire.Call) error {
	c.Entry.Kind = "auth-code"
	c.Journal.Join(c.Entry, c.Request.URL.Query().Get("authCode"))
	return page(c)
}

func callbackPage(c *wire.Call) error {
	c.Journal.Join(c.Entry, c.Request.URL.Query().Get("state"))
	return page(c)
}

// An embed is what the frame must know to tell a partner's page from any other.
type embed struct {
	TMC     string   `json:"tmcId"`
	Origins []string `json:"origins"`
	key     string
}

func embedFor(c *wire.Call, orgID string) (embed, error) {
	var org store.Company
	if err := c.DB.Run(func(tx *store.Tx) { org, _ = tx.Companies().Get(orgID) }); err != nil {
		return embed{}, err
	}
	tmc, err := account.TMC(c.Scenario, org.TMC)
	if err != nil {
		return embed{}, refusal.InvalidRequest.Hint("The frame's URL has orgId=%q, which is no org's id. The console's overview lists the ids.", orgID)
	}
	fakePortal := []string{c.Site.URL(role.PartnerServer), c.Site.Browser().URL(role.PartnerServer)}
	return embed{tmc.ID, slices.Concat(tmc.Partner.EmbedOrigins, slices.Compact(fakePortal)), tmc.Key}, nil
}

// postMessage makes a journal entry of a message that only the browser saw. For
// one from a page that is not allowed, it answers with the refusal to show.
func postMessage(c *wire.Call) error {
	e, kind, origin := c.Entry, c.In.Text("type"), c.In.Text("origin")
	e.Method, e.Path, e.Kind = journal.PostMessage, kind[:min(len(kind), 100)], "iframe"
	if e.From, e.Role = role.SpotnanaUI, role.Browser; kind == "TOKEN_EXCHANGE_RESPONSE" {
		e.From, e.Role = e.Role, e.From
	}
	allowed, err := embedFor(c, c.In.Text("orgId"))
	if err != nil {
		return err
	}
	if origin != "" && !slices.Contains(allowed.Origins, origin) {
		return refusal.OriginNotAllowed.Hint("The page around this frame is at %s, but only %s may embed Spotnana. Add it to world.tmcs.%s.partner.embedOrigins.",
			origin, suggest.List(allowed.Origins), allowed.key)
	}
	if reason := c.In.Text("reason"); slices.Contains(refusal.Names(), reason) {
		c.Note(refusal.Reason(reason).Hint("%s", c.In.Text("hint")))
	}
	return c.Empty(http.StatusNoContent)
}
