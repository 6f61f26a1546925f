package seed

import (
	"strings"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

const exportComment = `# The records of a spotnana-sandbox, as they were at TIME. Load them with: sandbox --scenario FILE
#
# THIS FILE HOLDS SECRETS: passwords and their hashes, client secrets and webhook secrets. Keep it as you keep those.
#
# It has the settings, rules and checks of the scenario too, but for those that name what is gone. It has no layers,
# added rules, signing keys, sign-ins, mail, deliveries or journal, and does not move the clock.
# Under world.records stands what the keys above it cannot say. Where the two differ, world.records wins.
`

// A snapshot has the records of each kind, oldest first.
type snapshot map[string][]store.Owned

func snapshotOf(tx *store.Tx) snapshot {
	all := snapshot{}
	for _, kind := range travel.Kinds(tx) {
		kind.Each(func(record store.Owned) { all[kind.Kind()] = append(all[kind.Kind()], record) })
	}
	return all
}

// recordsOf returns the records of a snapshot that have one type.
func recordsOf[T store.Owned](all snapshot) (records []T) {
	for _, ofKind := range all {
		for _, record := range ofKind {
			if typed, ok := record.(T); ok {
				records = append(records, typed)
			}
		}
	}
	return records
}

// Export writes the records as a scenario file that seeds the very same. It says in plain keys what it can,
// seeds those into a scratch store, and lists under world.records whatever came out differently. So a new
// kind of record, or a new field, is exported with no change here. The error may be scenario.ErrTooLarge.
func Export(db *store.DB, inForce *scenario.Scenario, now time.Time) ([]byte, error) {
	var all snapshot
	if err := db.Run(func(tx *store.Tx) { all = snapshotOf(tx) }); err != nil {
		return nil, err
	}
	draft := inForce.Draft()
	writeEntries(draft, all, &inForce.World)
	err := draft.DropFaulty(func(plain *scenario.Scenario) error {
		return inScratchStore(func(tx *store.Tx) error {
			// No record was made at this time, so each that holds a time differs, and keeps its own.
			if _, err := Seed(tx, plain, nil, time.Unix(1, 0).UTC()); err != nil {
				return err
			}
			for _, kind := range travel.Kinds(tx) {
				if listed := differences(kind, all[kind.Kind()], &inForce.World); listed != nil {
					draft.SetRecords(kind.Kind(), listed)
				}
			}
			return nil
		})
	})
	if err != nil {
		return nil, err
	}
	return draft.File(strings.Replace(exportComment, "TIME", now.Format(time.RFC3339), 1))
}

// differences lists what turns the records that were seeded into the wanted ones. Since a listed record moves
// to the end of its kind, all are listed from the first that differs or is out of its place.
func differences(seeded travel.Kind, wanted []store.Owned, world *scenario.World) (listed []*scenario.Record) {
	isWanted := map[store.Key]bool{}
	for _, record := range wanted {
		isWanted[seeded.Key(record)] = true
	}
	var order []string
	var deleted []*scenario.Record
	seeded.Each(func(record store.Owned) {
		if key := seeded.Key(record); isWanted[key] {
			order = append(order, key.ID)
		} else {
			deleted = append(deleted, &scenario.Record{ID: key.ID, Deleted: true})
		}
	})
	for i, record := range wanted {
		line := &scenario.Record{ID: seeded.Key(record).ID}
		if made, exists := seeded.Get(line.ID); exists {
			line.Set = makePatch(encode(made), encode(withKeyOf(made, record)))
		} else {
			line.Whole = encode(withOwnPassword(record, world))
		}
		if listed != nil || line.Set != nil || line.Whole != nil || order[i] != line.ID {
			listed = append(listed, line)
		}
	}
	return append(deleted, listed...)
}

// withKeyOf returns a record with the fields that tie it to its entry, which one made at run time lacks.
func withKeyOf(made, record store.Owned) store.Owned {
	switch record := record.(type) {
	case store.Company:
		record.Key = made.(store.Company).Key
		return record
	case store.Subscription:
		record.Key = made.(store.Subscription).Key
		return record
	case store.User:
		record.Key, record.SeededWith = made.(store.User).Key, made.(store.User).SeededWith
		return record
	}
	return record
}

// withOwnPassword keeps the password of a user who will have no entry to take it from.
func withOwnPassword(record store.Owned, world *scenario.World) store.Owned {
	user, isUser := record.(store.User)
	if given := world.Users[user.Key]; isUser && user.Password == "" && given != nil && given.Password != "" {
		user.Password = store.HashPassword(given.Password)
		return user
	}
	return record
}
