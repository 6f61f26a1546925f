package webhook

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/store"
)

// FetchToken gets a token to deliver with from the partner, and says how long it lasts.
// The token comes after its type, as in an Authorization header.
func (t Target) FetchToken() (token string, lasts time.Duration, err error) {
	client := t.subscription.OAuth
	out := t.ToPartner(client.TokenURL, role.PartnerServer, FakeTokenPath).At(role.WebhookToken).WithForm(url.Values{
		"grant_type":    {"client_credentials"},
		"client_id":     {client.ID},
		"client_secret": {client.Secret},
	})
	_, err = t.send(out, func(reply *outbound.Reply) (err error) {
		token, lasts, err = readToken(reply)
		return err
	})
	return token, lasts, err
}

func readToken(reply *outbound.Reply) (token string, lasts time.Duration, err error) {
	answer, err := reply.Object()
	if err != nil {
		return "", 0, err
	}
	if answer.Text("access_token") == "" {
		return "", 0, reply.Unusable("it has no access_token, so there is nothing to deliver with.")
	}
	scheme := cmp.Or(strings.TrimSpace(answer.Text("token_type")), "Bearer")
	if strings.EqualFold(scheme, "Bearer") {
		scheme = "Bearer" // the type has no case (RFC 6749, 5.1), but many receivers know only this one
	}
	lasts = time.Hour
	if seconds, err := strconv.ParseFloat(fmt.Sprint(answer["expires_in"]), 64); err == nil {
		lasts = time.Duration(max(0, min(seconds, 1<<30))) * time.Second
	}
	return scheme + " " + answer.Text("access_token"), lasts, nil
}

// A cachedToken is a partner's token, which is kept until it runs out or gets a 401.
type cachedToken struct {
	client  store.DeliveryClient
	value   string
	expires time.Time
}

// renewToken fetches a token, if the subscription uses OAuth and the worker has none that is still good.
func (w *worker) renewToken(to Target) error {
	client, clock := to.subscription.OAuth, w.instance.Clock
	if client == nil || w.token.client == *client && clock.Now().Before(w.token.expires) {
		return nil
	}
	value, lasts, err := to.FetchToken()
	if err != nil {
		return err
	}
	w.token = cachedToken{client: *client, value: value, expires: clock.Now().Add(lasts)}
	return nil
}
