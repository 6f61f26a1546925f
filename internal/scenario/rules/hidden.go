package rules

import (
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// takesEveryMatch reports whether a rule lets no match pass.
func takesEveryMatch(rule *scenario.Rule) bool {
	return rule.Skip == 0 && rule.Times == 0 && (rule.Probability == nil || *rule.Probability == 1)
}

// hides reports whether an earlier rule takes all the requests of a later one.
func hides(earlier, later *scenario.Rule) bool {
	sameMoment := earlier.Delivery == later.Delivery && (later.Tampers() || !earlier.Tampers()) &&
		(earlier.Trouble == "" || earlier.Trouble == later.Trouble)
	return sameMoment && takesEveryMatch(earlier) && covers(earlier.When, later.When)
}

// explainHidden is for a rule all of whose requests an earlier one takes.
func explainHidden(rule *scenario.Rule, takeAll []*scenario.Rule) string {
	earlier, found := sliceutil.Find(takeAll, func(earlier *scenario.Rule) bool { return hides(earlier, rule) })
	if !found {
		return ""
	}
	cure := "Put this one first, or give that one times."
	if earlier.Layer != rule.Layer {
		cure = "That lasts until the layer " + earlier.Layer + " is taken off."
	}
	return fmt.Sprintf("the rule at %s:%d takes all that this one matches, so it never acts. %s",
		earlier.At.File, earlier.At.Line, cure)
}

// hiddenBy returns the ids of the rules that could still act, if a role's new rule did not go before them.
func hiddenBy(owner string, rule *scenario.Rule, inForce []Status) (ids []string) {
	for _, later := range inForce {
		if later.Role == owner && !later.spent() && hides(rule, later.Rule) {
			ids = append(ids, later.ID)
		}
	}
	return ids
}

// Hidden warns of each rule of the scenario and its layers that an added rule keeps from acting.
func (e *Engine) Hidden() (warnings []scenario.Fault) {
	inForce, _ := e.List()
	added := sliceutil.Filter(inForce, func(rule Status) bool { return rule.Added })
	for _, later := range inForce {
		isInTheWay := func(rule Status) bool { return rule.Role == later.Role && hides(rule.Rule, later.Rule) }
		if earlier, found := sliceutil.Find(added, isInTheWay); found && !later.Added {
			warnings = append(warnings, later.Warning("the rule %s goes first, and takes all "+
				"that this one matches, so it never acts. DELETE /control/rules/%[1]s removes that one.", earlier.ID))
		}
	}
	return warnings
}

// covers reports whether wide surely holds wherever narrow does.
func covers(wide, narrow scenario.When) bool {
	text := func(wide, narrow string) bool { return wide == "" || wide == narrow }
	same := func(a, b scenario.Wanted) bool { return slices.Equal(a.Values, b.Values) }
	return text(wide.Method, narrow.Method) && text(wide.Endpoint, narrow.Endpoint) &&
		text(wide.User, narrow.User) && text(wide.Client, narrow.Client) &&
		text(wide.To, narrow.To) && text(wide.From, narrow.From) &&
		coversPath(wide.Path, narrow.Path) && wide.Body.Text == nil &&
		isSubset(wide.Header, narrow.Header, same) && isSubset(wide.Query, narrow.Query, same) &&
		isSubset(wide.Body.Fields, narrow.Body.Fields, same) &&
		isSubset(wide.State, narrow.State, func(a, b string) bool { return a == b })
}

func coversPath(wide, narrow string) bool {
	switch {
	case wide == "" || wide == "/*" || wide == narrow:
		return true
	case narrow == "", !strings.ContainsAny(wide, "*{"),
		strings.Contains(narrow, "*") && strings.Contains(wide, "{"):
		return false
	}
	return Wildcard(wide, PathSyntax)(narrow)
}

// isSubset reports whether many has each key of few, with the same value.
func isSubset[V any](few, many map[string]V, same func(a, b V) bool) bool {
	for key, value := range few {
		if other, has := many[key]; !has || !same(value, other) {
			return false
		}
	}
	return true
}
