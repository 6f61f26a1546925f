package partner

import (
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"net/url"

	"golang.org/x/oauth2"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// TokenEndpoint returns a request for the provider's token endpoint, with no body yet.
func (p Provider) TokenEndpoint() outbound.Request {
	return outbound.Request{Role: role.PartnerIdP, URL: p.Token}.At(role.Token)
}

// TokenRequest returns a token request with these fields. style is an org's oidc.tokenRequest: form, json or basic.
func (p Provider) TokenRequest(style string, fields schema.Doc) outbound.Request {
	out := p.TokenEndpoint()
	if style == "json" {
		return out.WithJSON(fields)
	}
	form := url.Values{}
	for name := range fields {
		form.Set(name, fields.Text(name))
	}
	if style == "basic" {
		pair := url.QueryEscape(form.Get("client_id")) + ":" + url.QueryEscape(form.Get("client_secret"))
		form.Del("client_id")
		form.Del("client_secret")
		out = out.WithHeader("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(pair)))
	}
	return out.WithForm(form)
}

// TrySecret finds out whether the provider takes an org's client secret, with no user. It redeems a made-up code:
// a provider checks the client first (RFC 6749, section 4.1.3), so invalid_grant means that the client passed.
// If the provider's answers do not show it either way, doubt says why.
func (p Provider) TrySecret(c *pipeline.Call, org *scenario.Org, redirectURI string) (doubt string, err error) {
	const untried = "The client secret could not be tried without a user: "
	redeem := func(secret string) (*outbound.Reply, error) {
		out := p.TokenRequest(org.OIDC.TokenRequest, schema.Doc{
			"grant_type": "authorization_code", "code": "made-up-" + rand.Text(), "redirect_uri": redirectURI,
			"client_id": org.OIDC.ClientID, "client_secret": secret, "code_verifier": oauth2.GenerateVerifier(),
		})
		return c.Client().Send(out)
	}
	reply, err := redeem(org.OIDC.ClientSecret)
	if err != nil {
		return untried + refusal.From(err).Hint, nil
	}
	if refusesClient(reply) {
		cure := p.SecretMismatch(org)
		if cure == "" {
			cure = "Check the org's oidc.clientId and clientSecret. Its oidc.tokenRequest is " + org.OIDC.TokenRequest +
				"; it can be form, json or basic."
		}
		return "", refusal.PartnerRefused.Hint("The provider does not accept the client %s with its secret: "+
			"%s answered %d. %s %s", org.OIDC.ClientID, reply, reply.Status, QuoteReply(reply), cure)
	}
	if ErrorIn(schema.Parse(reply.Body)).Code != "invalid_grant" {
		return untried + reply.String() + " does not answer a made-up code with invalid_grant.", nil
	}
	reply, err = redeem("wrong-" + rand.Text())
	if err != nil || !refusesClient(reply) {
		return untried + "with a made-up code, the provider does not refuse a wrong secret either.", nil
	}
	return "", nil
}

func refusesClient(reply *outbound.Reply) bool {
	code := ErrorIn(schema.Parse(reply.Body)).Code
	return code == "invalid_client" || code == "unauthorized_client" ||
		reply.Status == http.StatusUnauthorized && code != "invalid_grant"
}
