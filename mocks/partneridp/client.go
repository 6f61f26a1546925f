package partneridp

import (
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/store"
)

// findClient returns a client, with Spotnana's redirect URIs as this request sees them.
func findClient(c *pipeline.Call, id string) (scenario.Client, error) {
	var ids []string
	for key, client := range c.Scenario.PartnerIdP.Clients {
		if client.ClientID != id {
			ids = append(ids, client.ClientID)
			continue
		}
		found := *client
		if key == scenario.SpotnanaClient {
			redirectURI := c.Site.Browser().URL(role.SpotnanaIdP) + "/oauth2/idpresponse"
			found.RedirectURIs = append(slices.Clone(found.RedirectURIs), redirectURI)
		}
		return found, nil
	}
	slices.Sort(ids)
	return scenario.Client{}, refusal.BadCredentials.Hint(
		"There is no client %q. Register it under partner-idp.clients. %s", id, suggest.Choice(id, ids))
}

// clientForBrowser is findClient for a page. It refuses with a 400, so that no browser asks for a password.
func clientForBrowser(c *pipeline.Call, id string) (scenario.Client, error) {
	client, err := findClient(c, id)
	if err != nil {
		return client, refusal.From(err).WithError("invalid_grant")
	}
	return client, nil
}

// authenticate returns the client that a request from a back end proves to be.
func authenticate(c *pipeline.Call, in oauth.Credentials) (scenario.Client, error) {
	client, err := findClient(c, in.Client(c))
	if err != nil {
		return client, err
	}
	return client, in.CheckSecret(c, store.Digest(client.ClientSecret))
}

// checkRequestStyle refuses a token request that did not come as partner-idp.accepts says.
func checkRequestStyle(c *pipeline.Call, in oauth.Credentials) error {
	style, accepts := requestStyle(c), c.Scenario.PartnerIdP.Accepts
	client, _ := findClient(c, in.Client(c)) // authenticate refuses an unknown one
	if accepts == "basic" && client.ClientSecret == "" {
		accepts = "any" // a public client has no credentials to send
	}
	if style == accepts || accepts == "any" && style != "json" {
		return nil
	}
	return refusal.InvalidRequest.Hint("The token request came as %s, but partner-idp.accepts is %s (any means form "+
		"or basic). Send it that way; for Spotnana, set the org's oidc.tokenRequest.", style, accepts)
}

func requestStyle(c *pipeline.Call) string {
	if c.MediaType() == schema.JSONType {
		return "json"
	}
	if _, _, basic := c.BasicAuth(); basic {
		return "basic"
	}
	return "form"
}
