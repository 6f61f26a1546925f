// Package rules picks the rule that acts on a request, and keeps the counters
// and states. One lock covers matching and counting, so both are exact.
package rules

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
)

// Status is a rule with its counters.
type Status struct {
	ID    string `json:"id"`
	Role  string `json:"role"`
	Added bool   `json:"added"` // by the control API, rather than the scenario
	Layer string `json:"layer,omitempty"`
	*scenario.Rule
	Matches int `json:"matches"`
	Hits    int `json:"hits"`
	// Warnings are an added rule's. Those of the others are the scenario's.
	Warnings []scenario.Fault `json:"warnings,omitempty"`
}

func (s Status) spent() bool { return s.Times > 0 && s.Hits >= s.Times }

// A rule is a scenario.Rule that is compiled for matching.
type rule struct {
	Status
	onPath     func(string) bool // nil if the rule names no path
	conditions []condition
	random     *rand.Rand // its own, so that other rules do not change its draws
}

func (r *rule) label() string { return cmp.Or(r.Name, r.ID) }

// An Action is what a rule does to one request.
type Action struct {
	*scenario.Rule
	Label string
	Wait  time.Duration
}

// LongestHang is when the fault "hang" gives up on a client that never does.
const LongestHang = 10 * time.Minute

// BreaksAfterWork reports whether the action's fault lets the other end do its work before the connection breaks.
func (a *Action) BreaksAfterWork() bool { return a.Fault == "lost-reply" || a.Fault == "truncate" }

// FaultHint says which rule broke a connection, and how.
func (a *Action) FaultHint() string {
	return fmt.Sprintf("The rule %q broke the connection, with the fault %s.", a.Label, a.Fault)
}

// An Engine holds the rules in force. Its zero value has none.
type Engine struct {
	mu      sync.Mutex
	seed    int
	rules   map[string][]*rule // by role: added ones, the newest first, then the scenario's
	states  map[string]string
	added   int // how many rules were ever added, which numbers them
	version int
}

// Reset puts a scenario's rules in place of all others, and starts the counters and the states afresh.
func (e *Engine) Reset(s *scenario.Scenario) { e.load(s, func(*rule) bool { return true }) }

// Reload is Reset, except that the rules which the control API added stay.
func (e *Engine) Reload(s *scenario.Scenario) { e.load(s, func(r *rule) bool { return !r.Added }) }

func (e *Engine) load(s *scenario.Scenario, goes func(*rule) bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.version++
	old := e.rules
	e.seed, e.rules, e.states = s.Seed, map[string][]*rule{}, map[string]string{}
	for _, owner := range role.Scripted() {
		kept := slices.DeleteFunc(old[owner], goes)
		e.rules[owner] = append(kept, e.compileAll(s, owner, func(*scenario.Rule) bool { return true })...)
	}
}

// LoadLayers follows a change of layers: the rules of the layers that s lacks go, and the rules of
// the added layer start afresh. All other rules keep their counters and states.
func (e *Engine) LoadLayers(s *scenario.Scenario, added string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.version++
	stillSet := map[string]bool{} // for each state that a rule sets, whether any such rule stays
	for _, owner := range role.Scripted() {
		kept := slices.DeleteFunc(e.rules[owner], func(r *rule) bool {
			goes := r.Layer != "" && (r.Layer == added || !slices.Contains(s.Layers, r.Layer))
			for name := range r.SetState {
				stillSet[name] = stillSet[name] || !goes
			}
			return goes
		})
		fresh := e.compileAll(s, owner, func(spec *scenario.Rule) bool { return added != "" && spec.Layer == added })
		afterAdded := 0
		for afterAdded < len(kept) && kept[afterAdded].Added {
			afterAdded++
		}
		e.rules[owner] = slices.Insert(kept, afterAdded, fresh...)
	}
	for name, stays := range stillSet {
		if !stays {
			delete(e.states, name)
		}
	}
}

// compileAll makes the wanted rules of a role. They are numbered within their layer, so that no layer changes an id.
func (e *Engine) compileAll(s *scenario.Scenario, owner string, wanted func(*scenario.Rule) bool) []*rule {
	var compiled []*rule
	counts := map[string]int{}
	for _, spec := range s.Rules(owner) {
		counts[spec.Layer]++
		id := strings.TrimPrefix(spec.Layer+"-"+owner+"-"+strconv.Itoa(counts[spec.Layer]), "-")
		if wanted(spec) {
			compiled = append(compiled, e.compile(Status{ID: id, Role: owner, Layer: spec.Layer, Rule: spec}, id))
		}
	}
	return compiled
}

// compile makes a rule whose draws depend on the scenario's seed and on stream alone.
func (e *Engine) compile(status Status, stream string) *rule {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(stream)) // writing to a hash never fails
	random := rand.New(rand.NewPCG(uint64(e.seed), hash.Sum64()))
	r := &rule{Status: status, conditions: e.conditions(status.When), random: random}
	if status.When.Path != "" {
		r.onPath = Wildcard(readPattern(status.When.Path), PathSyntax)
	}
	return r
}

// Add puts a rule before all others of its role, and returns its id.
func (e *Engine) Add(owner string, spec *scenario.Rule, warnings ...scenario.Fault) string {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.added++
	e.version++
	status := Status{ID: "added-" + strconv.Itoa(e.added), Role: owner, Added: true, Rule: spec, Warnings: warnings}
	// Ids go on counting after a reset, but the draws must repeat.
	e.rules[owner] = slices.Insert(e.rules[owner], 0, e.compile(status, strconv.Itoa(len(e.rules[owner]))))
	return status.ID
}

// Delete removes a rule, and reports whether there was one.
func (e *Engine) Delete(id string) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	for owner, rules := range e.rules {
		if i := slices.IndexFunc(rules, func(r *rule) bool { return r.ID == id }); i >= 0 {
			e.rules[owner] = slices.Delete(rules, i, i+1)
			e.version++
			return true
		}
	}
	return false
}

// List returns the rules in the order in which they are tried, and the states.
func (e *Engine) List() ([]Status, map[string]string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	list := []Status{}
	for _, owner := range role.Scripted() {
		for _, r := range e.rules[owner] {
			list = append(list, r.Status)
		}
	}
	return list, maps.Clone(e.states)
}

// Version changes whenever List would.
func (e *Engine) Version() int {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.version
}

// Has reports whether a role has any rule.
func (e *Engine) Has(owner string) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return len(e.rules[owner]) > 0
}

// Serves reports whether a rule names one of these paths, which makes it a route of the role's.
func (e *Engine) Serves(owner string, paths ...string) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	namesOne := func(r *rule) bool { return r.onPath != nil && slices.ContainsFunc(paths, r.onPath) }
	return slices.ContainsFunc(e.rules[owner], namesOne)
}

// Match returns the action for a request that has just arrived, or nil, and a
// sentence for each of the first few rules that nearly acted.
//
// A rule that tampers is not counted here, since the request may yet be refused
// and issue nothing. If its turn has come it keeps later rules from acting, and
// MatchIssue counts it. So does MatchTrouble for a rule with a trouble.
// A rule that asks for a user who is not known yet waits for MatchLate.
func (e *Engine) Match(req *Request) (action *Action, misses []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.match(req, e.rules[req.Role])
}

// Waits reports whether Match left rules for when the user is known.
func (r *Request) Waits() bool { return len(r.postponed) > 0 }

// MatchLate is Match for the rules that waited, now that the request has all that it will learn of its user.
func (e *Engine) MatchLate(req *Request) (action *Action, misses []string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	req.MayLearnUser = false
	return e.match(req, req.postponed)
}

func (e *Engine) match(req *Request, candidates []*rule) (action *Action, misses []string) {
	const maxMisses = 3
	for _, r := range candidates {
		cannotHappen := r.Tampers() && !req.Issues || r.Trouble != "" && !slices.Contains(req.Troubles, r.Trouble)
		if cannotHappen || r.Delivery != "" {
			continue
		}
		if r.When.User != "" && req.MayLearnUser && req.Email == "" && req.UserID == "" {
			if !r.Tampers() {
				req.postponed = append(req.postponed, r)
			}
			continue
		}
		var miss string
		switch {
		case !r.matches(req):
			if len(misses) < maxMisses {
				miss = r.nearMiss(req)
			}
		case !r.ActsInHandler():
			action, miss = e.count(r)
			if action != nil {
				return action, misses
			}
		case r.Matches >= r.Skip && !r.spent():
			return nil, misses // the handler will ask for this rule
		}
		if miss != "" && len(misses) < maxMisses {
			misses = append(misses, fmt.Sprintf("The rule %q did not act: %s.", r.label(), miss))
		}
	}
	return nil, misses
}

// MatchIssue returns the action that tampers with what a request is about to issue, or nil.
func (e *Engine) MatchIssue(req *Request) *Action { return e.matchAmong(req, (*scenario.Rule).Tampers) }

// MatchDelivery returns the action that makes Spotnana misbehave with a webhook, or nil.
// Only the rules count whose delivery is wanted. Match passes over all such rules.
func (e *Engine) MatchDelivery(req *Request, wanted func(delivery string) bool) *Action {
	return e.matchAmong(req, func(r *scenario.Rule) bool { return r.Delivery != "" && wanted(r.Delivery) })
}

// MatchTrouble returns the action that makes this trouble for a request, or nil.
func (e *Engine) MatchTrouble(req *Request, trouble string) *Action {
	return e.matchAmong(req, func(r *scenario.Rule) bool { return r.Trouble == trouble })
}

// matchAmong returns the action of the first wanted rule that acts on a request, or nil.
func (e *Engine) matchAmong(req *Request, wanted func(*scenario.Rule) bool) *Action {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, r := range e.rules[req.Role] {
		if wanted(r.Rule) && r.matches(req) {
			if action, _ := e.count(r); action != nil {
				return action
			}
		}
	}
	return nil
}

// count notes a match, and returns the action or why there is none.
func (e *Engine) count(r *rule) (*Action, string) {
	r.Matches++
	e.version++
	switch {
	case r.Matches <= r.Skip:
		return nil, fmt.Sprintf("this is match %d, and skip is %d", r.Matches, r.Skip)
	case r.spent():
		return nil, fmt.Sprintf("times is %d, and that is used up", r.Times)
	case r.Probability != nil && r.random.Float64() >= *r.Probability:
		return nil, fmt.Sprintf("probability is %g, and this draw missed", *r.Probability)
	}
	r.Hits++
	maps.Copy(e.states, r.SetState)
	wait := r.Delay.Min.D()
	if spread := int64(r.Delay.Max - r.Delay.Min); spread > 0 {
		wait += time.Duration(r.random.Int64N(spread))
	}
	return &Action{r.Rule, r.label(), wait}, ""
}
