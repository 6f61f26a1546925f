package control

import (
	"net/http"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
)

func listRules(c *pipeline.Call) error {
	inForce, states := c.Instance.Rules.List()
	return c.JSON(http.StatusOK, ruleList{Rules: inForce, States: states})
}

func addRule(c *pipeline.Call) error {
	owner, rule, warnings, err := c.Scenario.ParseRule(c.Body)
	if err != nil {
		return refuseFaults(c, err)
	}
	inForce, _ := c.Instance.Rules.List()
	warnings = append(warnings, c.Instance.Routes.ReviewAdded(c.Scenario, owner, rule, inForce)...)
	warnings = append(warnings, c.Instance.OpenAPI.ReviewRule(owner, rule)...)
	id := c.Instance.Rules.Add(owner, rule, warnings...)
	for _, warning := range warnings {
		c.Warn(refusal.InvalidScenario.Hint("%s", warning))
		c.Instance.Logf("warning: %s: %s", id, journal.Printable(warning.Message))
	}
	return c.JSON(http.StatusCreated, addedRule{ID: id, Warnings: orEmpty(warnings)})
}

func deleteRule(c *pipeline.Call) error {
	if !c.Instance.Rules.Delete(c.Var("id")) {
		return refusal.NotFound.Hint("There is no rule %q. "+
			"GET /control/rules lists them; a reset removes the added ones.", c.Var("id"))
	}
	return c.Empty(http.StatusNoContent)
}
