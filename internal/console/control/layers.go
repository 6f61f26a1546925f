package control

import (
	"net/http"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/scenarios"
)

func listLayers(c *pipeline.Call) error {
	state, layers := c.Instance.State(), []schema.Doc{}
	for _, name := range state.Scenario.Layers {
		layers = append(layers, schema.Doc{"name": name, "description": scenarios.Description(name)})
	}
	return c.JSON(http.StatusOK, schema.Doc{"layers": layers, "warnings": warningsInForce(c)})
}

func addLayer(c *pipeline.Call) error {
	name := c.In.Text("name")
	if !slices.Contains(scenarios.Names(), name) {
		choice := suggest.Choice(name, scenarios.Names())
		return refusal.NotFound.Hint("There is no built-in scenario %q to lay. %s", name, choice).On("name")
	}
	if err := c.Instance.AddLayer(name); err != nil {
		return faulty(c, err)
	}
	return listLayers(c)
}

func removeLayers(c *pipeline.Call) error {
	name, laid := c.Var("name"), c.Scenario.Layers
	if name != "" && !slices.Contains(laid, name) {
		return refusal.NotFound.Hint("There is no layer %q. GET /control/layers lists those that are on.", name)
	}
	if err := c.Instance.RemoveLayer(name); err != nil {
		return faulty(c, err)
	}
	return listLayers(c)
}
