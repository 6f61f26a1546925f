package mailhog

import (
	"net/http"
	"slices"

	"spotnana-sandbox/internal/console/mailapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// Routes returns MailHog's HTTP API, so that test suites written for it run unchanged.
func Routes() []pipeline.Route {
	const one = "/api/v1/messages/{id}"
	const absent, refused, upgraded = http.StatusNotFound, http.StatusNotImplemented, http.StatusSwitchingProtocols
	search := schema.Object(schema.Fields{"kind!": schema.OneOf("from", "to", "containing"), "query!": schema.Text()})
	return withOptions([]pipeline.Route{
		{On: "GET /api/v2/messages", Summary: "MailHog: a page of messages, by start and limit", Handle: listPage},
		{On: "GET /api/v2/search", Summary: "MailHog: search", Query: search, Handle: listPage},
		{
			On:      "GET /api/v2/websocket",
			Summary: "MailHog: new messages over a WebSocket",
			Status:  upgraded,
			Handle:  streamWebSocket,
		},
		{
			On:      "GET /api/v2/outgoing-smtp",
			Summary: "MailHog: servers to release to, which are none",
			Handle:  listServers,
		},
		{On: "GET /api/v2/jim", Summary: "MailHog: the chaos monkey, which is off", Status: absent, Handle: jimIsOff},
		{On: "PUT /api/v2/jim", Summary: "MailHog: change Jim, who is off", Status: absent, Handle: jimIsOff},
		{On: "DELETE /api/v2/jim", Summary: "MailHog: stop Jim, who is off", Status: absent, Handle: jimIsOff},
		{On: "POST /api/v2/jim", Summary: "MailHog: start Jim, which is refused", Status: refused, Handle: startJim},
		{On: "GET /api/v1/messages", Summary: "MailHog: the newest 1,000 messages", Handle: listAll},
		{
			On:      "DELETE /api/v1/messages",
			Summary: "MailHog: delete all messages",
			Handle:  mailapi.DeleteAll(http.StatusOK),
		},
		{On: "GET " + one, Summary: "MailHog: one message", Handle: mailapi.WithMail(getMessage)},
		{On: "DELETE " + one, Summary: "MailHog: delete one message", Handle: mailapi.Delete(http.StatusOK)},
		{On: "GET " + one + "/download", Summary: "MailHog: its source", Handle: mailapi.WithMail(downloadSource)},
		{
			On:      "GET " + one + "/mime/part/{part}/download",
			Summary: "MailHog: one of its parts",
			Handle:  mailapi.WithMail(downloadPart),
		},
		{
			On:      "POST " + one + "/release",
			Summary: "MailHog: release, which is refused",
			Status:  refused,
			Handle:  release,
		},
		{On: "GET /api/v1/events", Summary: "MailHog: new messages as server-sent events", Handle: streamEvents},
	})
}

// withOptions adds OPTIONS at each path. Like a MailHog without -cors-origin, it allows no other origin.
func withOptions(routes []pipeline.Route) []pipeline.Route {
	paths := sliceutil.Map(routes, func(route pipeline.Route) string {
		_, path := route.Split()
		return path
	})
	empty := func(c *pipeline.Call) error { return c.Empty(http.StatusOK) }
	for _, path := range slices.Compact(paths) {
		routes = append(routes,
			pipeline.Route{On: "OPTIONS " + path, Summary: "MailHog: an empty reply", Handle: empty})
	}
	return routes
}

func listServers(c *pipeline.Call) error { return c.JSON(http.StatusOK, schema.Doc{}) }

// Jim is MailHog's chaos monkey.
const noJim = "There is no Jim here. To make mail fail, add rules under mailbox, or with POST /control/rules."

func jimIsOff(*pipeline.Call) error { return refusal.NotFound.Hint(noJim) }

func startJim(*pipeline.Call) error { return notImplemented(noJim) }

func release(*pipeline.Call) error {
	return notImplemented("The sandbox never relays mail. Download the message, and send it yourself.")
}

func notImplemented(hint string) error {
	r := refusal.Unsupported.Hint("%s", hint)
	r.Status = http.StatusNotImplemented
	return r
}
