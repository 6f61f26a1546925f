// Package console serves the port from which people and tests watch and steer
// the sandbox: the web console, the control API and MailHog's API.
package console

import (
	"errors"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/wire"
)

// Options are the console's settings.
type Options struct {
	AllowHosts []string
	Token      string      // if set, every request but health needs it
	CA         []byte      // the made TLS authority, as PEM
	Roles      []wire.Role // the other roles, whose OpenAPI files it serves
}

type console struct {
	Options
}

// New returns the role.
func New(options Options) wire.Role {
	con := &console{options}
	own := wire.Role{Name: role.Console, Routes: slices.Concat(con.controlRoutes(), mailHogRoutes()), Door: con.door, Refuse: refuse}
	con.Roles = append(slices.Clone(con.Roles), own)
	for _, path := range []string{"/", "/flows", "/flows/{id}", "/requests", "/requests/{id}", "/advice", "/scenario", "/mail", "/mail/{id}"} {
		own.Routes = append(slices.Clip(own.Routes), wire.Route{On: "GET " + path, Handle: page})
	}
	return own
}

func (con *console) controlRoutes() []wire.Route {
	const noContent = http.StatusNoContent
	text, flag, count, only := shape.Text(), shape.Bool(), shape.Count(0), shape.Only
	return []wire.Route{
		{On: "GET /control/health", Summary: "Is it up", Handle: health},
		{On: "GET /control/info", Summary: "Version, URLs and world", Handle: info},
		{On: "PUT /control/urls", Summary: "Replace the roles' public URLs", JSON: shape.Object(nil), Handle: putURLs},
		{On: "GET /control/ca.pem", Summary: "The CA that --tls made", Handle: con.ca},
		{On: "GET /control/schema.json", Summary: "The JSON Schema of scenario files", Handle: schema},
		{On: "GET /control/openapi.json", Summary: "The OpenAPI file of this API", Handle: con.openAPI},
		{On: "GET /control/openapi/{role}", Summary: "The OpenAPI file of a role", Handle: con.openAPI},

		{On: "GET /control/scenario", Summary: "What is loaded, and the faults of the latest save", Handle: getScenario},
		{On: "PUT /control/scenario", Summary: "Load a scenario, and reset", Document: "As /control/schema.json describes.", Limit: scenario.MaxSize, Handle: putScenario},
		{On: "POST /control/reset", Summary: "Go back to the scenario's world", Handle: reset},
		{On: "POST /control/checks", Summary: "Run a check, or with no body, the scenario's", Document: "A Check of /control/schema.json.", Handle: runChecks},

		{On: "GET /control/rules", Summary: "The rules with their counters, and the states", Handle: listRules},
		{On: "POST /control/rules", Summary: "Add a rule", Document: "A Rule of /control/schema.json, with a role key.", Status: http.StatusCreated, Limit: scenario.MaxSize, Handle: addRule},
		{On: "DELETE /control/rules/{id}", Summary: "Remove a rule", Status: noContent, Handle: deleteRule},

		{On: "GET /control/clock", Summary: "The sandbox's time", Handle: getClock},
		{On: "POST /control/clock", Summary: "Advance, set or freeze the clock", JSON: only(shape.Fields{"advance": text, "set": text, "frozen": flag}), Handle: moveClock},
		{On: "POST /control/tokens", Summary: "Make a token with no sign-in", JSON: only(shape.Fields{"user": text, "apiUser": text, "expiresIn": shape.Any()}), Handle: makeToken},
		{On: "POST /control/keys/{role}/rotate", Summary: "Give a role a new signing key", JSON: only(shape.Fields{"dropOld": flag}), Handle: rotateKey},

		{On: "GET /control/otp", Summary: "The code in the newest mail to an address", Query: only(shape.Fields{"email!": text, "wait": text}), Handle: otp},
		{On: "GET /control/mail", Summary: "Mail, decoded, newest first", Query: only(shape.Fields{"to": text, "q": text, "start": count, "limit": count, "brief": flag}), Handle: listMail},
		{On: "DELETE /control/mail", Summary: "Delete all mail", Status: noContent, Handle: deleteAllMail(noContent)},
		{On: "GET /control/mail/{id}", Summary: "One mail, decoded", Handle: getMail},
		{On: "DELETE /control/mail/{id}", Summary: "Delete one mail", Status: noContent, Handle: deleteMail(noContent)},
		{On: "GET /control/mail/{id}/html", Summary: "Its HTML, made safe to frame", Handle: mailHTML},
		{On: "GET /control/mail/{id}/source", Summary: "Its source", Handle: mailSource},
		{On: "GET /control/mail/{id}/parts/{index}", Summary: "One of its attachments", Handle: mailPart},

		{On: "GET /control/journal", Summary: "The latest hops, oldest first", Handle: listJournal, Query: only(shape.Fields{
			"role": shape.OneOf(append(role.Scripted(), role.Browser)...), "method": text, "path": text, "status": count, "user": text, "client": text, "reason": text, "flowId": count,
			"q": text, "refused": flag, "limit": count, "brief": flag, "format": shape.OneOf("json", "har"),
		})},
		{On: "DELETE /control/journal", Summary: "Empty the journal", Status: noContent, Handle: clearJournal},
		{On: "GET /control/journal/{id}", Summary: "One hop", Handle: getEntry},
		{On: "GET /control/flows", Summary: "Hops grouped by sign-in, newest first", Query: only(shape.Fields{"limit": count, "brief": flag}), Handle: listFlows},
		{On: "GET /control/flows/{id}", Summary: "One flow", Handle: getFlow},
		{On: "GET /control/advice", Summary: "Habits that will hurt in production", Handle: advice},
		{On: "GET /control/events", Summary: "Server-sent events that say what has changed", Handle: events},
	}
}

func page(c *wire.Call) error { return c.Page(http.StatusOK, "console", "Console", nil) }

func refuse(c *wire.Call, r *refusal.Refusal) {
	_ = c.JSON(r.Status, shape.Doc{"error": r.Reason, "message": r.Hint}) // strings always encode
}

// faulty answers 422 with the lines of a scenario, rule or check that does not load.
func faulty(c *wire.Call, err error) error {
	faults, ok := errors.AsType[*scenario.Faults](err)
	if !ok {
		return err
	}
	r := refusal.InvalidScenario.Hint("%s", faults.List[0])
	c.Note(r)
	return c.JSON(r.Status, shape.Doc{"error": r.Reason, "message": faults.Error(), "faults": faults.List})
}
