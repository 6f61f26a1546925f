package e2e

import (
	"regexp"
	"testing"
)

func TestAnApproverFollowsTheirMailAndTheTravellerGetsATicket(t *testing.T) {
	t.Parallel()
	b, parent := startWithParent(t, "\nextends: [default, webhooks, hard-approval]")
	p := b.framed(browse(t), parent, "/trips", "acme", b.frameTokens())
	frame := p.frame(b.urls[ui]).signedInAs(traveler)
	frame.click("Book a flight").shows("SFO to JFK", "approval requested")
	b.deliveriesAre("operation=BOOKING_TICKETED", "0")

	const admin = "admin@acme.example"
	link := regexp.MustCompile(`href="([^"]+)"`).FindStringSubmatch(b.awaitMail(admin, 1).text("html"))[1]
	approver := p.another().open(link).enter("[name=email]", admin+"\r").enter("[name=password]", password+"\r")
	approver.shows("Acme Traveler", "612.40 USD", "the limit is 500 USD", "cancelled unless").isAccessible()
	approver.click("Approve").shows("approved by "+admin, "issued")
	approver.click("All your approvals").shows("Nothing awaits", "Flight of "+traveler).isAccessible()

	b.delivery("operation=BOOKING_TICKETED&state=delivered")
	approver.open(b.urls[portal]).click("Webhooks received").shows("BOOKING_TICKETED", "accepted")
	frame.click("All trips").shows("Your trips").js(`document.querySelector(".trips a").click()`)
	frame.shows("SFO to JFK", "issued")
}

func TestAnApproverSignsInBySSOAndDenies(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, soft-approval]")
	b.book("hotel", "user", "globex-traveler", "destination", "<img id=injected>")
	const approver = "approver@globex.stand-in.example"
	link := regexp.MustCompile(`http\S+`).FindString(b.awaitMail(approver, 1).text("text"))
	p := browse(t).open(link).enter("[name=email]", approver+"\r").click("Stand-in Approver")
	p.shows("stands unless you deny").showsMarkupAsText().click("Deny").click("Deny and cancel").
		shows("denied by "+approver, "approval denied")
}
