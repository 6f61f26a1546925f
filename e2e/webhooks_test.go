package e2e

import (
	"net/http"
	"strconv"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

func TestABookingsEventsComeSignedWholeAndInOrder(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	a := newAdmin(start(t, rc.world("events: [PNR_V3, SERVICE_CHARGE], headers: {X-Team: expenses}"), strict))
	a.control("POST clock", obj{"frozen": true, "set": "2031-01-01T00:00:00Z"})
	a.token = a.asAPIUser("backend")
	a.control("GET webhooks").has("total", "0")

	flight := a.book("air", "serviceFee", 10)
	events := rc.expects(flightEvents + " SERVICE_FEE INVOICE_GENERATED")
	for i, event := range events {
		equal(t, verifyByLibrary(event, hookSecret, true), nil)
		event.has("timestamp", "2031-01-01T00:00:00.00"+strconv.Itoa(i)+"Z", "operationSummary.ticketsVoided.#", "0")
		equal(t, event.header.Get("X-Team")+" "+event.header.Get("Content-Type"), "expenses application/json")
		equal(t, len(event.header.Get("X-B3-TraceId")+event.header.Get("X-B3-SpanId")), 48)
		lacks(t, event.header.Get(signatureHeader), "v1,")
	}
	events[0].has(
		"event_type",
		"PNR_V3",
		"payload.version",
		"1",
		"payload.pnrTravelers.0.userId.id",
		a.id("users.acme-traveler"),
	)
	events[1].has("payload.version", "2", "operationSummary.ticketsIssued.0", flight.text("tickets.0.number"))
	events[3].has("event_type", "SERVICE_CHARGE", "payload.charge.totalAmount.amount", "10")
	equal(t, jsonText(events[4].value("payload")), jsonText(a.do("GET "+pnrPath(flight)).editable()))
	contains(t, a.call("", "GET "+events[2].text("payload.documents.0.url")).is(200).body, "%PDF")

	for _, step := range [][2]string{
		{"reschedule", "FLIGHT_SCHEDULE_CHANGE_PENDING FLIGHT_SCHEDULE_CHANGE_CLOSED"},
		{"modify", "FLIGHT_CHANGED"},
		{"exchange", "TICKET_REFUNDED BOOKING_TICKETED INVOICE_GENERATED"},
		{"cancel", "FLIGHT_CANCELLED"},
		{"refund", "TICKET_REFUNDED INVOICE_GENERATED"},
	} {
		a.act(flight, step[0]).is(200)
		rc.expects(step[1])
	}
	a.do("PUT /v2/trips/"+flight.text("tripId"), obj{"tripId": flight.text("tripId"), "tripName": "Renamed"}).is(204)
	rc.expects("TRIP_UPDATED")[0].has("payload.basicTripInfo.tripName", "Renamed", "payload.version", "14")
	a.do("PUT "+pnrPath(flight), a.do("GET "+pnrPath(flight)).editable()).is(204)
	rc.expects("BOOKING_OTHER_UPDATE")

	a.deliveriesAre("state=delivered", "16")
	a.control("GET flows?kind=webhook").has("total", "1", "flows.0.status", "ok", "flows.0.user", traveler)
	a.control("GET advice").has("advice.#", "0")
}

func TestPayloadsFitSpotnanasFiles(t *testing.T) {
	t.Parallel()
	j, rc := needFiles(t), newReceiver(t)
	a := newAdmin(start(t, rc.world("events: [PNR_V3, SERVICE_CHARGE, TRIP_DETAILS_V3, TRAVELER_V2]")))
	a.book("hotel", "serviceFee", 5)
	a.do("POST /v2/users", userBody("new@acme.example", a.acme, a.acmeEntity)).is(201)
	schemas := map[string]string{
		"PNR_V3":          "trip.json#/components/schemas/PnrData",
		"TRIP_DETAILS_V3": "trip.json#/components/schemas/TripV3DetailsResponse",
		"SERVICE_CHARGE":  "payments.json#/components/schemas/ServiceChargeRecord",
		"TRAVELER_V2":     "users.json#/components/schemas/UserProfile",
	}
	for _, event := range rc.take(8) {
		equal(t, j.validate("file:///"+schemas[event.text("event_type")], event.at("payload").body), nil)
	}
}

func TestEveryChangeOfATravellerIsAnEvent(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	a := newAdmin(start(t, rc.world("events: TRAVELER_V2")))
	body := userBody("new@acme.example", a.acme, a.acmeEntity)
	user := " /v2/users/" + a.do("POST /v2/users", body).is(201).text("id")
	equal(t, jsonText(rc.expects("CREATE")[0].value("payload")), jsonText(a.do("GET"+user).editable()))
	a.do("POST /v2/users", body).is(409)
	a.do("PUT"+user+"/external-id", obj{"externalId": "x1"}).is(200)
	a.do("DELETE" + user).is(204)
	a.do("POST" + user + "/activate").is(200)
	events := rc.expects("UPDATE DELETE UPDATE")
	events[1].has("payload.isActive", "false", "payload.externalId", "x1")

	a.passes("{flow: reset, user: acme-traveler}")
	a.passes("{flow: signup, org: acme}")
	rc.expects("CREATE")
	a.do("DELETE /v2/companies/" + a.id("orgs.initech")).is(204)
	rc.expects("PURGE")[0].has("payload.businessInfo.organizationRef.id", a.id("orgs.initech"))
}

func TestRetriesGoByTheSandboxsClock(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t).answersWith(204)
	b := start(t, rc.world("events: SERVICE_CHARGE"))
	b.control("POST clock", obj{"frozen": true, "set": "2031-01-01T00:00:00Z"})
	b.book("car", "serviceFee", 1)
	failed := b.delivery("state=retrying").
		has("tryCount", "6", "nextTry", "2031-01-01T00:01:00Z", "tries.0.status", "204")
	contains(
		t,
		b.control("GET journal/"+failed.text("tries.5.requestId")).text("hint"),
		"only 200 is success",
		"not 204",
	)
	b.control("GET flows?kind=webhook").has("flows.0.status", "failed", "flows.0.reason", "partner_bad_reply")
	for _, try := range rc.take(6) {
		equal(t, try.header.Get("x-spotnana-webhook-id"), failed.text("id"))
	}
	for tries, next := range []string{"00:03", "00:07", "00:15"} {
		b.control("POST clock", obj{"set": b.delivery("").text("nextTry")})
		eventually(t, "a retry", func() bool { return b.delivery("").text("tryCount") == strconv.Itoa(7+tries) })
		b.delivery("").has("nextTry", "2031-01-01T"+next+":00Z")
	}
	b.advance("336h")
	b.delivery("state=held").has("tryCount", "10", "nextTry", "")
	b.control("GET webhooks/subscriptions").has("subscriptions.0.held", "1", "subscriptions.0.pending", "0")

	rc.verifies() // whose timestamp must be real time, wherever the clock stands
	b.control("POST webhooks/" + failed.text("id") + "/resend")
	b.delivery("state=delivered").has("tryCount", "11", "tries.#", "10")
	b.control("GET webhooks/"+failed.text("id")).has("body.operation", "SERVICE_FEE")
	b.control("GET flows?kind=webhook").has("flows.0.status", "ok")
	b.control("POST reset")
	b.control("GET webhooks").has("total", "0")
	b.call(console, "GET /control/webhooks?wait=10ms").refused(404, "not_found", "10ms")
}

func TestAFailingReceiverGetsAHint(t *testing.T) {
	t.Parallel()
	for hint, made := range map[string]func(testing.TB) *receiver{
		"not 201":              func(t testing.TB) *receiver { return newReceiver(t).answersWith(201) },
		"redirect to /login":   func(t testing.TB) *receiver { return newReceiver(t).answersWith(302) },
		"base64-decoded":       func(t testing.TB) *receiver { return newReceiver(t).answersWith(401) },
		"webhooks.timeout":     func(t testing.TB) *receiver { return newReceiver(t).hangs() },
		"nothing takes":        closedReceiver,
		"host.docker.internal": closedReceiver,
	} {
		t.Run(hint, func(t *testing.T) {
			t.Parallel()
			world := made(t).world("")
			if hint == "webhooks.timeout" {
				world += "spotnana-server: {webhooks: {timeout: 100ms}}"
			}
			b := start(t, world, func(o *sandbox.Options) { o.InContainer = true })
			b.book("car")
			try := b.delivery("state=retrying").at("tries.0")
			contains(t, try.text("hint"), hint)
			b.control("GET journal/"+try.text("requestId")).has("hint", try.text("hint"), "endpoint", "webhook")
		})
	}
}

func TestASlowReceiverHoldsUpNothingElse(t *testing.T) {
	t.Parallel()
	slow, well := newReceiver(t).hangs(), newReceiver(t)
	b := start(t, `{spotnana-server: {webhooks: {timeout: 1h}}, world: {webhooks: {
		slow: {tmc: wayfare, url: "`+slow.url+`"}, well: {org: acme, url: "`+well.url+`"}}}}`)
	b.book("air")
	b.book("car", "user", "globex-traveler")
	b.book("car", "user", "umbrella-traveler")
	b.book("air")
	well.expects(flightEvents + " " + flightEvents)
	slow.expects("BOOKING_CREATED")
	b.control("GET webhooks?subscription=slow&state=pending").has("total", "8")

	b.control("POST reset") // which must end the try that hangs
	slow.answers(nil)
	b.book("air")
	slow.expects(flightEvents)
}

func TestSecretRotationAndTheSignaturePrefix(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	b := start(t, rc.world("")+"spotnana-server: {webhooks: {signaturePrefix: v1}}")
	const rotate = "POST /control/webhooks/subscriptions/ours/rotate"
	b.call(console, rotate, obj{"secret": "hunter2"}).refused(400, "invalid_request", "whsec_")
	second := b.call(console, rotate).is(200).text("secret")
	b.book("car")
	event := rc.take(2)[0]
	equal(t, verifyByLibrary(event, hookSecret, false), nil)
	equal(t, verifyByLibrary(event, second, false), nil)
	third := b.call(console, rotate, obj{"dropOld": true}).text("secret")
	b.book("car")
	event = rc.take(2)[0]
	equal(t, verifyByLibrary(event, third, false), nil)
	fails(t, verifyByLibrary(event, second, false))
}

func TestDeliveringWithThePartnersToken(t *testing.T) {
	t.Parallel()
	tokens, rc := newReceiver(t), newReceiver(t)
	tokens.answers(func(w http.ResponseWriter, r *http.Request, _ reply) {
		answer(200, `{"access_token": "t-`+strconv.FormatInt(time.Now().UnixNano(), 10)+`", "expires_in": 600}`)(w, r)
	})
	b := start(t, `world: {webhooks: {fake: {tmc: wayfare, oauth: {}}, ours: {tmc: wayfare, url: "`+rc.url+`",
		oauth: {tokenUrl: "`+tokens.url+`", clientId: spotnana, clientSecret: hush-hush}}}}`)
	bearers := func(n int) int {
		seen := map[string]bool{}
		for _, event := range rc.take(n) {
			matches(t, event.header.Get("Authorization"), `^Bearer t-`)
			equal(t, event.header.Get(signatureHeader), "")
			seen[event.header.Get("Authorization")] = true
		}
		return len(seen)
	}
	b.book("air")
	equal(t, bearers(3), 1)
	equal(t, tokens.take(1)[0].body, "client_id=spotnana&client_secret=hush-hush&grant_type=client_credentials")
	b.deliveriesAre("state=delivered", "6")
	b.advance("11m")
	b.book("car")
	tokens.take(1)
	equal(t, bearers(2), 1)
	b.deliveriesAre("state=delivered", "10")
	rc.answersWith(401)
	b.book("car")
	equal(t, bearers(6), 6)
	lacks(t, b.control("GET journal").body, "hush-hush")
	equal(t, b.control("POST checks", "{contract: webhook, tmc: wayfare}").each("results", "outcome"), "passed failed")
}

func TestAKillLosesNoEvent(t *testing.T) {
	t.Parallel()
	rc, data := newReceiver(t).hangs(), t.TempDir()
	file := scenarioFile(t, rc.world(""))
	b, process := spawn(t, "--scenario", file, "--scenario", keysLayer, "--data", data)
	b.book("air")
	underWay := rc.expects("BOOKING_CREATED")[0]
	b.book("car")
	kill(process)

	rc.verifies()
	b, _ = spawn(t, "--scenario", file, "--scenario", keysLayer, "--data", data)
	again := rc.expects(flightEvents + " BOOKING_CREATED INVOICE_GENERATED")[0]
	equal(t, again.body, underWay.body)
	equal(t, again.header.Get("x-spotnana-webhook-id"), underWay.header.Get("x-spotnana-webhook-id"))
	b.deliveriesAre("state=delivered", "5")
}

func TestTimestampsDifferWhereTheClockIsSetBack(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	b := start(t, rc.world(""))
	seen := map[string]bool{}
	for _, day := range []string{"01", "02", "01", "01"} {
		b.control("POST clock", obj{"frozen": true, "set": "2031-01-" + day + "T00:00:00Z"})
		b.book("car")
		for _, event := range rc.take(2) {
			contains(t, event.text("timestamp"), "2031-01-"+day+"T00:00:00.00")
			seen[event.text("timestamp")] = true
		}
	}
	equal(t, len(seen), 8)
}

func TestADeliveryHasThePartnersTokenType(t *testing.T) {
	t.Parallel()
	for sent, want := range map[string]string{"MAC": "MAC t0k", "bearer": "Bearer t0k", "": "Bearer t0k"} {
		t.Run("type "+sent, func(t *testing.T) {
			rc, tokens := newReceiver(t), serve(t, answer(200, jsonText(obj{"access_token": "t0k", "token_type": sent})))
			start(t, rc.world(`oauth: {tokenUrl: "`+tokens+`"}`)).book("air")
			equal(t, rc.take(1)[0].header.Get("Authorization"), want)
		})
	}
}

func TestTriesGoOnWhenTheClockGoesBack(t *testing.T) {
	t.Parallel()
	for name, goBack := range map[string]func(e *restartable, world string){
		"by a restart": (*restartable).restart,
		"by a request": func(e *restartable, _ string) { e.advance("-30d") },
	} {
		t.Run(name, func(t *testing.T) {
			rc := newReceiver(t).answersWith(503)
			e := startRestartable(t, rc.world(""))
			e.advance("30d")
			e.book("air")
			e.deliveriesAre("state=retrying", "3")
			rc.answersWith(200)
			goBack(e, rc.world(""))
			eventually(t, "a next try that is near", func() bool {
				next := e.control("GET webhooks").text("deliveries.0.nextTry")
				return time.Until(must(time.Parse(time.RFC3339, next))) < 2*time.Minute
			})
			e.advance("2m")
			e.deliveriesAre("state=delivered", "3")
		})
	}
}

func TestAWaitingDeliveryNoticesItsSubscription(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t).answersWith(503)
	e := startRestartable(t, rc.world(""))
	e.book("air")
	e.deliveriesAre("state=retrying", "3")
	e.reload(rc.world("active: false"))
	rc.answersWith(200)
	e.advance("1h")
	e.deliveriesAre("state=retrying", "3")
	e.reload(rc.world(""))
	e.deliveriesAre("state=delivered", "3")

	rc.answersWith(503)
	e.book("air")
	e.deliveriesAre("state=retrying", "3")
	e.reload("name: none")
	e.deliveriesAre("state=dropped", "3")
}
