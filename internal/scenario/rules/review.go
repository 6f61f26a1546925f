package rules

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// Review warns of each rule of a scenario that can never act as its author meant.
func (all Routes) Review(s *scenario.Scenario) []scenario.Fault {
	const most = 200
	var inForce []Status
	for _, owner := range role.Scripted() {
		for _, rule := range s.Rules(owner) {
			inForce = append(inForce, Status{Role: owner, Rule: rule})
		}
	}
	review := reviewer{all, s, statesSet(inForce)}
	var warnings []scenario.Fault
	for _, owner := range role.Scripted() {
		var takeAll []*scenario.Rule // the earlier rules that let no match pass
		for _, rule := range s.Rules(owner) {
			why := cmp.Or(review.explainNeverActs(owner, rule), explainHidden(rule, takeAll))
			if why != "" && len(warnings) < most {
				warnings = append(warnings, rule.Warning("%s", why))
			}
			if takesEveryMatch(rule) && len(takeAll) < most {
				takeAll = append(takeAll, rule)
			}
		}
	}
	return warnings
}

// ReviewAdded is Review for a rule that goes before all those in force. It also names those that it keeps from acting.
func (all Routes) ReviewAdded(
	s *scenario.Scenario, owner string, rule *scenario.Rule, inForce []Status,
) []scenario.Fault {
	review := reviewer{all, s, statesSet(append(inForce, Status{Rule: rule}))}
	var warnings []scenario.Fault
	if why := review.explainNeverActs(owner, rule); why != "" {
		warnings = append(warnings, rule.Warning("%s", why))
	}
	if hidden := hiddenBy(owner, rule, inForce); hidden != nil {
		warnings = append(warnings, rule.Warning("this rule goes first, and leaves nothing for %s to "+
			"act on. Give it times, or narrow its when.", suggest.List(hidden)))
	}
	return warnings
}

// A reviewer finds the rules of a scenario that never act. Its explanations are "" for a rule that can act.
type reviewer struct {
	routes Routes
	s      *scenario.Scenario
	states map[string][]string // the values to which rules set each state
}

func statesSet(rules []Status) map[string][]string {
	states := map[string][]string{}
	for _, rule := range rules {
		for name, value := range rule.SetState {
			states[name] = append(states[name], value)
		}
	}
	return states
}

// explainNeverActs says why a rule never acts, whatever stands before it, or returns "".
func (v reviewer) explainNeverActs(owner string, rule *scenario.Rule) string {
	when := rule.When
	for _, name := range slices.Sorted(maps.Keys(when.State)) {
		wanted := textWildcard(when.State[name])
		if !wanted(scenario.InitialState) && !slices.ContainsFunc(v.states[name], wanted) {
			return fmt.Sprintf("no rule sets %s to %q, so this one never acts. Check its spelling against setState.",
				name, when.State[name])
		}
	}
	isAnotherRoles := !anyIsAt(v.routes[owner], when.Path) && v.routes.ownerOf(when.Path) != ""
	switch {
	case rule.Probability != nil && *rule.Probability == 0:
		return "probability is 0, so this rule never acts. Raise it, or remove the rule."
	case wantsAny(when.Body.Fields) && (when.Method == http.MethodGet || when.Method == http.MethodHead):
		return "a " + when.Method + " has no body, so this rule never acts. Use when.query."
	case owner == role.Mailbox || owner == role.SpotnanaUI && !isAnotherRoles:
		return "" // the UI has a page at every path
	}
	return cmp.Or(v.explainUncalled(owner, when.Endpoint), v.explainNoRoute(owner, rule),
		v.explainOwnSystem(owner, rule))
}

// explainUncalled is for an endpoint that Spotnana has no cause to call in this world.
func (v reviewer) explainUncalled(owner, endpoint string) string {
	way := map[string]string{role.UserDetail: "userDetail", role.JWKS: "jwt"}[endpoint]
	if owner != role.PartnerServer || way == "" {
		return ""
	}
	for _, tmc := range v.s.World.TMCs {
		if tmc.Partner.SubjectToken == way {
			return ""
		}
	}
	return fmt.Sprintf("no TMC's partner.subjectToken is %s, so Spotnana never calls %s, and this rule never acts.",
		way, endpoint)
}

// explainNoRoute is for a rule whose method, path and endpoint fit no route that it could act on.
func (v reviewer) explainNoRoute(owner string, rule *scenario.Rule) string {
	when := rule.When
	own, complete := ownRoutes(v.s, owner)
	onPath := routesNamedBy(slices.Concat(own, v.routes[owner]), when)
	if when.Endpoint != "" && len(onPath) == 0 && !complete {
		onPath = routesNamedBy(v.routes[owner], scenario.When{Endpoint: when.Endpoint}) // yours takes the same methods
	}
	fitting := sliceutil.Filter(onPath, func(r Route) bool { return r.takes(when.Method) })
	// A rule that answers with a success may be there to add a route.
	serves := rule.Respond != nil && rule.Respond.Status < http.StatusBadRequest && when.Endpoint == ""
	canMeetTrouble := func(r Route) bool { return slices.Contains(r.Troubles, rule.Trouble) }
	switch {
	case rule.Trouble != "" && !slices.ContainsFunc(fitting, canMeetTrouble):
		return v.explainTrouble(owner, rule.Trouble)
	case len(fitting) > 0 && rule.Tampers() && !slices.ContainsFunc(fitting, func(r Route) bool { return r.Issues }):
		return "what this rule matches issues no token or assertion, so there is nothing to tamper with. " +
			v.issuing(owner)
	case len(fitting) > 0, !complete && when.Endpoint == "":
		return ""
	case len(onPath) > 0 && !serves:
		return fmt.Sprintf("%s takes %s, not %s, so this rule never acts.",
			onPath[0].Path, onPath[0].Method, when.Method)
	case len(onPath) > 0:
		return ""
	case when.Endpoint != "" && when.Path != "":
		return fmt.Sprintf("the endpoint %s is not at %s, so this rule never acts. Remove when.path.",
			when.Endpoint, when.Path)
	case when.Path == "":
		return ""
	}
	atFake := v.routes.explainUnknownPath(owner, rule, serves)
	return strings.TrimSpace(atFake + " " + explainOwnPath(own, when.Path, serves))
}

// explainUnknownPath is for a path that the role lacks, unless the rule may well be there to serve it.
func (all Routes) explainUnknownPath(owner string, rule *scenario.Rule, serves bool) string {
	path := rule.When.Path
	lacks := fmt.Sprintf("%s has no %s, so none of the flows meets this rule.", owner, path)
	if other := all.ownerOf(path); other != "" && !strings.Contains(path, "*") {
		return lacks + " That route is " + other + "'s: move the rule there."
	}
	for _, route := range all[owner] {
		filled := FillPath(route.Path, path)
		otherVersion := serves && len(path) > 3 && len(filled) > 3 && path[3:] == filled[3:]
		if !otherVersion && route.isMistypedAs(path) {
			return fmt.Sprintf("%s Did you mean %s?", lacks, route.Path)
		}
	}
	// Spotnana has many more of these than the sandbox has state for.
	published := owner == role.SpotnanaServer && (strings.HasPrefix(path, "/v2/") || strings.HasPrefix(path, "/v3/"))
	if rule.Respond != nil || published && !rule.Tampers() {
		return ""
	}
	return lacks + " To serve that path, give the rule a respond."
}

// issuing returns a sentence that lists the paths at which a role issues tokens.
func (v reviewer) issuing(owner string) string {
	var paths []string
	for _, route := range v.routes[owner] {
		if route.Issues && !strings.HasPrefix(route.Path, "/internal/") {
			paths = sliceutil.AppendNew(paths, route.Path)
		}
	}
	return fmt.Sprintf("At %s, these do: %s.", owner, suggest.List(paths))
}

// explainTrouble is for a rule whose trouble none of its routes can meet.
func (v reviewer) explainTrouble(owner, trouble string) string {
	var paths []string
	for _, route := range v.routes[owner] {
		if slices.Contains(route.Troubles, trouble) {
			paths = append(paths, route.Path)
		}
	}
	return fmt.Sprintf("the trouble %s cannot happen on what this rule matches, so it never acts. "+
		"It can on a POST to %s.", trouble, suggest.List(paths))
}
