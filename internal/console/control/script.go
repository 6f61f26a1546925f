package control

import (
	"bytes"
	"net/http"
	"slices"
	"time"

	"spotnana-sandbox/internal/check"
	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/scenarios"
)

func getScenario(c *pipeline.Call) error {
	state := c.Instance.State()
	s := state.Scenario
	return c.JSON(http.StatusOK, scenarioReply{
		namedScenario: namedScenario{s.Name, s.Description},
		Files:         append([]string{}, s.Files...),
		Checks:        len(s.Checks),
		BuiltIn:       described(scenarios.Names()),
		Warnings:      warningsInForce(c),
		Faults:        append([]scenario.Fault{}, state.Faults...),
		Layers:        append([]string{}, s.Layers...),
		Uploaded:      !s.IsMadeOf(state.Started),
	})
}

// described returns some names with the descriptions that the built-in scenarios among them have.
func described(names []string) []namedScenario {
	return mapEach(names, func(name string) namedScenario { return namedScenario{name, scenarios.Description(name)} })
}

// warningsInForce has the scenario's, and those that its rules owe to the added ones.
func warningsInForce(c *pipeline.Call) []scenario.Fault {
	return append(append([]scenario.Fault{}, c.Instance.State().Warnings...), c.Instance.Rules.Hidden()...)
}

func putScenario(c *pipeline.Call) error {
	loaded, err := scenario.Parse(c.Body)
	if err != nil {
		return faulty(c, err)
	}
	if err := c.Instance.Reset(loaded); err != nil {
		return faulty(c, err)
	}
	return getScenario(c)
}

func restoreScenario(c *pipeline.Call) error {
	if err := c.Instance.Reset(c.Instance.State().Started); err != nil {
		return err
	}
	return getScenario(c)
}

func reset(c *pipeline.Call) error {
	if err := c.Instance.Reset(nil); err != nil {
		return err
	}
	return health(c)
}

func runChecks(c *pipeline.Call) error {
	checks := c.Scenario.Checks
	if len(bytes.TrimSpace(c.Body)) > 0 {
		one, warnings, err := c.Scenario.ParseCheck(c.Body)
		if err != nil {
			return faulty(c, err)
		}
		for _, warning := range warnings {
			c.Warn(refusal.InvalidScenario.Hint("%s", warning))
		}
		checks = []scenario.Check{one}
	}
	report := check.Report{Scenario: c.Scenario.Name, Results: []check.Result{}}
	for _, each := range checks {
		report.Results = append(report.Results, check.Run(c, each)...)
	}
	return c.JSON(http.StatusOK, report)
}

func listRules(c *pipeline.Call) error {
	rules, states := c.Instance.Rules.List()
	return c.JSON(http.StatusOK, ruleList{Rules: rules, States: states})
}

func addRule(c *pipeline.Call) error {
	owner, rule, warnings, err := c.Scenario.ParseRule(c.Body)
	if err != nil {
		return faulty(c, err)
	}
	inForce, _ := c.Instance.Rules.List()
	warnings = append(warnings, c.Instance.Routes.ReviewAdded(c.Scenario, owner, rule, inForce)...)
	warnings = append(warnings, c.Instance.OpenAPI.ReviewRule(owner, rule)...)
	id := c.Instance.Rules.Add(owner, rule, warnings...)
	for _, warning := range warnings {
		c.Warn(refusal.InvalidScenario.Hint("%s", warning))
		c.Instance.Logf("warning: %s: %s", id, journal.Printable(warning.Message))
	}
	return c.JSON(http.StatusCreated, addedRule{ID: id, Warnings: append([]scenario.Fault{}, warnings...)})
}

func deleteRule(c *pipeline.Call) error {
	if !c.Instance.Rules.Delete(c.Var("id")) {
		return refusal.NotFound.Hint("There is no rule %q. "+
			"GET /control/rules lists them; a reset removes the added ones.", c.Var("id"))
	}
	return c.Empty(http.StatusNoContent)
}

func getClock(c *pipeline.Call) error {
	ahead, frozen := c.Clock.State()
	return c.JSON(http.StatusOK, clockReply{Now: c.Now(), Offset: clock.Span(ahead), Frozen: frozen})
}

// moveClock checks the whole request first, then freezes, sets and advances, in that order.
func moveClock(c *pipeline.Call) (err error) {
	in, target := c.In, c.Now()
	if len(in) == 0 {
		const forms = `Send {"advance": "2h"}, {"set": "2030-01-31T09:00:00Z"} or {"frozen": true}.`
		return refusal.InvalidRequest.Hint(forms)
	}
	if in.Has("set") {
		if target, err = time.Parse(time.RFC3339, in.Text("set")); err != nil {
			return refusal.InvalidRequest.Hint("set is %q, but must be a time like 2030-01-31T09:00:00Z.",
				in.Text("set"))
		}
	}
	var by time.Duration
	if in.Has("advance") {
		if by, err = scenario.ParseDuration(in.Text("advance")); err != nil {
			return refusal.InvalidRequest.Hint("advance: %v.", err)
		}
	}
	if year := target.Add(by).Year(); year < 1971 || year > 2150 {
		return refusal.InvalidRequest.Hint("That would take the clock to the year %d. It runs from 1971 to 2150.", year)
	}
	if in.Has("frozen") {
		c.Clock.Freeze(in.Bool("frozen"))
	}
	if in.Has("set") {
		c.Clock.Set(target)
	}
	c.Clock.Advance(by)
	if err := c.Instance.Approvals.CatchUp(); err != nil {
		return err
	}
	return getClock(c)
}

func rotateKey(c *pipeline.Call) error {
	owner := c.Var("role")
	if !slices.Contains(role.Signers(), owner) {
		return refusal.NotFound.Hint("%q has no signing key. Those of %s can be rotated.",
			owner, suggest.List(role.Signers()))
	}
	if err := c.Instance.RotateKey(owner, c.In.Bool("dropOld")); err != nil {
		return err
	}
	key, err := c.Keys.Current(owner)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, rotatedKey{key.ID})
}
