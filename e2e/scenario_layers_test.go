package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	sandbox "spotnana-sandbox"
	"spotnana-sandbox/scenarios"
)

// ownServer is a partner's server with opaque tokens and single-use codes, for one user.
func ownServer(t testing.TB, email string) string {
	var used sync.Map
	return serve(t, func(w http.ResponseWriter, r *http.Request) {
		credential := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
		_, spent := used.LoadOrStore(credential, true)
		switch {
		case r.URL.Path == "/login":
			answer(200, `{"token": "opaque"}`)(w, r)
		case r.URL.Path == "/whoami" && credential == "opaque", r.URL.Path == "/code" && !spent:
			answer(200, fmt.Sprintf(`{"user": {"email": %q}}`, email))(w, r)
		default:
			answer(401, "")(w, r)
		}
	})
}

// ownWorld shares only traps with the default one: keys that mean something else here.
func ownWorld(server string) string {
	return `
extends: none
world:
  tmcs:
    northwind: {partner: {userDetail: {url: "` + server + `/whoami"}}}
  orgs:
    hooli: {tmc: northwind, domains: [hooli.example]}
  users:
    acme-traveler: {org: hooli, email: gone@hooli.example, active: false}
    zoe: {org: hooli, email: zoe@hooli.example, password: Her-own-pass1}
  apiUsers:
    backend: {tmc: northwind, legacy: true}
    ours: {tmc: northwind}
checks:
  - {flow: iframe, obtain: {url: "` + server + `/login", jsonPath: token}}
`
}

func TestEveryBuiltInActsOnAWorldOfOnesOwn(t *testing.T) {
	t.Parallel()
	for _, name := range scenarios.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			world := ownWorld(ownServer(t, "zoe@hooli.example"))
			if name == "default" { // which is a world, and merges with one that has its keys
				world = strings.NewReplacer("acme-traveler", "gone", "backend", "old").Replace(world)
			}
			b := start(t, world, strict)
			laid := b.control("POST layers", obj{"name": name}).has("layers.0.name", name)
			if text, _ := scenarios.Read(name); strings.Contains(string(text), "subjectToken: jwt") {
				contains(t, laid.has("warnings.#", "1").text("warnings.0.message"), "cannot act on your server")
			} else {
				laid.has("warnings.#", "0")
			}
			b.passesAll() // a built-in's checks expect its troubles
			for _, rule := range b.control("GET rules").value("rules").([]any) {
				if rule := rule.(obj); fmt.Sprint(rule["hits"]) == "0" && rule["name"] != "the first new user's id is lost" {
					t.Errorf("the rule %v never acted", rule["name"])
				}
			}
			b.control("DELETE layers").has("layers.#", "0")
			lacks(t, b.control("GET info").body, "stand-in", "wayfare")
			b.control("POST reset")
			contains(t, b.passesAll().each("results", "name"), "iframe")
		})
	}
}

func TestEveryBuiltInStartsOnAnyWorld(t *testing.T) {
	t.Parallel()
	worlds := map[string]string{
		"empty":         "extends: none",
		"the default's": "world: {orgs: {acme: null, globex: null}, apiUsers: {backend: null}}",
		"SSO alone": `{extends: none, world: {tmcs: {t: {}}, orgs: {o: {tmc: t, login: saml}}, users: {u: {org: o, email: u@o.example}},
			apiUsers: {a: {org: o, role: COMPANY_ADMIN}}}}`,
	}
	for kind, world := range worlds {
		for _, name := range scenarios.Names() {
			if name == "default" {
				continue
			}
			t.Run(kind+" "+name, func(t *testing.T) {
				t.Parallel()
				start(t, world, func(o *sandbox.Options) { o.Scenarios = append(o.Scenarios, name) }).passesAll()
			})
		}
	}
	b := start(t, "{extends: [none, jwt-subject], world: {tmcs: {t: {}, u: {partner: {subjectToken: userDetail}}}}}")
	b.control("GET info").has("world.tmcs.t.partner.subjectToken", "jwt",
		"world.tmcs.u.partner.subjectToken", "userDetail")
}

func TestBuiltInsReachTheUsersOwnServerAndUsers(t *testing.T) {
	t.Parallel()
	own := ownServer(t, "zoe@hooli.example")
	b := start(t, ownWorld(own), func(o *sandbox.Options) { o.Scenarios = append(o.Scenarios, "flaky-user-detail") })
	b.passesAll()
	b.control("GET journal?path=/whoami").has("total", "4", "entries.0.own", "true", "entries.0.rule", "a 500",
		"entries.3.status", "200")
	b.control("POST layers", obj{"name": "shared-emails"})
	b.call(server, "POST /v2/auth/config", obj{"email": "zoe@hooli.example"}).refused(403, "ambiguous_user")
	b.control("GET info").has("world.orgs.hooli.name", "hooli")
}

func TestLayersComeAndGoWithNoReset(t *testing.T) {
	t.Parallel()
	const mine = "name: mine\nspotnana-server: {rules: [{when: {path: /v2/companies}, times: 1, respond: {status: 500}}]}\n"
	b := start(t, mine, func(o *sandbox.Options) { o.Scenarios = o.Scenarios[:1] })
	admin := b.asAPIUser("backend")
	b.call(server, "GET /v2/companies", admin).is(500)
	added := b.rule("{role: mailbox, delay: 1ms}")

	b.call(console, "POST /control/layers", obj{"name": "outgae"}).refused(404, "not_found", `"outgae"`, `"outage"`)
	b.control("POST layers", obj{"name": "outage"})
	b.token("backend").is(503)
	b.control("POST layers", obj{"name": "short-tokens"})
	equal(t, b.control("GET layers").each("layers", "name"), "outage short-tokens")
	equal(t, b.control("GET rules").each("rules", "id"), "outage-spotnana-server-1 spotnana-server-1 "+added)
	equal(t, b.control("GET rules").each("rules", "hits"), "1 1 0")
	b.control("GET scenario").has("name", "mine", "uploaded", "false")

	write(b.file, "world: [broken")
	eventually(t, "the fault", func() bool { return b.control("GET scenario").text("faults.#") != "0" })
	b.control("DELETE layers/outage")
	b.token("backend").has("expires_in", "60")
	b.call(server, "GET /v2/companies", admin).is(200)
	write(b.file, strings.Replace(mine, "mine", "saved", 1))
	becomes(t, "the reload", "saved", func() string {
		return b.control("GET scenario").text("name")
	})
	b.token("backend").has("expires_in", "60")
	b.control("POST reset")
	b.token("backend").has("expires_in", "3600")

	b.control("PUT scenario", "extends: none").has("uploaded", "true")
	b.control("POST layers", obj{"name": "outage"})
	b.control("DELETE scenario").has("name", "saved", "layers.#", "0", "uploaded", "false")
	b.token("backend").is(200)
}

func TestPastedTextIsALayer(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	const mine = "name: mine\nworld: {users: {ann: {org: acme, email: ann@acme.example}}}\n"
	const rule = "spotnana-server: {rules: [{when: {user: ann}, respond: {status: 503}}]}"
	b.control("PUT scenario", mine)
	b.control("POST layers", obj{"text": rule})
	b.control("POST layers", obj{"name": "rate-limit"})
	equal(t, b.control("POST layers", obj{"text": "mailbox: {rules: [{fault: drop}]}"}).each("layers", "name"),
		"pasted-1 rate-limit pasted-2")
	b.control("DELETE layers/pasted-2")
	b.call(server, "GET /v2/users/"+b.id("users.ann"), b.asUser("ann")).refused(503, "scripted")
	equal(t, b.control("GET layers/pasted-1/text").body, rule)
	equal(t, b.control("GET scenario/text").body, mine)

	b.call(console, "POST /control/layers", obj{"text": "nmae: x"}).refused(422, "invalid_scenario", ":1:1")
	b.call(console, "POST /control/layers", obj{"text": " "}).refused(400, "invalid_request", "name", "text")
	b.call(console, "PUT /control/scenario", "# one\n---\n# two\n").
		refused(422, "invalid_scenario", "nothing but comments")
	b.control("GET scenario").has("name", "mine", "layers.#", "2")
	b.control("DELETE scenario")
	b.call(console, "GET /control/scenario/text").refused(404, "not_found")
	b.call(console, "GET /control/layers/pasted-1/text").refused(404, "not_found")
}
