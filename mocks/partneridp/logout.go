package partneridp

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

type logoutRequest struct {
	IDTokenHint string `json:"id_token_hint"`
	ClientID    string `json:"client_id"`
	RedirectURI string `json:"post_logout_redirect_uri"`
	State       string `json:"state"`
}

// logout serves OpenID Connect RP-Initiated Logout. It never asks the user to confirm, so a request that would need
// that gets a warning, and is refused when strict.
func (p *idp) logout(c *pipeline.Call, in logoutRequest) (err error) {
	var hint schema.Doc
	if in.IDTokenHint != "" {
		if hint, err = readIDTokenHint(c, in.IDTokenHint); err != nil {
			return err
		}
		c.Entry.User = hint.Text("email")
	}
	if err := checkLogout(c, in, hint); err != nil {
		return err
	}
	if hint == nil {
		unconfirmed := refusal.InvalidRequest.Hint("The request has no id_token_hint. A real provider then asks the " +
			"user to confirm, and does not redirect at once (RP-Initiated Logout, section 2). " +
			"Send the ID token as id_token_hint.").On("id_token_hint")
		if err := c.RefuseIfStrictMode(unconfirmed); err != nil {
			return err
		}
	}
	pending := store.AuthGrant{
		ReturnTo: in.RedirectURI,
		Request:  store.AuthRequest{State: in.State},
	}
	var inBrowser store.AuthGrant
	if err := c.DB.Run(func(tx *store.Tx) {
		sessions := []string{hint.Text("sid")}
		inBrowser = cookieSession(c, tx)
		if hint == nil || isAbout(hint, inBrowser.Email) {
			sessions = append(sessions, inBrowser.ID)
		}
		pending.Parties = endSessions(c, tx, sessions)
	}); err != nil {
		return err
	}
	switch {
	case hint == nil && inBrowser.ID == "":
		c.Warn(refusal.LoginRequired.Hint("Nobody was signed out: the request has no id_token_hint, and no cookie " +
			"of a sign-in here. Send the ID token as id_token_hint."))
	case hint != nil && inBrowser.ID != "" && !isAbout(hint, inBrowser.Email):
		c.Warn(refusal.ClaimMismatch.Hint("The id_token_hint is not that of %s, who stays signed in in this browser.",
			inBrowser.Email))
	}
	return p.continueLogout(c, pending)
}

// checkLogout holds the request against the client that it names, by client_id or in its hint.
func checkLogout(c *pipeline.Call, in logoutRequest, hint schema.Doc) error {
	audience := append(hint.Texts("aud"), hint.Text("aud")) // aud is a list or a string, and this is never empty
	id, target := cmp.Or(in.ClientID, audience[0]), in.RedirectURI
	switch {
	case id == "" && target == "":
		return nil
	case id == "":
		return refusal.InvalidRequest.Hint("There is a post_logout_redirect_uri, but no client to hold it against. " +
			"Send id_token_hint or client_id too.").On("id_token_hint")
	case hint != nil && !slices.Contains(audience, id):
		return refusal.InvalidRequest.Hint("The client_id is %q, but the id_token_hint was issued to %s.",
			id, audience[0]).On("client_id")
	}
	c.Entry.Client = id
	client, err := clientForBrowser(c, id)
	if err != nil || target == "" || slices.Contains(client.PostLogoutRedirectURIs, target) {
		return err
	}
	return refusal.RedirectNotAllowed.Hint("The post_logout_redirect_uri is %q, but the client %s has registered %s. "+
		"Add it, exactly so, to its postLogoutRedirectUris under partner-idp.clients.",
		target, id, suggest.List(client.PostLogoutRedirectURIs)).On("post_logout_redirect_uri")
}

// endSessions ends the sessions that are still live, and returns the SAML service providers that took part in them.
func endSessions(c *pipeline.Call, tx *store.Tx, ids []string) (parties []store.Party) {
	for _, id := range ids {
		session := liveSession(c, tx, id)
		if session.ID == "" {
			continue
		}
		markEnded(c, tx, id)
		parties = append(parties, session.Parties...)
		c.Entry.User = session.Email
		if !c.Journal.Join(c.Entry, id) {
			c.Entry.Kind = cmp.Or(c.Entry.Kind, scenario.LoginOIDC)
		}
	}
	return parties
}

// finishOIDCLogout is the last step of a logout by OIDC.
func finishOIDCLogout(c *pipeline.Call, pending store.AuthGrant) error {
	if pending.ReturnTo == "" {
		return c.Page(http.StatusOK, "signedout", "Signed out", nil)
	}
	return c.Redirect(pending.ReturnTo, url.Values{"state": {pending.Request.State}})
}
