package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

// startWithParent also returns a partner's page, on another site, that frames Spotnana and shows what it hears.
func startWithParent(t *testing.T, scenario string) (*box, string) {
	parent := serve(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `<!doctype html><iframe width=900 height=700 src=%q></iframe><script>
			onmessage = (e) => {
				document.body.append(JSON.stringify(e.data));
				if (e.data.type === "TOKEN_EXCHANGE_REQUEST") e.source.postMessage({type: "TOKEN_EXCHANGE_RESPONSE", payload: %s}, "*");
			}</script>`, r.FormValue("frame"), r.FormValue("tokens"))
	})
	return start(t, wayfare(`{embedOrigins: ["`+parent+`"]}`)+scenario), parent
}

// framed opens the parent around a page, which may have a query.
func (b *box) framed(p tab, parent, page, org, tokens string) tab {
	path, query, _ := strings.Cut(page, "?")
	frame := b.urls[ui] + path + "?idp=token-exchange-auth&orgId=" + b.id("orgs."+org) + "&" + query
	return p.open(parent + "?" + form("frame", frame, "tokens", tokens).Encode())
}

func (b *box) frameTokens() string {
	return b.control("POST tokens", obj{"user": "acme-traveler"}).body
}

const frameError = `"type":"TOKEN_EXCHANGE_ERROR"`

func TestTheFrameLivesAcrossAnExpiryAndTellsOfADeactivation(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "")
	p := b.framed(browse(t), parent, "/trips", "acme", b.frameTokens())
	frame := p.frame(b.urls[ui]).signedInAs(traveler)

	b.control("POST tokens/expire", obj{"user": "acme-traveler"})
	frame.click("Customer visit").shows("SFO to JFK")
	b.advance("23h")
	b.rule("{role: spotnana-idp, when: {endpoint: token}, times: 1, respond: {status: 503}}")
	frame.click("All trips").shows("Planning week")
	b.control("GET journal?path=/oauth2/token&method=POST").has("total", "3", "entries.1.status", "503")
	lacks(t, p.js("document.body.innerText"), frameError)

	b.call(server, "DELETE /v2/users/"+b.id("users.acme-traveler"), b.asAPIUser("backend")).is(204)
	frame.click("Profile").shows("Your sign-in has ended", "inactive")
	p.until("document.body.innerText", frameError, "inactive")
	b.control("GET journal?path=TOKEN_EXCHANGE_ERROR").has("total", "1")
}

func TestAnIdleFrameRenewsAndTellsWhenItCannot(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "spotnana-idp: {accessTokenTTL: 2s}")
	b.control("POST clock", obj{"frozen": true}) // so that no token runs out on a slow machine
	tokens := b.control("POST tokens", obj{"user": "acme-traveler"})
	p := b.framed(browse(t), parent, "/", "acme", tokens.body)
	eventually(t, "two renewals", func() bool {
		return b.control("GET journal?path=/oauth2/token&method=POST").text("entries.1.status") == "200"
	})
	b.call(server, "POST /v2/auth/logout", bearer(tokens.text("accessToken"))).is(204) // the partner's logout
	p.until("document.body.innerText", frameError, "has ended")
}

func TestTheFrameShowsThePageThatWasAskedFor(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "")
	p := browse(t)
	show := func(page string) tab {
		path, _, _ := strings.Cut(page, "?")
		return b.framed(p, parent, page, "acme", b.frameTokens()).frame(b.urls[ui] + path + "?").signedInAs(traveler)
	}
	const page, cards = `document.querySelector("[data-page]").dataset.page`, `!!document.querySelector("#cards")`
	show("/flights").jsIs(page, "/flights")
	show("/profile/payment").jsIs(page+"+"+cards, "/profile/paymentfalse")
	show("/hotels?showCreditCards=true").click("Profile").until(page, "/profile").jsIs(cards, "true")
	show("/flihgts").shows("no page at /flihgts").jsIs(page, "unknown")
	contains(t, b.control("GET advice").each("advice", "message"), `Did you mean "/flights"?`,
		"lacks showCreditCards=true")
}

func TestTheFrameBlamesTheRightMessage(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "")
	b.framed(browse(t), parent, "/", "acme", `{access_token: "a", refresh_token: "r"}`).
		until("document.body.innerText", frameError, "needs accessToken", "has access_token")
	b.control("GET journal?path=TOKEN_EXCHANGE_RESPONSE").has("entries.0.reason", "invalid_request")
	b.control("GET journal?path=/v2/auth/session").has("total", "0")

	b.framed(browse(t), parent, "/", "globex", b.frameTokens()).
		frame(b.urls[ui]).signedInAs(traveler).shows("Warning", "orgId of Globex")
	contains(t, b.control("GET advice").each("advice", "message"), "orgId of Globex")
}
