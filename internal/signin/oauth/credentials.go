package oauth

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/store"
)

// Credentials are the id and secret that a client sends in a body. Basic credentials in the header win over them.
type Credentials struct {
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
}

// Client returns the id of the client that a request claims to come from.
func (in Credentials) Client(c *pipeline.Call) string {
	if id, _, basic := c.BasicAuth(); basic {
		return id
	}
	return in.ClientID
}

// CheckSecret refuses a request whose secret does not have this store.Digest.
func (in Credentials) CheckSecret(c *pipeline.Call, digest string) error {
	_, secrets, basic := c.BasicAuth()
	if !basic {
		secrets = []string{in.ClientSecret}
	}
	if !slices.ContainsFunc(secrets, func(secret string) bool {
		return store.SameSecret(digest, store.Digest(secret))
	}) {
		return WrongSecret(in.Client(c), secrets[0])
	}
	return in.checkSentOnce(c)
}

// checkSentOnce warns of credentials in a body that has Basic ones beside it, and refuses them when strict.
func (in Credentials) checkSentOnce(c *pipeline.Call) error {
	id, _, basic := c.BasicAuth()
	switch {
	case basic && in.ClientSecret != "":
		return c.RefuseIfStrict(refusal.InvalidRequest.Hint(
			"The client's secret is in the Authorization header, and in the " +
				"body too. Send it one way only (RFC 6749, section 2.3).").On("client_secret"))
	case basic && cmp.Or(in.ClientID, id) != id:
		return c.RefuseIfStrict(refusal.InvalidRequest.Hint("The client_id is %q in the body, but %q in the "+
			"Authorization header. Make the two agree.", in.ClientID, id).On("client_id"))
	}
	return nil
}

// WrongSecret refuses a client's secret, showing neither it nor the right one.
func WrongSecret(id, sent string) *refusal.Refusal {
	if sent == mask.Mark {
		return refusal.BadCredentials.Hint("The secret is %s, which is what the journal shows in place of one. "+
			"Fill in the real secret of the client %q.", mask.Mark, id)
	}
	return refusal.BadCredentials.Hint("The secret (%d characters) is not that of the client %q. "+
		"Check for stray spaces, for + or %% that were not form-encoded, and whether it was rotated.", len(sent), id)
}
