// Package oauth holds what the two identity providers do alike: authorization
// requests, codes, PKCE, discovery, and posting SAML.
package oauth

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/suggest"
	"spotnana-sandbox/internal/wire"
)

// AuthorizeFields describes an authorization request, with a provider's own extra fields.
func AuthorizeFields(extra ...string) *shape.Shape {
	fields := shape.Fields{"client_id!": shape.Text(), "redirect_uri!": shape.Text()}
	for _, name := range append(extra, "response_type", "scope", "state", "nonce", "login_hint", "prompt", "code_challenge", "code_challenge_method") {
		fields[name] = shape.Text()
	}
	return shape.Object(fields)
}

// ReadRequest takes an authorization request whose redirect URI is one of allowed.
// Its refusal must be shown, not redirected: the URI cannot be trusted.
func ReadRequest(c *wire.Call, in shape.Doc, provider string, allowed []string) (store.AuthRequest, error) {
	request := store.AuthRequest{
		Client: in.Text("client_id"), RedirectURI: in.Text("redirect_uri"), Scope: in.Text("scope"), State: in.Text("state"),
		Nonce: in.Text("nonce"), Challenge: in.Text("code_challenge"), Method: cmp.Or(in.Text("code_challenge_method"), "plain"),
	}
	if !slices.Contains(allowed, request.RedirectURI) {
		return request, refusal.RedirectNotAllowed.Hint("The redirect_uri is %q, but the client %s has registered %s. They must match exactly.",
			request.RedirectURI, request.Client, suggest.List(slices.Compact(allowed))).On("redirect_uri")
	}
	// Under the browser's own name, only the token request shows which issuer the back end discovered.
	if !c.Site.IsBrowserOnly() {
		request.Issuer = c.Site.URL(provider)
	}
	return request, nil
}

// CheckRequest refuses what the client can be told by redirect.
func CheckRequest(request store.AuthRequest, in shape.Doc, public bool) error {
	switch {
	case in.Text("response_type") != "code":
		return refusal.InvalidRequest.Hint("The response_type is %q, but only code is served.", in.Text("response_type")).WithError("unsupported_response_type")
	case request.Method != "S256" && request.Method != "plain":
		return refusal.InvalidRequest.Hint("The code_challenge_method is %q. Use S256.", request.Method)
	case public && request.Challenge == "":
		return refusal.InvalidRequest.Hint("The client %s has no secret, so it must use PKCE. Send code_challenge and code_challenge_method=S256.", request.Client)
	}
	return nil
}

// Silent reports whether the request forbids showing a page.
func Silent(in shape.Doc) bool { return slices.Contains(strings.Fields(in.Text("prompt")), "none") }

// Deny sends the browser back to the client with a refusal.
func Deny(c *wire.Call, request store.AuthRequest, err error) error {
	r := refusal.From(err)
	c.Note(r)
	code := r.OAuth
	if code == "invalid_grant" || code == "invalid_client" || code == "invalid_token" {
		code = "access_denied" // those belong to other endpoints
	}
	return c.Redirect(request.RedirectURI, url.Values{"error": {code}, "error_description": {r.Hint}, "sandbox_reason": {string(r.Reason)}, "state": {request.State}})
}

// Discovery serves a provider's discovery document. paths gives its authorize,
// token, userinfo and JWKS routes.
func Discovery(c *wire.Call, provider string, paths [4]string, grants, authMethods []string) error {
	base := c.Site.URL(provider)
	return c.JSON(http.StatusOK, shape.Doc{
		"issuer":                                base,
		"authorization_endpoint":                c.Site.Browser().URL(provider) + paths[0],
		"token_endpoint":                        base + paths[1],
		"userinfo_endpoint":                     base + paths[2],
		"jwks_uri":                              base + paths[3],
		"grant_types_supported":                 grants,
		"token_endpoint_auth_methods_supported": authMethods,
		"response_types_supported":              []string{"code"},
		"subject_types_supported":               []string{"public"},
		"id_token_signing_alg_values_supported": []string{"RS256"},
		"code_challenge_methods_supported":      []string{"S256", "plain"},
		"scopes_supported":                      []string{"openid", "email", "profile"},
	})
}

// JWKS returns the handler that publishes a role's keys.
func JWKS(signer string) wire.Handler {
	return func(c *wire.Call) error {
		set, err := c.Keys.JWKS(signer)
		if err != nil {
			return err
		}
		return c.JSON(http.StatusOK, set)
	}
}
