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

// findSubscription takes an id or a key.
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

func listSubscriptions(c *pipeline.Call, tx *store.Tx) (schema.Doc, error) {
	views := []schema.Doc{}
	for _, s := range tx.Subscriptions().All() {
		count := func(state string) int {
			_, n := tx.FindDeliveries(store.DeliveryQuery{Subscription: s.ID, State: state})
			return n
		}
		receiver := webhook.Receiver(c.Client(), s)
		view := schema.Doc{
			"id":         s.ID,
			"name":       s.Name,
			"subscriber": account.Name(tx, s.Company),
			"url":        receiver.URL(),
			"fake":       receiver.IsFake(),
			"standIn":    s.StandIn,
			"events":     s.Events,
			"active":     s.Active,
			"auth":       "hmac",
			"secrets":    len(s.Secrets),
			"pending":    count(store.Pending) + count(store.Retrying),
			"held":       count(store.Held),
		}
		view.Set("key", s.Key)
		if s.OAuth != nil {
			view["auth"] = "oauth"
		}
		views = append(views, view)
	}
	return schema.Doc{"subscriptions": views}, nil
}

// rotateSecret leaves the secret before it signing too, so that a receiver can change over at leisure.
func rotateSecret(c *pipeline.Call, tx *store.Tx) (schema.Doc, error) {
	s, err := findSubscription(tx, c.Var("id"))
	if err != nil {
		return nil, err
	}
	secret := signature.NewSecret()
	if c.In.Has("secret") {
		secret = signature.Secret(strings.TrimSpace(c.In.Text("secret")))
	}
	if err := secret.Check(); err != nil {
		return nil, refusal.InvalidRequest.Hint("Nothing was changed: %v", err).On("secret")
	}
	old := s.Secrets
	s.Secrets = []string{string(secret)}
	if n := len(old); n > 0 && old[n-1] != string(secret) && !c.In.Bool("dropOld") {
		s.Secrets = []string{old[n-1], string(secret)}
	}
	_, err = account.Change(c, tx).SaveSubscription(s)
	tx.AfterCommit(func() { c.Instance.Outbox.Wake(s.ID) })
	warnings := []string{}
	if weakness := secret.Weakness(); weakness != "" {
		warnings = append(warnings, weakness)
	}
	return schema.Doc{"secret": secret, "warnings": warnings}, err
}
