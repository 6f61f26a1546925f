package e2e

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// closeObjects turns OpenAPI 3.0 schemas into JSON Schema in which a field that is not described is a fault.
func closeObjects(value any) {
	described, _ := value.(obj)
	for _, inner := range described {
		closeObjects(inner)
	}
	if described["type"] == "object" && described["additionalProperties"] == nil {
		described["additionalProperties"] = false
	}
	if described["nullable"] == true && described["type"] != nil {
		described["type"] = []any{described["type"], "null"}
	}
}

func TestTheControlAPIsRepliesFitItsOpenAPIFile(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, webhooks]")
	file := must(jsonschema.UnmarshalJSON(strings.NewReader(b.control("GET openapi.json").body))).(obj)
	closeObjects(file)
	compiler := jsonschema.NewCompiler()
	equal(t, compiler.AddResource("control.json", file), nil)

	untried := map[string]bool{}
	for path, operations := range file["paths"].(obj) {
		for method := range operations.(obj) {
			if route, ours := strings.CutPrefix(path, "/control/"); ours && route != "events" { // which never ends
				untried[strings.ToUpper(method)+" "+route] = true
			}
		}
	}
	// try calls a route, with values for its variables and then a query, and holds the reply to the file.
	try := func(route string, status int, values string, parts ...any) reply {
		t.Helper()
		delete(untried, route)
		method, template, _ := strings.Cut(route, " ")
		segments, rest := strings.Split(template, "/"), strings.Fields(values)
		for i := range segments {
			if strings.HasPrefix(segments[i], "{") {
				segments[i], rest = rest[0], rest[1:]
			}
		}
		r := b.call(console, method+" /control/"+strings.Join(segments, "/")+strings.Join(rest, ""),
			parts...).is(status)
		responses := file["paths"].(obj)["/control/"+template].(obj)[strings.ToLower(method)].(obj)["responses"].(obj)
		key := fmt.Sprint(status)
		if responses[key] == nil && status >= 400 {
			key = "default"
		}
		content, _ := responses[key].(obj)["content"].(obj)
		mediaType, _, _ := strings.Cut(r.header.Get("Content-Type"), ";")
		if r.body != "" && cmp.Or(content[mediaType], content["*/*"]) == nil {
			t.Errorf("%s: the file has no %s reply for the status %d", route, mediaType, status)
		} else if mediaType == "application/json" {
			pointer := fmt.Sprintf("control.json#/paths/%s/%s/responses/%s/content/application~1json/schema",
				strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace("/control/"+template), strings.ToLower(method), key)
			if err := compiler.MustCompile(pointer).Validate(must(jsonschema.UnmarshalJSON(strings.NewReader(r.body)))); err != nil {
				t.Errorf("%s: %v", route, err)
			}
		}
		return r
	}
	lists := func() {
		for _, route := range strings.Fields("info scenario layers rules clock journal flows advice webhooks " +
			"webhooks/subscriptions mail health schema.json openapi.json rules.yaml export") {
			try("GET "+route, 200, "")
		}
		for _, kind := range strings.Fields("companies users trips bookings") {
			if id := try("GET data/{kind}", 200, kind).text("items.0.id"); id != "" {
				try("GET data/{kind}/{id}", 200, kind+" "+id)
			}
		}
	}
	lists()
	try("POST checks", 200, "")
	try("POST checks", 200, "", "{flow: password, password: wrong}")
	rule := try("POST rules", 201, "", `{role: spotnana-server, when: {path: /x, header: {a: b}, body: {c: [1, 2]}},
		delay: 1ms..2ms, respond: {status: 200, body: {a: 1}, headers: {a: b}}, setState: on}`).text("id")
	try("POST rules", 422, "", "{role: nobody}")
	for _, kind := range []string{"air", "hotel", "car"} {
		pnr := try("POST bookings", 201, "", obj{"user": "acme-traveler", "kind": kind}).text("pnrId")
		try("POST bookings/{pnrId}/{action}", 200, pnr+" cancel")
		try("GET bookings/{pnrId}", 200, pnr)
	}
	delivery := try("GET webhooks", 200, "?state=delivered&wait=60s").at("deliveries.0")
	try("GET webhooks/{id}", 200, delivery.text("id"))
	try("POST webhooks/{id}/resend", 200, delivery.text("id"))
	try("POST webhooks/subscriptions/{id}/rotate", 200, delivery.text("subscriptionId"))
	b.send("Subject: Code\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nYour code is 123456\r\n--b\r\n"+
		"Content-Disposition: attachment; filename=a.txt\r\n\r\nA\r\n--b--", "ada@example.test")
	mail := try("GET otp", 200, "?email=ada@example.test").text("id")
	for _, part := range []string{"", "/html", "/source"} {
		try("GET mail/{id}"+part, 200, mail)
	}
	try("GET mail/{id}/parts/{index}", 200, mail+" "+try("GET mail/{id}", 200, mail).text("attachments.0.index"))
	try("GET mail", 200, "?brief=true")
	b.call(server, "POST /get-auth-token", "\xff")
	try("GET journal/{id}", 200, try("GET journal", 200, "?fold=true&brief=true").text("entries.-1.id"))
	try("GET flows/{id}", 200, try("GET flows", 200, "?brief=true").text("flows.0.id"))
	try("POST verify", 200, "", "{role: spotnana-server}")
	try("POST verify", 409, "", "{role: spotnana-server, when: {method: PUT}}")
	try("POST tokens", 200, "", obj{"user": "acme-traveler"})
	try("POST tokens", 200, "", obj{"apiUser": "backend"})
	try("POST tokens/expire", 200, "", obj{"client": "backend"})
	try("POST clock", 200, "", obj{"advance": "1h"})
	try("GET layers/{name}/text", 200, try("POST layers", 200, "", obj{"text": "seed: 1"}).text("layers.0.name"))
	try("POST layers", 200, "", obj{"name": "outage"})
	lists()
	try("DELETE layers/{name}", 200, "outage")
	try("DELETE rules/{id}", 204, rule)
	try("DELETE mail/{id}", 204, mail)
	for route, status := range map[string]int{
		"DELETE layers": 200, "DELETE mail": 204, "DELETE journal": 204, "POST reset": 200, "GET ca.pem": 404,
	} {
		try(route, status, "")
	}
	try("GET openapi/{role}", 200, server)
	try("PUT urls", 200, "", obj{})
	try("POST keys/{role}/rotate", 200, partner)
	for _, world := range []string{richWorld, "extends: none"} {
		try("PUT scenario", 200, "", world)
		lists()
	}
	try("GET scenario/text", 200, "")
	try("DELETE scenario", 200, "")
	sameText(t, strings.Join(slices.Sorted(maps.Keys(untried)), ", "), "")
}

func TestATypedClientOfTheControlAPICanBeGenerated(t *testing.T) {
	t.Parallel()
	dir, b := typeScriptProject(t), start(t, "")
	runNodeScript(t, typeGenerator, write(filepath.Join(dir, "control.json"), b.control("GET openapi.json").body),
		"--output", filepath.Join(dir, "control.d.ts"))
	script := write(filepath.Join(dir, "use.mts"), `
import createClient from "openapi-fetch";
import type { paths } from "./control.js";
const control = createClient<paths>({ baseUrl: process.argv[2] });
const booked = await control.POST("/control/bookings", { body: { user: "acme-traveler", kind: "air" } });
const pnrId: string = booked.data!.pnrId;
const listed = await control.GET("/control/data/{kind}", { params: { path: { kind: "bookings" } } });
if (listed.data!.items[0].id !== pnrId) throw new Error("the booking is not listed");`)
	runNodeScript(t, "../node_modules/typescript/bin/tsc", "--ignoreConfig", "--strict", "--skipLibCheck",
		"--target", "es2023", "--module", "nodenext", "--types", "node", script)
	runNodeScript(t, filepath.Join(dir, "use.mjs"), b.urls[console])
}
