// Package console serves the port from which people and tests watch and steer
// the sandbox: the web console, the control API and MailHog's API.
package console

import (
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
}

// New returns the role.
func New(options Options) pipeline.Role {
	con := &console{options}
	var described []pipeline.Role
	steering := control.Routes(options.CA, func() []pipeline.Role { return described })
	own := pipeline.Role{
		Name: role.Console, Guard: con.door, Refuse: refuse,
		Routes: slices.Concat(steering, mailapi.Routes(), mailhog.Routes()),
	}
	described = append(slices.Clone(con.Roles), own) // before the pages are added, which are no API
	for _, path := range pages() {
		own.Routes = append(slices.Clip(own.Routes), pipeline.Route{On: "GET " + path, Handle: page})
	}
	return own
}

// pages are all one document, whose script reads the path.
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

func page(c *pipeline.Call) error {
	endpoints := map[string][]string{}
	for _, name := range role.Scripted() {
		endpoints[name] = append([]string{}, role.Endpoints(name)...)
	}
	return c.Page(http.StatusOK, "console", "Console", schema.Doc{"roles": role.Scripted(), "endpoints": endpoints})
}

func refuse(c *pipeline.Call, r *refusal.Refusal) {
	_ = c.JSON(r.Status, schema.Doc{"error": r.Reason, "message": r.Hint}) // strings always encode
}
