package journal

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"sync"
)

// A Tally sums up warnings and advice, one entry at a time. A nil Tally takes nothing.
type Tally struct {
	mu           sync.Mutex
	warnings     adviceGroups[warningKind]
	deprecations adviceGroups[Deprecation]
	detectors    []detector
	detected     []adviceGroups[string] // for each detector, by who showed the practice
}

type warningKind struct{ role, reason, fieldOrHint string }

// NewTally returns an empty tally.
func NewTally() *Tally {
	all := detectors()
	return &Tally{detectors: all, detected: make([]adviceGroups[string], len(all))}
}

// Advise sums up the warnings, and looks for bad practices in what the user's own code sent.
func Advise(entries []Entry) []Advice {
	t := NewTally()
	for i := range entries {
		t.Add(&entries[i])
	}
	return t.Advice()
}

// Add counts a hop. The warnings of the fakes' hops count too, since the fakes check a partner's tokens and assertions.
func (t *Tally) Add(e *Entry) {
	t.AddWarnings(e)
	if t == nil || e.Fake || e.Method == http.MethodOptions {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, use := range e.Deprecated {
		const cure = "Move to what Spotnana's documents offer in its place."
		t.deprecations.count(use, e.ID, Advice{Code: "deprecated", Message: use.String(), Cure: cure})
	}
	for i, d := range t.detectors {
		if who := d.culprit(*e); who != "" {
			// The message needs the final count, so Advice completes it.
			t.detected[i].count(who, e.ID, Advice{Code: d.code, Message: who, Cure: d.cure})
		}
	}
}

// AddWarnings counts only the warnings of a request, as for one of the control API, which is no hop.
func (t *Tally) AddWarnings(e *Entry) {
	if t == nil || len(e.Warnings) == 0 {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, w := range e.Warnings {
		kind := warningKind{role: e.Role, reason: w.Reason, fieldOrHint: cmp.Or(w.Field, w.Hint)}
		t.warnings.count(kind, e.ID, Advice{Code: w.Reason, Message: w.Hint, Cure: w.cure(), Warning: true})
	}
}

// Advice returns one piece for each kind of warning, each deprecated thing, and each client with a bad practice.
func (t *Tally) Advice() []Advice {
	all := []Advice{}
	if t == nil {
		return all
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	all = append(append(all, t.warnings.advice...), t.deprecations.advice...)
	for i, d := range t.detectors {
		byWho := func(a, b Advice) int { return cmp.Compare(a.Message, b.Message) }
		for _, a := range slices.SortedFunc(slices.Values(t.detected[i].advice), byWho) {
			if a.Count >= d.least {
				a.Message = fmt.Sprintf(d.message, a.Message, a.Count)
				all = append(all, a)
			}
		}
	}
	return all
}

// adviceGroups has one piece of advice for each kind, in the words of its latest case. Kinds past a limit are left out.
type adviceGroups[K comparable] struct {
	advice []Advice
	places map[K]int
}

func (g *adviceGroups[K]) count(kind K, entry int, latest Advice) {
	const maxKinds, maxEvidence = 100, 10
	place, seen := g.places[kind]
	if !seen {
		if len(g.advice) == maxKinds {
			return
		}
		if g.places == nil {
			g.places = map[K]int{}
		}
		place = len(g.advice)
		g.advice = append(g.advice, Advice{})
		g.places[kind] = place
	}
	before := g.advice[place]
	latest.Count = before.Count + 1
	evidence := append(slices.Clone(before.Evidence), entry)
	latest.Evidence = evidence[max(0, len(evidence)-maxEvidence):]
	g.advice[place] = latest
}
