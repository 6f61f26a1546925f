package e2e

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
)

// atIdP waits for the partner IdP's page to load. A form that is sent before that leaves no step in the history.
func (p tab) atIdP() tab {
	p.t.Helper()
	return p.shows("Who are you?").until("document.readyState", "complete")
}

func TestDoubleClicksInTheSpotnanaUI(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	p := browse(t).open(b.urls[ui]).enter("[name=email]", "new@acme.example").doubleClick("Continue")
	p.enter("[name=newPassword]", password).doubleClick("Send code").doubleClick("Send a new code")
	becomes(t, "both codes", "2", func() string {
		return b.control("GET mail").text("total")
	})
	b.control("GET journal?path=/signup&method=POST").has("total", "2")
	p.enter("[name=otp]", b.otp("new@acme.example")).doubleClick("Confirm").signedInAs("new@acme.example")

	p.doubleClick("Book a flight")
	pnr := b.control("GET data/bookings?user=new@acme.example").has("total", "1").text("items.0.id")
	p.doubleClick("Exchange")
	equal(t, b.control("GET bookings/"+pnr).each("tickets", "status"), "EXCHANGED ISSUED")
	p.doubleClick("Airline reschedules").doubleClick("Refund").shows("refunded", " USD back", "credit note")
	p.doubleClick("Book a hotel").doubleClick("Modify").doubleClick("Cancel").doubleClick("Book a car")
	b.control("GET data/bookings?user=new@acme.example").has("total", "3")

	// However many actions there were, one press of Back leaves the trip.
	p.back().shows("Your trips").click("Cars").doubleClick("Book a car").doubleClick("Sign out").shows("Work email")
	b.control("GET data/bookings?user=new@acme.example").has("total", "4")

	p.signIn(b).click("Customer visit").doubleClick("Ticket").shows("issued")
	b.control("GET data/bookings?search=voided").has("total", "0")
}

func TestEachStepOfAPasswordSignInSurvivesAReloadAndBack(t *testing.T) {
	t.Parallel()
	b, p := start(t, "extends: shared-emails"), browse(t)
	const typed = `document.querySelector("[name=email]").value`
	trip := "/trips/" + b.id("trips.acme-new-york")

	// This is the URL with which the console's overview starts the flow.
	p.open(b.urls[ui]+trip+"?email="+traveler).reload().until(typed, traveler).click("Continue").
		shows("Choose your organization")
	p.reload().shows("Choose your organization").click("Acme").shows("Enter your password").reload().
		shows("Enter your password")
	p.back().shows("Choose your organization").back().until(typed, traveler).click("Continue").click("Acme")
	p.click("Forgot password?").shows("Reset your password").reload().shows("Reset your password").back()
	p.enter("[name=password]", password+"\r").signedInAs(traveler).isAt(trip).reload().signedInAs(traveler)
	p.back().signedInAs(traveler).isAt(trip).click("Sign out").shows("Work email").isAt("/")

	p.enter("[name=email]", "typo@acme.example\r").shows("Create your account").reload()
	p.enter("[name=newPassword]", password+"\r").shows("Check your mail").back().shows("Create your account")
	p.enter("[name=newPassword]", password+"\r").shows("Check your mail").click("Use another address").
		until(typed, "typo@")
	p.enter("[name=email]", "right@acme.example\r").enter("[name=newPassword]", password+"\r").shows("Check your mail")
	p.reload().shows("Check your mail", "right@acme.example").isAccessibleAtAnyWidth()
	expired := b.otp("right@acme.example")
	b.advance("1h")
	p.enter("[name=otp]", expired+"\r").shows("otp_expired", "Ask for a new one with “Send a new code”")
	p.click("Send a new code").shows("We sent a new code")
	becomes(t, "the new code", "2", func() string {
		return b.control("GET mail?to=right@acme.example").text("total")
	})
	p.enter("[name=otp]", b.otp("right@acme.example")+"\r").shows("No trips yet").isAt("/")
	lacks(t, p.js("JSON.stringify(sessionStorage)"), password)
}

func TestEachStepOfSingleSignOnSurvivesAReloadAndBack(t *testing.T) {
	t.Parallel()
	b, p := start(t, ""), browse(t)
	for _, email := range []string{"traveler@globex.example", "traveler@initech.example"} {
		p.open(b.urls[ui]).enter("[name=email]", email+"\r").atIdP().reload().atIdP()
		p.back().until(`document.querySelector("[name=email][autocomplete]").value`, email).reload().click("Continue")
		p.atIdP().enter("[name=email]", "nonsense\r").shows("“nonsense” is neither an email address").
			isAccessibleAtAnyWidth()
		b.advance("16m")
		p.click(email).shows("expired").isAccessibleAtAnyWidth().click("Back to the Spotnana UI").shows("Work email")

		p.enter("[name=email]", email+"\r").atIdP().click(email).signedInAs(email).reload().signedInAs(email)
		p.back().atIdP().click(email).shows("replayed").click("Back to the Spotnana UI").signedInAs(email)
		p.click("Sign out").shows("Work email")
	}
}

func TestSigningOutSaysWhenTheLogoutFails(t *testing.T) {
	t.Parallel()
	b, p := start(t, ""), browse(t)
	for action, why := range map[string]string{"respond: {status: 503}": "scripted", "fault: hang": "No reply came"} {
		b.rule("{role: spotnana-server, when: {path: /v2/auth/logout}, times: 1, " + action + "}")
		p.signIn(b).click("Sign out").shows("signed out in this tab only", why, "Work email")
	}

	// Nor does the next user land on the trip at which a sign-in was ended for another.
	p.signIn(b).click("Customer visit").shows("SFO to JFK")
	b.control("POST reset")
	p.reload().enter("[name=email]", "admin@acme.example\r").enter("[name=password]", password+"\r").
		shows("Your trips").isAt("/")
}

func TestEveryTripCanBeReached(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	auth, user := b.asAPIUser("backend"), obj{"id": b.id("users.acme-traveler")}
	for i := 1; i <= 122; i++ {
		b.call(server, "POST /v2/trips", auth, obj{"tripName": fmt.Sprint("Trip ", i), "userId": user}).is(201)
	}
	const first = `document.querySelector(".trips a").textContent + "."`
	p := browse(t).signIn(b).shows("1–100 of 124").until(first, "Trip 122.")
	p.click("Older trips").shows("101–124 of 124", "Customer visit").reload().until(first, "Trip 22.").
		isAccessibleAtAnyWidth()
}

func TestTheLatestLaunchInThePortalWins(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	p := browse(t).open(b.urls[portal])
	// The first launch's reply is held in the page until the second is through.
	p.js(`((send) => { window.fetch = async (...request) => {
		window.fetch = send;
		const reply = await send(...request);
		await new Promise((resolve) => { window.release = resolve; });
		return reply;
	}; })(fetch)`)
	p.enter("#email", traveler).click("By authorization code").count("[aria-busy]", 1).until("!!window.release", "true")
	p.js(`document.querySelector("#email").value = "admin@acme.example"`)
	p.click("Machine to machine").shows("has this user's token").js("release()")
	p.settled().shows("has this user's token").reload().shows("has this user's token")
	contains(t, p.js(`document.querySelector("#result").textContent`), "admin@acme.example")
	b.control("GET journal?path=/v1/auth-codes").has("total", "0")

	p.doubleClick("Machine to machine").doubleClick("In an iframe").count("iframe", 1).reload().count("iframe", 1)
	p.click("By authorization code").signedInAs("admin@acme.example").reload().signedInAs("admin@acme.example")
	p.back().shows("Open Spotnana", "Pick a user")
	b.control("GET journal?path=/v1/auth-codes").has("total", "1")
}

func TestTheExampleSaysWhenSpotnanaIsDown(t *testing.T) {
	t.Parallel()
	b, appURL := startExample(t)
	b.rule("{role: spotnana-server, when: {endpoint: token}, times: 1, respond: {status: 503}}")
	p := browse(t).open(appURL).shows("Spotnana answered 503. It is not available just now.")
	lacks(t, p.js(`document.querySelector("#trouble").textContent`), "{") // a person reads no JSON
	p.do(chromedp.EmulateViewport(390, 800))
	p.jsIs(`document.documentElement.scrollWidth`, "390")
	p.click("Try again")
	eventually(t, "the frame's sign-in", func() bool { return b.control("GET journal?path=/v2/auth/session&status=200").text("total") == "1" })
}
