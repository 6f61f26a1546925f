package instance

import (
	"cmp"
	"crypto/rsa"
	"errors"
	"slices"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/seed"
)

// Reset goes back to a scenario's world: the one given, or else the one in force without its layers.
func (inst *Instance) Reset(to *scenario.Scenario) error {
	err := inst.change(func(next *State) error {
		if to != nil {
			next.Faults = nil
		} else {
			to = next.Scenario.WithoutLayers()
		}
		// What can fail comes first, so that a failure changes nothing.
		reset := func(tx *store.Tx) ([]string, error) { return seed.Reset(tx, to, inst.Clock.Base()) }
		if err := inst.apply(next, to, reset); err != nil {
			return err
		}
		next.Resets++
		inst.Clock.Reset()
		inst.Journal.Clear()
		inst.Rules.Reset(to)
		return nil
	})
	if err == nil {
		inst.Outbox.Reset()
	}
	return err
}

// AddLayer puts a built-in scenario over the one in force, with no reset.
// A layer that is there already starts afresh, on top.
func (inst *Instance) AddLayer(name string) error {
	return inst.change(func(next *State) error {
		others := sliceutil.Filter(next.Scenario.Layers, func(layer string) bool { return layer != name })
		return inst.setLayers(next, append(others, name), next.Scenario.Pasted(), name)
	})
}

// RemoveLayer takes a layer off, or with no name, all of them.
func (inst *Instance) RemoveLayer(name string) error {
	return inst.change(func(next *State) error {
		kept := sliceutil.Filter(next.Scenario.Layers, func(layer string) bool { return name != "" && layer != name })
		return inst.setLayers(next, kept, next.Scenario.Pasted(), "")
	})
}

// PasteLayer puts a scenario's text over the one in force, with no reset.
func (inst *Instance) PasteLayer(text []byte) error {
	return inst.change(func(next *State) error {
		pasted, name := next.Scenario.Pasted().With(text)
		return inst.setLayers(next, append(slices.Clone(next.Scenario.Layers), name), pasted, name)
	})
}

// setLayers puts layers in force. The rules of the one that was just added start afresh.
func (inst *Instance) setLayers(next *State, layers []string, pasted scenario.Pasted, added string) error {
	to, err := next.Scenario.WithLayers(layers, pasted)
	if err != nil {
		return err
	}
	if err := inst.update(next, to); err != nil {
		return err
	}
	inst.Rules.LoadLayers(to, added)
	return nil
}

// reload puts the scenario of the sandbox's own files in force, under the layers that there are.
func (inst *Instance) reload(saved *scenario.Scenario) error {
	return inst.change(func(next *State) error {
		inForce := cmp.Or(next.Scenario, saved)
		to, err := saved.WithLayers(inForce.Layers, inForce.Pasted())
		if err != nil {
			return err
		}
		if err := inst.update(next, to); err != nil {
			return err
		}
		next.Started, next.Faults = saved, nil
		inst.Rules.Reload(to)
		return nil
	})
}

// update is apply with no reset, so the records that were made at run time stay.
func (inst *Instance) update(next *State, to *scenario.Scenario) error {
	before := next.Scenario
	unchanged := seed.Same(before, to)
	return inst.apply(next, to, func(tx *store.Tx) ([]string, error) {
		if unchanged {
			return nil, nil
		}
		return seed.Seed(tx, to, before, inst.Clock.Now())
	})
}

// apply makes a scenario the next state's. In one transaction, it pins the scenario's signing keys and has
// seedWorld bring the records in line. The notes of seedWorld go to the log.
func (inst *Instance) apply(next *State, to *scenario.Scenario, seedWorld func(*store.Tx) ([]string, error)) error {
	if to != next.Scenario {
		next.Scenario = to
		next.Warnings = slices.Concat(to.Warnings, inst.Routes.Review(to), inst.OpenAPI.Review(to))
		next.Strict = inst.Strict || inst.OpenAPI != nil
		if to.Strict != nil {
			next.Strict = inst.Strict || *to.Strict
		}
		next.PartnerTransport = inst.partnerTransport(to.Roots)
	}
	next.Epoch++
	defer inst.Approvals.Wake()
	pinned := map[string]*rsa.PrivateKey{}
	for _, owner := range role.Signers() {
		if file := to.KeyFile(owner); file != nil {
			pinned[owner] = file.Key
		}
	}
	var notes []string
	err := inst.Keys.Pin(pinned, func(tx *store.Tx) (err error) {
		notes, err = seedWorld(tx)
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

// Watch calls load whenever a watched file is saved, and puts the result in
// force. Sign-ins, mail, layers and what was made at run time stay.
func (inst *Instance) Watch(watch *scenario.Watch, load func() (*scenario.Scenario, error)) {
	inst.Every(200*time.Millisecond, func() {
		if !watch.Changed() {
			return
		}
		loaded, err := load()
		if err == nil {
			watch.Follow(loaded.Files)
			err = inst.reload(loaded)
		}
		if faults, broken := errors.AsType[*scenario.Faults](err); broken {
			watch.Follow(faults.Files)
			err = inst.change(func(next *State) error {
				next.Faults = faults.List
				return nil
			})
			inst.Logf("The saved scenario has faults, so the last good one stays:\n%v", errors.Join(faults, err))
			return
		}
		if err != nil {
			inst.Logf("The saved scenario could not be put in force, so the last good one stays: %v", err)
			return
		}
		inst.Logf("Reloaded the scenario %s.", journal.Printable(loaded.Name))
		for _, warning := range inst.State().Warnings {
			inst.Logf("warning: %s", warning)
		}
	})
}

// BetweenLoads is DB.Do for work that goes by the clock with no request behind it. A reset changes
// the records first and then the clock, and fn must not see the one without the other.
func (inst *Instance) BetweenLoads(fn func(tx *store.Tx) error) error {
	inst.loading.Lock()
	defer inst.loading.Unlock()
	return inst.DB.Do(fn)
}
