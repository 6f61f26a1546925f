// Package oauth holds what the two identity providers do alike: authorization
// requests, codes, PKCE, discovery, and posting SAML.
package oauth

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// An Authorization is a request to an authorization endpoint. A provider embeds it beside its own parameters.
type Authorization struct {
	ClientID        string `json:"client_id"`
	RedirectURI     string `json:"redirect_uri"`
	ResponseType    string `json:"response_type"`
	ResponseMode    string `json:"response_mode"`
	Scope           string `json:"scope"`
	State           string `json:"state"`
	Nonce           string `json:"nonce"`
	LoginHint       string `json:"login_hint"`
	Prompt          string `json:"prompt"`
	Claims          string `json:"claims"`
	Challenge       string `json:"code_challenge"`
	ChallengeMethod string `json:"code_challenge_method"`
	RequestObject   string `json:"request"`
	RequestURI      string `json:"request_uri"`
}

// Has reports whether a space-separated list, like scope or prompt, has a word.
func Has(list, word string) bool { return slices.Contains(strings.Fields(list), word) }

// Silent reports whether the request forbids showing a page.
func (in Authorization) Silent() bool { return Has(in.Prompt, "none") }

func responseModes() []string { return []string{"query", "fragment", "form_post"} }

// ReadRequest takes an authorization request whose redirect URI is one of allowed.
// Its refusal must be shown, not redirected: the URI cannot be trusted.
func ReadRequest(c *pipeline.Call, in Authorization, provider string, allowed []string) (store.AuthRequest, error) {
	request := store.AuthRequest{
		Client:      in.ClientID,
		RedirectURI: in.RedirectURI,
		Scope:       in.Scope,
		State:       in.State,
		Nonce:       in.Nonce,
		Challenge:   in.Challenge,
		Method:      cmp.Or(in.ChallengeMethod, "plain"),
		Mode:        in.ResponseMode,
	}
	if !slices.Contains(allowed, request.RedirectURI) {
		return request, refusal.RedirectNotAllowed.Hint(
			"The redirect_uri is %q, but the client %s has registered %s. They must match exactly.",
			request.RedirectURI, request.Client, suggest.List(slices.Compact(allowed))).On("redirect_uri")
	}
	// Under the browser's own name, only the token request shows which issuer the back end discovered.
	if !c.Site.IsBrowserOnly() {
		request.Issuer = c.Site.URL(provider)
	}
	return request, nil
}

// CheckRequest looks for the faults of which the client can be told by a redirect. A public client has no secret.
func CheckRequest(c *pipeline.Call, request store.AuthRequest, in Authorization, public bool) error {
	switch {
	case in.ResponseType != "code":
		return refusal.InvalidRequest.Hint("The response_type is %q, but only code is served.", in.ResponseType).
			WithError("unsupported_response_type")
	case request.Method != "S256" && request.Method != "plain":
		return refusal.InvalidRequest.Hint("The code_challenge_method is %q. Use S256.", request.Method)
	case public && request.Challenge == "":
		return refusal.InvalidRequest.Hint("The client %s has no secret, so it must use PKCE. "+
			"Send code_challenge and code_challenge_method=S256.", request.Client)
	}
	return c.RefuseAllIfStrict(violationsOf(request, in)...)
}

// The forms that RFC 7636 gives a verifier and its SHA-256 challenge.
var (
	verifierForm  = regexp.MustCompile(`^[\w.~-]{43,128}$`)
	challengeForm = regexp.MustCompile(`^[\w-]{43}$`)
)

const verifierRule = "Use 43 to 128 letters, digits and -._~ (RFC 7636, section 4.1)."

func violationsOf(request store.AuthRequest, in Authorization) (violations []*refusal.Refusal) {
	violate := func(field, format string, args ...any) {
		violations = append(violations, refusal.InvalidRequest.Hint(format, args...).On(field))
	}
	if request.Mode != "" && !slices.Contains(responseModes(), request.Mode) {
		violate("response_mode", "The response_mode is %q, but only %s are served. This answer is in the query.",
			request.Mode, suggest.List(responseModes()))
	}
	if in.Silent() && len(strings.Fields(in.Prompt)) > 1 {
		violate("prompt", "The prompt is %q, but none must stand alone (OIDC Core 3.1.2.1).", in.Prompt)
	}
	prompts := []string{"none", "login", "consent", "select_account", "create"}
	for prompt := range strings.FieldsSeq(in.Prompt) {
		if !slices.Contains(prompts, prompt) {
			violate("prompt", "The prompt %.100q is unknown (OIDC Core 3.1.2.1). %s",
				prompt, suggest.Choice(prompt, prompts))
			break
		}
	}
	if in.Claims != "" && json.Unmarshal([]byte(in.Claims), &map[string]map[string]any{}) != nil {
		violate("claims", `The claims parameter is %.200q. It must be JSON like {"id_token": {"email": null}} `+
			"(OIDC Core 5.5).", in.Claims)
	}
	switch challenge := request.Challenge; {
	case challenge == "" && in.ChallengeMethod != "":
		violate("code_challenge", "There is a code_challenge_method, but no code_challenge. Send both, or neither.")
	case challenge == "":
	case request.Method == "S256" && !challengeForm.MatchString(challenge):
		violate("code_challenge", "The code_challenge %.200q is no SHA-256 hash in base64url, which has 43 characters "+
			"and no padding (RFC 7636, section 4.2).", challenge)
	case !verifierForm.MatchString(challenge):
		violate("code_challenge", "The plain code_challenge %.200q is no verifier. %s", challenge, verifierRule)
	}
	if in.RequestObject != "" {
		violations = append(violations, notRead("request"))
	}
	if in.RequestURI != "" {
		violations = append(violations, notRead("request_uri"))
	}
	return violations
}

func notRead(name string) *refusal.Refusal {
	r := refusal.InvalidRequest.Hint("%s is not read here. Send each parameter by itself (OIDC Core, section 6).", name)
	return r.On(name).WithError(name + "_not_supported")
}

// Deny sends the browser back to the client with a refusal.
func Deny(c *pipeline.Call, request store.AuthRequest, err error) error {
	r := refusal.From(err)
	c.RecordRefusal(r)
	code := r.OAuth
	if code == "invalid_grant" || code == "invalid_client" || code == "invalid_token" {
		code = "access_denied" // those belong to other endpoints
	}
	fields := map[string]string{
		"error":             code,
		"error_description": pipeline.ErrorDescription(r.Hint),
		"sandbox_reason":    string(r.Reason),
	}
	if request.Client == scenario.UIClient && fields["error_description"] != r.Hint {
		fields["sandbox_hint"] = r.Hint // for a person to read
	}
	return redirectBack(c, request, fields)
}

// redirectBack sends the browser back to the client with these fields and its state, in the mode that it asked for.
func redirectBack(c *pipeline.Call, request store.AuthRequest, fields map[string]string) error {
	if request.State != "" {
		fields["state"] = request.State
	}
	if request.Mode == "form_post" {
		return postPage(c, "Signing in", request.RedirectURI, fields)
	}
	parameters := url.Values{}
	for name, value := range fields {
		parameters.Set(name, value)
	}
	if request.Mode == "fragment" {
		return c.Redirect(request.RedirectURI+"#"+parameters.Encode(), nil)
	}
	return c.Redirect(request.RedirectURI, parameters)
}

// postPage replies with a page that posts fields to target as soon as it has loaded.
func postPage(c *pipeline.Call, title, target string, fields map[string]string) error {
	return c.Page(http.StatusOK, "post", title, schema.Doc{"Action": target, "Fields": fields})
}
