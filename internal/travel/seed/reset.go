package seed

import (
	"reflect"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
)

// Reset leaves the store as a first start with this scenario would. If the store's snapshot is of
// the same records, that costs only what has changed since. Other records are seeded afresh
// rather than patched, so that the order of lists does not depend on what was there before.
func Reset(tx *store.Tx, to *scenario.Scenario, now time.Time) (notes []string, err error) {
	tx.CountReset()
	next := markOf(to, now)
	if last, _ := tx.SnapshotLabel().(mark); last.day == next.day && Same(last.scenario, to) {
		tx.RestoreSnapshot()
		tx.TakeSnapshot(next)
		return nil, nil
	}
	tx.Wipe()
	return Seed(tx, to, nil, now)
}

// A mark says what the store was seeded from, and on which day, since relative dates count from that.
type mark struct {
	scenario *scenario.Scenario
	day      string
}

func markOf(from *scenario.Scenario, now time.Time) mark {
	return mark{from, now.Format(time.DateOnly)}
}

// Same reports whether two scenarios seed the same records. The first may be nil.
func Same(a, b *scenario.Scenario) bool {
	return a == b || a != nil && reflect.DeepEqual(withoutSettings(a.World), withoutSettings(b.World))
}

// withoutSettings returns a world less the settings that no record is made from.
func withoutSettings(world scenario.World) scenario.World {
	world.Apps, world.Airports = nil, nil
	world.TMCs = editedCopies(world.TMCs, func(tmc *scenario.TMC) { tmc.Partner = scenario.Partner{} })
	world.Orgs = editedCopies(world.Orgs, func(org *scenario.Org) {
		org.OIDC = scenario.OIDC{}
		org.SAML = scenario.SAML{}
	})
	return world
}

func editedCopies[T any](entries map[string]*T, edit func(*T)) map[string]*T {
	copies := make(map[string]*T, len(entries))
	for key, entry := range entries {
		copied := *entry
		edit(&copied)
		copies[key] = &copied
	}
	return copies
}
