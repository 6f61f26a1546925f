package instance

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/scenario"
)

// Reset goes back to a scenario's world: the one given, or else the one in force without its layers.
func (inst *Instance) Reset(to *scenario.Scenario) error {
	err := inst.reset(to)
	if err == nil {
		inst.Outbox.Reset()
	}
	return err
}

func (inst *Instance) reset(to *scenario.Scenario) error {
	return inst.change(func(next *State) (err error) {
		if to != nil {
			next.Faults = nil
		} else if to, err = next.Scenario.Under(nil, nil); err != nil {
			return err
		}
		// What can fail comes first, so that a failure changes nothing.
		if err := inst.apply(next, to, true); err != nil {
			return err
		}
		next.Resets++
		inst.Clock.Reset()
		inst.Journal.Clear()
		inst.Rules.Reset(to)
		return nil
	})
}

// AddLayer puts a built-in scenario over the one in force, with no reset.
// A layer that is there already starts afresh, on top.
func (inst *Instance) AddLayer(name string) error {
	return inst.editLayers(name, func(layers []string) []string {
		return append(slices.DeleteFunc(layers, func(layer string) bool { return layer == name }), name)
	})
}

// RemoveLayer takes a layer off, or with no name, all of them.
func (inst *Instance) RemoveLayer(name string) error {
	return inst.editLayers("", func(layers []string) []string {
		return slices.DeleteFunc(layers, func(layer string) bool { return name == "" || layer == name })
	})
}

// PasteLayer puts a scenario's text over the one in force, with no reset.
func (inst *Instance) PasteLayer(text []byte) error {
	return inst.change(func(next *State) error {
		pasted, name := next.Scenario.Pasted().With(text)
		return inst.setLayers(next, append(slices.Clone(next.Scenario.Layers), name), pasted, name)
	})
}

func (inst *Instance) editLayers(added string, edit func(layers []string) []string) error {
	return inst.change(func(next *State) error {
		return inst.setLayers(next, edit(slices.Clone(next.Scenario.Layers)), next.Scenario.Pasted(), added)
	})
}

// setLayers puts layers in force. The rules of the one that was just added start afresh.
func (inst *Instance) setLayers(next *State, layers []string, pasted scenario.Pasted, added string) error {
	to, err := next.Scenario.Under(layers, pasted)
	if err != nil {
		return err
	}
	if err := inst.apply(next, to, false); err != nil {
		return err
	}
	inst.Rules.LoadLayers(to, added)
	return nil
}

// reload puts the scenario of the sandbox's own files in force, under the layers that there are.
func (inst *Instance) reload(saved *scenario.Scenario) error {
	return inst.change(func(next *State) error {
		inForce := cmp.Or(next.Scenario, saved)
		to, err := saved.Under(inForce.Layers, inForce.Pasted())
		if err != nil {
			return err
		}
		if err := inst.apply(next, to, false); err != nil {
			return err
		}
		next.Started, next.Faults = saved, nil
		inst.Rules.Reload(to)
		return nil
	})
}

// apply makes a scenario the next state's, and brings the store in line with it.
func (inst *Instance) apply(next *State, to *scenario.Scenario, reset bool) error {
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
	return inst.seed(to, reset)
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
