package rules

import (
	"fmt"
	"slices"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
)

// MatchTrouble returns the action that makes this trouble for a request, or nil.
func (e *Engine) MatchTrouble(req *Request, trouble string) *Action {
	return e.matchAmong(req, func(r *scenario.Rule) bool { return r.Trouble == trouble })
}

// canMeet reports whether any of some routes can meet a trouble.
func canMeet(routes []Route, trouble string) bool {
	return slices.ContainsFunc(routes, func(r Route) bool { return slices.Contains(r.Troubles, trouble) })
}

// misplacedTrouble explains a rule whose trouble none of its routes can meet.
func (v reviewer) misplacedTrouble(owner, trouble string) string {
	var paths []string
	for _, route := range v.routes[owner] {
		if slices.Contains(route.Troubles, trouble) {
			paths = append(paths, route.Path)
		}
	}
	return fmt.Sprintf("the trouble %s cannot happen on what this rule matches, so it never acts. "+
		"It can on a POST to %s.", trouble, suggest.List(paths))
}
