package e2e

import (
	"testing"
)

func TestRulesMisdeliverWebhooks(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t).verifies()
	b := start(t, rc.world(""))
	under := func(layer string) {
		b.control("POST reset")
		b.control("POST layers", obj{"name": layer}).has("warnings.#", "0")
		b.book("air")
	}
	under("late-webhook")
	rc.expects("BOOKING_TICKETED INVOICE_GENERATED")
	b.advance("5m")
	rc.expects("BOOKING_CREATED")
	b.deliveriesAre("state=delivered&subscription=ours", "3")
	b.control("GET webhooks").has("total", "3") // the fake partner has given way

	under("duplicate-webhook")
	twice := rc.expects(
		"BOOKING_CREATED BOOKING_CREATED BOOKING_TICKETED BOOKING_TICKETED INVOICE_GENERATED INVOICE_GENERATED",
	)
	equal(
		t,
		twice[0].body+twice[0].header.Get("x-spotnana-webhook-id"),
		twice[1].body+twice[1].header.Get("x-spotnana-webhook-id"),
	)

	under("reordered-webhooks")
	rc.expects("BOOKING_TICKETED BOOKING_CREATED INVOICE_GENERATED")

	under("dropped-webhook")
	rc.expects("BOOKING_TICKETED INVOICE_GENERATED")
	contains(t, b.control("GET journal?reason=scripted").text("entries.0.hint"), "never sent")
	b.control("POST webhooks/" + b.delivery("state=dropped").text("id") + "/resend")
	rc.expects("BOOKING_CREATED")

	for _, layer := range []string{"forged-webhook", "stale-webhook"} {
		rc.verifies()
		under(layer)
		rc.expects("BOOKING_CREATED " + flightEvents)
		b.delivery("operation=BOOKING_CREATED&state=delivered").has("tries.0.status", "401", "tries.1.status", "200")
		b.deliveriesAre("state=delivered", "3")
		rc.answers(nil)
		under(layer)
		rc.expects(flightEvents)
		b.control("GET journal?reason=partner_unsafe").has("total", "1")
	}

	b.control("POST reset")
	b.rule(
		"{role: partner-server, when: {user: globex-traveler, body: {operation: BOOKING_CREATED}}, delivery: dropped}",
	)
	b.book("car", "user", "globex-traveler")
	b.book("car")
	rc.expects("INVOICE_GENERATED BOOKING_CREATED INVOICE_GENERATED")
	for rule, hint := range map[string]string{
		"{role: spotnana-server, delivery: twice}":                        "partner-server",
		"{role: partner-server, delivery: late}":                          "needs a delay",
		"{role: partner-server, delivery: twice, respond: {status: 500}}": "two rules",
		"{role: partner-server, delivery: twice, when: {endpoint: jwks}}": "endpoint webhook",
	} {
		b.call(console, "POST /control/rules", rule).refused(422, "invalid_scenario", hint)
	}
}

func TestTheFakePartnerVerifiesAndShowsWhatItGot(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: [default, reordered-webhooks]", strict)
	b.rule("{role: partner-server, when: {body: {operation: INVOICE_GENERATED}}, times: 1, delivery: bad-signature}")
	b.book("car")
	b.deliveriesAre("state=delivered", "2")
	b.control("POST webhooks/" + b.delivery("").text("id") + "/resend")
	b.deliveriesAre("state=delivered", "2")
	equal(t, b.call(portal, "GET /v1/webhooks").each("received", "outcome"), "duplicate outdated accepted refused")
	forged := b.control("GET journal/" + b.delivery("").text("tries.0.requestId"))
	forged.has("reason", "bad_signature", "rule", "added-1", "user", traveler)
	b.call(portal, "POST /v1/webhooks", obj{"operation": "<b>"}).refused(401, "bad_signature")
	contains(t, b.call(portal, "GET /webhooks").body, "BOOKING_CREATED", "&lt;b&gt;")
	b.passes("{contract: webhook, tmc: wayfare}").has("warnings", "")
	b.control("GET webhooks").has("total", "2")
	b.rule("{role: partner-server, when: {endpoint: webhook, user: globex-traveler}, times: 1, respond: {status: 500}}")
	b.book("car", "user", "globex-traveler")
	b.deliveriesAre("state=delivered", "4")
	b.control("GET journal?status=500").has("total", "1", "entries.0.user", "traveler@globex.example")
	b.control("POST reset")
	b.call(portal, "GET /v1/webhooks").has("received.#", "0")
}
