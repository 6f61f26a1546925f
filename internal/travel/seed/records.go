package seed

import (
	"maps"
	"slices"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// records applies world.records to what the other keys have made. It knows no kind of record by name.
func (s *seeder) records() {
	var names []string
	for _, kind := range travel.Kinds(s.tx) {
		names = append(names, kind.Kind())
		for _, given := range s.world.Records[kind.Kind()] {
			s.record(kind, given)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.world.Records)) {
		if listed := s.world.Records[name]; !slices.Contains(names, name) && len(listed) > 0 {
			s.fault(listed[0], "there is no kind of record %q. %s", name, suggest.Choice(name, names))
		}
	}
}

func (s *seeder) record(kind travel.Kind, given *scenario.Record) {
	key := store.Key{Kind: kind.Kind(), ID: given.ID}
	digestKey := key
	if given.Whole == nil {
		digestKey.Kind = "fields of " + key.Kind // the record itself has its entry's digest
	} else if s.seen[key] {
		s.fault(given, "an entry of the world makes the %s %s too. Remove one, or use set here", key.Kind, key.ID)
		return
	}
	s.seen[digestKey] = true
	sum := digest(given)
	if s.digests[digestKey] == sum && !s.rewritten[key] {
		return
	}
	s.change.RestoreDormant()
	s.tx.NoteSeed(digestKey, sum)
	if given.Deleted {
		s.change.DeleteRecord(kind, given.ID)
		return
	}
	encoded := []byte(given.Whole)
	if given.Whole == nil {
		made, exists := kind.Get(given.ID)
		if !exists {
			s.noteLeftOver(given, key)
			return
		}
		encoded = mergePatch(encode(made), given.Set)
	}
	switch record, err := kind.Decode(encoded); {
	case err != nil:
		s.fault(given, "this is no %s as the sandbox stores it: %v", key.Kind, err)
	case kind.Key(record) != key:
		s.fault(given, "the id here is %q, but the record's own is %q. Make them the same", key.ID, kind.Key(record).ID)
	case s.hasOwner(record, given):
		s.change.SaveRecord(kind, record)
	}
}

// noteLeftOver warns of stored fields whose entry was taken out of an export by hand.
func (s *seeder) noteLeftOver(given *scenario.Record, key store.Key) {
	if s.change.StoreWasEmpty() && !s.world.Trimmed {
		fault, _ := s.scenario.FaultAt(given, "no entry of the world makes the "+key.Kind+" "+key.ID+
			", so this line is ignored. Remove it.")
		s.note("%s", fault)
	}
}

// hasOwner reports whether the owner of a record exists. It is a fault if the scenario never had that owner, but
// not if a later file removed it.
func (s *seeder) hasOwner(record store.Owned, given *scenario.Record) bool {
	owner := record.Owner()
	if company, ok := record.(store.Company); ok && !company.IsTMC() {
		owner = store.Key{Kind: store.CompanyKind, ID: company.TMC}
	}
	if owner == (store.Key{}) || s.tx.Exists(owner) {
		return true
	}
	if !s.seen[owner] && !s.world.Trimmed {
		s.fault(given, "this record belongs to the %s %q, which the world lacks. Add that, or remove this",
			owner.Kind, owner.ID)
	}
	return false
}
