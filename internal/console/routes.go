// Package console serves the port from which people and tests watch and steer
// the sandbox: the web console, the control API and MailHog's API.
package console

import (
	"crypto/rand"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/console/control"
	"spotnana-sandbox/internal/console/mailapi"
	"spotnana-sandbox/internal/console/mailhog"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
)

// Options are the console's settings.
type Options struct {
	AllowHosts []string
	Token      string          // if set, every request but health needs it
	CA         []byte          // the made TLS authority, as PEM
	Roles      []pipeline.Role // the other roles, whose OpenAPI files it serves
}

type console struct {
	Options
	runID string // differs with each start
}

// New returns the role.
func New(options Options) pipeline.Role {
	con := &console{Options: options, runID: rand.Text()}
	var described []pipeline.Role
	controlRoutes := control.Routes(options.CA, func() []pipeline.Role { return described })
	own := pipeline.Role{
		Name: role.Console, Guard: con.guard, Refuse: refuse, Refusal: control.Refusal{},
		Routes: slices.Concat(controlRoutes, mailapi.Routes(), mailhog.Routes()),
	}
	described = append(slices.Clone(con.Roles), own) // before the pages are added, which are no API
	for _, path := range pages() {
		own.Routes = append(slices.Clip(own.Routes), pipeline.Route{On: "GET " + path, Handle: con.page})
	}
	return own
}

// pages returns the paths of the web console. They all serve one document, whose script reads the path.
func pages() []string {
	return []string{
		"/", "/advice", "/scenario",
		"/flows", "/flows/{id}",
		"/requests", "/requests/{id}",
		"/data", "/data/{kind}", "/data/{kind}/{id}",
		"/webhooks", "/webhooks/{id}",
		"/mail", "/mail/{id}",
	}
}

// page serves the web console, with what its form for rules has to know of the roles.
func (con *console) page(c *pipeline.Call) error {
	endpoints := map[string][]string{}
	for _, name := range role.Scripted() {
		endpoints[name] = append([]string{}, role.Endpoints(name)...)
	}
	issuing := map[string][]string{}
	for _, r := range con.Roles {
		for _, route := range r.Routes {
			if route.Issues {
				issuing[r.Name] = append(issuing[r.Name], route.Endpoint)
			}
		}
	}
	settings := schema.Doc{"roles": role.Scripted(), "endpoints": endpoints, "issuing": issuing}
	return c.Page(http.StatusOK, "console", "Console", settings)
}

func refuse(c *pipeline.Call, r *refusal.Refusal) {
	_ = c.JSON(r.Status, control.Refusal{Error: string(r.Reason), Message: r.Hint}) // strings always encode
}
