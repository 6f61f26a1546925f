package control

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/version"
	"spotnana-sandbox/scenarios"
)

// Info is what GET /control/info and the ready file give.
type Info struct {
	Version     string                 `json:"version"`
	Scenario    string                 `json:"scenario"`
	URLs        map[string]string      `json:"urls"`
	BrowserURLs map[string]string      `json:"browserUrls"`
	Own         []scenario.OwnEndpoint `json:"own"`
	World       scenario.World         `json:"world"`

	OpenAPIOperations int `json:"openapiOperations,omitempty"` // in the files of --openapi
}

// Describe returns the Info of an instance, as seen from a site.
func Describe(inst *instance.Instance, from site.Site) (Info, error) {
	s := inst.State().Scenario
	world, err := withCurrentSecrets(inst.DB, withoutExportedDocuments(s.World))
	return Info{
		Version: version.String(), Scenario: s.Name, URLs: from.URLs(), BrowserURLs: from.Browser().URLs(),
		Own: s.OwnEndpoints(), World: world, OpenAPIOperations: len(inst.OpenAPI.Operations()),
	}, err
}

// withoutExportedDocuments keeps the Info of an exported world small.
func withoutExportedDocuments(world scenario.World) scenario.World {
	if len(world.Records) == 0 {
		return world
	}
	world.Records, world.Trips = nil, maps.Clone(world.Trips)
	for key, given := range world.Trips {
		trip := *given
		trip.PNRs = nil
		world.Trips[key] = &trip
	}
	return world
}

// withCurrentSecrets returns a world whose subscriptions have their newest secrets, which a rotation changes.
func withCurrentSecrets(db *store.DB, world scenario.World) (scenario.World, error) {
	if len(world.Webhooks) == 0 {
		return world, nil
	}
	world.Webhooks = maps.Clone(world.Webhooks)
	err := db.Run(func(tx *store.Tx) {
		for key, given := range world.Webhooks {
			if s, _ := tx.Subscriptions().Get(given.ID); len(s.Secrets) > 0 {
				hook := *given
				hook.Secret = s.Secrets[len(s.Secrets)-1]
				world.Webhooks[key] = &hook
			}
		}
	})
	return world, err
}

func health(c *pipeline.Call) error { return c.JSON(http.StatusOK, healthReply{"ok"}) }

func getInfo(c *pipeline.Call) error {
	described, err := Describe(c.Instance, c.Site)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, described)
}

// putURLs takes {role: url}, bare or under "urls" as info gives them.
func putURLs(c *pipeline.Call) error {
	given, urls := c.In, map[string]string{}
	if given.Doc("urls") != nil {
		given = given.Doc("urls")
	}
	for name, value := range given {
		urls[name], _ = value.(string)
	}
	if err := c.Instance.Sites.SetPublic(urls); err != nil {
		return refusal.InvalidRequest.Hint("Nothing was changed: %s.", strings.TrimRight(err.Error(), "."))
	}
	return c.JSON(http.StatusOK, urlsReply{c.Instance.Sites.Of(role.Console, c.Request.Host).URLs()})
}

func scenarioSchema(c *pipeline.Call) error {
	return c.Bytes(http.StatusOK, schema.JSONType, []byte(scenarios.Schema))
}

func serveCA(pem []byte) pipeline.Handler {
	return func(c *pipeline.Call) error {
		if pem == nil {
			return refusal.NotFound.Hint("This sandbox has made no CA. " +
				"It does with --tls, unless you give your own certificate.")
		}
		return c.Bytes(http.StatusOK, "application/x-pem-file", pem)
	}
}

func serveOpenAPI(roles func() []pipeline.Role) pipeline.Handler {
	return func(c *pipeline.Call) error {
		name := cmp.Or(strings.TrimSuffix(c.Var("role"), ".json"), role.Console)
		var names []string
		for _, r := range roles() {
			names = append(names, r.Name)
			if r.Name == name {
				return c.JSON(http.StatusOK, r.OpenAPI(c.Site.URL(name), version.String()))
			}
		}
		slices.Sort(names)
		return refusal.NotFound.Hint("No role %q serves HTTP. %s", name, suggest.Choice(name, names))
	}
}
