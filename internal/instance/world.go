package instance

import (
	"crypto/rsa"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/seed"
)

// seed brings the store and the keys in line with a scenario, in one transaction.
// A reset first removes what was made at run time.
func (inst *Instance) seed(to *scenario.Scenario, reset bool) error {
	pinned := map[string]*rsa.PrivateKey{}
	for _, owner := range role.Signers() {
		if file := to.KeyFile(owner); file != nil {
			pinned[owner] = file.Key
		}
	}
	before := inst.State().Scenario
	unchanged := !reset && seed.Same(before, to)
	var notes []string
	err := inst.Keys.Pin(pinned, func(tx *store.Tx) (err error) {
		switch {
		case reset:
			notes, err = seed.Reset(tx, to, inst.Clock.Base())
		case !unchanged:
			notes, err = seed.Seed(tx, to, before, inst.Clock.Now())
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, note := range notes {
		inst.Logf("warning: %s", journal.Printable(note))
	}
	return nil
}
