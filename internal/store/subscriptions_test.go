package store

import (
	"strconv"
	"testing"
)

func TestAnotherTMCsSubscriptionsCostNothingUntilTheyMove(t *testing.T) {
	_, run := open(t)
	run(func(tx *Tx) {
		tx.Companies().Put(Company{ID: "org", TMC: "theirs"})
		for i := range 100 {
			tx.Subscriptions().Put(Subscription{ID: strconv.Itoa(i), Company: "org"})
		}
		if allocations := testing.AllocsPerRun(10, func() { tx.SubscriptionsOf("ours") }); allocations > 0 {
			t.Errorf("finding no subscription took %v allocations", allocations)
		}
		tx.Companies().Put(Company{ID: "org", TMC: "ours"})
		tx.Subscriptions().Delete("0")
		if ours, theirs := len(tx.SubscriptionsOf("ours")), len(tx.SubscriptionsOf("theirs")); ours != 99 || theirs != 0 {
			t.Errorf("after the org has moved, its TMC has %d and the other %d; want 99 and 0", ours, theirs)
		}
	})
}
