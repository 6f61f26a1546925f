package control

import (
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/scenarios"
)

func listLayers(c *pipeline.Call) error {
	layers := withDescriptions(c.Instance.State().Scenario.Layers)
	return c.JSON(http.StatusOK, layerList{Layers: layers, Warnings: warningsInForce(c)})
}

func addLayer(c *pipeline.Call) error {
	name, text := c.In.Text("name"), c.In.Text("text")
	if (name == "") == (strings.TrimSpace(text) == "") {
		return refusal.InvalidRequest.Hint("Send either name, for a built-in scenario, or text, with YAML or JSON.")
	}
	const maxPasted = 20 // each change of layers reads them all again
	var err error
	switch {
	case name == "" && len(c.Scenario.Pasted()) >= maxPasted:
		return refusal.Conflict.Hint("There are %d pasted layers, which is the most. Take one off first.", maxPasted)
	case name == "":
		err = c.Instance.PasteLayer([]byte(text))
	case slices.Contains(scenarios.Names(), name):
		err = c.Instance.AddLayer(name)
	default:
		choice := suggest.Choice(name, scenarios.Names())
		return refusal.NotFound.Hint("There is no built-in scenario %q. %s", name, choice).On("name")
	}
	if err != nil {
		return refuseFaults(c, err)
	}
	return listLayers(c)
}

func layerText(c *pipeline.Call) error {
	text := c.Scenario.Pasted()[c.Var("name")]
	if text == nil {
		return refusal.NotFound.Hint("There is no pasted layer %q. GET /control/layers lists the layers.",
			c.Var("name"))
	}
	return c.Bytes(http.StatusOK, "text/plain; charset=utf-8", text)
}

func removeLayers(c *pipeline.Call) error {
	name := c.Var("name")
	if name != "" && !slices.Contains(c.Scenario.Layers, name) {
		return refusal.NotFound.Hint("There is no layer %q. GET /control/layers lists those that are on.", name)
	}
	if err := c.Instance.RemoveLayer(name); err != nil {
		return refuseFaults(c, err)
	}
	return listLayers(c)
}
