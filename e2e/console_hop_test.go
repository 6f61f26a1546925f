package e2e

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestConsoleShowsBodiesAsTheyWereSent(t *testing.T) {
	t.Parallel()
	needCurl(t)
	b := start(t, "spotnana-server: {rules: [{when: {path: /binary}, respond: {status: 200}}]}", withPets)
	auth := b.asAPIUser("backend")
	const exact = `{"n":12345678901234567890,"n":1.50,"s":"a, \"b\": {c}","e":[ ]}`
	b.call(server, "POST /exact", sentAsJSON, exact).is(http.StatusNotFound)
	b.call(server, "POST /binary", sentAsJSON, "\xff\x00\xfe").is(http.StatusOK)
	b.call(server, b.petsOf("acme-traveler"), auth, obj{"name": "Tom"}).is(http.StatusCreated)

	p := browse(t).open(b.urls[console] + "/requests").catchCopies().shows("/pets")
	p.press(kb.ArrowDown).showsSelected("generated").shows("It stores nothing.").isAccessibleAtAnyWidth()

	p.press(kb.ArrowDown).showsSelected("/binary").shows("shown as base64", "/wD+")
	b.shell(p.click("Copy as curl").until("window.copied", "base64 -d").js("window.copied"))
	b.control("GET journal?path=/binary").has("total", "2", "entries.1.request.body", "/wD+")

	p.click("POST /exact").showsSelected("/exact").click("Copy body").until("window.copied", exact)
	p.shows(`{
  "n": 12345678901234567890,
  "n": 1.50,
  "s": "a, \"b\": {c}",
  "e": [ ]
}`)
}

func TestConsoleTellsWarningsFromRefusals(t *testing.T) {
	t.Parallel()
	b := start(t, `spotnana-server: {rules: [{when: {path: /v2/tirps}, delay: 1s}]}`, withPets)
	auth := b.asAPIUser("backend")
	b.call(server, b.petsOf("acme-traveler"), auth, obj{"name": "Tom", "nmae": "Tom"}).is(http.StatusCreated)
	b.call(server, "POST /v2/users", auth, obj{}).is(http.StatusBadRequest)

	p := browse(t).open(b.urls[console] + "/requests?warned=true").shows("1–1 of 1")
	p.until(`document.querySelector("#request-count").textContent`, "✕ 1▲ 1")
	p.press(kb.ArrowDown).showsSelected("/pets").until(`document.querySelector(".caution").textContent`, "nmae",
		"Let through")
	p.isAccessibleAtAnyWidth().jsIs(`document.querySelector("main :is(.problem, .refusal)")`, "null")
	p.click("Show in its flow").showsSelected("▲ 2 warnings").showsSelected("✕").isAccessibleAtAnyWidth()
	p.click("Advice").until(`document.querySelector(".card.warned").textContent`, "▲ Warning").isAccessibleAtAnyWidth()
	p.click("Scenario").until(`document.querySelector(".caution").textContent`, "/v2/tirps").isAccessibleAtAnyWidth()
}

func TestConsoleDiagramKeepsWhatMattersInSight(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.passes("flow: saml")
	token := bearer(b.token("backend").text("access_token"))
	for range 40 {
		b.profile(token).is(http.StatusOK)
	}
	b.call(server, "POST /v2/users", token, obj{}).is(http.StatusBadRequest)
	const overhang = `((arrow, frame) => arrow.bottom > frame.bottom || arrow.top < frame.top)(
		...[".arrow.failed", ".picture"].map((s) => document.querySelector(s).getBoundingClientRect()))`
	p := browse(t).open(b.urls[console]+"/flows").until(overhang, "false")

	p.click("SSO by SAML").showsSelected("SSO by SAML").do(chromedp.EmulateViewport(390, 800))
	p.until(`document.querySelector(".diagram svg").getBoundingClientRect().right < 390`, "true")
}
