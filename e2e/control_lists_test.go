package e2e

import (
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheJournalIsSearchedPagedAndFolded(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.token("backend").is(200)
	b.call(server, "GET /one?colour=Teal").is(404)
	b.call(server, "POST /two", header{"X-Trace": "t-403-t"}, obj{"note": "Grüße aus Zürich"}).is(404)
	b.token("nobody").is(403)
	const token = "/v2/auth/oauth2-token"
	search := func(typed string) string { return "search=" + url.QueryEscape(typed) }
	for query, paths := range map[string]string{
		search("colour=teal"):   "/one",
		search("t-403-t"):       "/two",
		search("ZÜRICH grüße"):  "/two",
		search(`"zürich aus"`):  "",
		search(`"aus zürich"`):  "/two",
		search("403"):           token,
		search("4xx -teal"):     "/two " + token,
		"q=teal":                "",
		"from=spotnana-server":  "/internal/tokens",
		"warned=true":           "",
		"start=1&limit=2":       "/one /two",
		"start=9":               "",
		"fold=true":             token + " /one /two " + token,
		"fold=true&start=3":     token,
		"fold=true&role=" + idp: "/internal/tokens",
	} {
		t.Run(query, func(t *testing.T) {
			equal(t, b.in(t).control("GET journal?"+query).each("entries", "path"), paths)
		})
	}
	b.control("GET journal?fold=true").has("total", "4", "entries.0.inner.0.path", "/internal/tokens")
	b.control("GET journal?format=har&"+search("teal")).has("log.entries.#", "1")
}

func TestFlowsAreSearchedAndPaged(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	token := bearer(b.token("backend").text("access_token"))
	b.rule("{role: spotnana-server, when: {path: /v2/made-up}, respond: {status: 200}}")
	b.call(server, "GET /v2/made-up", token).is(200)
	b.call(server, "POST /v2/users", token, obj{}).is(400)
	b.call(server, "POST /v2/users", token, obj{}).is(400)
	b.profile(token).is(200)
	b.passes("flow: saml")
	for query, kinds := range map[string]string{
		"": "saml api", "start=1": "api", "start=5": "", "kind=saml": "saml", "refused=true": "api", "refused=false": "saml",
		"search=initech.example": "saml", "search=oauth2-token+400": "api", "search=-400": "saml",
	} {
		t.Run(query, func(t *testing.T) {
			equal(t, b.in(t).control("GET flows?"+query).each("flows", "kind"), kinds)
		})
	}
	flow := b.control("GET flows?kind=api").at("flows.0").has("status", "ok", "refusals", "2", "hopCount", "7")
	cut := b.control("GET flows/"+flow.text("id")+"?limit=4").has("hopCount", "7")
	equal(t, cut.each("hops", "status"), "200 400 400 200")
}

func TestExportedRulesLoadAsTheyAre(t *testing.T) {
	t.Parallel()
	loadsBack := func(t *testing.T, b *box) {
		t.Helper()
		exported := b.control("GET rules.yaml").body
		equal(t, start(t, exported).control("GET rules.yaml").body, exported)
	}
	b := start(t, "")
	texts := []string{
		"null", "007", "no", "~", "true", "1e3", "a: b # c", " led\n\tand trailed \n\n", "${HOME} $${HOME} ${1} ${A:-b}",
		"- \"x\" 'y' \\ é 😀 \u2028", "*star", "!tag", "<<", `{"a": 1.0}`, markup,
	}
	for i, text := range texts {
		escaped := strings.NewReplacer("${HOME}", "$${HOME}", "${A", "$${A").Replace(text)
		when := obj{"path": fmt.Sprint("/", i), "user": "acme-traveler"}
		b.control("POST rules", obj{"role": ui, "name": escaped, "when": when, "skip": 1, "delay": "1ms..2ms", "setState": "x"})
		b.control("POST rules", obj{"role": ui, "when": obj{"path": when["path"]}, "respond": obj{"body": escaped}})
	}
	b.rule("{role: spotnana-idp, probability: 0, claims: {a: null, b: [1, '2', {c: 1.50}]}, when: {header: {X-A: '1'}}}")
	loadsBack(t, b)
	again := start(t, b.control("GET rules.yaml").body)
	for i, text := range texts {
		equal(t, again.call(ui, fmt.Sprint("GET /", i)).body, text)
	}
	b.call(console, "GET /control/rules.yaml?id=nope").refused(404, "not_found", "nope")

	file := write(filepath.Join(t.TempDir(), "reply.txt"), "from a file")
	withFile := start(t, fmt.Sprintf("spotnana-ui: {rules: [{respond: {bodyFile: %q}}]}", file))
	contains(t, withFile.control("GET rules.yaml").body, "body: from a file")

	for name := range strings.FieldsSeq("outage flaky-user-detail bounced-otp lost-reply unknown-key") {
		loadsBack(t, start(t, "extends: "+name))
	}
}
