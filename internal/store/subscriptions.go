package store

import (
	"slices"

	"spotnana-sandbox/internal/role/site"
)

// A Subscription says which events go to a partner's URL.
type Subscription struct {
	ID      string            `json:"id"`
	Key     string            `json:"key,omitempty"`
	Company string            `json:"company"` // the subscriber
	Name    string            `json:"name"`
	URL     string            `json:"url,omitempty"` // empty for the fake partner
	Events  []string          `json:"events"`
	Scopes  [][]Predicate     `json:"scopes"` // any may match, with all of its predicates
	Headers map[string]string `json:"headers,omitempty"`
	Secrets []string          `json:"secrets,omitempty"` // that sign, the newest last
	OAuth   *DeliveryClient   `json:"oauth,omitempty"`
	Active  bool              `json:"active"`
	// StandIn marks the subscription of a built-in scenario, which gives way to any of the user's.
	StandIn bool `json:"standIn,omitempty"`
	// ByAPI is set if the URL came by API, and so is called only if its host is allowed.
	ByAPI *site.Origin `json:"byApi,omitempty"`
}

// The types of predicate.
const (
	OfCompany        = "COMPANY"
	OfBookingTMC     = "BOOKING_TMC"
	OfContractingTMC = "CONTRACTING_TMC"
)

// A Predicate holds for the travellers of any of some companies.
type Predicate struct {
	Type   string   `json:"type"`
	Values []string `json:"values"`
}

// A DeliveryClient is what Spotnana gets a token with, at the partner's.
type DeliveryClient struct {
	TokenURL string `json:"tokenUrl,omitempty"` // empty for the fake partner's
	ID       string `json:"id"`
	Secret   string `json:"secret"`
}

func (s Subscription) index() index {
	return index{id: s.ID, terms: map[string]string{"company": s.Company, "key": s.Key}}
}

// Subscriptions can be found by company and by key.
func (tx *Tx) Subscriptions() Table[Subscription] { return tableOf[Subscription](tx, "subscription") }

// subscriptionsByTMC is the key in the cache of all subscriptions, grouped by TMC.
var subscriptionsByTMC = Key{Kind: "subscriptions by TMC"}

// SubscriptionsOf returns the subscriptions of a TMC and its orgs, oldest first. What other TMCs have costs nothing.
func (tx *Tx) SubscriptionsOf(tmc string) []Subscription {
	byTMC, cached := tx.db.cache[subscriptionsByTMC].(map[string][]Subscription)
	if !cached {
		byTMC = map[string][]Subscription{}
		for _, s := range tx.Subscriptions().All() {
			company, _ := tx.Companies().Get(s.Company)
			byTMC[company.TMC] = append(byTMC[company.TMC], s)
		}
		if tx.err == nil {
			tx.db.cache[subscriptionsByTMC] = byTMC
		}
	}
	return slices.Clone(byTMC[tmc])
}
