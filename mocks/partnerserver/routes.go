// Package partnerserver plays a partner's back end and portal. It is also the
// worked example of what a partner has to write: a file for each flow.
package partnerserver

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/sliceutil"
)

// New returns the role.
func New() pipeline.Role {
	byEmail := schema.Object(schema.Fields{"email!": schema.Email()})
	return pipeline.Role{Name: role.PartnerServer, Routes: append([]pipeline.Route{
		{On: "GET /", Summary: "The partner's portal", Fidelity: pipeline.Ours, Handle: portal},
		{
			On:       "POST /v1/login",
			Endpoint: role.SubjectToken,
			Summary:  "Get a subject token for any address",
			Fidelity: pipeline.Ours,
			Issues:   true,
			JSON:     byEmail,
			Handle:   pipeline.WithBody(login),
		},
		{
			On:       "GET /.well-known/jwks.json",
			Endpoint: role.JWKS,
			Summary:  "The keys that sign subject tokens",
			Fidelity: pipeline.Ours,
			Handle:   oauth.JWKS(role.PartnerServer),
		},

		{
			On:       "POST /v1/spotnana-tokens",
			Summary:  "Exchange the bearer's subject token for Spotnana's tokens",
			Fidelity: pipeline.Ours,
			Handle:   spotnanaTokens,
		},
		{
			On:       "GET /v1/user-detail",
			Endpoint: role.UserDetail,
			Summary:  "Tell Spotnana whose subject token this is",
			Fidelity: pipeline.Published,
			Handle:   userDetail,
		},

		{
			On:       "POST /v1/auth-codes",
			Summary:  "Get an authorization code for the bearer",
			Fidelity: pipeline.Ours,
			Handle:   newAuthCode,
		},
		{
			On:       "GET /v1/auth-code-user",
			Endpoint: role.AuthCode,
			Summary:  "Tell Spotnana whose code this is",
			Fidelity: pipeline.Ours,
			Handle:   authCodeUser,
		},

		{
			On:       "POST /v1/m2m-token",
			Summary:  "Get a user's token, machine to machine",
			Fidelity: pipeline.Ours,
			JSON:     byEmail,
			Handle:   pipeline.WithBody(m2mToken),
		},
	}, webhookRoutes()...)}
}

// portal lists the users of the scenario. Any other address can be typed.
func portal(c *pipeline.Call) error {
	const maxListed = 200
	users := []schema.Doc{}
	for _, user := range sliceutil.Take(scenario.Sorted(c.Scenario.World.Users), maxListed) {
		users = append(users, schema.Doc{
			"email":  user.Email,
			"name":   user.Name,
			"org":    c.Scenario.World.Orgs[user.Org].Name,
			"active": user.Active,
		})
	}
	browser := c.Site.Browser()
	return c.Page(http.StatusOK, "portal", "Partner portal", schema.Doc{
		"users":  users,
		"ui":     browser.URL(role.SpotnanaUI),
		"server": browser.URL(role.SpotnanaServer),
	})
}
