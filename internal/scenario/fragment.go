package scenario

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// ParseRule reads one rule with a role key, as the control API takes it.
func (s *Scenario) ParseRule(body []byte) (owner string, rule *Rule, warnings []Fault, err error) {
	var added struct {
		Rule
		Role string `json:"role"`
	}
	warnings, err = s.parseFragment("rule", body, &added, func(v *validator, at place) {
		added.Role = strings.ToLower(added.Role)
		v.checkRole(added.Role, "the role to script", at.in("role"))
		v.checkRule(&added.Rule, added.Role, at)
	})
	return added.Role, &added.Rule, warnings, err
}

// ParseCheck reads one check, as the control API takes it.
func (s *Scenario) ParseCheck(body []byte) (check Check, warnings []Fault, err error) {
	warnings, err = s.parseFragment("check", body, &check, func(v *validator, at place) { v.checkCheck(&check, at) })
	return check, warnings, err
}

// parseFragment decodes a body into target, has check validate it against the scenario, and returns the warnings.
func (s *Scenario) parseFragment(name string, body []byte, target any, check func(*validator, place)) ([]Fault, error) {
	l := newLoader(inputs{})
	if root := l.parse(&source{name: name, holds: name}, body); root != nil {
		l.decoder().decode(root, target)
		check(newValidator(l, s), placeOf(root))
	}
	return l.warnings, l.err(nil)
}

// checkRole reports whether name is that of a role which can have rules. If not, that is a fault.
func (v *validator) checkRole(name, what string, at place) bool {
	known := slices.Contains(role.Scripted(), name)
	if !known {
		v.fault(at, "role must name %s, but it is %q. %s", what, name, suggest.Choice(name, role.Scripted()))
	}
	return known
}
