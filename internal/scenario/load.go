package scenario

import (
	"cmp"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"spotnana-sandbox/scenarios"
)

// Env looks up a variable, as os.LookupEnv does.
type Env func(name string) (value string, set bool)

// A loader merges sources, each once, bases first.
type loader struct {
	report
	inputs
	files      []string        // those on disk that were read or missed
	applied    map[string]bool // the sources that are merged, by name or path
	chain      []string        // the sources being read, to find a cycle
	merged     *node
	incomplete bool                          // a layer is missing, so faults in the merged tree would mislead
	layerName  string                        // the layer that is being laid over a running scenario
	counted    struct{ entries, values int } // how many the counts have made so far
	trimmed    bool                          // a file has removed entries of the world
	adapted    adaptation
}

// inputs are all that a scenario was made from, so that it can be made again
// with layers over it, whatever has become of its files since.
type inputs struct {
	names    []string
	uploaded []byte // the scenario itself, if there are no names
	pasted   Pasted
	env      Env
	contents map[string][]byte // the files that were read, by path
	trees    map[source]*node  // the large sources, as they were parsed
}

func newLoader(from inputs) *loader {
	// The loader adds to both caches, and the scenario that they came from must not change.
	from.contents = maps.Collect(maps.All(from.contents))
	from.trees = maps.Collect(maps.All(from.trees))
	return &loader{
		report:  report{reported: map[position]bool{}},
		inputs:  from,
		merged:  &node{kind: mapping},
		applied: map[string]bool{},
		adapted: adaptation{renamed: map[string]string{}},
	}
}

// Load layers built-in scenarios and files in order. With none it loads the
// default. Its error is a *Faults.
func Load(names []string, env Env) (*Scenario, error) {
	if len(names) == 0 {
		names = []string{"default"}
	}
	return inputs{names: names, env: env}.build(nil)
}

// Parse reads a scenario that came over the wire. It may name built-in
// scenarios, but no file or variable. Its error is a *Faults.
func Parse(body []byte) (*Scenario, error) { return inputs{uploaded: body}.build(nil) }

// WithLayers returns the scenario with these layers over it, in place of those that it has.
// Each is a built-in scenario or one of the pasted texts. Its error is a *Faults.
func (s *Scenario) WithLayers(layers []string, pasted Pasted) (*Scenario, error) {
	base := s.WithoutLayers()
	if len(layers) == 0 {
		return base, nil
	}
	in := base.inputs
	in.pasted = maps.Clone(pasted)
	maps.DeleteFunc(in.pasted, func(name string, _ []byte) bool { return !slices.Contains(layers, name) })
	layered, err := in.build(layers)
	if err != nil {
		return nil, err
	}
	layered.Name, layered.Description = base.Name, base.Description
	layered.Layers, layered.base = layers, base
	return layered, nil
}

// WithoutLayers returns the scenario as it was before any layer was laid over it.
func (s *Scenario) WithoutLayers() *Scenario { return cmp.Or(s.base, s) }

// IsMadeOf reports whether the scenario is base, with or without layers.
func (s *Scenario) IsMadeOf(base *Scenario) bool { return s.WithoutLayers() == base }

func (in inputs) build(layers []string) (*Scenario, error) {
	l, name := newLoader(in), "uploaded"
	if in.names == nil {
		l.applySent(&source{name: "scenario"}, in.uploaded, "default")
	}
	implied := "default"
	for _, each := range in.names {
		l.include(each, ".", position{source: &source{name: each}}, implied)
		name = strings.TrimSuffix(filepath.Base(each), filepath.Ext(each))
		implied = "none" // a later file builds on the earlier ones
	}
	for _, each := range layers {
		if each != "default" { // applying the default again would undo what was built on it
			delete(l.applied, each)
		}
		l.layerName = each
		if text := in.pasted[each]; text != nil {
			l.applySent(&source{name: each, layer: each}, text, "none")
		} else {
			l.include(each, "", position{source: &source{name: each}}, "none")
		}
	}
	return l.finish(name)
}

// include applies the scenario that name stands for. Files are looked for in
// dir, and not at all if it is empty. implied is what a scenario extends that does not say: default or none.
func (l *loader) include(name, dir string, at position, implied string) {
	data, builtIn := scenarios.Read(name)
	src := &source{name: name, builtIn: builtIn, layer: l.layerName}
	if !builtIn {
		var err error
		if src, data, err = l.open(name, dir); err != nil {
			l.addFault(at, "%v", err)
			l.incomplete = true
			return
		}
	}
	id := cmp.Or(src.path, src.name)
	if target, err := filepath.EvalSymlinks(src.path); src.path != "" && err == nil {
		id = target
	}
	if slices.Contains(l.chain, id) || len(l.chain) > maxDepth {
		l.addFault(at, "extends goes in a circle, or more than %d deep: %s. Remove one link",
			maxDepth, strings.Join(append(l.chain, id), " → "))
		l.incomplete = true
	} else if !l.applied[id] {
		l.chain = append(l.chain, id)
		l.apply(src, data, implied)
		l.chain = l.chain[:len(l.chain)-1]
		l.applied[id] = true
	}
}

// apply merges a source, after the sources that it extends.
func (l *loader) apply(src *source, data []byte, implied string) {
	root := l.parseOnce(src, data)
	if root == nil {
		l.incomplete = true
		return
	}
	l.includeBases(src, root, implied)
	// Keys that start with x- hold anchors.
	root.drop(func(key string, _ *node) bool {
		return key == "extends" || key == "$schema" || strings.HasPrefix(key, "x-")
	})
	l.expandCounts(root)
	if src.builtIn && src.name != "default" {
		l.includeBuiltIn(root)
	}
	// A file's name and description are its own: it does not take its base's.
	l.merged.remove("name", "description")
	l.trimmed = dropDependents(l.merged, root) || l.trimmed
	l.merged = merge(l.merged, root, nil)
}

// includeBases applies what a source extends.
func (l *loader) includeBases(src *source, root *node, implied string) {
	extends := root.get("extends")
	if extends.absent() {
		if implied != "none" {
			l.include(implied, "", root.position, implied)
		}
		return
	}
	dir := ""
	if src.path != "" {
		dir = filepath.Dir(src.name)
	}
	var names []string
	l.decoder().value(extends, reflect.ValueOf(&names).Elem(), field{key: "extends"})
	for i, name := range names {
		if !strings.EqualFold(name, "none") {
			l.include(name, dir, extends.items[i].position, implied)
		}
		implied = "none"
	}
}

func (l *loader) decoder() *decoder { return &decoder{l, map[reflect.Type][]field{}} }

// finish decodes and validates what is merged.
func (l *loader) finish(name string) (*Scenario, error) {
	s := &Scenario{Name: name, Extends: []string{"none"}, places: map[any]position{}}
	if !l.incomplete {
		for _, b := range l.adapted.waiting {
			l.adapt(b)
		}
		l.spreadPolicy()
		l.decoder().decode(l.merged, s)
	}
	// If a section of the world is unreadable, everything that names its entries would be reported too.
	if !l.incomplete && l.worldIsReadable() {
		newValidator(l, s).checkAll(placeOf(l.merged))
	}
	if err := l.err(l.files); err != nil {
		return nil, err
	}
	l.merged.get("world").remove("users", "trips", "records")
	s.written, s.World.Trimmed = l.merged, l.trimmed
	s.Files, s.Warnings, s.inputs = l.files, l.warnings, l.inputs
	return s, nil
}
