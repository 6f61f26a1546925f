package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestConsoleOverview(t *testing.T) {
	t.Parallel()
	needCurl(t)
	b := start(t, fmt.Sprintf(`world: {orgs: {acme: {name: %q}}, users: {acme-traveler: {password: "it's $HOME"}},
		tmcs: {wayfare: {partner: {jwt: {jwksUrl: "http://mine.test/keys"}}}}}`, markup))
	p := browse(t).open(b.urls[console]).shows(b.urls[server], "sandbox-backend-secret", "yours",
		"http://mine.test/keys").showsMarkupAsText().isAccessibleAtAnyWidth().catchCopies()
	p.click(b.id("orgs.acme")[:8]).until("window.copied", b.id("orgs.acme"))

	lines := strings.Split(p.js(`[...document.querySelectorAll(".command code")].map((e) => e.textContent).join("\n")`), "\n")
	equal(t, len(lines), 9)
	for _, line := range lines {
		lacks(t, b.shell(line), `"failed"`, `"error`)
	}
	b.control("GET journal?refused=true").has("total", "0")
	p.js(`document.querySelector(".starters .command > button:not(.copy)").click()`)
	p.until("location.pathname", "/flows/").shows("GET /v2/companies")
}

func TestConsoleOverviewOfAPartnersOwnWorld(t *testing.T) {
	t.Parallel()
	mine := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "Bearer my-token" {
			w.WriteHeader(http.StatusUnauthorized)
		}
		fmt.Fprintf(w, `{"user": {"email": %q}}`, traveler)
	})
	scenario := fmt.Sprintf("world:\n  tmcs: {wayfare: {partner: {userDetail: {url: %q}}}}\n  users:\n", mine)
	for i := range 30 {
		scenario += fmt.Sprintf("    a%d: {org: globex, email: a%[1]d@globex.example}\n", i)
	}
	b := start(t, scenario)
	p := browse(t).open(b.urls[console]).shows("needs a subject token from your own server", mine).
		isAccessibleAtAnyWidth()
	p.do(chromedp.EmulateViewport(1366, 640))
	const inSight = `[...document.querySelectorAll("button")].find((e) => e.textContent === %q).getBoundingClientRect().bottom < innerHeight`
	p.jsIs(fmt.Sprintf(inSight, "sandbox-backend-secret"), "true")

	p.enter("[name=subjectToken]", "my-token\r").until("location.pathname", "/flows/").shows("POST /v2/auth/session")
	b.control("GET flows").has("total", "1", "flows.0.status", "ok")
	const lanes = `[...document.querySelectorAll(".lane")]`
	p.jsIs(lanes+`.map((e) => e.textContent)`, "Browser,Your server,Spotnana server,Spotnana IdP")
	p.jsIs(lanes+`.every((e) => e.querySelector("text").getBBox().width < e.querySelector("rect").getBBox().width)`, "true")

	p.open(b.urls[ui]).enter("[name=email]", "a1@globex.example\r").shows("Who are you?")
	p.jsIs(fmt.Sprintf(inSight, "Sign in"), "true")
}

func TestConsoleFlows(t *testing.T) {
	t.Parallel()
	needCurl(t)
	b := start(t, "")
	p := browse(t).open(b.urls[console] + "/flows").shows("No sign-ins yet").isAccessibleAtAnyWidth().catchCopies()
	b.passes("flow: saml")
	p.shows("SSO by SAML", "POST /saml2/idpresponse").click("POST /saml2/idpresponse").
		shows("<saml:Audience>urn:spotnana-sandbox:spotnana-idp")
	p.click("GET /saml/sso").shows("<samlp:AuthnRequest").click("POST /oauth2/token").
		shows("JWT in access_token", `email: "traveler@initech.example"`)
	p.click("Copy as Mermaid").until("window.copied", "sequenceDiagram", "as Partner IdP",
		"->>p1: POST /v2/auth/config")
	contains(t, b.call(console, "GET "+p.js(`document.querySelector("[download]").getAttribute("href")`)).body,
		`"version":"1.2"`, "/saml/sso")
	p.click("POST /v2/auth/config").shows("authProviderType").click("Copy as curl").until("window.copied", "curl")
	contains(t, b.shell(p.js("window.copied")), `"authProviderType":"SAML"`)

	b.rule(fmt.Sprintf("{role: partner-server, name: %q, when: {path: /v1/user-detail}, respond: {status: 401, body: %[1]q}}", markup))
	refused := b.exchange("token").refused(403, "partner_refused")
	p.open(refused.text("debugIdentifier")).shows("partner_refused", "answered 401").showsMarkupAsText().
		isAccessibleAtAnyWidth().click("Show in its flow")
	p.until(`[...document.querySelectorAll(".arrow.failed")].map((e) => e.textContent)`,
		"✕ 401 scripted,✕ 403 partner_refused").isAccessibleAtAnyWidth()

	// By keyboard: the arrows are links.
	p.js(`[...document.querySelectorAll(".arrow")].find((e) => e.textContent.includes("user-detail")).focus()`)
	p.press("\r")
	p.until(`document.querySelector(".hop").textContent`, "GET /v1/user-detail", "Rule").showsMarkupAsText()
}

func TestConsoleRequestsAndAdvice(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	p := browse(t).open(b.urls[console] + "/advice").shows("Nothing to advise").click("Requests").
		shows("No requests yet")
	b.call(server, "GET /"+url.PathEscape(markup), header{"X-Note": markup})
	b.call(server, "POST /get-auth-token", obj{"clientId": markup, "clientSecret": "x"})
	b.statuses(110, "backend")
	p.shows("1–100 of 112").enter("[type=search]", "unknown_route").
		until(`"#" + document.querySelectorAll("tbody tr").length + " rows"`, "#1 rows").showsMarkupAsText().
		isAccessibleAtAnyWidth()
	p.enter("[type=search]", "no such thing").shows("No request matches")
	p.click("Advice").shows("token_not_reused", "deprecated_token_route").showsMarkupAsText().isAccessibleAtAnyWidth().
		click("#").shows("Show in its flow")
}

func TestConsoleScenario(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	p := browse(t).open(b.urls[console] + "/scenario").shows("No rules").click("Load outage").
		shows("three 503s, then fine")
	b.token("backend").is(503)
	p.until(`document.querySelector(".rule .hits").textContent`, "1 hit").click("+1h").shows("1h ahead").
		click("Freeze").shows("Frozen at").isAccessibleAtAnyWidth()
	p.click("Reset").click("Yes, reset").shows("on real time")

	p.enter("textarea", "nmae: x").click("Load this").click("Replace it").shows("scenario:1:1", `Did you mean "name"?`)
	upload := write(filepath.Join(t.TempDir(), "mine.yaml"), "name: caf\xe9\ndescription: "+markup)
	p.do(chromedp.SetUploadFiles(chromedp.CSS("[type=file]"), []string{upload}))
	p.click("Replace it").shows("Scenario: café", "Windows-1252").showsMarkupAsText()

	equal(t, os.WriteFile(b.file, []byte("\tbroken: true"), 0o600), nil)
	p.shows("the last good one stays", "indented with a tab").isAccessibleAtAnyWidth()
}

func TestConsoleAddsBuiltInsAsLayers(t *testing.T) {
	t.Parallel()
	b := start(t, `{extends: none, world: {tmcs: {t: {}}, orgs: {o: {tmc: t}}, apiUsers: {mine: {tmc: t}},
	  users: {ann: {org: o, email: ann@o.example}}}}`)
	const status = `document.querySelector("#status").textContent + "."`
	p := browse(t).open(b.urls[console]+"/scenario").click("Load outage").until(status, " + outage.")
	p.click("Load short-tokens").until(status, " + outage + short-tokens.").isAccessibleAtAnyWidth()
	b.token("mine").is(503)
	p.click("Take off outage").until(status, "keys + short-tokens.")
	short := b.token("mine").is(200).text("expires_in")
	p.click("Take all layers off").until(status, "keys.")
	differs(t, b.token("mine").is(200).text("expires_in"), short)

	p.enter("textarea", "name: pasted").click("Load this").click("Replace it").until(status, "pasted.")
	b.token("mine").is(403)
	p.click("Back to the starting scenario").click("Go back").until(status, "keys.")
	b.token("mine").is(200)
}

func TestConsoleMailbox(t *testing.T) {
	t.Parallel()
	var fetched atomic.Bool
	remote := serve(t, func(http.ResponseWriter, *http.Request) { fetched.Store(true) })
	b := start(t, "")
	p := browse(t).open(b.urls[console]+"/mail").shows("No mail to show", b.urls["mailbox"]).isAccessibleAtAnyWidth()
	b.send("Subject: older\n\n"+markup, "other@x.example")
	p.shows("older").showsMarkupAsText()
	b.send(richMail(markup, fmt.Sprintf(`<img src=%q><script>document.title = "ran"; fetch(%[1]q)</script><meta http-equiv="refresh" content="0;url=%[1]s">`, remote)), "ann@x.example", "hidden@x.example")
	p.shows("résumé.pdf", "Bcchidden@x.example", "4821").showsMarkupAsText().isAccessibleAtAnyWidth()

	framed := p.another().open(p.js(`document.querySelector("iframe[sandbox]").src`))
	framed.until("document.readyState", "complete").
		jsIs(`document.querySelector("#logo").naturalWidth + document.title`, "1")
	if fetched.Load() {
		t.Fatal("the page fetched a remote resource")
	}
	p.becomeVisible()

	p.click("Text").shows("itinerary for Genève").click("Links").shows("https://x.example/h?a=1&b=2").click("Headers").
		shows("multipart/mixed").click("Source").shows("Gen=E8ve")
	const listed = `document.querySelectorAll(".mail-subject").length + " listed"`
	p.enter("[type=search]", "itinerary").until(listed, "1 listed").enter("[type=search]", "e").
		until(listed, "2 listed")
	p.js(`[...document.querySelectorAll(".pane button")].find((e) => e.textContent === "Delete").click()`)
	p.until(listed, "1 listed").click("Delete the 1 mail").click("Yes").until(listed, "0 listed")
	b.control("GET mail").has("total", "0")
}
