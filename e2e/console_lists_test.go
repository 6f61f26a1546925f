package e2e

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestConsoleRequestsByKeyboard(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.token("backend").is(200)
	hit := func(from, to int) {
		for i := from; i <= to; i++ {
			b.call(server, fmt.Sprintf("GET /r%03d?size=%d", i, i%2)).is(404)
		}
	}
	hit(1, 229)
	p := browse(t).open(b.urls[console]+"/requests").shows("1–100 of 230", "GET /r229?size=1", " ms")
	p.press(kb.ArrowDown).showsSelected("/r229").press(kb.ArrowDown).showsSelected("/r228").press("k").
		showsSelected("/r229")
	p.press(kb.PageDown).showsSelected("/r129").shows("101–200 of 230").press(kb.ArrowUp).showsSelected("/r130")
	p.press(kb.ArrowDown).showsSelected("/r129")

	// New requests do not take away what is being read.
	hit(230, 349)
	p.shows("221–320 of 350").showsSelected("/r129").press(kb.ArrowDown).showsSelected("/r128")
	p.jsIs(`document.querySelectorAll("tbody tr").length`, "100")

	p.press(kb.End).showsSelected("/v2/auth/oauth2-token").shows("sandbox-backend")
	lacks(t, p.js(`document.querySelector(".rows").textContent`), "/internal/tokens")
	p.press(kb.ArrowRight).shows("/internal/tokens").press(kb.ArrowDown).showsSelected("/internal/tokens").
		isAccessibleAtAnyWidth()
	p.press(kb.ArrowLeft).showsSelected("/v2/auth/oauth2-token")

	p.press(kb.Enter).until("document.activeElement.className", "pane")
	p.press(kb.Escape).until("document.activeElement.className", "pick")
	p.press(kb.Escape).isAt("/requests?start=300")

	p.search("size=0 /r01").isAt("/requests?q=size%3D0+%2Fr01").shows("1–5 of 5")
	p.press(kb.ArrowDown).showsSelected("/r018").press(kb.ArrowDown).showsSelected("/r016")
	p.open(p.js("location.href")).shows("1–5 of 5").showsSelected("/r016")
	p.jsIs(`document.querySelector("[type=search]").value`, "size=0 /r01")
	p.search("").press(kb.Escape).shows("1–100 of 350")

	p.open(b.urls[console]+"/requests?client=backend&start=900").shows("1–1 of 1", "Client: backend")
	p.click("Client: backend").isAt("/requests").click("Clear all 350 requests").click("Yes").shows("No requests yet")
}

func TestConsoleMailAndFlowsByKeyboard(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for i := range 102 {
		b.send(fmt.Sprintf("Subject: letter %03d\n\nx", i), "ann@x.example")
	}
	b.passes("flow: oidc")
	token := bearer(b.token("backend").text("access_token"))
	b.call(server, "POST /v2/users", token, obj{}).is(400)
	b.call(server, "POST /v2/users", token, obj{}).is(400)
	b.profile(token).is(200)

	p := browse(t).open(b.urls[console] + "/mail").showsSelected("letter 101").press(kb.ArrowDown).
		showsSelected("letter 100")
	p.press(kb.End).showsSelected("letter 000").shows("101–102 of 102")
	p.search(`"letter 04"`).shows("1–10 of 10").press(kb.Enter).showsSelected("letter 049")

	// A phone shows the list or the mail, each at its whole width.
	const widths = `[".list", ".pane"].map((s) => document.querySelector(s).offsetWidth)`
	p.do(chromedp.EmulateViewport(390, 800))
	p.until(widths, "0,390").press(kb.Escape).until(widths, "390,0").isAt("/mail?q=%22letter+04%22")
	p.do(chromedp.EmulateViewport(1400, 900))

	p.click("Flows").showsSelected("2 refused").press(kb.ArrowDown).showsSelected("SSO by OIDC").
		isAccessibleAtAnyWidth()
	p.press(kb.ArrowUp).showsSelected("2 refused").click("Its refusals").shows("1–2 of 2", "Flow: ")
}
