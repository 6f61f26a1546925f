package e2e

import (
	"net/url"
	"slices"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// This file has the steps by which a user signs in.

func (b *box) login(email, typed string) reply {
	b.t.Helper()
	return b.call(idp, "POST /login", obj{"clientId": "spotnana-ui", "email": email, "password": typed})
}

func (b *box) signUp(email, typed string) reply {
	b.t.Helper()
	return b.call(idp, "POST /signup", obj{"clientId": "spotnana-ui", "email": email, "password": typed})
}

func (b *box) confirm(email, otp string) reply {
	b.t.Helper()
	return b.call(idp, "POST /confirm", obj{"clientId": "spotnana-ui", "email": email, "otp": otp})
}

func (b *box) otp(email string) string {
	b.t.Helper()
	return b.control("GET otp?wait=1m&" + form("email", email).Encode()).text("otp")
}

func (b *box) refresh(token string, parts ...any) reply {
	b.t.Helper()
	return b.call(idp, "POST /oauth2/token", append(parts, form("grant_type", "refresh_token", "client_id", "spotnana-ui", "refresh_token", token))...)
}

// asUI returns the headers with which the UI calls the API after a sign-in.
func (r reply) asUI(path string) header {
	r.t.Helper()
	claims := r.is(200).claims(path)
	return header{"Authorization": "Bearer " + r.text(path), "orgId": claims.text("orgId"), "tmcId": claims.text("tmcId")}
}

func exchangeForm(subjectToken string) url.Values {
	values := credentials("backend")
	values.Set("grant_type", "urn:ietf:params:oauth:grant-type:token-exchange")
	values.Set("subject_token", subjectToken)
	values.Set("subject_token_type", "urn:ietf:params:oauth:token-type:access_token")
	values.Set("scope", "openid")
	return values
}

func (b *box) exchange(subjectToken string) reply {
	b.t.Helper()
	return b.call(server, tokenRoute, exchangeForm(subjectToken))
}

func (b *box) subjectToken(email string) string {
	b.t.Helper()
	return b.call(portal, "POST /v1/login", obj{"email": email}).is(200).text("token")
}

// follow goes through redirects until one leads to a URL with this prefix.
func (b *box) follow(from, until string) url.Values {
	b.t.Helper()
	for range 8 {
		next := b.call("", "GET "+from).location()
		if from = next.String(); strings.HasPrefix(from, until) {
			return next.Query()
		}
	}
	b.t.Fatalf("never came to %s", until)
	return nil
}

func (b *box) uiClient() oauth2.Config {
	endpoint := oauth2.Endpoint{AuthURL: b.urls[idp] + "/oauth2/authorize", TokenURL: b.urls[idp] + "/oauth2/token", AuthStyle: oauth2.AuthStyleInParams}
	return oauth2.Config{ClientID: "spotnana-ui", RedirectURL: b.urls[ui] + "/auth/callback", Endpoint: endpoint, Scopes: []string{"openid"}}
}

const verifier = "a-verifier-of-forty-three-characters-or-more"

func authorizeURL(client oauth2.Config, email string, extra ...oauth2.AuthCodeOption) string {
	hint := oauth2.SetAuthURLParam("login_hint", email)
	options := slices.Concat(extra, []oauth2.AuthCodeOption{
		oauth2.S256ChallengeOption(verifier), hint, oidc.Nonce("the-nonce"),
	})
	return client.AuthCodeURL("the-state", options...)
}
