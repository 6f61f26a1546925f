package e2e

import "testing"

func TestAHotelPNRKeepsAGuestsPhoneAndDateOfBirth(t *testing.T) {
	t.Parallel()
	g := start(t, "", strict).hotelGuest("acme-traveler")
	born := withFields(guestNamed(g.user, "Gil"), obj{"dob": date("1990-12-10")})
	booked := g.bookRate(g.rooms().rate("DLX-FLEX"), obj{"travelers": []obj{born}}).is(200).clean()
	g.pnr(booked).at("pnrTravelers.0.personalInfo").
		has("dob.iso8601", "1990-12-10", "phoneNumbers.0.rawInput", "+1 202 555 0100", "name.given", "Gil")

	at := "pnrs/" + booked.text("pnrId")
	sameStay := g.step(at+"/modify-details", obj{"occupancyDates": nights(30, 3)}).rate("DLX-FLEX")
	other := withFields(guestNamed(g.user, "Ola"), obj{"adhocInfo": obj{}, "phoneNumber": obj{"rawInput": "+1 202 555 0199"}})
	changed := g.confirm(at+"/modify-book", g.priceCheck(sameStay), obj{"travelers": []obj{other}})
	guest := g.pnr(changed.has("pnrId", booked.text("pnrId"))).at("pnrTravelers.0.personalInfo")
	guest.has("name.given", "Ola", "phoneNumbers.0.rawInput", "+1 202 555 0199")
	lacks(t, guest.body, "1990-12-10")
}

func TestADateOfBirthInTheFutureWarns(t *testing.T) {
	t.Parallel()
	born := obj{"dob": date(flyingDay(3))}
	requests := map[string]func(b *box) reply{
		"a profile": func(b *box) reply {
			return newAdmin(b).do("PUT /v2/users/"+b.id("users.acme-traveler")+"/personal-info", born)
		},
		"a passenger": func(b *box) reply {
			f := b.flyer()
			chosen := f.choose(f.search(), "STANDARD")
			return chosen.initiate(obj{"travelers": []any{flyingTraveler(born)}})
		},
		"a hotel guest": func(b *box) reply {
			g := b.hotelGuest("acme-traveler")
			return g.bookRate(g.rooms().at(firstRate), obj{"travelers": []obj{withFields(guestNamed(g.user, "Gil"), born)}})
		},
	}
	for name, send := range requests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			send(start(t, "", strict)).is(200).warns("invalid_request", "dob is "+flyingDay(3), "in the future")
		})
	}
}

func TestAnAdminWhoApprovesTheirOwnBookingIsWarned(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, approvalWorld("hard")))
	a.control("POST bookings", obj{"user": "acme-admin", "kind": "air", "amount": 9000}).is(201)
	a.decide("acme-admin", a.newestApproval(), "APPROVED").is(200).warns("role_forbidden", "their own booking")

	a.book("air", "amount", 9000)
	a.decide("acme-admin", a.newestApproval(), "APPROVED").is(200).clean()
}
