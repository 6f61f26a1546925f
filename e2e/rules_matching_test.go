package e2e

import (
	"bytes"
	"compress/gzip"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

func TestRulesOnHopsToOwnSystems(t *testing.T) {
	t.Parallel()
	var calls atomic.Int32
	own := serve(t, func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		answer(200, `{"user": {"email": "traveler@acme.example"}}`)(w, r)
	})
	b := start(t, wayfare(`{userDetail: {url: "`+own+`/me"}}`)+"spotnana-server: {partnerTimeout: 2s}")
	for _, c := range []struct {
		rule, reason string
		calls        int32 // that reach the partner
	}{
		{"when: {endpoint: userDetail}, respond: {status: 401}", "partner_refused", 0},
		{"when: {path: /me}, respond: {status: 500}", "partner_bad_reply", 0},
		{"when: {path: /v1/user-detail}, fault: reset", "partner_unreachable", 0},
		{"fault: garbage", "partner_bad_reply", 0},
		{"fault: hang", "partner_unreachable", 0},
		{"fault: lost-reply", "partner_unreachable", 1},
		{"fault: truncate", "partner_unreachable", 1},
		{"delay: 1m", "partner_unreachable", 0},
		{"when: {user: acme-traveler}, respond: {body: <p>}", "partner_bad_reply", 1},
	} {
		t.Run(c.rule, func(t *testing.T) {
			b := b.in(t)
			calls.Store(0)
			b.rule("{role: partner-server, name: mine, times: 1, " + c.rule + "}")
			status := http.StatusBadGateway
			if c.reason == "partner_refused" {
				status = http.StatusForbidden
			}
			b.exchange("opaque").refused(status, c.reason, `The rule "mine"`)
			equal(t, calls.Load(), c.calls)
			b.control("GET journal?path=/me").has("entries.-1.rule", "mine", "entries.-1.endpoint", "userDetail")
		})
	}
	b.rule("{role: partner-server, when: {user: acme-admin}, fault: reset}")
	b.rule("{role: partner-server, when: {endpoint: authCode}, fault: reset}")
	b.exchange("opaque").is(200)
	b.rule(`{role: partner-server, respond: {body: {user: {email: traveler@globex.example}}}}`)
	b.exchange("opaque").claims("access_token").has("email", "traveler@globex.example")
}

func TestARuleWaitsForTheUserBehindAnOpaqueToken(t *testing.T) {
	t.Parallel()
	b := start(t, wayfare(`{userDetail: {url: "`+ownServer(t, traveler)+`/whoami"}}`))
	b.rule("{role: spotnana-server, when: {user: acme-admin}, respond: {status: 500}}")
	b.rule("{role: spotnana-server, when: {user: acme-traveler, path: /v2/auth/oauth2-token}, times: 1, respond: {status: 503}}")
	b.token("backend").is(200)
	lacks(t, b.exchange("opaque").refused(503, "scripted").body, "access_token")
	tokens := b.exchange("opaque").is(200)
	contains(t, b.control("GET journal?path=/v2/auth/oauth2-token").text("entries.-1.nearMisses"), "used up")

	b.rule("{role: spotnana-idp, when: {user: acme-traveler, endpoint: token}, fault: reset}")
	_, err := b.try(idp, "POST /oauth2/token", form("grant_type", "refresh_token", "client_id", "spotnana-ui", "refresh_token", tokens.text("refresh_token")))
	fails(t, err)
}

func TestConditionsMatchDecodedValues(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	var parts, packed bytes.Buffer
	writer := multipart.NewWriter(&parts)
	equal(t, writer.WriteField("kind", "receipt"), nil)
	must(must(writer.CreateFormFile("scan", "taxi.png")).Write([]byte("\x89PNG")))
	equal(t, writer.Close(), nil)
	packer := gzip.NewWriter(&packed)
	must(packer.Write([]byte(`{"a": {"tags": ["x", "y"], "b": null}}`)))
	equal(t, packer.Close(), nil)
	for _, c := range []struct {
		when, hit, miss string
		parts           []any // of the hit
	}{
		{"header: {Host: a.localhost}", "/x", "/x", []any{header{"Host": "a.localhost"}}},
		{"body: {kind: receipt, scan: '*.png'}", "/x", "/x",
			[]any{parts.String(), header{"Content-Type": writer.FormDataContentType()}}},
		{"body: {a.tags: [y, x], a.b: null, c: null}", "/x", "/x",
			[]any{packed.String(), header{"Content-Encoding": "gzip"}}},
		{"body: 'hello *'", "/x", "/x", []any{"hello there\n"}},
		{"path: /u/a%40b.example", "/u/a%40b.example", "/u/a", nil},
		{"path: /u/a%40b.example", "/u/a@b%2Eexample", "/u/a", nil},
		{"path: '/u/{id}/x'", "/u/a%2Fb/x", "/u/a/b/x", nil},
		{"path: /u/a%2ab/%7Bc%7D", "/u/a*b/%7bc%7d", "/u/aXXb/c", nil},
		{"body: {price: 12.50, n: 5}", "/x", "/x", []any{`{"price": 12.5, "n": 5.0}`}},
		{"query: {tag: [a, b]}", "/x?tag=b&tag=a", "/x?tag=a", nil},
		{"query: {to: a%40b}", "/x?to=a%40b", "/x?to=a", nil},
		{"query: {page: null}, header: {X-A: null}", "/x", "/x?page=", nil},
	} {
		t.Run(c.when+" "+c.hit, func(t *testing.T) {
			b := b.in(t)
			id := b.rule("{role: partner-server, when: {" + c.when + "}, respond: {status: 202}}")
			defer b.control("DELETE rules/" + id)
			b.call(portal, "POST "+c.hit, c.parts...).is(202)
			b.call(portal, "POST "+c.miss).is(404)
		})
	}
	b.control("GET journal").has("entries.0.request.headers.Host", "a.localhost")

	b.rule("{role: partner-server, when: {header: {Transfer-Encoding: chunked}}, respond: {status: 202}}")
	stream := io.MultiReader(strings.NewReader("of no known length"))
	chunked, err := http.Post(b.urls[portal]+"/x", "text/plain", stream)
	if err != nil {
		t.Fatal(err)
	}
	defer chunked.Body.Close()
	equal(t, chunked.StatusCode, 202)
}

func TestReplyTemplates(t *testing.T) {
	t.Parallel()
	b := start(t, `
partner-server:
  rules:
    - when: {path: "/a/{kind}/{id}"}
      respond:
        template: true
        headers: {Set-Cookie: [a=1, "b={{query.q}}"], Location: "/a/{{path.id}}"}
        body: {id: "{{path.id}}", name: "{{ body.user.name }}", none: "{{header.X-None}}"}
    - {when: {path: /page}, respond: {template: true, body: "<p>{{query.q}}</p>"}}
    - {when: {path: /echo}, respond: {template: true, body: "{{body}}"}}
    - {when: {path: /plain}, respond: {template: false, body: "{{method}}"}}`)
	r := b.call(portal, "POST /a/k/x%22%20y?q=1%0D%0AX:%202", obj{"user": obj{"name": "{{now}} \"Zoë\""}})
	r.has("id", `x" y`, "name", `{{now}} "Zoë"`, "none", "")
	equal(t, strings.Join(r.header.Values("Set-Cookie"), "|"), "a=1|b=1  X: 2")
	equal(t, r.header.Get("Location"), "/a/x%22%20y")
	equal(t, b.call(portal, "GET /page?q=<b>").body, "<p>&lt;b&gt;</p>")
	b.call(portal, "POST /echo", "<script>").headerHas("Content-Type", "text/plain")
	equal(t, b.call(portal, "GET /plain").body, "{{method}}")

	for rule, want := range map[string]string{
		`when: {path: "/a/{id}"}, respond: {template: true, body: "{{path.di}}"}`: "when.path has no {di}",
		`respond: {template: true, headers: {A: "{{qeury.a}}"}}`:                  `"qeury"`,
		`when: {endpoint: userDetails}, delay: 1s`:                                `"userDetail"`,
		`when: {endpoint: samlSignOn}, delay: 1s`:                                 "Move the rule to partner-idp",
	} {
		contains(t, b.call(console, "POST /control/rules", "{role: partner-server, "+rule+"}").is(422).text("message"), want)
	}
	b.control("GET rules").has("rules.#", "4")
}

func TestRulesThatCannotFireAreWarnedOf(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for rule, want := range map[string]string{
		"spotnana-server, when: {path: /v2/auth/oauth-token}, respond: {status: 503}":             "Did you mean /v2/auth/oauth2-token?",
		"spotnana-server, when: {path: /v2/auth/oauth2-token, method: GET}, delay: 1s":            "takes POST, not GET",
		"spotnana-server, when: {path: /v1/user-detail}, fault: reset":                            "partner-server's",
		"spotnana-server, when: {path: '/v2/users/{id}'}, tamper: expired":                        "nothing to tamper with",
		"spotnana-server, when: {method: GET, body: {a: b}}, delay: 1s":                           "has no body",
		"spotnana-server, when: {state: shakn}, delay: 1s":                                        `"shakn"`,
		"spotnana-server, probability: 0, delay: 1s":                                              "probability is 0",
		"partner-server, when: {endpoint: jwks}, fault: reset":                                    "never calls jwks",
		"partner-server, when: {endpoint: userDetail, path: /me}, fault: reset":                   "is not at /me",
		"partner-server, when: {path: /spotnana/me}, delay: 1s":                                   "has no /spotnana/me",
		"partner-server, when: {path: /x}, respond: {body: '{{query.a}}'}":                        "template: true",
		"spotnana-server, when: {path: /v2/air/search-flights}, respond: {status: 500}":           "",
		"spotnana-server, when: {path: /v2/*, method: DELETE}, fault: reset":                      "",
		"spotnana-server, when: {path: /v2/users/123, method: GET, client: portal}, fault: reset": "",
		"spotnana-ui, when: {path: /flights}, delay: 1s":                                          "",
	} {
		t.Run(rule, func(t *testing.T) {
			b := b.in(t)
			added := b.control("POST rules", "{role: "+rule+"}")
			if want == "" {
				added.clean().has("warnings.#", "0")
			} else {
				contains(t, added.warns("invalid_scenario", want).text("warnings.0.message"), want)
			}
		})
	}
	shadowed := start(t, "spotnana-server:\n  rules:\n    - {when: {path: /v2/*}, delay: 1ms}\n    - {when: {path: /v2/users, method: POST}, fault: reset}")
	contains(t, strings.Join(shadowed.Warnings, "\n"), "scenario.yaml:4:7: the rule at", "scenario.yaml:3 takes all")
	states := start(t, "mailbox: {rules: [{when: {state: start}, setState: down}]}\n"+
		"spotnana-ui: {rules: [{when: {state: down}, delay: 1s}, {when: {state: dwon}, delay: 1s}]}")
	equal(t, len(states.Warnings), 1)
	contains(t, states.Warnings[0], `:2:57: no rule sets state to "dwon"`)
}
