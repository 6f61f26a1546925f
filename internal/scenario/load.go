package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/scenarios"
)

// Env looks up a variable, as os.LookupEnv does.
type Env func(name string) (value string, set bool)

// A loader merges sources, each once, bases first.
type loader struct {
	report
	inputs
	files        []string
	applied      map[string]bool
	chain        []string // the sources being read, to find a cycle
	merged       *node
	incomplete   bool                          // a layer is missing, so faults in the merged tree would mislead
	layerName    string                        // the layer that is being laid over a running scenario
	counted      struct{ entries, values int } // that counts have made
	trimmed      bool                          // a file has removed entries of the world
	sharedEmails map[string]bool               // that several users have
	adapted      adaptation
}

// inputs are all that a scenario was made from, so that it can be made again
// with layers over it, whatever has become of its files since.
type inputs struct {
	names    []string
	uploaded []byte // if there are no names
	pasted   Pasted
	env      Env
	contents map[string][]byte // of files, by path
	trees    map[source]*node  // of large sources, as they were parsed
}

func newLoader(from inputs) *loader {
	from.contents = maps.Clone(from.contents)
	if from.contents == nil {
		from.contents = map[string][]byte{}
	}
	from.trees = maps.Clone(from.trees)
	if from.trees == nil {
		from.trees = map[source]*node{}
	}
	return &loader{
		report: report{reported: map[position]bool{}}, inputs: from, merged: &node{kind: mapping},
		applied: map[string]bool{}, sharedEmails: map[string]bool{},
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

// Under returns the scenario with these layers over it, in place of those that it has.
// Each is a built-in scenario or one of the pasted texts. Its error is a *Faults.
func (s *Scenario) Under(layers []string, pasted Pasted) (*Scenario, error) {
	base := cmp.Or(s.base, s)
	if len(layers) == 0 {
		return base, nil
	}
	in := base.inputs
	in.pasted = pasted.only(layers)
	layered, err := in.build(layers)
	if err != nil {
		return nil, err
	}
	layered.Name, layered.Description = base.Name, base.Description
	layered.Layers, layered.base = layers, base
	return layered, nil
}

// IsMadeOf reports whether the scenario is base, with or without layers.
func (s *Scenario) IsMadeOf(base *Scenario) bool { return cmp.Or(s.base, s) == base }

func (in inputs) build(layers []string) (*Scenario, error) {
	l, name := newLoader(in), "uploaded"
	if in.names == nil {
		l.applySent(&source{name: "scenario"}, in.uploaded, true)
	}
	for i, each := range in.names {
		// A later layer builds on the earlier ones, so it brings no default of its own.
		l.include(each, ".", position{source: &source{name: each}}, i == 0)
		name = strings.TrimSuffix(filepath.Base(each), filepath.Ext(each))
	}
	for _, each := range layers {
		if each != "default" { // which would undo what was built on it
			delete(l.applied, each)
		}
		l.layerName = each
		if text := in.pasted[each]; text != nil {
			l.applySent(&source{name: each, layer: each}, text, false)
		} else {
			l.include(each, "", position{source: &source{name: each}}, false)
		}
	}
	return l.finish(name)
}

// include applies the scenario that name stands for. Files are looked for in
// dir, and not at all if it is empty.
func (l *loader) include(name, dir string, at position, orDefault bool) {
	data, builtIn := scenarios.Read(name)
	src := &source{name: name, builtIn: builtIn, layer: l.layerName}
	if !builtIn {
		var err error
		if src, data, err = l.open(name, dir); err != nil {
			l.add(at, "%v", err)
			l.incomplete = true
			return
		}
	}
	id := cmp.Or(src.path, src.name)
	if target, err := filepath.EvalSymlinks(src.path); src.path != "" && err == nil {
		id = target
	}
	if slices.Contains(l.chain, id) || len(l.chain) > maxDepth {
		l.add(at, "extends goes in a circle, or more than %d deep: %s. Remove one link",
			maxDepth, strings.Join(append(l.chain, id), " → "))
		l.incomplete = true
	} else if !l.applied[id] {
		l.chain = append(l.chain, id)
		l.apply(src, data, orDefault)
		l.chain, l.applied[id] = l.chain[:len(l.chain)-1], true
	}
}

func (l *loader) open(name, dir string) (*source, []byte, error) {
	choice := suggest.Choice(name, scenarios.Names())
	if dir == "" {
		return nil, nil, fmt.Errorf("%q is no built-in scenario, and an uploaded scenario cannot name a file. %s",
			name, choice)
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(dir, name)
	}
	path, data, err := l.read(name)
	if err != nil && filepath.Ext(name) == "" {
		err = fmt.Errorf("%w. It is no built-in scenario either. %s", err, choice)
	}
	return &source{name: name, path: path}, data, err
}

func (l *loader) apply(src *source, data []byte, orDefault bool) {
	root := l.parseOnce(src, data)
	if root == nil {
		l.incomplete = true
		return
	}
	dir := ""
	if src.path != "" {
		dir = filepath.Dir(src.name)
	}
	switch extends := root.get("extends"); {
	case extends.absent() && orDefault:
		l.include("default", "", root.position, true)
	case extends.absent():
	default:
		var names []string
		l.decoder().value(extends, reflect.ValueOf(&names).Elem(), field{key: "extends"})
		for i, name := range names {
			if !strings.EqualFold(name, "none") {
				l.include(name, dir, extends.items[i].position, orDefault && i == 0)
			}
		}
	}
	// Keys that start with x- hold anchors.
	root.drop(func(key string, _ *node) bool {
		return key == "extends" || key == "$schema" || strings.HasPrefix(key, "x-")
	})
	l.expandCounts(root)
	if src.builtIn && src.name != "default" {
		l.includeBuiltIn(root)
	}
	l.layer(root)
}

func (l *loader) decoder() *decoder { return &decoder{l, map[reflect.Type][]field{}} }

func (l *loader) finish(name string) (*Scenario, error) {
	s := &Scenario{Name: name, Extends: []string{"none"}, places: map[any]position{}}
	if !l.incomplete {
		for _, b := range l.adapted.waiting {
			l.adapt(b, false)
		}
		l.spreadPolicy()
		l.decoder().decode(l.merged, s)
	}
	// If a section of the world is unreadable, everything that names its entries would be reported too.
	if !l.incomplete && l.worldIsReadable() {
		(&validator{l, s}).checkAll(placeOf(l.merged))
	}
	if err := l.err(l.files); err != nil {
		return nil, err
	}
	l.merged.get("world").remove("users", "trips", "records")
	s.written, s.World.Trimmed = l.merged, l.trimmed
	s.Files, s.Warnings, s.inputs = l.files, l.warnings, l.inputs
	return s, nil
}

// readBeside reads a file that a source names.
func (l *loader) readBeside(src *source, name string) (string, []byte, error) {
	if src.path == "" {
		return "", nil, errors.New("only a scenario file on disk may name a file. Put the content into the scenario")
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(src.name), name)
	}
	return l.read(name)
}

func (l *loader) read(name string) (path string, data []byte, err error) {
	if path, err = filepath.Abs(name); err != nil {
		return "", nil, err
	}
	l.files = append(l.files, path)
	if data, known := l.contents[path]; known {
		return path, data, nil
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil, fmt.Errorf("there is no file %s%s", name, nearFile(path))
	} else if err != nil {
		return "", nil, fmt.Errorf("cannot read it: %w", err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return "", nil, fmt.Errorf("%s is a folder, not a file. "+
			"Docker makes a folder when the file to mount does not exist", name)
	}
	if data, err = readUpTo(file, MaxExportSize+1); err == nil && len(data) > MaxExportSize {
		err = fmt.Errorf("%s is larger than %d MiB. Split it", name, MaxExportSize>>20)
	}
	if err == nil {
		l.contents[path] = data
	}
	return path, data, err
}

// readUpTo makes room for a file at once, since growing a buffer would hold a large one twice.
func readUpTo(file *os.File, most int64) ([]byte, error) {
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(min(info.Size(), most)) + bytes.MinRead)
	}
	_, err := data.ReadFrom(io.LimitReader(file, most))
	return data.Bytes(), err
}

func nearFile(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if near := suggest.Nearest(filepath.Base(path), names); near != "" {
		return fmt.Sprintf(" (did you mean %q?)", near)
	}
	return " (looked for " + path + ")"
}
