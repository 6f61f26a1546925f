package e2e

import (
	"net/url"
	"testing"

	sandbox "spotnana-sandbox"
)

func TestOpenAPIMediaTypesAndParameterStylesAreUnderstood(t *testing.T) {
	t.Parallel()
	b := start(t, "", func(o *sandbox.Options) { o.OpenAPI = "testdata/idioms.yaml" })
	auth := b.asAPIUser("backend")
	const asJSON, asForm, tom = "application/json", "application/x-www-form-urlencoded", `{"name": "Tom"}`
	for _, c := range []struct{ name, line, mediaType, body, fault string }{
		{"a charset in the file", "POST /v2/charset", asJSON, tom, ""},
		{"a charset in both", "POST /v2/charset", asJSON + "; charset=UTF-8", tom, ""},
		{"a charset, and a fault", "POST /v2/charset", asJSON, `{}`, "name is required"},
		{"a charset, and another type", "POST /v2/charset", "text/plain", tom, "a body of application/json."},
		{"without the server's path", "POST /charset", asJSON, tom, ""},
		{"any type", "POST /v2/range", "text/plain", "Tom", ""},
		{"any type, and a fault", "POST /v2/range", asJSON, `{"name": 1}`, "name must be a string"},
		{"a range of JSON types", "POST /v2/several", "application/merge-patch+json", tom, ""},
		{"a range of images", "POST /v2/several", "image/png", "\x89PNG", ""},
		{"a second type", "POST /v2/several", asForm, "name=Tom&age=3&owner[born]=1990", ""},
		{"a second type, and a fault", "POST /v2/several", asForm, "name=Tom&owner[born]=x", "owner.born must be"},
		{"a tuple and a patterned name", "POST /v2/range", asJSON, `{"name": "T", "place": [1, 2], "x-a": "b"}`, ""},
		{"an exploded object", "GET /v2/search?page=2", "", "", ""},
		{"an exploded object, and a fault", "GET /v2/search?page=x", "", "", "page must be"},
		{"a deep object", "GET /v2/search?filter[name]=Tom&filter[age]=3", "", "", ""},
		{"a deep object, and a fault", "GET /v2/search?filter[age]=3", "", "", "filter.name is required"},
		{"JSON in a parameter", "GET /v2/search?where=" + url.QueryEscape(tom), "", "", ""},
		{"JSON in a parameter, and a fault", "GET /v2/search?where=%7B%7D", "", "", "where.name is required"},
		{"lists", "GET /v2/search?ages=1%7C2&years[]=3&years[]=4", "", "", ""},
		{"a list in brackets", "GET /v2/search?ages[0]=1&ages[1]=x", "", "", "ages[1] must be"},
		{"a number or null", "GET /v2/search?limit=5", "", "", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := b.in(t).call(server, c.line, auth, c.body, header{"Content-Type": c.mediaType})
			if c.fault != "" {
				r.refused(400, "invalid_request", c.fault)
				return
			}
			equal(t, r.header.Get("Sandbox-Hint"), "")
			lacks(t, r.header.Get("Sandbox-Warning"), "unknown_field")
		})
	}
	for path, mediaType := range map[string]string{
		"charset": "application/json;charset=UTF-8", "range": asJSON, "several": "application/vnd.pet+json",
	} {
		r := b.call(server, "POST /v2/"+path, auth, obj{"name": "Tom"}).is(200)
		equal(t, r.header.Get("Content-Type"), mediaType)
		matches(t, r.body, `^["{]`)
	}
}
