package e2e

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

// published holds requests and replies against Spotnana's OpenAPI files.
type published struct {
	t        *testing.T
	compiler *jsonschema.Compiler
	files    map[string]obj
	seen     map[string]bool // the routes that have succeeded
}

func loadPublished(t *testing.T) *published {
	p := &published{t, jsonschema.NewCompiler(), map[string]obj{}, map[string]bool{}}
	p.compiler.AssertFormat()
	for _, name := range []string{"auth.json", "users.json", "company.json", "trip.json"} {
		text, err := os.ReadFile(filepath.Join(os.Getenv("SPOTNANA_OPENAPI_DIR"), name))
		need(t, err == nil, "Spotnana's OpenAPI files, in the folder SPOTNANA_OPENAPI_DIR")
		p.files[name] = must(jsonschema.UnmarshalJSON(bytes.NewReader(text))).(obj)
		discriminate(p.files[name])
		equal(t, p.compiler.AddResource("file:///"+name, p.files[name]), nil)
	}
	return p
}

// discriminate turns a oneOf that has a discriminator into an anyOf. JSON Schema
// knows no discriminators, and would refuse a value that fits two alike branches.
func discriminate(value any) {
	switch v := value.(type) {
	case obj:
		if v["discriminator"] != nil && v["oneOf"] != nil {
			v["anyOf"] = v["oneOf"]
			delete(v, "oneOf")
		}
		for _, inner := range v {
			discriminate(inner)
		}
	case []any:
		for _, inner := range v {
			discriminate(inner)
		}
	}
}

var variable = regexp.MustCompile(`\{\w+\}`)

// routeOf returns the one among routes that a request line is for.
func routeOf(routes []string, line string) string {
	line, _, _ = strings.Cut(line, "?")
	slices.SortFunc(routes, func(a, b string) int { return strings.Count(a, "{") - strings.Count(b, "{") })
	for _, route := range routes {
		if regexp.MustCompile("^" + variable.ReplaceAllString(route, "[^/]+") + "$").MatchString(line) {
			return route
		}
	}
	return ""
}

func (p *published) check(routes []string, request any, r reply) {
	p.t.Helper()
	route := routeOf(routes, r.line)
	method, path, _ := strings.Cut(route, " ")
	for name, file := range p.files {
		item, _ := file["paths"].(obj)[path].(obj)
		operation, _ := item[strings.ToLower(method)].(obj)
		if operation == nil {
			continue
		}
		at := "#/paths/" + strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace(path) + "/" + strings.ToLower(method)
		if r.status >= 400 {
			p.validate(r.line, "auth.json#/components/schemas/ErrorResponse", r.body)
			return
		}
		if p.seen[route] = true; request != nil {
			p.validate("the test's own "+r.line, name+at+"/requestBody/content/application~1json/schema", jsonText(request))
		}
		switch declared, _ := operation["responses"].(obj)[strconv.Itoa(r.status)].(obj); {
		case declared == nil:
			p.t.Errorf("%s: Spotnana declares no %d", r.line, r.status)
		case declared["content"] != nil:
			p.validate(r.line, name+at+"/responses/"+strconv.Itoa(r.status)+"/content/application~1json/schema", r.body)
		case r.body != "":
			p.t.Errorf("%s: Spotnana sends no body, but we sent %s", r.line, r.body)
		}
		return
	}
	p.t.Errorf("%s is in none of Spotnana's files", r.line)
}

func (p *published) validate(what, schema, body string) {
	p.t.Helper()
	if err := p.compiler.MustCompile("file:///" + schema).Validate(must(jsonschema.UnmarshalJSON(strings.NewReader(body)))); err != nil {
		p.t.Errorf("%s: %.1500v\n%.1000s", what, err, body)
	}
}

func TestRepliesMatchSpotnanasOpenAPIFiles(t *testing.T) {
	t.Parallel()
	p := loadPublished(t)
	for _, story := range stories() {
		a := newAdmin(start(t, ""))
		routes := a.routes(server)
		a.observe = func(request any, r reply) { p.check(routes, request, r) }
		story(a)
	}
	b := start(t, "")
	for _, r := range []reply{b.token("backend"), b.exchange(b.subjectToken(traveler)), b.token("nobody")} {
		p.check([]string{tokenRoute}, nil, r)
	}
	for _, route := range b.gatedRoutes() {
		if !p.seen[route] && route != "POST /v2/auth/logout" {
			t.Errorf("no reply of %s was checked", route)
		}
	}
}

func (b *box) gatedRoutes() (routes []string) {
	for path, operations := range b.control("GET openapi/" + server).value("paths").(obj) {
		for method, operation := range operations.(obj) {
			if operation.(obj)["security"] != nil {
				routes = append(routes, strings.ToUpper(method)+" "+path)
			}
		}
	}
	return routes
}

func TestOurOpenAPIFilesAreValidAndServed(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	equal(t, b.control("GET openapi.json").body, b.control("GET openapi/console").body)
	equal(t, json.Valid([]byte(b.control("GET schema.json").body)), true)
	b.control("GET openapi.json").has("paths./control/rules.post.requestBody.content.application/json.schema.type", "object")
	for _, role := range []string{console, server, idp, ui, portal, partner} {
		file := must(openapi3.NewLoader().LoadFromData([]byte(b.control("GET openapi/" + role).body)))
		equal(t, file.Validate(t.Context()), nil)
		equal(t, file.Servers[0].URL, b.urls[role])
		for _, route := range b.routes(role) {
			if !strings.HasSuffix(route, "/events") && route != "POST /control/checks" {
				lacks(t, b.call(role, variable.ReplaceAllString(route, "x")).header.Get("Sandbox-Reason"), "unknown_route", "wrong_method")
			}
		}
	}
}
