package control

import (
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/scenarios"
)

func listLayers(c *pipeline.Call) error {
	layers := described(c.Instance.State().Scenario.Layers)
	return c.JSON(http.StatusOK, layerList{Layers: layers, Warnings: warningsInForce(c)})
}

func addLayer(c *pipeline.Call) error {
	name, text := c.In.Text("name"), c.In.Text("text")
	if (name == "") == (strings.TrimSpace(text) == "") {
		return refusal.InvalidRequest.Hint("Send either name, for a built-in scenario, or text, with YAML or JSON.")
	}
	if name == "" {
		return pasteLayer(c, text)
	}
	if !slices.Contains(scenarios.Names(), name) {
		choice := suggest.Choice(name, scenarios.Names())
		return refusal.NotFound.Hint("There is no built-in scenario %q. %s", name, choice).On("name")
	}
	if err := c.Instance.AddLayer(name); err != nil {
		return faulty(c, err)
	}
	return listLayers(c)
}

func pasteLayer(c *pipeline.Call, text string) error {
	const most = 20 // each change of layers reads them all again
	if len(c.Scenario.Pasted()) >= most {
		return refusal.Conflict.Hint("There are %d pasted layers, which is the most. Take one off first.", most)
	}
	if err := c.Instance.PasteLayer([]byte(text)); err != nil {
		return faulty(c, err)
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

func scenarioText(c *pipeline.Call) error {
	if c.Scenario.IsMadeOf(c.Instance.State().Started) {
		return refusal.NotFound.Hint("The scenario is the one that the sandbox was started with, so no text " +
			"was sent. GET /control/scenario names its files.")
	}
	return c.Bytes(http.StatusOK, "text/plain; charset=utf-8", scenario.DecodeText(c.Scenario.Uploaded()))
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
