package e2e

import (
	"testing"

	sandbox "spotnana-sandbox"
)

func TestTroubleActsWhereItCanHappen(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	g := b.hotelGuest("acme-traveler")
	once := func(trouble string) { b.rule("{role: spotnana-server, times: 1, trouble: " + trouble + "}") }

	once("no-results")
	g.search(searchFor(nearAirport("QQQ"), nights(1, 1))).is(400) // which does not use the rule up
	g.search().is(200).has("hotels.#", "0")
	rate := g.rooms().at(firstRate)
	once("expired-search")
	g.priceCheck(rate).refused(410, "id_expired", "the rule")
	once("sold-out")
	g.priceCheck(rate).refused(409, "sold_out", "the rule")

	once("pending-booking")
	once("card-declined")
	checked := g.priceCheck(rate)
	g.confirm("create-pnr", checked).refused(402, "card_declined", "1111")
	g.send("GET /v3/trips/"+g.trip+"/detail").has("pnrs.#", "0")
	booked := g.confirm("create-pnr", checked).has("pnrStatus", "CONFIRMATION_PENDING")
	differs(t, g.pnr(booked).text("bookingStatus"), "CONFIRMED_STATUS")
	b.act(booked, "confirm")
	g.pnr(booked).has("bookingStatus", "CONFIRMED_STATUS")

	b.rule("{role: spotnana-server, when: {user: globex-traveler}, trouble: no-results}")
	g.search().has("hotels.#", "50")
	other := b.hotelGuest("globex-traveler")
	other.auth = b.asAPIUser("backend")
	other.search().is(200).has("hotels.#", "0")
}

func TestMisplacedTroubleIsPointedOut(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	added := b.control("POST rules", "{role: spotnana-server, when: {path: /v2/hotel/details}, trouble: card-declined}")
	contains(t, added.text("warnings.0.message"), "never acts", "/v2/hotel/create-pnr")
	for _, rule := range []string{
		"{role: spotnana-idp, trouble: sold-out}",
		"{role: spotnana-server, trouble: sold-out, respond: {status: 500}}",
		"{role: spotnana-server, trouble: soldout}",
	} {
		contains(t, b.call(console, "POST /control/rules", rule).is(422).body, "trouble")
	}
}

func TestBookingAfterAnUnseenPriceChangeGetsAdvice(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	g := b.hotelGuest("acme-traveler")
	rate := g.rooms().at(firstRate)
	g.bookRate(rate).is(200)
	b.rule("{role: spotnana-server, trouble: price-change}")
	checked := g.priceCheck(rate).has("priceChange", "true")
	atLeast(t, "the new price", checked.withTax("price"), rate.withTax("rateInfo.totalRate")+1)
	amount := obj{"amount": float64(checked.withTax("price")) / 100, "currencyCode": "USD"}
	booked := g.confirm("create-pnr", checked, paidBy(obj{"paymentSourceId": g.card, "amount": amount}))
	g.pnr(booked).has("totalFareAmount", checked.text("price"))
	lacks(t, b.control("GET advice").body, "price_change_unseen")
	g.bookRate(rate).is(200)
	contains(t, b.control("GET advice").body, "price_change_unseen")
}

func TestTheStepsOfAStayAreOneFlow(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	g := b.hotelGuest("acme-traveler")
	rooms := g.rooms()
	g.search()
	g.send("POST /v2/hotel/pnrs/" + g.bookRate(rooms.at(firstRate)).text("pnrId") + "/cancel-pnr").is(200)
	b.control("GET flows").has("flows.0.kind", "hotel", "flows.0.hopCount", "5", "flows.0.status", "ok",
		"flows.0.user", traveler, "flows.1.kind", "hotel", "flows.1.hopCount", "1")
}

func TestTroubleScenariosActOnAnyWorld(t *testing.T) {
	t.Parallel()
	b := start(t, worldBilledIn("EUR"), strict)
	b.passes("{flow: hotel}").has("warnings", "")
	b.passes("{flow: hotel, hold: 20m, expect: id_expired}")
	for _, name := range []string{"price-change", "sold-out", "expired-search", "no-results", "card-declined", "pending-booking"} {
		t.Run(name, func(t *testing.T) {
			b := start(t, worldBilledIn("EUR"), func(o *sandbox.Options) { o.Scenarios = append(o.Scenarios, name) })
			b.passesAll()
			b.check("{flow: hotel}").has("outcome", "failed")
		})
	}
}
