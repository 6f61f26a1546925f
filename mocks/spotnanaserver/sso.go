package spotnanaserver

import (
	"encoding/base64"
	"net/url"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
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
	out := outbound.Request{Role: role.PartnerIdP, URL: provider.Token}.At(role.Token)
	if org.OIDC.TokenRequest == "json" {
		out = out.WithJSON(c.In)
	} else {
		form := url.Values{}
		for name := range c.In {
			form.Set(name, c.In.Text(name))
		}
		pair := url.QueryEscape(form.Get("client_id")) + ":" + url.QueryEscape(form.Get("client_secret"))
		form.Del("client_id")
		form.Del("client_secret")
		out = out.WithForm(form).WithHeader("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(pair)))
	}
	reply, err := c.Client().Send(out)
	if err != nil {
		return err
	}
	return c.Bytes(reply.Status, reply.Header.Get("Content-Type"), reply.Body)
}
