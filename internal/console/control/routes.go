// Package control is the API by which tests and the console steer the sandbox, and read what happened.
package control

import (
	"net/http"
	"slices"

	"spotnana-sandbox/internal/check"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// Routes returns the API. ca is the made TLS authority as PEM, and roles gives those whose OpenAPI files it serves.
func Routes(ca []byte, roles func() []pipeline.Role) []pipeline.Route {
	const noContent = http.StatusNoContent
	text, flag, count, only := schema.Text(), schema.Bool(), schema.Count(0), schema.Only
	routes := []pipeline.Route{
		{On: "GET /control/health", Summary: "Is it up", Reply: healthReply{}, Handle: health},
		{On: "GET /control/info", Summary: "Version, URLs and world", Reply: Info{}, Handle: getInfo},
		{
			On:      "PUT /control/urls",
			Summary: "Replace the roles' public URLs",
			JSON:    schema.Object(nil),
			Reply:   urlsReply{},
			Handle:  putURLs,
		},
		{
			On:      "GET /control/ca.pem",
			Summary: "The CA that --tls made",
			Reply:   pipeline.MediaType("application/x-pem-file"),
			Handle:  serveCA(ca),
		},
		{
			On:      "GET /control/schema.json",
			Summary: "The JSON Schema of scenario files",
			Reply:   schema.Doc{},
			Handle:  scenarioSchema,
		},
		{
			On:      "GET /control/openapi.json",
			Summary: "The OpenAPI file of this API",
			Reply:   schema.Doc{},
			Handle:  serveOpenAPI(roles),
		},
		{
			On:      "GET /control/openapi/{role}",
			Summary: "The OpenAPI file of a role",
			Reply:   schema.Doc{},
			Handle:  serveOpenAPI(roles),
		},

		{
			On:      "GET /control/scenario",
			Summary: "What is loaded, and the faults of the latest save",
			Reply:   scenarioReply{},
			Handle:  getScenario,
		},
		{
			On:       "PUT /control/scenario",
			Summary:  "Load a scenario, and reset",
			Document: "As /control/schema.json describes.",
			Limit:    scenario.MaxExportSize,
			Reply:    scenarioReply{},
			Handle:   putScenario,
		},
		{
			On:      "DELETE /control/scenario",
			Summary: "Go back to the scenario that the sandbox was started with, and reset",
			Reply:   scenarioReply{},
			Handle:  restoreScenario,
		},
		{
			On:      "GET /control/scenario/text",
			Summary: "The text of a scenario that was loaded by PUT",
			Reply:   pipeline.MediaType("text/plain"),
			Handle:  scenarioText,
		},
		{
			On:      "GET /control/layers",
			Summary: "The layers: scenarios that were added to the loaded one",
			Reply:   layerList{},
			Handle:  listLayers,
		},
		{
			On:      "POST /control/layers",
			Summary: "Add a layer, with no reset: a built-in scenario by name, or your own as text",
			JSON:    only(schema.Fields{"name": text, "text": text}),
			Reply:   layerList{},
			Handle:  addLayer,
		},
		{
			On:      "GET /control/layers/{name}/text",
			Summary: "The text of a layer that was given as text",
			Reply:   pipeline.MediaType("text/plain"),
			Handle:  layerText,
		},
		{On: "DELETE /control/layers", Summary: "Take them all off", Reply: layerList{}, Handle: removeLayers},
		{On: "DELETE /control/layers/{name}", Summary: "Take one off", Reply: layerList{}, Handle: removeLayers},
		{On: "POST /control/reset", Summary: "Go back to the scenario's world", Reply: healthReply{}, Handle: reset},
		{
			On:       "POST /control/checks",
			Summary:  "Run a check, or with no body, the scenario's",
			Document: "A Check of /control/schema.json.",
			Reply:    check.Report{},
			Handle:   runChecks,
		},

		{
			On:      "GET /control/rules",
			Summary: "The rules with their counters, and the states",
			Reply:   ruleList{},
			Handle:  listRules,
		},
		{
			On:       "POST /control/rules",
			Summary:  "Add a rule",
			Document: "A Rule of /control/schema.json, with a role key.",
			Status:   http.StatusCreated,
			Limit:    scenario.MaxSize,
			Reply:    addedRule{},
			Handle:   addRule,
		},
		{On: "DELETE /control/rules/{id}", Summary: "Remove a rule", Status: noContent, Handle: deleteRule},

		{On: "GET /control/clock", Summary: "The sandbox's time", Reply: clockReply{}, Handle: getClock},
		{
			On:      "POST /control/clock",
			Summary: "Advance, set or freeze the clock",
			JSON:    only(schema.Fields{"advance": text, "set": text, "frozen": flag}),
			Reply:   clockReply{},
			Handle:  moveClock,
		},
		{
			On:      "POST /control/tokens",
			Summary: "Make a token with no sign-in",
			JSON:    only(schema.Fields{"user": text, "apiUser": text, "expiresIn": schema.Any()}),
			Reply:   tokenReply{},
			Handle:  makeToken,
		},
		{
			On:      "POST /control/tokens/expire",
			Summary: "Expire a client's or a user's tokens",
			JSON:    only(schema.Fields{"client": text, "user": text}),
			Reply:   expiredTokens{},
			Handle:  expireTokens,
		},
		{
			On:      "POST /control/keys/{role}/rotate",
			Summary: "Give a role a new signing key",
			JSON:    only(schema.Fields{"dropOld": flag}),
			Reply:   rotatedKey{},
			Handle:  rotateKey,
		},

		{
			On:      "GET /control/journal",
			Summary: "The latest requests, oldest first",
			Query:   journalQuery(),
			Reply:   entryList{},
			Handle:  listJournal,
		},
		{
			On:       "POST /control/verify",
			Summary:  "Count your own requests in the journal; 409 if there are too few or too many",
			Document: "{role, when, count | atLeast | atMost, wait}, where when is a Rule's of /control/schema.json.",
			Reply:    verdict{},
			Handle:   verify,
			Conflict: verdict{},
		},
		{On: "DELETE /control/journal", Summary: "Empty the journal", Status: noContent, Handle: clearJournal},
		{
			On:      "GET /control/journal/{id}",
			Summary: "One request, with its reply",
			Reply:   journal.Entry{},
			Handle:  getEntry,
		},
		{
			On:      "GET /control/flows",
			Summary: "Requests grouped by sign-in or booking, newest first",
			Query:   flowsQuery(),
			Reply:   flowList{},
			Handle:  listFlows,
		},
		{
			On:      "GET /control/flows/{id}",
			Summary: "One flow",
			Query:   schema.Object(schema.Fields{"limit": count}),
			Reply:   journal.Flow{},
			Handle:  getFlow,
		},
		{
			On:      "GET /control/rules.yaml",
			Summary: "Rules as a scenario file",
			Query:   only(schema.Fields{"id": text}),
			Reply:   pipeline.MediaType("application/yaml"),
			Handle:  exportRules,
		},
		{
			On:      "GET /control/export",
			Summary: "The records as they are now, as a scenario file, which holds secrets",
			Reply:   pipeline.MediaType("application/yaml"),
			Handle:  exportRecords,
		},
		{
			On:      "GET /control/data/{kind}",
			Summary: "Records as they are now, newest first",
			Query:   dataQuery(),
			Reply:   dataList{},
			Handle:  listData,
		},
		{On: "GET /control/data/{kind}/{id}", Summary: "One record", Reply: dataRecord{}, Handle: getData},
		{
			On:      "GET /control/advice",
			Summary: "Warnings summed up, and what your code does that will hurt in production",
			Reply:   adviceList{},
			Handle:  listAdvice,
		},
		{
			On:      "GET /control/events",
			Summary: "Server-sent events that say what has changed",
			Reply:   pipeline.MediaType("text/event-stream"),
			Handle:  streamChanges,
		},
	}
	return slices.Concat(routes, bookingRoutes(), webhookRoutes())
}
