package e2e

import (
	"bytes"
	"testing"

	sandbox "spotnana-sandbox"
)

const subscriptions = " /v3/webhooks/subscriptions"

func eventSourceOf(predicateType string, values ...string) obj {
	return obj{"scopes": []obj{{"predicates": []obj{{"type": predicateType, "values": values}}}}}
}

func subscriptionBody(subscriber, url string, eventSource obj) obj {
	return obj{
		"subscriberId": subscriber,
		"name":         "Ours",
		"url":          url,
		"eventTypes":   []string{"PNR_V3"},
		"eventSource":  eventSource,
	}
}

func TestSubscribingByAPI(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	rc := newReceiver(t)
	a := newAdmin(start(t, "", strict, func(o *sandbox.Options) { o.RequestLog = &log }))
	body := subscriptionBody(a.wayfare, rc.url, eventSourceOf("COMPANY", a.acme))
	body["customHeaders"] = obj{"X-Team": "a", "authorization": "Basic x"}
	made := a.do("POST"+subscriptions, body).
		is(201).
		warns("invalid_request", "https://", "cannot replace authorization")
	one, secret := subscriptions+"/"+made.text("id"), made.text("hmacSigningSecret")
	read := a.do("GET"+one).has("isActive", "true", "eventSource.scopes.0.predicates.0.comparator", "IN",
		"eventSource.scopes.0.predicates.0.valuesWithLabel.0.id", a.acme)
	lacks(t, read.body+a.do("GET"+subscriptions).has("subscriptions.#", "1").body, secret)

	a.book("air", "user", "globex-traveler")
	a.book("air")
	event := rc.expects(flightEvents)[0]
	equal(t, verifyByLibrary(event, secret, true), nil)
	equal(t, event.header.Get("X-Team")+event.header.Get("Authorization"), "a")

	a.do("PATCH"+one, obj{"isActive": false}).is(204).clean()
	a.book("air")
	a.do("PATCH"+one, obj{"isActive": true, "eventSource": eventSourceOf("BOOKING_TMC", a.wayfare)}).is(204)
	a.book("air", "user", "umbrella-traveler")
	a.book("car", "user", "globex-traveler")
	rc.expects("BOOKING_CREATED INVOICE_GENERATED")
	a.control("GET webhooks").has("total", "5")
	a.do("GET"+one).has("name", "Ours", "url", rc.url)
	a.do("PATCH"+one, read.editable()).is(204)
	a.do("DELETE"+one).refused(405, "wrong_method")

	journal := a.control("GET journal").body
	equal(t, a.Close(), nil)
	lacks(t, journal+log.String(), secret[len("whsec_"):])
}

func TestBadSubscriptionsAreRefusedByName(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "spotnana-server: {allowedHosts: [hooks.example]}"))
	good := func() obj {
		return subscriptionBody(a.acme, "https://hooks.example/in", eventSourceOf("COMPANY", a.acme))
	}
	for hint, body := range map[string]obj{
		"eventTypes[0]":    with(good(), "eventTypes", []string{"PNR_V2"}),
		"eventTypes":       with(good(), "eventTypes", []string{}),
		"name is required": with(good(), "name", ""),
		"https://":         with(good(), "url", "localhost:3000"),
		"allowedHosts":     with(good(), "url", "https://other.example/in"),
		"console":          with(good(), "url", a.urls[console]+"/control/reset"),
		"cannot be sent":   with(good(), "customHeaders", obj{"X-A": "b\r\nX-C: d"}),
		"no TMC":           with(good(), "eventSource", eventSourceOf("BOOKING_TMC", a.acme)),
		"no such company":  with(good(), "eventSource", eventSourceOf("COMPANY", a.acmeEntity)),
		"predicates":       with(good(), "eventSource", obj{"scopes": []obj{{"predicates": []obj{}}}}),
	} {
		contains(t, a.do("POST"+subscriptions, body).is(400).body, hint)
	}
	a.do("GET"+subscriptions).has("subscriptions.#", "0")
	inactive := with(good(), "isActive", false)
	one := subscriptions + "/" + a.do("POST"+subscriptions, inactive).is(201).clean().text("id")
	a.do("PATCH"+one, obj{"name": "New", "url": "https://other.example"}).refused(400, "host_not_allowed")
	a.do("GET"+one).has("name", "Ours")
	delete(inactive, "eventSource")
	a.do("POST"+subscriptions, inactive).is(201).warns("invalid_request", "eventSource")
}

func TestNobodySubscribesBeyondTheirReach(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	url, globex := a.urls[portal]+"/v1/webhooks", a.id("orgs.globex")
	acmeAdmin, stranger := a.asUser("acme-admin"), a.asAPIUser("northwind-backend")
	create := func(token header, subscriber string, eventSource obj) reply {
		return a.call(server, "POST"+subscriptions, token, subscriptionBody(subscriber, url, eventSource))
	}
	create(nil, a.acme, eventSourceOf("COMPANY", a.acme)).refused(401, "token_missing")
	create(a.asUser("acme-traveler"), a.acme, eventSourceOf("COMPANY", a.acme)).refused(403, "role_forbidden")
	create(acmeAdmin, a.acme, eventSourceOf("COMPANY", a.acme, globex)).refused(403, "wrong_tenant")
	create(acmeAdmin, a.acme, eventSourceOf("BOOKING_TMC", a.wayfare)).
		refused(403, "role_forbidden", "the type COMPANY")
	create(acmeAdmin, a.wayfare, eventSourceOf("COMPANY", a.acme)).refused(403, "wrong_tenant")
	create(stranger, a.id("tmcs.northwind"), eventSourceOf("CONTRACTING_TMC", a.wayfare)).refused(403, "wrong_tenant")
	own := subscriptions + "/" + create(acmeAdmin, a.acme, eventSourceOf("COMPANY", a.acme)).is(201).text("id")
	wide := subscriptions + "/" + create(a.token, a.acme, eventSourceOf("BOOKING_TMC", a.wayfare)).is(201).text("id")

	a.call(server, "PATCH"+wide, acmeAdmin, obj{"url": url}).refused(403, "role_forbidden")
	a.call(server, "PATCH"+own, acmeAdmin, obj{"eventSource": eventSourceOf("COMPANY", globex)}).
		refused(403, "wrong_tenant")
	a.call(server, "GET"+own, stranger).refused(403, "wrong_tenant")
	a.call(server, "PATCH"+own, stranger, obj{}).refused(403, "wrong_tenant")
	a.call(server, "GET"+subscriptions, stranger).has("subscriptions.#", "0")
	a.call(server, "GET"+subscriptions, acmeAdmin).has("subscriptions.#", "1")
	a.book("car")
	a.deliveriesAre("state=delivered", "4")

	const strangers = "events of other companies"
	create(a.token, a.acme, eventSourceOf("COMPANY", globex)).is(201).warns("invalid_request", strangers)
	a.do("PATCH"+own, obj{"eventSource": eventSourceOf("BOOKING_TMC", a.wayfare)}).warns("invalid_request", strangers)
	a.do("PATCH"+own, obj{"eventSource": eventSourceOf("COMPANY", a.acme)}).is(204).clean()
}
