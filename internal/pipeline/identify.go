package pipeline

import (
	"bytes"
	"cmp"
	"net/url"
	"strings"

	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// identify reads who a request claims to be by and about, before any of it is
// checked, so that rules can match on that and refusals are filed under it.
func (c *Call) identify() {
	var field func(name string) string
	if c.MediaType() == schema.JSONType && c.route != nil {
		field = schema.Parse(c.Body).Text
	} else {
		form, _ := url.ParseQuery(string(c.Body))
		field = form.Get
	}
	query := c.Request.URL.Query()
	basicID, _, _ := c.BasicAuth()
	e := c.Entry
	// In a mangled form, one field can hold the next.
	e.Client = mask.Text(cmp.Or(field("client_id"), field("clientId"), basicID, query.Get("client_id")))
	e.User = mask.Text(strings.TrimSpace(cmp.Or(e.User, field("email"), field("login_hint"), query.Get("login_hint"))))
	credential := cmp.Or(
		field("subject_token"), field("accessToken"), field("code"), field("authCode"), field("refresh_token"),
		field("token"), field("id_token_hint"), query.Get("id_token_hint"),
		query.Get("state"), field("RelayState"), c.Bearer(),
	)
	if c.route == nil && c.Bearer() != "" && c.identifyBearer() || e.User != "" || credential == "" {
		return
	}
	e.User = token.Peek(credential).Text("email")
	if e.User == "" && c.Instance.Rules.Has(c.role) {
		// If the database fails, the handler will say so.
		_ = c.DB.Run(func(tx *store.Tx) {
			grant, _ := tx.AuthGrants().Get(credential)
			e.User = grant.Email
		})
	}
}

// identifyBearer notes the flow and the client of a request's token, as the gate would if the request had a route.
// It reports whether the token is a machine's, and so about no user.
func (c *Call) identifyBearer() bool {
	c.JoinFlow(c.Bearer())
	claims := token.Peek(c.Bearer())
	c.Entry.Client = cmp.Or(mask.Text(claims.Text("client_id")), c.Entry.Client)
	return claims.Text("token_use") == token.UseAPI || claims.Text("token_use") == token.UseApp
}

// MaskSecret keeps a secret that came under a harmless name out of the journal and the log.
func (c *Call) MaskSecret(secret string) {
	c.Entry.Client = strings.ReplaceAll(c.Entry.Client, secret, mask.Mark)
	for _, written := range []string{secret, url.QueryEscape(secret)} {
		c.Body = bytes.ReplaceAll(c.Body, []byte(written), []byte(mask.Mark))
	}
}
