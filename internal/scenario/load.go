package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/suggest"
	"spotnana-sandbox/scenarios"
)

// Env looks up a variable, as os.LookupEnv does.
type Env func(name string) (value string, set bool)

// A loader merges sources, each once, bases first.
type loader struct {
	report
	env     Env
	files   []string
	applied map[string]bool
	chain   []string // the sources being read, to find a cycle
	merged  *node
	gaveUp  bool // a layer is missing, so faults in the merged tree would mislead
}

func newLoader(env Env) *loader {
	return &loader{env: env, applied: map[string]bool{}, merged: &node{kind: mapping}}
}

// Load layers built-in scenarios and files in order. With none it loads the
// default. Its error is a *Faults.
func Load(names []string, env Env) (*Scenario, error) {
	if len(names) == 0 {
		names = []string{"default"}
	}
	l := newLoader(env)
	for i, name := range names {
		// A later layer builds on the earlier ones, so it brings no default of its own.
		l.include(name, ".", position{source: &source{name: name}}, i == 0)
	}
	last := filepath.Base(names[len(names)-1])
	return l.finish(strings.TrimSuffix(last, filepath.Ext(last)))
}

// Parse reads a scenario that came over the wire. It may name built-in
// scenarios, but no file or variable. Its error is a *Faults.
func Parse(body []byte) (*Scenario, error) {
	l := newLoader(nil)
	src := &source{name: "scenario"}
	if bytes.HasPrefix(body, []byte("#")) && !bytes.ContainsAny(body, "\r\n") && bytes.Contains(body, []byte(": ")) {
		l.add(position{src, 1, 1}, "the body is one long comment, as when its line breaks are lost. With curl, send a file with --data-binary, not -d")
	}
	l.apply(src, body, true)
	return l.finish("uploaded")
}

// include applies the scenario that name stands for. Files are looked for in
// dir, and not at all if it is empty.
func (l *loader) include(name, dir string, at position, orDefault bool) {
	src := &source{name: name}
	data, builtIn := scenarios.Read(name)
	if !builtIn {
		var err error
		if src, data, err = l.open(name, dir); err != nil {
			l.add(at, "%v", err)
			l.gaveUp = true
			return
		}
	}
	id := src.name
	if src.path != "" {
		id, _ = filepath.EvalSymlinks(src.path)
	}
	if slices.Contains(l.chain, id) || len(l.chain) > maxDepth {
		l.add(at, "extends goes in a circle, or more than %d deep: %s. Remove one link", maxDepth, strings.Join(append(l.chain, id), " → "))
		l.gaveUp = true
	} else if !l.applied[id] {
		l.chain = append(l.chain, id)
		l.apply(src, data, orDefault)
		l.chain, l.applied[id] = l.chain[:len(l.chain)-1], true
	}
}

func (l *loader) open(name, dir string) (*source, []byte, error) {
	choice := suggest.Choice(name, scenarios.Names())
	if dir == "" {
		return nil, nil, fmt.Errorf("%q is no built-in scenario, and an uploaded scenario cannot name a file. %s", name, choice)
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
	root := l.parse(src, data)
	if root == nil {
		l.gaveUp = true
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
	l.merged = layer(l.merged, root)
}

func (l *loader) decoder() *decoder { return &decoder{l, map[reflect.Type][]field{}} }

func (l *loader) finish(name string) (*Scenario, error) {
	s := &Scenario{Name: name, Extends: []string{"none"}}
	if !l.gaveUp {
		l.decoder().decode(l.merged, s)
	}
	// If a section of the world is unreadable, everything that names its entries would be reported too.
	misshapen := func(p pair) bool { return p.value.broken && p.value.kind != mapping }
	if world := l.merged.get("world"); !l.gaveUp && (world == nil || !misshapen(pair{value: world}) && !slices.ContainsFunc(world.pairs, misshapen)) {
		(&validator{l, s}).checkAll(placeOf(l.merged))
	}
	if err := l.err(l.files); err != nil {
		return nil, err
	}
	s.Files, s.Warnings = l.files, l.warnings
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
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil, fmt.Errorf("there is no file %s%s", name, nearFile(path))
	} else if err != nil {
		return "", nil, fmt.Errorf("cannot read it: %w", err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return "", nil, fmt.Errorf("%s is a folder, not a file. Docker makes a folder when the file to mount does not exist", name)
	}
	if data, err = io.ReadAll(io.LimitReader(file, MaxSize+1)); err == nil && len(data) > MaxSize {
		err = fmt.Errorf("%s is larger than %d MiB. Split it", name, MaxSize>>20)
	}
	return path, data, err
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

// ParseRule reads one rule with a role key, as the control API takes it.
func (s *Scenario) ParseRule(body []byte) (owner string, rule *Rule, err error) {
	var added struct {
		Rule
		Role string `json:"role"`
	}
	err = s.parsePart("rule", body, &added, func(v *validator, at place) {
		added.Role = strings.ToLower(added.Role)
		if !slices.Contains(role.Scripted(), added.Role) {
			v.fault(at.in("role"), "role must name the role to script, but it is %q. %s", added.Role, suggest.Choice(added.Role, role.Scripted()))
		}
		v.checkRule(&added.Rule, added.Role, at)
	})
	return added.Role, &added.Rule, err
}

// ParseCheck reads one check, as the control API takes it.
func (s *Scenario) ParseCheck(body []byte) (check Check, err error) {
	err = s.parsePart("check", body, &check, func(v *validator, at place) { v.checkCheck(&check, at) })
	return check, err
}

func (s *Scenario) parsePart(name string, body []byte, target any, check func(*validator, place)) error {
	l := newLoader(nil)
	if root := l.parse(&source{name: name}, body); root != nil {
		l.decoder().decode(root, target)
		check(&validator{l, s}, placeOf(root))
	}
	return l.err(nil)
}
