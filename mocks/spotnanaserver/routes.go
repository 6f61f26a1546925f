// Package spotnanaserver plays Spotnana's API: the sign-in routes and the gate.
// The resources behind the gate are in package api.
package spotnanaserver

import (
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/air"
	"spotnana-sandbox/mocks/spotnanaserver/api/hotel"
	"spotnana-sandbox/mocks/spotnanaserver/api/payments"
	"spotnana-sandbox/mocks/spotnanaserver/api/policies"
	"spotnana-sandbox/mocks/spotnanaserver/api/storeonly"
)

type server struct {
	keys      partner.Keys
	providers partner.Providers
	limiter   limiter
}

// New returns the role, with every operation of the files, which may be nil.
func New(files *openapi.Files) pipeline.Role {
	s := &server{}
	routes := slices.Concat(
		s.signInRoutes(),
		api.Routes(),
		air.Routes(),
		storeonly.Routes(files),
		hotel.Routes(),
		payments.Routes(),
		policies.Routes(),
	)
	return pipeline.Role{
		Name: role.SpotnanaServer, Routes: api.Publish(routes, files),
		Gate: s.gate, Refuse: refuse, Sweep: s.limiter.sweep,
		GatedPath: func(path string) bool { return strings.HasPrefix(path, "/v2/") || strings.HasPrefix(path, "/v3/") },
	}
}

func (s *server) signInRoutes() []pipeline.Route {
	return []pipeline.Route{
		{
			On:        "POST /v2/auth/oauth2-token",
			Endpoint:  role.Token,
			Summary:   "Get an API user's token, or exchange a subject token",
			Fidelity:  pipeline.Published,
			Issues:    true,
			Authorize: s.rateLimit,
			Handle:    pipeline.WithBody(s.oauth2Token),
			Form:      schema.TextsOf[tokenRequest]("grant_type"),
		},
		{
			On:        "POST /get-auth-token",
			Endpoint:  role.Token,
			Summary:   "Get an API user's token (deprecated)",
			Fidelity:  pipeline.Published,
			Issues:    true,
			Authorize: s.rateLimit,
			Handle:    pipeline.WithBody(legacyToken),
			JSON:      schema.TextsOf[legacyCredentials]("clientId", "clientSecret"),
		},
		{
			On:       "POST /v2/auth/config",
			Summary:  "Find out how an address signs in",
			Fidelity: pipeline.Ours,
			Handle:   pipeline.WithBody(authConfig),
			JSON:     schema.Object(schema.Fields{"email!": schema.Email(), "orgId": schema.ID()}),
		},
		{
			On:       "POST /v2/auth/token/companies/{tmcId}",
			Summary:  "Trade a partner's authorization code for tokens",
			Fidelity: pipeline.Described,
			Issues:   true,
			Handle:   pipeline.WithBody(authCodeTokens),
			JSON:     schema.TextsOf[authCodeRequest]("authCode"),
		},
		{
			On:       "POST /v2/auth/session",
			Summary:  "Turn exchanged tokens into the UI's bearer token",
			Fidelity: pipeline.Ours,
			Issues:   true,
			Handle:   pipeline.WithBody(s.session),
			JSON:     schema.TextsOf[exchangedTokens]("accessToken", "refreshToken"),
		},
		{
			On:        "POST /v2/auth/m2m/token",
			Summary:   "Trade a callback's token for the user's",
			Fidelity:  pipeline.Described,
			Issues:    true,
			Authorize: s.appGate,
			Handle:    pipeline.WithBody(s.m2mToken),
			JSON:      schema.TextsOf[callbackToken]("accessToken"),
		},
		{
			On:       "POST /v2/auth/logout",
			Summary:  "End a sign-in",
			Fidelity: pipeline.Ours,
			Status:   http.StatusNoContent,
			Gated:    true,
			Handle:   logout,
		},
		{
			On:       "POST /internal/orgs/{org}/oidc-token",
			Internal: true,
			Form:     schema.Object(nil),
			Handle:   s.translateTokenRequest,
		},
	}
}

// refuse writes Spotnana's error body. The hint goes where Spotnana gives detail.
func refuse(c *pipeline.Call, r *refusal.Refusal) {
	var messages []schema.Doc
	for _, fault := range r.Faults() {
		messages = append(messages, schema.Doc{
			"errorCode":       fault.Code,
			"message":         fault.Message,
			"errorDetail":     fault.Hint,
			"errorParameters": append([]refusal.Parameter{}, fault.Parameters...),
		})
	}
	// Strings always encode.
	_ = c.JSON(r.Status, schema.Doc{"debugIdentifier": c.ConsoleURL(), "errorMessages": messages})
}
