package e2e

import (
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
)

func TestTheStoriesKeepToSpotnanasOpenAPIFiles(t *testing.T) {
	t.Parallel()
	j := needFiles(t)
	for _, story := range stories() {
		a := newAdmin(start(t, ""))
		a.observe = func(request any, r reply) {
			method, target, _ := strings.Cut(r.line, " ")
			path, _, _ := strings.Cut(target, "?")
			switch o := j.find(method, path); {
			case o == nil:
				t.Errorf("%s is in none of Spotnana's files", r.line)
			case r.status < 400 && request != nil && r.header.Get("Sandbox-Warning") == "":
				if err := j.checkRequest(o, jsonText(request)); err != nil {
					t.Errorf("the test's own %s: %.1500v", r.line, err)
				}
			}
		}
		story(a)
	}
}

func TestOurOpenAPIFilesAreValidAndServed(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	equal(t, b.control("GET openapi.json").body, b.control("GET openapi/console").body)
	b.control("GET schema.json").has("type.0", "object")
	b.control("GET openapi.json").has("paths./control/rules.post.requestBody.content.application/json.schema.type", "object")
	for _, role := range []string{console, server, idp, ui, portal, partner} {
		file := must(openapi3.NewLoader().LoadFromData([]byte(b.control("GET openapi/" + role).body)))
		equal(t, file.Validate(t.Context()), nil)
		equal(t, file.Servers[0].URL, b.urls[role])
		for _, route := range b.routes(role) {
			if !strings.HasSuffix(route, "/events") && route != "POST /control/checks" {
				lacks(t, b.call(role, pathVariable.ReplaceAllString(route, "x")).reason(), "unknown_route",
					"wrong_method")
			}
		}
	}
}
