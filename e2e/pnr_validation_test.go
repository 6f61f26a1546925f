package e2e

import (
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

func cancelling(terms, kind, id string, refunds ...obj) obj {
	detail := obj{"cancelObjectDetail": obj{"cancelObjectType": kind, "cancelObjectId": id}}
	if refunds != nil {
		detail["refundInfo"] = refunds
	}
	return obj{"cancellationType": terms, "cancellationDetails": []obj{detail}}
}

func refundOf(amount int, currency string) obj {
	money := func(amount int) obj { return obj{"amount": amount, "currencyCode": currency} }
	return obj{"refundType": "REFUND", "amount": obj{"base": money(amount), "tax": money(0)}}
}

func TestAPNRNamesRealUsersAndDays(t *testing.T) {
	t.Parallel()
	inBothModes(t, func(a *admin, flagged func(reply, string, ...string)) {
		for _, id := range []string{nobody, a.id("users.umbrella-traveler")} {
			flight := a.book("air")
			pnr := a.do("GET " + pnrPath(flight)).editable()
			within(pnr, "pnrTravelers", 0, "userId")["id"] = id
			flagged(a.do("POST /v3/trips/"+flight.text("tripId")+"/pnrs", pnr), "invalid_request",
				"pnrTravelers[0].userId.id", "no user of this TMC")
			pnr = a.do("GET " + pnrPath(flight)).editable()
			within(pnr, "airPnr", "travelerInfos", 0)["userId"] = obj{"id": id}
			flagged(a.do("PUT "+pnrPath(flight), pnr), "invalid_request", "airPnr.travelerInfos[0].userId.id")
		}
		for _, when := range []string{"2030-02-30T10:00", "2030-02-29T10:00", "2030-03-01T24:30"} {
			car := pnrPath(a.book("car"))
			pnr := a.do("GET " + car).editable()
			within(pnr, "carPnr")["pickupDateTime"] = date(when)
			flagged(a.do("PUT "+car, pnr), "invalid_request", "carPnr.pickupDateTime.iso8601", "no such day")
		}
	})
}

func TestACancelsTermsAreChecked(t *testing.T) {
	t.Parallel()
	inBothModes(t, func(a *admin, flagged func(reply, string, ...string)) {
		for _, c := range []struct {
			terms, id, hint, left string
			refunds               []obj
		}{
			{terms: "FULL_REFUND", id: "nope", hint: "the path's PNR", left: "0"},
			{terms: "PARTIAL_REFUND", refunds: []obj{refundOf(100, "JPY")}, hint: "the PNR is in USD", left: "100"},
			{terms: "PARTIAL_REFUND", refunds: []obj{refundOf(-5, "USD")}, hint: "negative", left: "100"},
			{terms: "PARTIAL_REFUND", refunds: []obj{refundOf(9999, "USD")}, hint: "worth 1150.00 USD", left: "0"},
			{terms: "PARTIAL_REFUND", hint: "made-up penalty of 100.00 USD", left: "100"},
			{terms: "FULL_REFUND", refunds: []obj{refundOf(5, "USD")}, hint: "refunds 5.00 USD", left: "0"},
			{terms: "NO_REFUND", refunds: []obj{refundOf(5, "USD")}, hint: "NO_REFUND rules out", left: "1150"},
		} {
			pnr := pnrPath(a.book("air", "amount", 1150))
			r := a.do("POST "+pnr+"/cancel", cancelling(c.terms, "PNR", c.id, c.refunds...))
			flagged(r, "invalid_request", c.hint)
			if r.status == 200 {
				wantTotalAddsUp(a.do("GET "+pnr).has("bookingStatus", "CANCELLED_STATUS", "totalFare.amount", c.left))
			} else {
				a.do("GET "+pnr).has("bookingStatus", "CONFIRMED_STATUS")
			}
		}
		hotel := a.book("hotel", "amount", 1150)
		partly := cancelling("PARTIAL_REFUND", "PNR", hotel.text("pnrId"), refundOf(150, "USD"))
		a.do("POST "+pnrPath(hotel)+"/cancel", partly).is(200).clean()
		a.do("GET "+pnrPath(hotel)).has("totalFare.amount", "1000")
	})
}

func TestNoRefundGivesNothingBack(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	flight := a.book("air", "amount", 1150)
	pnr := pnrPath(flight)
	a.do("POST "+pnr+"/cancel", cancelling("NO_REFUND", "JOURNEY", "1")).is(200).clean()
	a.do("GET "+pnr).has("bookingStatus", "CONFIRMED_STATUS", firstTicket+"refundInfo.penalty.base.amount", "500")
	a.do("POST "+pnr+"/cancel", obj{"cancellationType": "NO_REFUND"}).is(200).clean()
	wantTotalAddsUp(a.do("GET "+pnr).has("bookingStatus", "CANCELLED_STATUS", "totalFare.amount", "1150",
		firstTicket+"status", "REFUNDED", firstTicket+"refundInfo.penalty.base.amount", "1000", "invoiceInfos.#", "1"))
	a.act(flight, "refund").refused(409, "conflict", "REFUNDED")
	a.do("POST "+pnr+"/cancel", obj{}).is(200).warns("conflict", "already")
}

func TestWhatIsCancelledNeverComesBack(t *testing.T) {
	t.Parallel()
	inBothModes(t, func(a *admin, flagged func(reply, string, ...string)) {
		for _, c := range []struct {
			kind   string
			cancel obj
		}{
			{kind: "air", cancel: obj{}},
			{kind: "air", cancel: obj{"cancellationType": "NO_REFUND"}},
			{kind: "air", cancel: cancelling("FULL_REFUND", "JOURNEY", "1")},
			{kind: "hotel", cancel: obj{}},
			{kind: "car", cancel: obj{"cancellationType": "NO_REFUND"}},
		} {
			pnr := pnrPath(a.book(c.kind))
			earlier := a.do("GET " + pnr).editable()
			a.do("POST "+pnr+"/cancel", c.cancel).is(200)
			cancelled := a.do("GET " + pnr).editable()
			flagged(a.do("PUT "+pnr, with(earlier, "version", cancelled["version"])), "conflict", "never comes back")
			after := a.do("GET " + pnr).editable()
			cancelled["version"], cancelled["updatedAt"] = after["version"], after["updatedAt"]
			sameText(a.t, jsonText(after), jsonText(cancelled))
			a.do("PUT "+pnr, with(after, "dkNumber", "7")).is(204).clean()
		}
	})
}

func TestAPNRsLaterRoutesIgnoreNothingInSilence(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	flight := a.book("air")
	pnr, suspension := " "+pnrPath(flight), obj{"reason": "EXCHANGE"}
	for _, name := range []string{"first", "second"} {
		response := obj{"fieldId": nobody, "armId": nobody, "selectedOptions": []obj{{"name": name}}}
		a.do("POST"+pnr+"/finalize", obj{"customFieldV3UserResponses": []obj{response}}).is(200).clean()
		a.do("GET"+pnr).at("customFieldsV3Responses.0").has("entity.id", flight.text("pnrId"),
			"selectedResponses.#", "1", "selectedResponses.0.selectedOptions.0.name", name)
	}
	a.do("POST"+pnr+"/finalize", obj{"finalizeMetadata": obj{"taskId": "1"}}).is(200).warns("unsupported", "no effect")

	remarks := []obj{
		{"sabre": obj{"text": "a", "legIndex": 44}},
		{"sabre": obj{"text": "b", "legIndex": 1, "flightIndex": 9}},
		{"sabre": obj{"text": "c", "legIndex": 1, "flightIndex": 0}},
	}
	a.do("POST"+pnr+"/remarks", obj{"remarks": remarks}).has("processedRemarks.#", "1", "ignoredRemarks.#", "2").
		warns("invalid_request", "remarks[0].sabre.legIndex is 44", "remarks[1].sabre.flightIndex is 9")

	invoices := obj{"invoiceNumbers": []string{flight.text("invoices.0.number")}}
	a.do("POST /v2/invoicing/invoice-data", with(invoices, "tmcId", a.wayfare)).is(200)
	a.do("POST /v2/invoicing/invoice-data", with(invoices, "tmcId", nobody)).refused(403, "wrong_tenant", "tmcId")

	pending := []obj{{"approvalStatus": "APPROVAL_PENDING"}}
	a.do("PUT"+pnr, with(a.do("GET"+pnr).editable(), "approvalInfo", pending)).is(204)
	a.do("POST /v2/pnrs/"+flight.text("pnrId")+"/process-approval", obj{"approvalType": "APPROVED", "approvalId": "x"}).
		is(200).warns("unsupported", "approvalId")

	a.do("POST"+pnr+"/suspend", suspension).is(200)
	a.do("POST"+pnr+"/cancel", obj{}).is(200).warns("conflict", "suspended")
	lacks(t, a.do("GET"+pnr).has("bookingStatus", "CANCELLED_STATUS").body, "suspendReason")
	a.do("POST"+pnr+"/suspend", suspension).refused(409, "conflict", "cannot be suspended")
	a.do("POST"+pnr+"/finalize", obj{}).refused(409, "conflict", "cannot be finalized")
}

func TestWhatAGETGaveGoesBackWithNoWarningInAnyMode(t *testing.T) {
	t.Parallel()
	needFiles(t)
	for name, mode := range map[string]func(*sandbox.Options){"default": byDefault, "strict": strict, "files": withFiles} {
		t.Run(name, func(t *testing.T) {
			a := newAdmin(start(t, "", mode))
			company, user := "/v2/companies/"+a.acme, "/v2/users/"+a.id("users.acme-traveler")
			made := func(path string) string {
				return company + path + "/" + a.do("POST "+company+path, obj{"name": "One"}).text("id")
			}
			credited := a.book("air")
			a.do("POST "+pnrPath(credited)+"/cancel", obj{"cancellationType": "FULL_CREDIT"}).is(200)
			paths := []string{
				pnrPath(credited), pnrPath(a.book("air", "serviceFee", 5)), pnrPath(a.book("hotel")),
				"/v2/trips/" + credited.text("tripId"), company, made("/grades"), made("/departments"),
				made("/cost-centers"), company + "/legal-entities/" + a.acmeEntity, user, user + "/business-info",
				user + "/personal-info", "/v2/users/" + a.id("users.acme-admin") + "/roles",
			}
			for _, path := range paths {
				a.do("PUT "+path, a.do("GET "+path).is(200).editable()).succeeds().clean()
			}
			contains(t, a.do("GET "+pnrPath(credited)).body, "createdUnusedCredit")
			changed := with(a.do("GET "+paths[1]).editable(), "bookingStatus", "HOLD_STATUS")
			equal(t, len(a.do("PUT "+paths[1], changed).warns("read_only_field").header.Values("Sandbox-Warning")), 1)
			a.do("PUT "+user, with(a.do("GET "+user).editable(), "isActive", false)).
				warns("read_only_field", "isActive")
		})
	}
}

func TestSpotnanasFilesApplyToIDsDaysAndScriptedErrors(t *testing.T) {
	t.Parallel()
	needFiles(t)
	a := newAdmin(start(t, "", withFiles))
	a.do("GET /v2/event-templates/888").has("eventTemplate.id", "888")
	car := pnrPath(a.book("car"))
	pnr := a.do("GET " + car).editable()
	within(pnr, "carPnr")["pickupDateTime"] = date("2030-02-30T10:00")
	a.do("PUT "+car, pnr).refused(400, "invalid_request", "no such day")

	rule := "{role: spotnana-server, when: {method: GET, path: /v2/companies}, respond: {status: 400, body: BODY}}"
	a.control("POST rules", strings.Replace(rule, "BODY", "{errorMessages: 5}", 1)).
		warns("invalid_scenario", "errorMessages must be an array")
	a.control("DELETE rules/added-1").is(204)
	a.control("POST rules", strings.Replace(rule, "BODY", "{message: from a proxy}", 1)).clean()
}

func TestADuplicateExternalIDAndAnUnreadableQueryValueAreNamed(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	a.do("POST /v2/companies", with(companyBody("One"), "externalId", "twin")).is(201).clean()
	a.do("PUT /v2/companies/Xtwin", a.do("GET /v2/companies/Xtwin").editable()).is(204).clean()
	a.do("POST /v2/companies", with(companyBody("Two"), "externalId", "twin")).is(201).warns("conflict", `"twin"`)
	a.do("GET /v2/users?includeInactive=yes&companyId="+a.acme).refused(400, "invalid_request", `but it is "yes"`)
}

func TestATripWhoseOnlyBookingIsDeniedIsCancelled(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	hotel := a.book("hotel")
	pnr, detail := " "+pnrPath(hotel), "GET /v3/trips/"+hotel.text("tripId")+"/detail"
	pending := []obj{{"approvalStatus": "APPROVAL_PENDING"}}
	a.do("PUT"+pnr, with(a.do("GET"+pnr).editable(), "approvalInfo", pending)).is(204)
	a.do(detail).has("tripStatus", "CONFIRMED")

	a.do("POST /v2/pnrs/"+hotel.text("pnrId")+"/process-approval", obj{"approvalType": "DECLINED"}).is(200)
	a.do("GET"+pnr).has("bookingStatus", "APPROVAL_DENIED_STATUS")
	a.do(detail).has("tripStatus", "CANCELLED", "tripBookingStatus", "CANCELLED_STATUS")
}
