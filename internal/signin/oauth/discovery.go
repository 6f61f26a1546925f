package oauth

import (
	"maps"
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
)

// Discovery replies with a provider's discovery document. The fields in own add to, or replace, the common ones.
func Discovery(c *pipeline.Call, provider string, own schema.Doc) error {
	document := schema.Doc{
		"issuer":                                c.Site.URL(provider),
		"response_types_supported":              []string{"code"},
		"response_modes_supported":              responseModes(),
		"subject_types_supported":               []string{"public"},
		"id_token_signing_alg_values_supported": []string{"RS256"},
		"code_challenge_methods_supported":      []string{"S256", "plain"},
		"scopes_supported":                      []string{"openid", "email", "profile"},
		"request_uri_parameter_supported":       false, // the default is true
	}
	maps.Copy(document, own)
	return c.JSON(http.StatusOK, document)
}

// JWKS returns the handler that publishes a role's keys.
func JWKS(signer string) pipeline.Handler {
	return func(c *pipeline.Call) error {
		set, err := c.Keys.JWKS(signer)
		if err != nil {
			return err
		}
		return c.JSON(http.StatusOK, set)
	}
}

// A Home is the page at a provider's root, for someone who opens its URL.
type Home struct {
	Name, About string
	Sections    []Section
}

// A Section lists what a client of one protocol needs to know.
type Section struct {
	Title string
	Facts []Fact
}

// A Fact is a row of a Section. Link is set for a URL that a browser can open by itself.
type Fact struct {
	Name, Value string
	Link        bool
}

// Serve replies with the page.
func (h Home) Serve(c *pipeline.Call) error { return c.Page(http.StatusOK, "provider", h.Name, h) }
