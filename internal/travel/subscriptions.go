package travel

import (
	"slices"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// MaxSubscriptions bounds the subscriptions of one TMC, since each change is stored once for each.
const MaxSubscriptions = 100

// SaveSubscription stores a subscription to events.
func (c *Change) SaveSubscription(s store.Subscription) (store.Subscription, error) {
	before, err := beginSave(c, c.tx.Subscriptions(), s, &s.ID, uuid.NewString)
	if err != nil {
		return s, err
	}
	company, _ := c.tx.Companies().Get(s.Company)
	if !before.exists && c.seeding == nil && len(c.tx.SubscriptionsOf(company.TMC)) >= MaxSubscriptions {
		return s, conflict("subscriberId", "This TMC has %d subscriptions, which is all that the sandbox keeps. "+
			"Spotnana has no delete: PATCH one that you have, or reset the sandbox.", MaxSubscriptions)
	}
	c.tx.Subscriptions().Put(s)
	return s, nil
}

// ScopeOf returns the scope that takes a company's own travellers, or for a TMC, those of all its orgs.
func ScopeOf(company string, isTMC bool) [][]store.Predicate {
	own := store.Predicate{Type: store.OfCompany, Values: []string{company}}
	if isTMC {
		own.Type = store.OfBookingTMC
	}
	return [][]store.Predicate{{own}}
}

// SubscriptionsFor returns the subscriptions that get the events of an org's travellers.
// Whatever its scopes say, no subscription gets those of another TMC.
func SubscriptionsFor(tx *store.Tx, org, tmc string) []store.Subscription {
	holds := func(p store.Predicate) bool {
		if p.Type == store.OfCompany {
			return slices.Contains(p.Values, org)
		}
		return slices.Contains(p.Values, tmc)
	}
	matches := func(scope []store.Predicate) bool { return sliceutil.All(scope, holds) }
	matching := sliceutil.Filter(tx.SubscriptionsOf(tmc), func(s store.Subscription) bool {
		return s.Active && slices.ContainsFunc(s.Scopes, matches) && CompanyActive(tx, s.Company)
	})
	if own := sliceutil.Filter(matching, func(s store.Subscription) bool { return !s.StandIn }); len(own) > 0 {
		return own
	}
	return matching
}
