package e2e

import (
	"slices"
)

// A hotelGuest is a user who books hotels, with a trip to put them in.
type hotelGuest struct {
	*box
	user, trip, card string
	auth             header
}

func (b *box) hotelGuest(key string) *hotelGuest {
	b.t.Helper()
	g := &hotelGuest{box: b, user: b.id("users." + key), auth: b.asUser(key)}
	named := obj{"id": g.user}
	g.trip = g.send("POST /v2/trips", obj{"tripName": "Lisbon", "userId": named, "registrarId": named}).text("id")
	g.card = g.send("GET " + g.cards()).is(200).text("paymentSourceInfos.0.id")
	return g
}

// within returns the guest for use in a subtest.
func (g *hotelGuest) within(b *box) *hotelGuest {
	inner := *g
	inner.box = b
	return &inner
}

func (g *hotelGuest) cards() string { return "/v2/payment/users/" + g.user + "/payment-sources" }

func (g *hotelGuest) send(line string, parts ...any) reply {
	g.t.Helper()
	return g.call(server, line, append(parts, g.auth)...)
}

// step posts to a hotel route. The fields of more replace those of body.
func (g *hotelGuest) step(path string, body obj, more ...obj) reply {
	g.t.Helper()
	return g.send("POST /v2/hotel/"+path, withFields(body, more...))
}

// nights returns the occupancyDates of one adult, from some days ahead on.
func nights(ahead, n int, rooms ...obj) obj {
	day := func(days int) obj { return date(flyingDay(days) + "T12:00") }
	if rooms == nil {
		rooms = []obj{{"numAdults": 1}}
	}
	return obj{"occupancy": rooms, "checkInDate": day(ahead), "checkOutDate": day(ahead + n)}
}

func nearAirport(code string) obj { return obj{"searchType": "AIRPORT", "airport": code} }

func searchFor(by, dates obj) obj {
	return obj{"searchParams": obj{"searchBy": by, "occupancyDates": dates}}
}

func (g *hotelGuest) search(more ...obj) reply {
	g.t.Helper()
	return g.step("search", searchFor(nearAirport("LIS"), nights(30, 3)),
		slices.Insert(more, 0, obj{"userId": obj{"userIdType": "USER_ID", "userId": obj{"id": g.user}}})...)
}

// rooms returns the details of a search's first hotel.
func (g *hotelGuest) rooms(more ...obj) reply {
	g.t.Helper()
	return g.step("details", obj{"hotelDetailsKey": g.search(more...).is(200).text("hotels.0.hotelDetailsKey")}).is(200)
}

const firstRate = "rooms.0.rateOptions.0"

func (g *hotelGuest) priceCheck(rate reply) reply {
	g.t.Helper()
	return g.step("price-check", obj{"priceValidateKey": rate.text("priceValidateKey")})
}

func paidBy(source obj) obj {
	payment := obj{"paymentItems": []obj{{"itemType": "TRAVEL_TICKET"}}, "selectedPaymentSources": []obj{source}}
	details := obj{"bookingTravelerPaymentDetails": []obj{{"selectedFormOfPayments": []obj{payment}}}}
	return obj{"bookingPaymentDetails": details}
}

func guestNamed(id, given string) obj {
	return obj{
		"travelerId":  obj{"id": id},
		"name":        obj{"given": given, "family1": "Guest"},
		"email":       "guest@acme.example",
		"phoneNumber": obj{"rawInput": "+1 202 555 0100"},
	}
}

// confirm sends a price check's key to create-pnr or modify-book.
func (g *hotelGuest) confirm(path string, checked reply, more ...obj) reply {
	g.t.Helper()
	return g.step(path, paidBy(obj{"paymentSourceId": g.card}), slices.Insert(more, 0, obj{
		"bookingKey":     checked.is(200).text("bookingKey"),
		"travelers":      []obj{guestNamed(g.user, "Gil")},
		"tripData":       obj{"tripId": obj{"id": g.trip}},
		"bookingContact": obj{"emailAddress": traveler},
	})...)
}

func (g *hotelGuest) bookRate(rate reply, more ...obj) reply {
	g.t.Helper()
	return g.confirm("create-pnr", g.priceCheck(rate), more...)
}

func (g *hotelGuest) pnr(booked reply) reply {
	g.t.Helper()
	return g.send("GET /v3/trips/" + g.trip + "/pnrs/" + booked.is(200).text("pnrId")).is(200)
}

// withTax returns the sum of a base and a tax, in hundredths.
func (r reply) withTax(path string) int {
	r.t.Helper()
	return cents(r.text(path+".base.amount")) + cents(r.text(path+".tax.amount"))
}

// rate returns the rate of a details reply whose code, such as STD-FLEX, this is.
func (r reply) rate(code string) reply {
	r.t.Helper()
	for _, room := range r.items("rooms") {
		for _, rate := range room.items("rateOptions") {
			if rate.text("rateGroupKey") == code {
				return rate
			}
		}
	}
	r.t.Fatalf("no rate %s in: %.2000s", code, r.body)
	return r
}
