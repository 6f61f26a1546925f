package seed

import (
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func (s *seeder) webhooks() {
	for _, given := range scenario.Sorted(s.world.Webhooks) {
		subscription := store.Subscription{
			ID:      given.ID,
			Key:     given.Key,
			Name:    given.Name,
			URL:     given.URL,
			Events:  given.Events,
			Headers: given.Headers,
			Active:  given.Active,
			StandIn: given.StandIn,
		}
		if given.Org != "" {
			subscription.Company = s.world.Orgs[given.Org].ID
		} else {
			subscription.Company = s.world.TMCs[given.TMC].ID
		}
		subscription.Scopes = travel.ScopeOf(subscription.Company, given.Org == "")
		if given.Secret != "" {
			subscription.Secrets = []string{given.Secret}
		}
		if oauth := given.OAuth; oauth != nil {
			subscription.OAuth = &store.DeliveryClient{
				TokenURL: oauth.TokenURL,
				ID:       oauth.ClientID,
				Secret:   oauth.ClientSecret,
			}
		}
		seedRecord(s, s.tx.Subscriptions(), subscription, subscription.Company, s.change.SaveSubscription)
	}
}
