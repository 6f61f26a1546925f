package oauth

import (
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
)

// AccessToken returns the token of a userinfo request: from its header, or from a posted form (RFC 6750, section 2).
func AccessToken(c *pipeline.Call) (string, error) {
	form, _ := url.ParseQuery(string(c.Body)) // a body that is no form has no token
	posted := form.Get("access_token")
	switch {
	case posted == "" || c.MediaType() != schema.FormType || c.Request.Method != http.MethodPost:
		return account.RequireBearer(c)
	case c.Bearer() != "":
		return "", refusal.InvalidRequest.Hint("There is an access token in the header, and one in the form. " +
			"Send it one way only (RFC 6750, section 2).").On("access_token")
	}
	return posted, nil
}
