// Package spotnanaui serves Spotnana's web app and embed. The flows themselves
// run in the browser, in ui/assets/spotnana, as a real client of the other roles.
package spotnanaui

import (
	"crypto/rand"
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// New returns the role. Every path is a page of the app.
func New() pipeline.Role {
	text := schema.Text()
	message := schema.Object(schema.Fields{
		"type!":   text,
		"origin":  text,
		"orgId":   text,
		"reason":  text,
		"hint":    text,
		"message": schema.Any(),
	})
	return pipeline.Role{Name: role.SpotnanaUI, Fallback: page, Routes: []pipeline.Route{
		{
			On:       "GET /",
			Summary:  "Sign in, or see your trips. With idp=token-exchange-auth and orgId, any path is the embed",
			Fidelity: pipeline.Described, // only the embed is published
			Handle:   page,
		},
		{
			On:       "GET /auth/code",
			Summary:  "Sign in with authCode and tmcId, then go to redirectUrl",
			Fidelity: pipeline.Described,
			Handle:   codePage,
		},
		{
			On:       "GET /auth/callback",
			Summary:  "Where single sign-on comes back",
			Fidelity: pipeline.Ours,
			Handle:   callbackPage,
		},
		{
			On:       "POST /_sandbox/messages",
			Summary:  "The embed reports a postMessage, for the journal",
			Fidelity: pipeline.Ours,
			Status:   http.StatusNoContent,
			JSON:     message,
			Handle:   pipeline.WithBody(postMessage),
		},
	}}
}

func page(c *pipeline.Call) error {
	flow, browser := rand.Text(), c.Site.Browser()
	c.JoinFlow(flow)
	settings := schema.Doc{
		"flow":          flow,
		"clientId":      scenario.UIClient,
		"server":        browser.URL(role.SpotnanaServer),
		"idp":           browser.URL(role.SpotnanaIdP),
		"console":       browser.URL(role.Console),
		"tenantHeaders": c.Scenario.SpotnanaServer.TenantHeaders,
		"pages":         pages(),
	}
	if query := c.Request.URL.Query(); query.Has("idp") {
		c.Entry.Kind = "iframe"
		// The fake portal names its flow. Any other page's is found by the token that it posts.
		c.Journal.Join(c.Entry, query.Get("sandboxFlow"))
		if mode := query.Get("idp"); mode != "token-exchange-auth" {
			return refusal.InvalidRequest.Hint("The URL has idp=%s. For the embed it must be idp=token-exchange-auth.",
				mode)
		}
		embed, err := embedFor(c, query.Get("orgId"))
		if err != nil {
			return err
		}
		settings["embed"] = embed
		reviewURL(c)
	}
	return c.Page(http.StatusOK, "spotnana", "Spotnana", settings)
}

func codePage(c *pipeline.Call) error {
	c.Entry.Kind = "auth-code"
	c.Journal.Join(c.Entry, c.Request.URL.Query().Get("authCode"))
	return page(c)
}

func callbackPage(c *pipeline.Call) error {
	c.Journal.Join(c.Entry, c.Request.URL.Query().Get("state"))
	return page(c)
}
