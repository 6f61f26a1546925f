package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
)

func TestSignUpInTheBrowser(t *testing.T) {
	t.Parallel()
	b, p := start(t, ""), browse(t)
	mailbox := p.another().open(b.urls[console] + "/mail").shows("No mail to show").catchCopies()
	p.open(b.urls[ui]).shows("Sandbox").enter("[name=email]", "x@nowhere.example\r").shows("unknown_domain").
		isAccessible()
	p.enter("[name=email]", "new.comer@acme.example\r").enter("[name=newPassword]", "short\r").shows("weak_password")
	p.enter("[name=newPassword]", "a-new-password\r").enter("[name=otp]", "1\r").shows("otp_wrong").isAccessible()

	// A tab that is out of sight catches up when it is looked at again.
	mailbox.becomeVisible()
	otp := mailbox.click("Copy code").until("!!window.copied", "true").js("window.copied")
	equal(t, otp, b.otp("new.comer@acme.example"))
	p.enter("[name=otp]", otp+"\r").signedInAs("new.comer@acme.example").shows("New Comer", "Acme", "No trips yet")
	b.control("GET flows").has("total", "1", "flows.0.kind", "signup", "flows.0.status", "ok")
	p.click("Sign out").shows("Work email")
}

func TestPasswordInTheBrowser(t *testing.T) {
	t.Parallel()
	const scenario = `
extends: shared-emails
world: {users: {acme-traveler: {name: %q}}, trips: {acme-zurich: {name: %[1]q}}, orgs: {hooli: {name: %[1]q}}}`
	b, p := start(t, fmt.Sprintf(scenario, markup)), browse(t)
	p.open(b.urls[ui]).enter("[name=email]", traveler+"\r").shows("Choose your organization").showsMarkupAsText().
		click("Acme")
	p.enter("[name=password]", "wrong\r").shows("bad_credentials").click("Forgot password?").
		enter("[name=newPassword]", "a-new-password\r").shows("Check your mail")
	p.enter("[name=otp]", b.otp(traveler)+"\r").signedInAs(traveler).showsMarkupAsText().isAccessible()

	b.advance("2h") // the page renews its token by itself
	p.click("Customer visit").shows("SFO to JFK", "Example Hotel Midtown").signedInAs(traveler)
	b.control("POST reset")
	p.open(b.urls[ui]+"/trips").shows("Work email", "token_revoked")
}

func TestSSOInTheBrowser(t *testing.T) {
	t.Parallel()
	b, p := start(t, fmt.Sprintf("world: {users: {acme-admin: {name: %q}}}", markup)), browse(t)
	// Under a plain name a page is no secure context, and has no crypto.subtle.
	for org, base := range map[string]string{"globex": b.urls[ui], "initech": strings.Replace(b.urls[ui], "localhost", "sandbox", 1)} {
		t.Run(org, func(t *testing.T) {
			b, p := b.in(t), tab{t, p.ctx}
			email := "traveler@" + org + ".example"
			p.open(base+"/trips").enter("[name=email]", email+"\r").shows("Who are you?").showsMarkupAsText().
				isAccessible().click("Deny").shows("partner_refused", "Work email")
			p.enter("[name=email]", email+"\r").shows("Who are you?").click(email).signedInAs(email).
				shows("Customer visit in New York")
			flow := b.control("GET flows").has("flows.0.status", "ok", "flows.0.user", email)
			contains(t, flow.each("flows.0.hops", "path"), "/v2/auth/config /oauth2/authorize", "idpresponse",
				"/auth/callback /oauth2/token")
		})
	}
	p.open(b.urls[ui] + "/auth/callback?code=planted&state=x").shows("not started in this tab")
	p.open(b.urls[idp] + "/oauth2/authorize?client_id=spotnana-ui&redirect_uri=" + url.QueryEscape(markup)).
		shows("redirect_not_allowed").showsMarkupAsText().isAccessible()
}

func TestThePortal(t *testing.T) {
	t.Parallel()
	b, p := start(t, fmt.Sprintf("world: {users: {acme-admin: {name: %q}}}", markup)), browse(t)
	p.open(b.urls[portal]).showsMarkupAsText().isAccessible().enter("#email", traveler).click("Machine to machine").
		shows("has this user's token", "Acme")
	p.enter("#email", "former@acme.example").click("In an iframe").shows("inactive_user")
	contains(t, b.control("GET flows").has("total", "2", "flows.0.status", "failed").each("flows.0.hops", "path"),
		"TOKEN_EXCHANGE_REQUEST /v1/spotnana-tokens")

	p.enter("#email", traveler).click("In an iframe")
	eventually(t, "the frame's sign-in", func() bool {
		return strings.HasSuffix(b.control("GET flows").each("flows.0.hops", "path"), "/list")
	})
	b.control("GET flows").has("total", "3", "flows.0.status", "ok")
	p.click("By authorization code").signedInAs(traveler).until("location.pathname", "/trips")
}

func TestAuthorizationCodeRedirects(t *testing.T) {
	t.Parallel()
	b, p := start(t, ""), browse(t)
	link := func() string {
		return b.call(portal, "POST /v1/auth-codes", bearer(b.subjectToken(traveler))).text("url")
	}
	trip := "/trips/" + b.id("trips.acme-new-york")
	for _, target := range []string{trip, url.QueryEscape(trip)} {
		p.open(link()+"&redirectUrl="+target).shows("SFO to JFK").until("location.href", b.urls[ui]+trip)
	}
	for _, elsewhere := range []string{"https://evil.example", "//evil.example", `/\evil.example`, "/\t/evil.example", "javascript:alert(1)"} {
		p.open(link()+"&redirectUrl="+url.QueryEscape(elsewhere)).shows("redirect_not_allowed").signedInAs(traveler).
			jsIs("location.href", b.urls[ui]+"/")
	}
	used := link()
	p.open(used).signedInAs(traveler).open(used).shows("partner_refused", "already used")
}

func TestTheExamplePartnerInTheBrowser(t *testing.T) {
	t.Parallel()
	b, appURL := startExample(t)
	p := browse(t).open(appURL)
	frame := p.frame(b.urls[ui]).signedInAs("traveler@hooli.example").click("Team offsite").
		shows("Nothing is booked yet")
	_, err := frame.tryJS("sessionStorage.length")
	contains(t, fmt.Sprint(err), "denied") // third-party storage really is blocked
	contains(t, b.control("GET flows").has("total", "1").each("flows.0.hops", "path"),
		"TOKEN_EXCHANGE_REQUEST /v2/auth/oauth2-token /spotnana/user-detail", "TOKEN_EXCHANGE_RESPONSE /v2/auth/session")
	p.click("by authorization code").signedInAs("traveler@hooli.example")
}

func TestTheFrameExplainsRefusals(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "")
	embed := func(org, tokens string) tab { return b.framed(browse(t), parent, "/", org, tokens) }
	umbrellas := b.control("POST tokens", obj{"user": "umbrella-traveler"}).body
	embed("umbrella", umbrellas).frame(b.urls[ui]).
		shows("origin_not_allowed", parent, "world.tmcs.northwind.partner.embedOrigins")
	b.control("GET journal?path=/v2/auth/session").has("total", "0")
	embed("acme", umbrellas).shows(`"type":"TOKEN_EXCHANGE_ERROR"`, "another TMC")
	embed("acme", `{accessToken: "junk", refreshToken: "junk"}`).
		shows(`"from":"spotnana-embed"`, `"errorCode":"INVALID_TOKEN"`).frame(b.urls[ui]).shows("token_invalid")
}
