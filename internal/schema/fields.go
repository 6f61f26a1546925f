package schema

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
)

// childPath returns the path of a field of the object at a path.
func childPath(path, name string) string {
	if path == "" {
		return shorten(name)
	}
	return path + "." + shorten(name)
}

func (s *Shape) has(name string) bool {
	return slices.ContainsFunc(s.fields, func(f field) bool { return f.name == name })
}

func (at *node) knows(name string) bool {
	return slices.ContainsFunc(at.objects, func(s *Shape) bool { return s.has(name) })
}

func namesOf(objects ...*Shape) (names []string) {
	for _, s := range objects {
		for _, f := range s.fields {
			names = append(names, f.name)
		}
	}
	return names
}

func (w *walker) applyFields(s *Shape, at *node) {
	object := asDoc(at.value)
	if s.fields != nil || s.others != nil {
		at.objects = append(at.objects, s)
	}
	for _, f := range s.fields {
		w.applyField(f, at)
	}
	if s.closed || s.others != nil || s.options && w.mode == checking {
		for _, name := range slices.Sorted(maps.Keys(object)) {
			w.applyOther(s, name, at)
		}
	}
	for _, rule := range s.rules {
		if name, problem := rule(object); problem != "" {
			w.RuleFaults = Merge(w.RuleFaults, fault(strings.TrimSuffix(childPath(at.path, name), "."), problem))
		}
	}
}

func (w *walker) applyField(f field, at *node) {
	object := asDoc(at.value)
	value, sent := object[f.name]
	if w.mode == checking {
		if value == nil {
			delete(object, f.name)
		}
		text, isText := value.(string)
		blank := isText && strings.TrimSpace(text) == ""
		sent = value != nil && (!blank || !f.required)
	}
	if !sent {
		if f.required && !w.isReadOnly(f.shape) {
			w.missing(f.name, at)
		}
		return
	}
	path, known := childPath(at.path, f.name), len(w.Faults)
	visited := w.visit(f.shape, path, value)
	if !f.required && w.shouldPrune(known) {
		delete(object, f.name)
	} else if visited.replaced {
		object[f.name] = visited.value
	}
	if w.isReadOnly(f.shape) {
		w.readOnly = append(w.readOnly, fieldRef{object: object, name: f.name, path: path})
		w.ReadOnly = Merge(w.ReadOnly, readOnlyNote(path))
	}
	if w.mode == auditingRequest {
		if marked := f.shape.find(func(s *Shape) bool { return s.deprecated }); marked != nil {
			w.deprecate(Deprecation{Field: withoutIndexes(path), Sunset: marked.sunset})
		}
	}
}

// withoutIndexes makes one path of the same field in all the items of an array.
func withoutIndexes(path string) string {
	start, rest, indexed := strings.Cut(path, "[")
	if !indexed {
		return path
	}
	_, rest, _ = strings.Cut(rest, "]")
	return start + "[]" + withoutIndexes(rest)
}

func (w *walker) isReadOnly(s *Shape) bool {
	return w.mode == auditingRequest && s.find(func(s *Shape) bool { return s.readOnly }) != nil
}

func (w *walker) applyOther(s *Shape, name string, at *node) {
	value := asDoc(at.value)[name]
	switch {
	case s.has(name), value == nil && w.mode == checking, len(w.Faults) == MaxFaults:
	case s.others != nil:
		w.visit(s.others, childPath(at.path, name), value)
	case s.closed:
		w.fault(childPath(at.path, name), "is not allowed here. %s", suggest.Choice(name, namesOf(s)))
	default:
		cure := "Leave it out."
		if s.fields != nil {
			cure = suggest.Choice(name, namesOf(s))
		}
		const hint = "%s is not among the options that the sandbox implements here, and is not ignored. %s"
		path := childPath(at.path, name)
		w.Faults = Merge(w.Faults, refusal.Unsupported.Hint(hint, path, cure).On(path))
	}
}

func (w *walker) applyAlsoRequired(s *Shape, at *node) {
	for _, name := range s.alsoRequired {
		if _, sent := asDoc(at.value)[name]; !sent && at.knows(name) {
			w.missing(name, at)
		}
	}
}

func (w *walker) missing(name string, at *node) {
	if len(w.Faults) == MaxFaults {
		return
	}
	slip := ""
	if sent := suggest.Nearest(name, at.unknown()); sent != "" {
		slip = " You sent " + strconv.Quote(sent) + "; names must match exactly."
	}
	w.fault(childPath(at.path, name), "is required, but it is missing or empty.%s", slip)
}

// unknown returns the object's names that no shape at this place has, sorted.
func (at *node) unknown() (names []string) {
	for name := range asDoc(at.value) {
		if !at.knows(name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (w *walker) reportUnknown(at *node) {
	if slices.ContainsFunc(at.objects, func(s *Shape) bool { return s.others != nil || s.closed }) {
		return
	}
	for _, name := range at.unknown() {
		if len(w.Unknown) == MaxFaults {
			return
		}
		w.Unknown = Merge(w.Unknown, unknownName(childPath(at.path, name), name, namesOf(at.objects...)))
	}
}

// unknownName is the finding for a name that is not among the known ones.
func unknownName(path, name string, known []string) *refusal.Refusal {
	cure := "Leave it out."
	if known != nil {
		cure = suggest.Choice(name, sliceutil.SortedSet(known))
	}
	return refusal.UnknownField.Hint("Spotnana has no field %q here, so it would have no effect. %s",
		path, cure).On(path)
}
