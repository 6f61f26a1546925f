package control

import (
	"bytes"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/check"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/scenarios"
)

func getScenario(c *pipeline.Call) error {
	state := c.Instance.State()
	s := state.Scenario
	return c.JSON(http.StatusOK, scenarioReply{
		namedScenario: namedScenario{s.Name, s.Description},
		Files:         orEmpty(s.Files),
		Checks:        len(s.Checks),
		BuiltIn:       withDescriptions(scenarios.Names()),
		Warnings:      warningsInForce(c),
		Faults:        orEmpty(state.Faults),
		Layers:        orEmpty(s.Layers),
		Uploaded:      !s.IsMadeOf(state.Started),
	})
}

// withDescriptions returns some names with the descriptions that the built-in scenarios among them have.
func withDescriptions(names []string) []namedScenario {
	return sliceutil.Map(names, func(name string) namedScenario {
		return namedScenario{name, scenarios.Description(name)}
	})
}

// warningsInForce returns the scenario's warnings, and those about its rules that an added rule hides.
func warningsInForce(c *pipeline.Call) []scenario.Fault {
	return orEmpty(slices.Concat(c.Instance.State().Warnings, c.Instance.Rules.Hidden()))
}

func putScenario(c *pipeline.Call) error {
	loaded, err := scenario.Parse(c.Body)
	if err != nil {
		return refuseFaults(c, err)
	}
	if err := c.Instance.Reset(loaded); err != nil {
		return refuseFaults(c, err)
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
			return refuseFaults(c, err)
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

func scenarioText(c *pipeline.Call) error {
	if c.Scenario.IsMadeOf(c.Instance.State().Started) {
		return refusal.NotFound.Hint("The scenario is the one that the sandbox was started with, so no text " +
			"was sent. GET /control/scenario names its files.")
	}
	return c.Bytes(http.StatusOK, "text/plain; charset=utf-8", scenario.DecodeText(c.Scenario.Uploaded()))
}
