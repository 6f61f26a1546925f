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
func (s *Instance) Reset(to *scenario.Scenario) error {
	err := s.reset(to)
	if err == nil {
		s.Outbox.Reset()
	}
	return err
}

func (s *Instance) reset(to *scenario.Scenario) error {
	return s.change(func(next *State) (err error) {
		if to != nil {
			next.Faults = nil
		} else if to, err = next.Scenario.Under(nil, nil); err != nil {
			return err
		}
		// What can fail comes first, so that a failure changes nothing.
		if err := s.apply(next, to, true); err != nil {
			return err
		}
		next.Resets++
		s.Clock.Reset()
		s.Journal.Clear()
		s.Rules.Load(to, false)
		return nil
	})
}

// AddLayer puts a built-in scenario over the one in force, with no reset. One that is there already starts afresh, on top.
func (s *Instance) AddLayer(name string) error {
	return s.editLayers(name, func(layers []string) []string {
		return append(slices.DeleteFunc(layers, func(layer string) bool { return layer == name }), name)
	})
}

// RemoveLayer takes a layer off, or with no name, all of them.
func (s *Instance) RemoveLayer(name string) error {
	return s.editLayers("", func(layers []string) []string {
		return slices.DeleteFunc(layers, func(layer string) bool { return name == "" || layer == name })
	})
}

// PasteLayer puts a scenario's text over the one in force, with no reset.
func (s *Instance) PasteLayer(text []byte) error {
	return s.change(func(next *State) error {
		pasted, name := next.Scenario.Pasted().With(text)
		return s.setLayers(next, append(slices.Clone(next.Scenario.Layers), name), pasted, name)
	})
}

func (s *Instance) editLayers(laid string, edit func(layers []string) []string) error {
	return s.change(func(next *State) error {
		return s.setLayers(next, edit(slices.Clone(next.Scenario.Layers)), next.Scenario.Pasted(), laid)
	})
}

// setLayers puts layers in force. The rules of the one that was just laid start afresh.
func (s *Instance) setLayers(next *State, layers []string, pasted scenario.Pasted, laid string) error {
	to, err := next.Scenario.Under(layers, pasted)
	if err != nil {
		return err
	}
	if err := s.apply(next, to, false); err != nil {
		return err
	}
	s.Rules.Relayer(to, laid)
	return nil
}

// reload puts the scenario of the sandbox's own files in force, under the layers that there are.
func (s *Instance) reload(saved *scenario.Scenario) error {
	return s.change(func(next *State) error {
		inForce := cmp.Or(next.Scenario, saved)
		to, err := saved.Under(inForce.Layers, inForce.Pasted())
		if err != nil {
			return err
		}
		if err := s.apply(next, to, false); err != nil {
			return err
		}
		next.Started, next.Faults = saved, nil
		s.Rules.Load(to, true)
		return nil
	})
}

// apply makes a scenario the next state's, and brings the store in line with it.
func (s *Instance) apply(next *State, to *scenario.Scenario, reset bool) error {
	if to != next.Scenario {
		next.Scenario = to
		next.Warnings = slices.Concat(to.Warnings, s.Routes.Review(to), s.OpenAPI.Review(to))
		next.Strict = s.Strict || s.OpenAPI != nil
		if to.Strict != nil {
			next.Strict = s.Strict || *to.Strict
		}
		next.PartnerTransport = s.partnerTransport(to.Roots)
	}
	next.Epoch++
	defer s.Approvals.Wake()
	return s.seed(to, reset)
}

// Watch calls load whenever a watched file is saved, and puts the result in
// force. Sign-ins, mail, layers and what was made at run time stay.
func (s *Instance) Watch(watch *scenario.Watch, load func() (*scenario.Scenario, error)) {
	s.Every(200*time.Millisecond, func() {
		if !watch.Changed() {
			return
		}
		loaded, err := load()
		if err == nil {
			watch.Follow(loaded.Files)
			err = s.reload(loaded)
		}
		if faults, broken := errors.AsType[*scenario.Faults](err); broken {
			watch.Follow(faults.Files)
			err = s.change(func(next *State) error {
				next.Faults = faults.List
				return nil
			})
			s.Logf("The saved scenario has faults, so the last good one stays:\n%v", errors.Join(faults, err))
			return
		}
		if err != nil {
			s.Logf("The saved scenario could not be put in force, so the last good one stays: %v", err)
			return
		}
		s.Logf("Reloaded the scenario %s.", journal.Printable(loaded.Name))
		for _, warning := range s.State().Warnings {
			s.Logf("warning: %s", warning)
		}
	})
}
