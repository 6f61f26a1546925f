package e2e

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

const approverEmail = "boss@acme.example"

// approvalWorld has an approver who is no admin, and a policy whose fare limit the usual flight breaks.
func approvalWorld(outOfPolicy string, more ...any) string {
	return `world: {users: {boss: {org: acme, email: ` + approverEmail + `}, peer: {org: acme, email: peer@acme.example}},
		policies: {travel: {org: acme, maxFare: 500, maxNightlyRate: 200, approvers: [boss], outOfPolicy: ` + outOfPolicy + `}},
		` + fmt.Sprint(more...) + `}`
}

func (b *box) now() time.Time {
	return must(time.Parse(time.RFC3339, b.control("GET clock").text("now")))
}

// approvals lists Acme's, with their summaries.
func (a *admin) approvals(filters ...obj) reply {
	a.t.Helper()
	return a.do("POST /v3/approvals/companies/"+a.acme+"/list",
		obj{"includePnrSummaries": true, "approvalFilters": append([]obj{}, filters...)}).is(200).clean()
}

func (a *admin) newestApproval() reply { return a.approvals().at("approvalDataList.0") }

func (b *box) decide(user string, approval reply, decision string) reply {
	b.t.Helper()
	return b.call(server, "POST /v2/pnrs/"+approval.text("pnrId")+"/process-approval", b.asUser(user),
		obj{"approvalId": approval.text("approvalId"), "approvalType": decision})
}

// awaitMail waits until an address has n mails, and returns the newest.
func (b *box) awaitMail(to string, n int) reply {
	b.t.Helper()
	var mails reply
	becomes(b.t, "the mails to "+to, strconv.Itoa(n), func() string {
		mails = b.control("GET mail?to=" + to)
		return mails.text("total")
	})
	return b.control("GET mail/" + mails.text("messages.0.id"))
}

func TestAHardApprovalHoldsTheTicketUntilItsApproverApproves(t *testing.T) {
	withAndWithoutFiles(t, func(t *testing.T, mode func(*sandbox.Options)) {
		rc := newReceiver(t)
		a := newAdmin(start(t, approvalWorld("hard", rc.subscription("events: [PNR_V3, PNR_APPROVAL]")), mode))
		flight := a.book("air", "amount", 9000).has("status", "APPROVAL_REQUESTED_STATUS", "tickets.#", "0",
			"invoices.#", "0")
		pnr := a.do("GET "+pnrPath(flight)).has("policyInfo.outOfPolicy", "true",
			"approvalInfo.0.approvalStatus", "APPROVAL_PENDING", "approvalInfo.0.approvalType", "HARD_APPROVAL")
		approval := a.newestApproval().has("pnrId", flight.text("pnrId"), "tripId", flight.text("tripId"),
			"pnrType", "AIR",
			"approvalStatus", "APPROVAL_PENDING", "approvers.0.basicInfo.email", approverEmail, "outOfPolicy", "true",
			"pnrSummary.pnrSummary.airPnrSummary.totalAmount.amount", "9000")
		rc.expects("BOOKING_CREATED HARD_APPROVAL")[1].has("event_type", "PNR_APPROVAL",
			"payload.approvalId", approval.text("approvalId"), "payload.approvers.0.email", approverEmail,
			"payload.deadline.iso8601", approval.text("approvalVoidDeadline.iso8601"))
		contains(t, a.awaitMail(approverEmail, 1).body, "9000 USD",
			a.urls[ui]+"/approvals/"+approval.text("approvalId"))

		a.act(flight, "ticket").refused(409, "conflict", "approval")
		a.do("PUT "+pnrPath(flight), with(pnr.editable(), "approvalInfo", []obj{{"approvalStatus": "APPROVED"}}))
		a.do("GET "+pnrPath(flight)).has("approvalInfo.0.approvalStatus", "APPROVAL_PENDING")
		a.decide("acme-traveler", approval, "APPROVED").refused(403, "role_forbidden", "approver")
		a.decide("peer", approval, "APPROVED").refused(403, "role_forbidden")
		a.decide("globex-traveler", approval, "APPROVED").refused(403, "wrong_tenant")
		forPage := "GET /sandbox/approvals/" + approval.text("approvalId")
		a.call(server, forPage, a.asUser("globex-traveler")).refused(403, "wrong_tenant")
		a.call(server, forPage, a.asUser("peer")).refused(403, "role_forbidden")
		a.call(server, forPage, a.asUser("boss")).is(200)

		a.decide("boss", approval, "APPROVED").is(200).clean()
		wantTotalAddsUp(a.do("GET "+pnrPath(flight)).
			has("bookingStatus", "CONFIRMED_STATUS", "airPnr.travelerInfos.0.tickets.#", "1",
				"approvalInfo.0.approvalStatus", "APPROVED"))
		a.delivery("operation=BOOKING_TICKETED")
		a.decide("boss", approval, "DECLINED").refused(409, "conflict", "approved by "+approverEmail)
		a.newestApproval().has("approvalStatus", "APPROVED", "approvalProcessedBy.id", a.id("users.boss"))
	})
}

func TestADenialCancelsAndTheMoneyFollows(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"hard", "soft"} {
		for _, what := range []string{"air", "hotel"} {
			t.Run(kind+" "+what, func(t *testing.T) {
				t.Parallel()
				a := newAdmin(start(t, approvalWorld(kind)))
				booked := a.book(what).has("invoices.#", map[string]string{"hard": "0", "soft": "1"}[kind])
				a.decide("acme-admin", a.newestApproval(), "DECLINED").is(200)
				pnr := a.do("GET "+pnrPath(booked)).has("bookingStatus", "APPROVAL_DENIED_STATUS",
					"approvalInfo.0.approvalStatus", "DENIED", "totalFare.amount", "0")
				wantTotalAddsUp(pnr)
				lacks(t, a.control("GET bookings/"+booked.text("pnrId")).each("tickets", "status"), "ISSUED")
				a.newestApproval().has("approvalStatus", "DENIED")
			})
		}
	}
}

func TestADeniedExchangeCancelsTheBooking(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("hard")))
	flight := a.book("air", "amount", 400)
	a.act(flight, "exchange", obj{"amount": 900}).has("status", "APPROVAL_REQUESTED_STATUS", "tickets.#", "1")
	contains(t, a.awaitMail(approverEmail, 1).text("text"), "for 900 USD")
	a.decide("boss", a.newestApproval(), "DECLINED").is(200)
	wantTotalAddsUp(a.do("GET "+pnrPath(flight)).has("bookingStatus", "APPROVAL_DENIED_STATUS", "totalFare.amount", "0"))
}

func TestAPassiveApprovalOnlyNotifies(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("passive")))
	a.book("air").has("status", "CONFIRMED_STATUS", "tickets.#", "1")
	approval := a.newestApproval().has("approvalStatus", "AUTO_APPROVED", "approvalType", "PASSIVE_APPROVAL")
	contains(t, a.awaitMail(approverEmail, 1).body, "need not do anything")
	a.decide("boss", approval, "DECLINED").refused(409, "conflict", "passive")
}

func TestDeadlinesActByTheClock(t *testing.T) {
	t.Parallel()
	t.Run("a hard approval reminds, and then cancels", func(t *testing.T) {
		t.Parallel()
		a := newAdmin(start(t, approvalWorld("hard")))
		flight := a.book("air")
		a.awaitMail(approverEmail, 1)
		a.advance("23h")
		contains(t, a.awaitMail(approverEmail, 2).text("subject"), "Reminder")
		a.control("GET bookings/"+flight.text("pnrId")).has("status", "APPROVAL_REQUESTED_STATUS")
		a.advance("1h")
		a = newAdmin(a.box)
		a.do("GET "+pnrPath(flight)).has("bookingStatus", "APPROVAL_DENIED_STATUS",
			"approvalInfo.0.approvalStatus", "TIMED_OUT")
		a.decide("boss", a.newestApproval().has("approvalStatus", "AUTO_DENIED"), "APPROVED").
			refused(409, "conflict", "deadline")
	})
	t.Run("a soft approval approves as real time passes", func(t *testing.T) {
		t.Parallel()
		b := start(t, approvalWorld("soft"))
		flight := b.book("air")
		b.advance("23h59m58s")
		a := newAdmin(b)
		becomes(t, "the deadline", "AUTO_APPROVED", func() string {
			return a.newestApproval().text("approvalStatus")
		})
		a.do("GET "+pnrPath(flight)).
			has("bookingStatus", "CONFIRMED_STATUS", "approvalInfo.0.approvalStatus", "SOFT_APPROVAL_TIMEOUT")
	})
}

func TestApprovalsSurviveAKillAndEndWithAReset(t *testing.T) {
	t.Parallel()
	args := []string{"--data", t.TempDir(), "--scenario", scenarioFile(t, approvalWorld("hard"))}
	b, process := spawn(t, args...)
	own := newAdmin(b).addPolicy(forGroup("Admins", obj{"userIds": []obj{ref(b.id("users.acme-admin"))}}))
	later := b.book("air")
	b.awaitMail(approverEmail, 1)
	b.advance("-25h") // so that this one's deadline passes while the sandbox is down
	overdue := b.book("air")
	kill(process)

	b, _ = spawn(t, args...)
	a := newAdmin(b)
	status := func(booked reply) string { return b.control("GET bookings/" + booked.text("pnrId")).text("status") }
	becomes(t, "the missed deadline", "APPROVAL_DENIED_STATUS", func() string {
		return status(overdue)
	})
	equal(t, status(later), "APPROVAL_REQUESTED_STATUS")
	a.do("GET" + a.policies() + "/" + own).is(200)
	b.advance("24h")
	equal(t, status(later), "APPROVAL_DENIED_STATUS")

	b.control("POST reset")
	newAdmin(b).approvals().has("paginationResponseParams.totalNumResults", "0")
}

func TestEveryWayOfBookingIsCheckedAgainstThePolicy(t *testing.T) {
	t.Parallel()
	ways := map[string]func(a *admin) reply{
		"the control API": func(a *admin) reply {
			return a.call(console, "POST /control/bookings", obj{"user": "acme-traveler", "kind": "air"})
		},
		"one click": func(a *admin) reply {
			return a.call(server, "POST /sandbox/bookings", a.asUser("acme-traveler"), obj{"kind": "hotel"})
		},
		"an exchange": func(a *admin) reply { return a.act(a.book("air", "amount", 400), "exchange", obj{"amount": 900}) },
		"a modification": func(a *admin) reply {
			return a.act(a.book("hotel", "amount", 300), "modify", obj{"amount": 3000})
		},
		"an import": func(a *admin) reply {
			pnr := a.do("GET " + pnrPath(a.book("air", "user", "globex-traveler"))).editable()
			return a.do("POST /v3/trips/"+a.id("trips.acme-new-york")+"/pnrs", obj{
				"airPnr":          obj{"legs": dig(pnr, "airPnr", "legs"), "travelerInfos": []obj{{"travelerIdx": 0, "booking": obj{}}}},
				"totalFareAmount": pnr["totalFareAmount"], "sourceInfo": obj{"bookingSource": "OFFLINE", "sourcePnrId": "ABC123"},
			})
		},
	}
	for name, way := range ways {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			prevented := newAdmin(start(t, approvalWorld("prevent")))
			way(prevented).refused(403, "booking_prevented", "the limit is")

			a := newAdmin(start(t, approvalWorld("hard")))
			way(a).succeeds()
			approval := a.approvals().has("approvalDataList.#", "1").at("approvalDataList.0").
				has("pnrSummary.userFacingStatus", "APPROVAL_REQUESTED_STATUS")
			a.decide("boss", approval, "APPROVED").is(200)
			pnr := a.do("GET "+pnrPath(approval)).
				has("approvalInfo.0.approvalStatus", "APPROVED", "policyInfo.outOfPolicy", "true")
			// An import that came without a ticket still waits for one.
			if name == "an import" {
				pnr.has("bookingStatus", "PENDING_STATUS")
			} else {
				pnr.has("bookingStatus", "CONFIRMED_STATUS")
			}
		})
	}
}

func TestAPutThatRaisesThePriceIsChargedOnlyOnceApproved(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		kind string
		fare []any
	}{
		"a hotel's total":  {"hotel", []any{"totalFareAmount"}},
		"a flight's total": {"air", []any{"totalFareAmount"}},
		"a ticket":         {"air", []any{"airPnr", "travelerInfos", 0, "tickets", 0, "amount"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newAdmin(start(t, approvalWorld("hard")))
			path := pnrPath(a.book(c.kind, "amount", 300))
			put := func(base float64) reply {
				pnr := a.do("GET " + path).editable()
				fare := within(pnr, c.fare...)
				fare["base"], fare["tax"] = usd(base), usd(100)
				a.do("PUT "+path, pnr).is(204)
				return a.do("GET " + path)
			}
			put(5000).has("bookingStatus", "APPROVAL_REQUESTED_STATUS", "totalFare.amount", "300",
				"transactions.#", "1",
				"documents.#", "1")
			a.decide("boss", a.newestApproval(), "APPROVED").is(200)
			a.do("GET "+path).has("bookingStatus", "CONFIRMED_STATUS", "totalFare.amount", "5100", "documents.#", "2")
			// A lower price needs no second approval.
			put(4000).has("bookingStatus", "CONFIRMED_STATUS", "totalFare.amount", "4100")
			put(6000).has("totalFare.amount", "4100")
			a.decide("boss", a.newestApproval(), "DECLINED").is(200)
			a.do("GET "+path).has("totalFare.amount", "0")
		})
	}
}

func TestAnApprovalEndsWithItsBooking(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("soft")))
	flight := a.book("air")
	first := a.newestApproval()
	a.act(flight, "exchange", obj{"amount": 900}).is(200)
	second := a.approvals().has("approvalDataList.#", "1").at("approvalDataList.0")
	a.decide("boss", first, "APPROVED").refused(409, "conflict", "was changed", second.text("approvalId"))
	a.act(flight, "refund").is(200)
	a.decide("boss", second, "APPROVED").refused(409, "conflict", "cancelled")
	a.newestApproval().has("approvalStatus", "AUTO_DENIED")
}

func TestADecisionNeedsTheRightApprovalID(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("hard"), strict))
	a.book("air")
	other := a.newestApproval().text("approvalId")
	process := "POST /v2/pnrs/" + a.book("air").text("pnrId") + "/process-approval"
	for _, id := range []string{other, nobody, "x"} {
		a.do(process, obj{"approvalType": "APPROVED", "approvalId": id}).
			refused(400, "invalid_request", "names no approval")
	}
	equal(t, a.approvals().each("approvalDataList", "approvalStatus"), "APPROVAL_PENDING APPROVAL_PENDING")
	a.do(process, obj{"approvalType": "APPROVED"}).is(200).warns("invalid_request", "approvalId is missing")
	equal(t, a.approvals().each("approvalDataList", "approvalStatus"), "APPROVED APPROVAL_PENDING")
}

func TestOfTwoDecisionsAtOnceOneCounts(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("hard")))
	a.book("air")
	approval := a.newestApproval()
	statuses := race(8, func(i int) int { return a.decide("boss", approval, []string{"APPROVED", "DECLINED"}[i%2]).status })
	equal(t, fmt.Sprint(statuses), "map[200:1 409:7]")
}

func TestWhoApproves(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("none")))
	boss, peer := ref(a.id("users.boss")), ref(a.id("users.peer"))
	profile := "/v2/users/" + a.id("users.acme-traveler")
	approvers := func(info obj) string {
		a.addPolicy(forGroup("Newest", obj{"countryCodes": []string{"US"}}), fareLimit(usd(1)),
			whenOutOfPolicy(with(info, "approvalProcessType", "SOFT_APPROVAL")))
		a.book("air")
		return a.newestApproval().each("approvers", "basicInfo.email")
	}
	equal(t, approvers(obj{"isManagerApprover": true}), "admin@acme.example")
	equal(t, approvers(obj{"isManagerApprover": true, "defaultApprovers": []obj{peer}}), "peer@acme.example")

	user := a.do("GET " + profile).editable()
	business := user["businessInfo"].(obj)
	business["managerRef"], business["designatedApproverRefs"] = boss, []obj{peer}
	a.do("PUT "+profile, user).is(200)
	equal(t, approvers(obj{"isManagerApprover": true, "defaultApprovers": []obj{peer}}), approverEmail)
	equal(t, approvers(obj{"isEmployeeLevelDesignatedApprover": true, "shouldNotifyManager": true}),
		"peer@acme.example")
	a.awaitMail(approverEmail, 2)
}

func TestTheApprovalListsFilterAndPage(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("hard")))
	flight, hotel := a.book("air"), a.book("hotel")
	a.decide("boss", a.newestApproval(), "APPROVED").is(200)
	peers := a.book("air", "user", "peer")
	for _, c := range []struct {
		filter, field string
		value         any
		want          []reply
	}{
		{"APPROVAL_STATUS", "approvalStatuses", []string{"APPROVAL_PENDING"}, []reply{peers, flight}},
		{"APPROVAL_TYPE", "approvalTypes", []string{"SOFT_APPROVAL"}, nil},
		{"APPROVER_USER_ID", "userIds", []obj{ref(a.id("users.boss"))}, []reply{peers, hotel, flight}},
		{"PRIMARY_TRAVELER_ID", "primaryTravelerIds", []obj{ref(a.id("users.peer"))}, []reply{peers}},
		{"PNR_TYPE", "pnrTypes", []string{"HOTEL"}, []reply{hotel}},
		{"OUT_OF_POLICY", "outOfPolicy", false, nil},
		{"TRIP_ID", "tripIds", []string{flight.text("tripId")}, []reply{flight}},
		{"APPROVAL_DEADLINE_DATE_RANGE", "endDate", obj{"iso8601": "2020-01-01"}, nil},
		{"APPROVAL_DEADLINE_DATE_RANGE", "startDate", obj{"iso8601": "2020-01-01"}, []reply{peers, hotel, flight}},
	} {
		t.Run(c.filter+" by "+c.field, func(t *testing.T) {
			var want []string
			for _, booked := range c.want {
				want = append(want, booked.text("pnrId"))
			}
			found := a.inSubtest(t).approvals(obj{"filterType": c.filter + "_FILTER", c.field: c.value})
			equal(t, found.each("approvalDataList", "pnrId"), strings.Join(want, " "))
		})
	}
	own := "POST /v3/approvals/approvers/" + a.id("users.boss") + "/list"
	page := a.call(server, own, a.asUser("boss"), obj{"paginationRequestParams": obj{"offset": 1, "limit": 1}}).
		has("approvalDataList.#", "1", "approvalDataList.0.pnrId", hotel.text("pnrId"),
			"paginationResponseParams.totalNumResults", "3")
	lacks(t, page.body, "pnrSummary")
	a.call(server, own, a.asUser("peer"), obj{}).refused(403, "role_forbidden")
	a.call(server, "POST /v3/approvals/companies/"+a.acme+"/list", a.asUser("boss"), obj{}).
		refused(403, "role_forbidden")
	a.do("POST /v3/approvals/companies/"+a.id("orgs.globex")+"/list", obj{}).has("approvalDataList.#", "0")
}

func TestAnApproversMailIsNoOneTimeCode(t *testing.T) {
	t.Parallel()
	b := start(t, approvalWorld("hard"))
	b.book("hotel", "destination", "<b>Your verification code is 482913</b>\r\nBcc: x@acme.example")
	sent := b.awaitMail(approverEmail, 1).has("otp", "")
	lacks(t, sent.text("html"), "<b>")
	b.control("GET mail?to=x@acme.example").has("total", "0")
	b.call(console, "GET /control/otp?wait=0s&email="+approverEmail).refused(404, "otp_missing", "approval")

	b.signUp(approverEmail, "typed-password").is(202)
	code := b.otp(approverEmail)
	b.book("air")
	b.awaitMail(approverEmail, 3)
	equal(t, b.otp(approverEmail), code)
}

func TestTheBuiltInApprovalsReachEveryOrgAndPolicy(t *testing.T) {
	t.Parallel()
	b := start(t, "world: {policies: {own: {org: acme, users: [acme-traveler], maxFare: 700}}}")
	b.control("POST layers", obj{"name": "hard-approval"})
	b.book("air").has("status", "CONFIRMED_STATUS")
	b.book("air", "amount", 701).has("status", "APPROVAL_REQUESTED_STATUS")
	b.awaitMail("admin@acme.example", 1)
	for _, kind := range []string{"air", "hotel", "car"} {
		b.book(kind, "user", "umbrella-traveler").has("status", "APPROVAL_REQUESTED_STATUS")
	}
	b.awaitMail("approver@umbrella.stand-in.example", 3)
	b.control("DELETE layers")
	b.book("air", "amount", 701).has("status", "CONFIRMED_STATUS")
}

func TestPoliciesAndApprovalsSurviveAnExport(t *testing.T) {
	t.Parallel()
	for name, scenario := range map[string]string{"one's own": approvalWorld("hard"), "a built-in": "extends: hard-approval"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newAdmin(start(t, scenario))
			own := a.addPolicy(forGroup("Admins", obj{"userIds": []obj{ref(a.id("users.acme-admin"))}}))
			a.book("hotel")
			a.decide("acme-admin", a.newestApproval(), "DECLINED").is(200)
			flight := a.book("air")

			loaded := newAdmin(start(t, a.control("GET export").body))
			for _, path := range []string{a.policies(), a.policies() + "/" + own} {
				sameText(t, loaded.do("GET"+path).body, a.do("GET"+path).body)
			}
			for range 2 {
				sameText(t, loaded.approvals().body, a.approvals().body)
				loaded.decide("acme-admin", loaded.newestApproval(), "APPROVED").is(200)
				loaded.control("GET bookings/"+flight.text("pnrId")).has("tickets.#", "1")
				loaded.control("POST reset")
			}
			loaded.advance("24h")
			loaded.control("GET bookings/"+flight.text("pnrId")).has("status", "APPROVAL_DENIED_STATUS")
		})
	}
}

func TestAScenariosBookingsAwaitTheManagerOfTheirDepartment(t *testing.T) {
	t.Parallel()
	b := start(t, `world: {orgs: {acme: {departments: {sales: {}}}},
		users: {boss: {org: acme, email: `+approverEmail+`}, acme-traveler: {department: sales, manager: boss}},
		policies: {sales: {org: acme, departments: [sales], maxFare: 500, outOfPolicy: hard}},
		trips: {held: {user: acme-traveler, bookings: [{kind: air}]}, free: {user: boss, bookings: [{kind: air}]}}}`)
	awaited := func() reply {
		return newAdmin(b).approvals().has("approvalDataList.#", "1").at("approvalDataList.0").
			has("tripId", b.id("trips.held"), "approvalStatus", "APPROVAL_PENDING",
				"approvers.0.basicInfo.email", approverEmail)
	}
	awaited()
	b.control("GET mail").has("total", "0")
	b.advance("48h")
	newAdmin(b).newestApproval().has("approvalStatus", "AUTO_DENIED")
	b.control("POST reset")
	b.decide("boss", awaited(), "APPROVED").is(200)
}
