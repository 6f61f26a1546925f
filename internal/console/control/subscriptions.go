package control

import (
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/signature"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/webhook"
)

// findSubscription finds a subscription by its id or its key.
func findSubscription(tx *store.Tx, name string) (store.Subscription, error) {
	if s, ok := tx.Subscriptions().Get(schema.FoldID(name)); ok {
		return s, nil
	}
	if found := tx.Subscriptions().Find("key", name); len(found) > 0 {
		return found[0], nil
	}
	return store.Subscription{}, refusal.NotFound.Hint("There is no subscription with the id or key %q. "+
		"GET /control/webhooks/subscriptions lists them.", name)
}

func listSubscriptions(c *pipeline.Call, tx *store.Tx) (subscriptionList, error) {
	views := []subscription{}
	for _, s := range tx.Subscriptions().All() {
		count := func(state string) int {
			_, n := tx.FindDeliveries(store.DeliveryQuery{Subscription: s.ID, State: state})
			return n
		}
		receiver := webhook.Receiver(c.Client(), s)
		view := subscription{
			Key:        s.Key,
			ID:         s.ID,
			Name:       s.Name,
			Subscriber: account.CompanyLabel(tx, s.Company),
			URL:        receiver.URL(),
			Fake:       receiver.IsFake(),
			StandIn:    s.StandIn,
			Events:     s.Events,
			Active:     s.Active,
			Auth:       "hmac",
			Secrets:    len(s.Secrets),
			Pending:    count(store.Pending) + count(store.Retrying),
			Held:       count(store.Held),
		}
		if s.OAuth != nil {
			view.Auth = "oauth"
		}
		views = append(views, view)
	}
	return subscriptionList{views}, nil
}

// rotateSecret gives a subscription a new secret. The previous one goes on signing too, so that a receiver has time
// to change over.
func rotateSecret(c *pipeline.Call, tx *store.Tx) (rotatedSecret, error) {
	s, err := findSubscription(tx, c.Var("id"))
	if err != nil {
		return rotatedSecret{}, err
	}
	secret := signature.NewSecret()
	if c.In.Has("secret") {
		secret = signature.Secret(strings.TrimSpace(c.In.Text("secret")))
	}
	if err := secret.Check(); err != nil {
		return rotatedSecret{}, refusal.InvalidRequest.Hint("Nothing was changed: %v", err).On("secret")
	}
	old := s.Secrets
	s.Secrets = []string{string(secret)}
	if n := len(old); n > 0 && old[n-1] != string(secret) && !c.In.Bool("dropOld") {
		s.Secrets = []string{old[n-1], string(secret)}
	}
	if _, err := account.Change(c, tx).SaveSubscription(s); err != nil {
		return rotatedSecret{}, err
	}
	tx.AfterCommit(func() { c.Instance.Outbox.Wake(s.ID) })
	warnings := []string{}
	if weakness := secret.Weakness(); weakness != "" {
		warnings = append(warnings, weakness)
	}
	return rotatedSecret{Secret: string(secret), Warnings: warnings}, nil
}
