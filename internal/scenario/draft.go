package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"spotnana-sandbox/internal/sliceutil"
)

// A Draft is a scenario file that is being put together. It stands alone: it extends nothing and names no file.
type Draft struct{ root *node }

// Draft starts a file with the scenario's settings, rules and checks as they were written, and its world less
// the users, trips and records. Of the layers it takes only the entries that they add to the world.
func (s *Scenario) Draft() *Draft {
	base := s.WithoutLayers()
	d := &Draft{&node{kind: mapping}}
	d.root.put(pair{textNode("name"), textNode(base.Name)})
	d.root.put(pair{textNode("extends"), textNode("none")})
	for _, p := range base.written.clone().pairs {
		d.root.put(p)
	}
	for _, section := range s.written.pairsAt("world") {
		for _, entry := range section.value.pairs {
			if entries := d.section(section.key.text); entries.get(entry.key.text) == nil {
				entries.put(pair{entry.key, entry.value.clone()})
			}
		}
	}
	inlineFiles(d.root)
	return d
}

func textNode(text string) *node { return &node{kind: scalar, text: text, quoted: true} }

// inlineFiles puts each file's content in the place of its name. A private key is left out altogether.
func inlineFiles(n *node) {
	n.drop(func(key string, value *node) bool { return key == "keyFile" && value.file != nil })
	for i, p := range n.pairs {
		switch {
		case p.key.text != "bodyFile" || p.value.file == nil:
			inlineFiles(p.value)
		case utf8.Valid(p.value.file.Data):
			n.pairs[i], n.index = pair{textNode("body"), textNode(string(p.value.file.Data))}, nil
		default:
			n.pairs[i].value = textNode(p.value.file.Path)
		}
	}
	for _, item := range n.items {
		inlineFiles(item)
	}
	if n.file != nil {
		*n = *textNode(strings.TrimSpace(string(DecodeText(n.file.Data))) + "\n")
	}
}

func (n *node) ensureMap(key string) *node {
	if found := n.get(key); found == nil || found.kind != mapping {
		n.put(pair{textNode(key), &node{kind: mapping}})
	}
	return n.get(key)
}

func (d *Draft) section(name string) *node { return d.root.ensureMap("world").ensureMap(name) }

// Retain keeps only those entries of a section of the world for which keep is true.
func (d *Draft) Retain(section string, keep func(key string) bool) {
	d.section(section).drop(func(key string, entry *node) bool { return entry.kind == null || !keep(key) })
}

// Set writes the keys of an entry that do not have their default. If the draft has the entry, it keeps
// its other keys, but for the stale ones.
func (d *Draft) Set(section, key string, entry any, stale ...string) {
	written := nodeOf(reflect.ValueOf(entry))
	if user, ok := entry.(*User); ok && user.Password == "" && user.PasswordHash == "" {
		written.put(pair{textNode("password"), textNode("")}) // without the key they would get the default
	}
	for _, p := range d.section(section).pairsAt(key) {
		if !slices.Contains(stale, p.key.text) && written.get(p.key.text) == nil {
			written.put(p)
		}
	}
	d.section(section).put(pair{textNode(key), written})
}

// SetRecords writes the records of one kind.
func (d *Draft) SetRecords(kind string, records []*Record) {
	items := sliceutil.Map(records, func(r *Record) *node { return &node{kind: mapping, raw: compactJSON(r)} })
	d.section("records").put(pair{textNode(kind), &node{kind: list, items: items}})
}

// nodeOf is the reverse of decoding, for the entries of a world.
func nodeOf(v reflect.Value) *node {
	v = reflect.Indirect(v)
	if doc, ok := v.Interface().(JSON); ok {
		return &node{kind: mapping, raw: doc}
	}
	n := &node{kind: mapping}
	switch v.Kind() {
	case reflect.Struct:
		for _, f := range fieldsOf(v.Type()) {
			value := v.FieldByIndex(f.Index)
			defaultsToTrue := f.fallback != nil && f.fallback.text == "true"
			if value.IsZero() == defaultsToTrue {
				n.put(pair{textNode(f.key), nodeOf(value)})
			}
		}
	case reflect.Map:
		byText := func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) }
		for _, key := range slices.SortedFunc(v.Seq(), byText) {
			n.put(pair{textNode(key.String()), nodeOf(v.MapIndex(key))})
		}
	case reflect.Slice:
		n.kind = list
		for _, item := range v.Seq2() {
			n.items = append(n.items, nodeOf(item))
		}
	default:
		n.kind, n.text, n.quoted = scalar, fmt.Sprint(v), v.Kind() == reflect.String
	}
	return n
}

// DropFaulty loads the draft and hands it to try. While either finds faults, it takes the faulty parts out of
// the draft and starts again. So what the plain keys cannot say is left to the records, and a rule or a check
// that names what is gone goes too.
func (d *Draft) DropFaulty(try func(*Scenario) error) error {
	for {
		numbering := partNumbering{source: &source{name: "the export", path: "/"}}
		d.root = numbering.copy(d.root, nil, 0)
		l := newLoader(inputs{})
		l.merged = d.root.clone()
		s, err := l.finish("export")
		if err == nil {
			err = try(s)
		}
		faults, isFaults := errors.AsType[*Faults](err)
		if !isFaults {
			return err
		}
		faulty := map[int]bool{}
		for _, fault := range faults.List {
			faulty[fault.Line] = fault.Line > 0
		}
		if !d.root.dropParts(faulty) {
			return err
		}
	}
}

// A partNumbering gives each part that can be left out a line of its own, by which a fault names it.
type partNumbering struct {
	source *source
	last   int
}

// isPart reports whether what stands at a path can be left out: a rule, a check, an entry of the world,
// or any one key of a company, whose other settings must not go with it.
func isPart(path []string) bool {
	switch {
	case len(path) < 2:
		return false
	case path[0] == "world":
		return len(path) == 3 || len(path) > 3 && (path[1] == "tmcs" || path[1] == "orgs")
	}
	return len(path) == 2 && path[0] == "checks" || len(path) == 3 && path[1] == "rules"
}

// copy returns a copy of n in which each node has the line of the part that it belongs to.
func (p *partNumbering) copy(n *node, path []string, line int) *node {
	if isPart(path) {
		p.last++
		line = p.last
	}
	copied := &node{position: position{p.source, line, 1}, kind: n.kind, text: n.text, quoted: n.quoted, raw: n.raw}
	for _, each := range n.pairs {
		value := p.copy(each.value, append(path, each.key.text), line)
		copied.put(pair{&node{position: value.position, kind: scalar, text: each.key.text, quoted: true}, value})
	}
	for _, item := range n.items {
		copied.items = append(copied.items, p.copy(item, append(path, "-"), line))
	}
	return copied
}

// dropParts removes the parts that have one of these lines, and reports whether there were any.
func (n *node) dropParts(lines map[int]bool) (dropped bool) {
	n.drop(func(_ string, value *node) bool {
		if lines[value.line] || value.dropParts(lines) {
			dropped = true
		}
		return lines[value.line]
	})
	return dropped
}
