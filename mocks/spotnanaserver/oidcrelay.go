package spotnanaserver

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
)

// translateTokenRequest passes Spotnana IdP's form-encoded token request on, as
// JSON or with Basic credentials. It finds the org's token endpoint itself, so
// nothing in the request can send it anywhere else.
func (s *server) translateTokenRequest(c *pipeline.Call) error {
	org := c.Scenario.World.Orgs[c.Var("org")]
	if org == nil {
		return refusal.NotFound.Hint("There is no org %q.", c.Var("org"))
	}
	provider, err := s.providers.Of(c, org)
	if err != nil {
		return err
	}
	reply, err := c.Client().Send(provider.TokenRequest(org.OIDC.TokenRequest, c.In))
	if err != nil {
		return err
	}
	return c.Bytes(reply.Status, reply.Header.Get("Content-Type"), reply.Body)
}
