package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/chromedp/chromedp"

	sandbox "spotnana-sandbox"
)

func TestDoubleClicksInTheConsolesLists(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, webhooks]")
	for _, subject := range []string{"one", "two", "three"} {
		b.send("Subject: "+subject+"\n\nx", "ann@x.example")
	}
	p := browse(t).open(b.urls[console] + "/mail?q=three").shows("1–1 of 1")
	p.doubleClick("Delete all 3 mails").shows("also those that the search and filters hide").isAccessibleAtAnyWidth().
		click("Cancel")
	p.click("Mailbox").shows("1–3 of 3").showsSelected("three").
		js(`document.querySelector(".pane [data-action]").ariaLabel = "This mail"`)
	p.doubleClick("This mail")
	equal(t, b.control("GET mail").each("messages", "subject"), "two one")
	p.click("Delete all 2 mails").doubleClick("Yes, delete all 2 mails").shows("No mail to show")

	p.open(b.urls[console] + "/data/users/" + b.id("users.acme-admin")).doubleClick("Expire tokens").
		doubleClick("Book for")
	p.choose("ticketed", "false").doubleClick("Book it").doubleClick("Ticket").doubleClick("Exchange").
		doubleClick("Refund")
	pnr := b.control("GET data/bookings?user=acme-admin").has("total", "1").text("items.0.id")
	equal(t, b.control("GET bookings/"+pnr).each("tickets", "status"), "EXCHANGED REFUNDED")

	delivery := b.delivery("operation=TICKET_REFUNDED&state=delivered").text("id")
	p.open(b.urls[console] + "/webhooks/" + delivery).doubleClick("Send again").shows("Tries (2)")
	p.click("Subscriptions").shows("This only stands in").doubleClick("Rotate the secret").click("Close")
	p.doubleClick("Rotate, and drop the old one").click("Close").shows("1 signature")

	p.click("Overview")
	p.until(`document.querySelector(".starters [data-action]").ariaLabel = "Start as API user"`, "Start")
	p.doubleClick("Start as API user").shows("GET /v2/companies")
	b.control("GET flows?kind=api").has("total", "1")
	p.click("Requests").doubleClick("Clear all").doubleClick("Yes, clear all").shows("No requests yet")
}

func TestDoubleClicksOnTheScenarioPage(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	p := browse(t).open(b.urls[console]+"/scenario").enter("textarea", "name: pasted")
	p.doubleClick("Load this").doubleClick("Replace it").shows("Scenario: pasted")
	p.doubleClick("Load rate-limit").doubleClick("Load sso-denied").shows("Three token requests a minute")
	lacks(t, p.js("document.body.innerText"), "behaves well")
	p.doubleClick("Take off rate-limit").doubleClick("Take all layers off")
	b.control("GET scenario").has("name", "pasted", "layers.#", "0")

	p.js(`HTMLAnchorElement.prototype.click = async function () { window.saved = this.download + await (await fetch(this.href)).text(); }`)
	p.doubleClick("Export as a scenario file").until("window.saved", "sandbox-export.yaml", traveler)

	for range 3 {
		p.doubleClick("Add a rule").doubleClick("Add rule").click("Close")
	}
	p.count(".rule", 3).doubleClick("Remove").count(".rule", 2).doubleClick("+1h").shows("1h ahead")
	p.doubleClick("Reset").doubleClick("Yes, reset").shows("on real time")
	p.doubleClick("Back to the starting scenario").doubleClick("Go back")
	b.control("GET scenario").has("uploaded", "false")
	lacks(t, p.js("document.body.innerText"), "Loaded")
}

func TestTheConsoleNoticesARestartAndAReset(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.token("nobody").is(403)
	p := browse(t).open(b.urls[console] + "/requests/1").showsSelected("bad_credentials")
	equal(t, b.Close(), nil)
	p.shows("may be out of date")
	// A read that fails before the stream of events does must say the same. A resize makes the page read again.
	p.js(`document.getElementById("page-error").replaceChildren(), window.dispatchEvent(new Event("resize"))`)
	contains(t, p.shows("unreachable").js("document.body.textContent"), "may be out of date")

	address := "127.0.0.1:" + must(url.Parse(b.urls[console])).Port()
	b = start(t, "", func(o *sandbox.Options) { o.Listen = map[string]string{console: address} })
	b.token("backend").is(200)
	p.shows("The sandbox was restarted").isAt("/requests").click("POST /v2/auth/oauth2-token").
		showsSelected("oauth2-token").shows("access_token")
	lacks(t, p.js("document.body.innerText"), "bad_credentials", "out of date")

	booked := b.control("POST bookings", obj{"user": "acme-traveler", "kind": "air"})
	p.open(b.urls[console] + "/data/bookings/" + booked.text("pnrId") + "?trip=" + booked.text("tripId")).
		shows("Refund")
	b.control("POST reset")
	p.shows("That booking is gone", "No trip has the key or id").count(".pane [data-action]", 0)
}

func TestOverviewStartsFlowsAgainstMyOwnServer(t *testing.T) {
	t.Parallel()
	arrived, release := make(chan struct{}, 1), make(chan struct{})
	mine := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path + " " + r.Header.Get("Authorization") {
		case "/user Bearer slow-token":
			arrived <- struct{}{}
			select {
			case <-release:
			case <-r.Context().Done():
			}
			fallthrough
		case "/user Bearer my-token":
			fmt.Fprintf(w, `{"user": {"email": %q}}`, traveler)
		case "/code Bearer my-code":
			fmt.Fprint(w, `{"user": {"pid": "my-pid"}}`)
		default:
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	b := start(t, fmt.Sprintf(`world: {users: {acme-traveler: {pid: my-pid}}, tmcs: {wayfare: {partner:
	  {userDetail: {url: "%s/user"}, authCode: {url: "%[1]s/code"}}}}}`, mine))
	p := browse(t).open(b.urls[console])
	for _, starter := range []struct{ field, typed, kind, status string }{
		{"subjectToken", "my-token", "iframe", "ok"},
		{"authCode", "my-code", "auth-code", "ok"},
		{"authCode", "another-code", "auth-code", "failed"},
	} {
		p.click("Overview").enter("[name="+starter.field+"]", starter.typed+"\r").until("location.pathname", "/flows/")
		b.control("GET "+p.js("location.pathname.slice(1)")).has("kind", starter.kind, "status", starter.status)
	}

	// A start that is slow shows so, and does not pull away the page that the user has gone to since.
	p.click("Overview").enter("[name=subjectToken]", "slow-token\r").count("button[aria-busy]", 1)
	<-arrived
	p.js(`window.starting = document.querySelector("button[aria-busy]")`)
	p.click("Mailbox").shows("No mail to show")
	close(release)
	p.until("window.starting.ariaBusy", "null").isAt("/mail")
}

func TestCopiedCommandsWorkOrSayWhatToFillIn(t *testing.T) {
	t.Parallel()
	needCurl(t)
	b := start(t, `world: {apiUsers: {backend: {clientSecret: "it's a&b"}}}`)
	b.call(server, tokenRoute, form("grant_type", "client_credentials", "client_id", "sandbox-backend", "client_secret", "it's a&b")).is(200)
	b.call(idp, "POST /login", obj{"clientId": "spotnana-ui", "email": traveler, "password": password}).is(200)
	p := browse(t).open(b.urls[console] + "/requests").catchCopies()
	p.click("POST /v2/auth/oauth2-token").showsSelected("oauth2-token").click("Copy as curl").
		until("window.copied", "oauth2-token")
	contains(t, b.shell(p.js("window.copied")), "access_token")
	p.click("POST /login").showsSelected("/login").click("Copy as curl").until("window.copied", "/login").
		shows("set PASSWORD")
	contains(t, b.shell("PASSWORD="+password+"; "+p.js("window.copied")), "access_token")
}

func TestConsoleShowsWhatIsUnderWayOrUnreadable(t *testing.T) {
	t.Parallel()
	hanging := serve(t, func(http.ResponseWriter, *http.Request) { <-t.Context().Done() })
	b := start(t, fmt.Sprintf("world: {webhooks: {ours: {tmc: wayfare, url: %q, events: [TRAVELER_V2]}}}", hanging))
	name := "a-very-long-name-of-a-file-that-has-no-space-in-it-and-goes-on-and-on-and-on.png"
	b.send("Subject: odd\nContent-Type: multipart/mixed; boundary=b\n\n"+
		"--b\nContent-Type: text/html\n\n<img alt=logo src=cid:logo>\n"+
		"--b\nContent-Type: image/png\nContent-ID: <logo>\nContent-Disposition: attachment; filename="+name+"\n"+
		"Content-Transfer-Encoding: base64\n\n!!*bad*!\n--b--\n", "ann@x.example")
	p := browse(t).open(b.urls[console]+"/mail").click("odd").shows("could not be read", "base64").
		count(".file[download]", 1).isAccessibleAtAnyWidth()
	p.click("Headers").reload().shows("multipart/mixed")

	p.click("Webhooks").shows("No deliveries yet")
	b.addNewhire("Zoe", "zoe@acme.example")
	p.shows("trying since").click("CREATE").shows("Trying since").isAccessibleAtAnyWidth()
}

func TestLaneNamesStayInSight(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.passes("flow: saml")
	p := browse(t).open(b.urls[console] + "/flows/" + b.control("GET flows").text("flows.0.id"))
	const inSight = `((frame, name) => {
		frame.scrollTop = frame.scrollHeight;
		const {x, y, width, height} = name.getBoundingClientRect();
		return frame.scrollTop > 0 && name.contains(document.elementFromPoint(x + width / 2, y + height / 2));
	})(document.querySelector(".picture"), document.querySelector(".lane"))`
	for _, size := range [][2]int64{{1400, 560}, {1400, 360}, {390, 700}} {
		p.do(chromedp.EmulateViewport(size[0], size[1]))
		p.until(inSight, "true")
	}
}
