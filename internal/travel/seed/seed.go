// Package seed writes a scenario's world to the store, by way of package travel.
package seed

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// A seeder remembers a digest of each entry as the scenario last gave it. Only
// an entry that was edited since is written again, so that what happened to the
// others at run time stays. The digest is that of the record's JSON, so a
// field that is added to a record must be left out when it is empty.
type seeder struct {
	tx       *store.Tx
	scenario *scenario.Scenario
	now      time.Time
	change   *travel.Change
	world    *scenario.World
	before   *scenario.World // the world that was last seeded; empty if it is not known

	digests   map[store.Key]string // as the last seeding left them
	seen      map[store.Key]bool   // the records that this world has
	restored  map[string]bool      // ids of what was deleted at run time, and is back
	rewritten map[store.Key]bool   // the records that this seeding saved, unless the store was empty
	faults    []scenario.Fault
	err       error // the first failure to save
}

// Seed brings the store in line with a scenario's world, keeping what was made at
// run time. It returns a sentence for each thing that had to give way. If the store
// was empty, it marks the result, for a reset to go back to. before is the
// scenario that was last seeded, or nil: it only saves work.
// What is wrong with the scenario comes as a *scenario.Faults.
func Seed(tx *store.Tx, from, before *scenario.Scenario, now time.Time) (notes []string, err error) {
	s := &seeder{
		tx:        tx,
		scenario:  from,
		now:       now,
		rewritten: map[store.Key]bool{},
		change:    travel.NewSeedingChange(tx, from, now),
		world:     &from.World,
		before:    &cmp.Or(before, &scenario.Scenario{}).World,
		digests:   tx.Seeds(),
		seen:      map[store.Key]bool{},
		restored:  map[string]bool{},
	}
	s.settings()
	s.companies()
	s.users()
	s.policies()
	s.trips()
	s.apiUsers()
	s.webhooks()
	s.records()
	if s.faults != nil {
		return nil, &scenario.Faults{List: s.faults, Files: from.Files}
	}
	for key := range s.digests {
		if !s.seen[key] {
			s.change.RestoreDormant()
			s.change.RemoveSeeded(key)
		}
	}
	if s.change.StoreWasEmpty() {
		tx.TakeSnapshot(markOf(from, now))
	}
	err = cmp.Or(s.err, s.change.Reconcile())
	return s.change.Notes, err
}

// settings has the records reconciled again when a setting that their invariants rest on is edited.
func (s *seeder) settings() {
	var sharing []string
	for _, tmc := range scenario.Sorted(s.world.TMCs) {
		if tmc.AllowSharedEmails {
			sharing = append(sharing, tmc.ID)
		}
	}
	key := store.Key{Kind: "setting", ID: "allowSharedEmails"}
	s.seen[key] = true
	if sum := digest(sharing); s.digests[key] != sum {
		s.change.RestoreDormant()
		s.tx.NoteSeed(key, sum)
	}
}

// Check reports the faults of a scenario that show only when its world is seeded.
func Check(from *scenario.Scenario, now time.Time) (notes []string, err error) {
	err = inScratchStore(func(tx *store.Tx) (err error) {
		notes, err = Seed(tx, from, nil, now)
		return err
	})
	return notes, err
}

func inScratchStore(do func(tx *store.Tx) error) error {
	db, err := store.Open("")
	if err != nil {
		return err
	}
	return errors.Join(db.Do(do), db.Close())
}

// fault reports what is wrong with a part of the world. Of the copies that a count makes, it names the first.
func (s *seeder) fault(part any, format string, args ...any) {
	const most = 200
	fault, _ := s.scenario.FaultAt(part, strings.TrimSuffix(fmt.Sprintf(format, args...), "."))
	if !strings.HasSuffix(fault.Message, "?") {
		fault.Message += "."
	}
	samePlace := func(other scenario.Fault) bool {
		return other.File == fault.File && other.Line == fault.Line && other.Column == fault.Column
	}
	if len(s.faults) < most && !slices.ContainsFunc(s.faults, samePlace) {
		s.faults = append(s.faults, fault)
	}
}

// note adds a sentence to those that Seed returns.
func (s *seeder) note(format string, args ...any) {
	s.change.Notes = append(s.change.Notes, fmt.Sprintf(format, args...))
}

func digest(record any) string { return store.Digest(string(encode(record))) }

// seedRecord saves r if it is new or edited. If it was deleted at run time, it also comes back
// when its owner does, so that an entry is back whole. owner is the owner's id, or "".
func seedRecord[T store.Record](s *seeder, table store.Table[T], r T, owner string, save func(T) (T, error)) {
	key, sum := table.KeyOf(r), digest(r)
	before, known := s.digests[key]
	s.seen[key] = true
	if before == sum && !s.restored[owner] {
		return
	}
	s.change.RestoreDormant()
	exists := !s.change.StoreWasEmpty() && table.Taken(key.ID)
	switch {
	case exists && before == sum:
		return
	case exists && !known:
		s.note("The scenario now has a %s with the id %s, which takes the place of the one made at run time.",
			key.Kind, key.ID)
	case !exists && known:
		s.restored[key.ID] = true
	}
	s.rewritten[key] = !s.change.StoreWasEmpty()
	_, err := save(r)
	s.err = cmp.Or(s.err, err)
	s.tx.NoteSeed(key, sum)
}
