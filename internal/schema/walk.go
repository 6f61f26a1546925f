package schema

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
)

// A mode says why a value is held against a shape.
type mode int

const (
	checking mode = iota
	auditingRequest
	auditingReply
	pruning
)

// maxSteps bounds a walk. Branches within branches could otherwise take for ever.
const maxSteps = 2_000_000

// A walker takes a value through a shape, and reports on the way.
type walker struct {
	Report
	mode  mode
	steps *int // shared with the walkers that try branches
	depth int
}

// A node is one value within a document, with the object shapes that have been applied to it so far. Together those
// shapes say which names the value may have.
type node struct {
	path     string
	value    any
	objects  []*Shape
	replaced bool // value is not the one that came
}

func (s *Shape) walk(mode mode, path string, value any) Report {
	w := walker{mode: mode, steps: new(int)}
	w.visit(s, path, value)
	if *w.steps > maxSteps {
		tooMuch := fault(path, "is nested too deeply or too widely to be checked. Send less.")
		return Report{Faults: []*refusal.Refusal{tooMuch}}
	}
	return w.Report
}

// visit takes one value through its shape. The caller stores the value of the place if it was replaced.
func (w *walker) visit(s *Shape, path string, value any) node {
	at := node{path: path, value: value}
	w.apply(s, &at)
	if (w.mode == auditingRequest || w.mode == auditingReply) && at.objects != nil {
		w.reportUnknown(&at)
	}
	return at
}

// shouldPrune reports whether a value is to go for the faults beyond the first known ones, which it then forgets.
func (w *walker) shouldPrune(known int) bool {
	if w.mode != pruning || len(w.Faults) == known {
		return false
	}
	w.Faults = w.Faults[:known]
	return true
}

func (w *walker) applyItems(s *Shape, items []any, at *node) {
	kept := 0
	for i, item := range items {
		known := len(w.Faults)
		visited := w.visit(s, at.path+"["+strconv.Itoa(i)+"]", item)
		if w.shouldPrune(known) {
			continue
		}
		if visited.replaced || kept < i {
			items[kept] = visited.value
		}
		kept++
	}
	if kept < len(items) {
		at.value, at.replaced = items[:kept], true
	}
}

// fault says what is wrong at a path. The problem is the rest of a sentence.
func fault(path, problem string) *refusal.Refusal {
	if path == "" {
		return refusal.InvalidRequest.Hint("The body %s", problem)
	}
	return refusal.InvalidRequest.AboutField(path, "%s", problem)
}

func (w *walker) fault(path, format string, args ...any) {
	w.Faults = Merge(w.Faults, fault(path, fmt.Sprintf(format, args...)))
}

func (w *walker) apply(s *Shape, at *node) {
	if w.mode == checking && s.essential != nil {
		s = s.essential
	}
	*w.steps++
	if w.depth > maxDepth {
		*w.steps = maxSteps + 1
	}
	if *w.steps > maxSteps || len(w.Faults) == MaxFaults || at.value == nil && s.nullable || !w.checkType(s, at) {
		return
	}
	w.depth++
	defer func() { w.depth-- }()
	if id, ok := at.value.(string); ok && s.isID && w.mode <= auditingRequest && FoldID(id) != id {
		at.value, at.replaced = FoldID(id), true
	}
	if text, ok := at.value.(string); ok && s.doubt != nil && w.mode == auditingRequest {
		if doubt := s.doubt(text); doubt != "" {
			w.Doubts = Merge(w.Doubts, fault(at.path, "is "+quoteValue(text)+", which "+doubt))
		}
	}
	if items, ok := at.value.([]any); ok && s.items != nil {
		w.applyItems(s.items, items, at)
	}
	if kind, _ := describe(at.value); kind == "object" {
		w.applyFields(s, at)
	}
	for _, part := range s.appendParts(nil) {
		w.apply(part, at)
	}
	if s.tagged != nil {
		// Without a branch, no name can be called unknown.
		tag, _ := asDoc(at.value)[s.tag].(string)
		w.apply(cmp.Or(s.tagged[tag], Map(Any())), at)
	}
	if s.branches != nil {
		w.applyAny(s.branches, at)
	}
	if s.not != nil && len(w.try(s.not, at).Faults) == 0 {
		w.fault(at.path, "is of a form that is ruled out here.")
	}
	w.applyAlsoRequired(s, at)
}

// checkType checks the value's type and limits. It reports whether the type is right, so that there is more to look at.
func (w *walker) checkType(s *Shape, at *node) bool {
	kind, text := describe(at.value)
	switch {
	case s.kind == "integer" && kind == "number":
		if n, err := strconv.ParseFloat(text, 64); err != nil || n != math.Trunc(n) || math.IsInf(n, 0) {
			w.fault(at.path, "must be %s, but it is %s.", s.what, quoteValue(at.value))
			return false
		}
	case s.kind != "" && kind == "null" && s.kind != kind && w.mode != checking:
		w.fault(at.path, "must be %s, but it is null. Leave out what has no value.", s.what)
		return false
	case s.kind != "" && s.kind != kind:
		w.fault(at.path, "must be %s, but it is of the type %s.", s.what, kind) // not the value: it may be a secret
		return false
	}
	for _, limit := range s.limits {
		switch {
		case limit.holds(at.value):
			continue
		case hasNoSuchDay(text, limit):
			w.fault(at.path, "is %s, but there is no such day.", quoteValue(text))
		default:
			w.fault(at.path, "must be %s, but it is %s.%s", limit.what, quoteValue(at.value), didYouMean(text, s.enum))
		}
		break
	}
	return true
}

var leadingDay = regexp.MustCompile(`^\d{4}-\d\d-\d\d`)

// hasNoSuchDay reports whether all that a limit has against a text is that it begins with a day like 2085-02-30.
func hasNoSuchDay(text string, limit limit) bool {
	day := leadingDay.FindString(text)
	return day != "" && !isTime(time.DateOnly)(day) && limit.holds("2026-01-31"+text[len(day):])
}

// A trial is the outcome of trying one branch.
type trial struct {
	Report
	objects []*Shape // those that the branch has added
}

func (w *walker) try(branch *Shape, at *node) trial {
	inner := walker{mode: min(w.mode, auditingReply), steps: w.steps, depth: w.depth}
	there := node{path: at.path, value: at.value, objects: slices.Clip(at.objects)}
	inner.apply(branch, &there)
	return trial{inner.Report, there.objects[len(at.objects):]}
}

// applyAny goes by the branches that fit. If none does, it reports on the one that was most likely meant.
func (w *walker) applyAny(branches []*Shape, at *node) {
	var all, meant []trial
	for _, branch := range branches {
		t := w.try(branch, at)
		all = append(all, t)
		if t.knownNames(at.value) > 0 {
			meant = append(meant, t)
		}
	}
	vague := meant == nil
	if vague {
		meant = all
	}
	best := slices.MinFunc(meant, func(a, b trial) int {
		return cmp.Or(
			cmp.Compare(min(len(a.Faults), 1), min(len(b.Faults), 1)),
			cmp.Compare(b.knownNames(at.value), a.knownNames(at.value)),
			cmp.Compare(len(a.Faults), len(b.Faults)),
		)
	})
	if len(best.Faults) > 0 && vague && len(all) > 1 {
		best.Faults[0].Hint = refusal.Short(best.Faults[0].Hint + alternatives(best, all))
	}
	w.Add(best.Report)
	for _, t := range all {
		at.objects = append(at.objects, t.objects...)
	}
}

// knownNames counts the names of an object that the branch has.
func (t trial) knownNames(value any) (known int) {
	for _, s := range t.objects {
		for _, f := range s.fields {
			if _, sent := asDoc(value)[f.name]; sent {
				known++
			}
		}
	}
	return known
}

// alternatives says what the other branches would take.
func alternatives(best trial, all []trial) string {
	const most = 4
	var others []string
	for _, t := range all {
		if hint := t.Faults[0].Hint; hint != best.Faults[0].Hint && !slices.Contains(others, hint) {
			others = append(others, hint)
		}
	}
	if others == nil {
		return ""
	}
	return " Another form would do as well: " + strings.Join(sliceutil.Take(others, most), " Or: ")
}

func didYouMean(word string, options []string) string {
	if nearest := suggest.Nearest(word, options); nearest != "" {
		return fmt.Sprintf(" Did you mean %q?", nearest)
	}
	return ""
}

func describe(value any) (kind, text string) {
	switch v := value.(type) {
	case string:
		return "string", v
	case json.Number:
		return "number", v.String()
	case bool:
		return "boolean", strconv.FormatBool(v)
	case []any:
		return "array", ""
	case nil:
		return "null", "null"
	}
	return "object", ""
}

// quoteValue describes a value for a message.
func quoteValue(value any) string {
	switch kind, text := describe(value); kind {
	case "array":
		return "an array of " + counted(len(value.([]any)), "item")
	case "object":
		return "an object of " + counted(len(asDoc(value)), "field")
	default:
		return strconv.Quote(shorten(text))
	}
}

// shorten cuts a text that a client sent, so that twenty faults still make a small reply.
func shorten(text string) string {
	const longest = 100
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
