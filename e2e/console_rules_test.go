package e2e

import (
	"fmt"
	"net/http"
	"testing"
)

func TestConsoleFailsARequestNextTime(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	token := b.asAPIUser("backend")
	b.profile(token).is(200)
	p := browse(t).open(b.urls[console] + "/requests").catchCopies()
	p.click("GET /v2/users/").click("Fail this next time").shows("New rule").isAccessibleAtAnyWidth().click("Add rule").
		shows("is in force")
	b.token("backend").is(200)
	b.profile(token).refused(503, "scripted")
	b.profile(token).is(200)

	exported := p.click("Copy as YAML").until("window.copied", "times: 1").js("window.copied")
	again := start(t, exported)
	again.profile(again.asAPIUser("backend")).refused(503, "scripted")

	b.send("Subject: x\n\nx", "ann@x.example")
	p.click("Close").click("SMTP ann@x.example").showsSelected("SMTP").click("Fail this next time").click("Add rule").
		shows("is in force")
	b.control("GET rules").has("rules.1.role", "mailbox", "rules.1.when.to", "ann@x.example",
		"rules.1.respond.status", "451")
}

func TestConsoleAddsARuleByForm(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	p := browse(t).open(b.urls[console] + "/scenario").catchCopies().click("Add a rule")
	p.fill("name", markup).fill("user", "acme-travler").click("Add rule").shows(`Did you mean "acme-traveler"?`).
		isAccessibleAtAnyWidth()
	b.control("GET rules").has("rules.#", "0")

	const body = `{"at": "${HOME}"}`
	p.choose("role", idp).fill("user", "").fill("path", "/made-up").fill("status", "418").fill("body", body).
		fill("times", "")
	p.click("Add rule").shows("is in force").click("Close").showsMarkupAsText()
	for range 2 {
		equal(t, b.call(idp, "GET /made-up").is(418).body, body)
	}
	exported := p.shows("2 hits").click("Copy all as YAML").until("window.copied", "418").js("window.copied")
	equal(t, start(t, exported).call(idp, "GET /made-up").is(418).body, body)

	p.click("Remove").shows("No rules")
	b.call(idp, "GET /made-up").is(404)
}

func TestConsoleFailsAHopToMyOwnServer(t *testing.T) {
	t.Parallel()
	mine := serve(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintf(w, `{"user": {"email": %q}}`, traveler) })
	b := start(t, wayfare(`{userDetail: {url: "`+mine+`/whoami"}}`))
	b.exchange("my-token").is(200)
	p := browse(t).open(b.urls[console] + "/requests?role=partner-server").shows("Your server").click("GET /whoami")
	p.click("Fail this next time").click("Add rule").shows("is in force")
	b.control("GET rules").has("rules.0.when.endpoint", "userDetail")
	b.exchange("my-token").refused(502, "partner_bad_reply", "503")
	b.exchange("my-token").is(200)

	p.open(b.urls[console]+"/scenario").click("Add a rule").fill("client", "backnd").click("Add rule")
	p.until(`document.querySelector("dialog .caution").textContent`, "▲ Warning", `Did you mean "backend"?`).
		isAccessibleAtAnyWidth()
	p.until(`document.querySelector(".rule .caution").textContent`, `Did you mean "backend"?`)
	p.click("Remove it").until(`document.querySelectorAll("dialog").length + " open"`, "0 open")
	b.control("GET rules").has("rules.#", "1")
}

func TestConsoleFailsOnlyThatCallerOrSaysWhyItCannot(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.passes("flow: oidc")
	b.token("backend").is(200)
	b.profile(bearer("junk")).is(401)
	p := browse(t).open(b.urls[console] + "/requests")
	p.click("GET /v2/users/").showsSelected("token_invalid").click("Fail this next time").
		shows("before any rule was asked").click("Close")
	p.click("POST /v2/auth/oauth2-token").showsSelected("oauth2-token").click("Fail this next time").click("Add rule").
		shows("is in force")
	b.token("portal").is(200)
	b.token("backend").is(503)

	p.open(b.urls[console] + "/requests?path=/jwks").click("GET /jwks").click("Fail this next time").
		shows("keeps this reply for 5 minutes")
}

func TestTheRuleFormOffersOnlyWhatCanWork(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	offered := func(name string) string {
		return fmt.Sprintf(`"<" + [...document.querySelector("[name=%s]").options].map((o) => o.value).join(" ") + ">"`, name)
	}
	p := browse(t).open(b.urls[console]+"/scenario").click("Add a rule").
		until(offered("does"), "<respond fault tamper trouble delay>")
	p.choose("role", ui).until(offered("does"), "<respond fault delay>").
		until(offered("fault"), "<reset hang truncate garbage lost-reply>")
	p.choose("role", "mailbox").until(offered("fault"), "<reset hang lost-reply drop>")

	p.choose("role", server).fill("path", "any").fill("delay", "soon").click("Add rule").count(".field-error", 2).
		isAccessibleAtAnyWidth()
	p.jsIs(`[...document.querySelectorAll("[aria-invalid]")].map((e) => e.name) + " " + document.activeElement.name`,
		"path,delay path")
	lacks(t, p.js(`document.querySelector("dialog").innerText`), "rule:")
	p.fill("path", "").fill("delay", "").choose("does", "trouble").choose("trouble", "sold-out").click("Add rule").
		shows("is in force")
	b.control("GET rules").has("rules.0.trouble", "sold-out")
}

func TestConsoleAddsACopiedRuleAsALayer(t *testing.T) {
	t.Parallel()
	b := start(t, `{extends: none, world: {tmcs: {t: {}}, orgs: {o: {tmc: t}}, users: {ann: {org: o, email: ann@o.example}}}}`)
	id := b.rule("{role: spotnana-server, when: {user: ann}, respond: {status: 503}}")
	copied := b.control("GET rules.yaml").body
	b.control("DELETE rules/" + id)
	p := browse(t).open(b.urls[console]+"/scenario").enter("textarea", "# a comment").click("Load this").
		click("Replace it")
	p.shows("nothing but comments").until(`document.querySelector("textarea").value = `+jsonText(copied), "ann")
	p.click("Add it to the loaded world").count(".rule", 1)
	b.call(server, "GET /v2/users/"+b.id("users.ann"), b.asUser("ann")).refused(503, "scripted")
	p.reload().click("Show pasted-1").until(`document.querySelector("dialog textarea").value`, copied)
	p.until(`document.querySelector("dialog .numbered pre").textContent`, "1\n2\n3").isAccessibleAtAnyWidth()
	p.click("Close").click("Take off pasted-1").count(".rule", 0)
}
