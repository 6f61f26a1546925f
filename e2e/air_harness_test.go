package e2e

import (
	"fmt"
	"math"
	"strconv"
	"testing"
	"time"
)

// A flyer books flights for the acme traveller, by the partner's backend.
type flyer struct {
	*box
	auth header
	user string
}

func (b *box) flyer() flyer { return flyer{b, b.asAPIUser("backend"), b.id("users.acme-traveler")} }

func (f flyer) in(t testing.TB) flyer {
	f.box = f.box.in(t)
	return f
}

func (f flyer) air(step string, body obj) reply {
	f.t.Helper()
	return f.call(server, "POST /v2/air/"+step, f.auth, body)
}

// flyingDay returns the date that is some days from today.
func flyingDay(days int) string { return time.Now().UTC().AddDate(0, 0, days).Format(time.DateOnly) }

func flightLeg(from, to string, days int) obj {
	return obj{"origin": obj{"airport": from}, "destination": obj{"airport": to}, "date": obj{"iso8601": flyingDay(days)}}
}

func flyingUser(id string) obj { return obj{"userId": obj{"id": id}} }

func flyingAdult(id string) obj { return obj{"travelerType": "ADULT", "travelerInfo": flyingUser(id)} }

// searchBody returns a search from Berlin to Lisbon, with any fields replaced.
func (f flyer) searchBody(fields ...obj) obj {
	return withFields(obj{"travelers": []any{flyingAdult(f.user)}, "legs": []any{flightLeg("BER", "LIS", 30)}}, fields...)
}

func (f flyer) search(fields ...obj) reply {
	f.t.Helper()
	return f.air("search-flights", f.searchBody(fields...))
}

func itinerariesOf(found reply) []reply {
	found.t.Helper()
	return found.is(200).items("itineraryDetails.itineraries")
}

// fareAt returns the base and the tax at a path together, in thousandths, which every currency has whole.
func fareAt(r reply, path string) int {
	r.t.Helper()
	return amountAt(r, path+".base") + amountAt(r, path+".tax")
}

func amountAt(r reply, path string) int {
	r.t.Helper()
	amount, err := strconv.ParseFloat(r.text(path+".amount"), 64)
	if err != nil {
		r.t.Fatalf("%s: no amount at %s in %.2000s", r.line, path, r.body)
	}
	return int(math.Round(amount * 1000))
}

// An airBooking is one on its way. Its fields are filled in step by step.
type airBooking struct {
	flyer
	itinerary reply
	result    obj // searchId and itineraryId
	checkout  reply
	seats     reply
	travelers []any
	card      string
	trip      string
	initiated string
	priced    reply
	pnr       string
}

// choose takes the first result whose last leg has a brand, through checkout and the seat map.
func (f flyer) choose(found reply, brand string) *airBooking {
	f.t.Helper()
	for _, itinerary := range itinerariesOf(found) {
		if itinerary.text("legs.-1.brandCode") == brand || itinerary.text("legs.0.brandCode") == brand {
			a := &airBooking{flyer: f, itinerary: itinerary, travelers: []any{}}
			a.result = obj{"searchId": found.text("searchId"), "itineraryId": itinerary.text("itineraryId")}
			a.card = itinerary.text("allowedFopRules.0.paymentRules.0.paymentSourceIds.0")
			a.checkout = f.air("flight-checkout", a.result).is(200)
			a.seats = f.air("seat-map", obj{"itinerary": obj{"airItineraryId": a.result}, "travelerInfos": []any{}}).is(200)
			return a
		}
	}
	f.t.Fatalf("no result has the brand %s", brand)
	return nil
}

func (a *airBooking) ids() obj {
	return obj{"checkoutResponseId": a.checkout.text("checkoutResponseId"), "seatMapResponseId": a.seats.text("seatMapResponseId")}
}

func (a *airBooking) charges(fields ...obj) []any {
	return []any{withFields(obj{"paymentMethod": obj{"selectedPaymentSource": obj{"paymentSourceId": a.card}}}, fields...)}
}

func (a *airBooking) initiate(fields ...obj) reply {
	a.t.Helper()
	body := obj{"initiateBookingWorkflowIds": a.ids(), "travelers": a.travelers, "bookingCharges": a.charges()}
	r := a.air("initiate-booking", withFields(body, fields...))
	a.initiated = r.text("initiateBookingResponseId")
	return r
}

func (a *airBooking) revalidate(fields ...obj) reply {
	a.t.Helper()
	if a.initiated == "" {
		a.initiate().is(200)
	}
	if user := (obj{"id": a.user}); a.trip == "" {
		a.trip = a.call(server, "POST /v2/trips", a.auth,
			obj{"tripName": "Flights", "userId": user, "registrarId": user}).text("id")
	}
	body := obj{"workflowIds": withFields(a.ids(), obj{"initiateBookingId": a.initiated}), "tripId": obj{"id": a.trip}}
	a.priced = a.air("revalidate-itinerary", withFields(body, fields...))
	return a.priced
}

func (a *airBooking) create() reply {
	a.t.Helper()
	if a.priced.status != 200 {
		a.revalidate().is(200)
	}
	r := a.air("create-pnr", obj{"bookingId": a.priced.text("bookingId")})
	if r.status == 200 {
		a.pnr = r.text("pnrId")
	}
	return r
}

// book makes a booking in a brand, for a search with any fields replaced.
func (f flyer) book(brand string, fields ...obj) *airBooking {
	f.t.Helper()
	a := f.choose(f.search(fields...), brand)
	a.create().is(200).clean()
	return a
}

func (a *airBooking) read() reply {
	a.t.Helper()
	return a.call(server, "GET /v3/trips/"+a.trip+"/pnrs/"+a.pnr, a.auth).is(200)
}

func (a *airBooking) cancellation() reply {
	a.t.Helper()
	return a.call(server, "GET /v2/trips/"+a.trip+"/pnrs/"+a.pnr+"/cancellation-details", a.auth).is(200).
		at("cancellationDetails.air")
}

// freeSeat returns a free seat of a row in a flight's seat map, and its price.
func freeSeat(seats reply, flight, row int) (number string, price int) {
	seats.t.Helper()
	section := seats.at(fmt.Sprintf("seatMaps.%d.cabinSections.0.rowSections.%d", flight, row))
	return section.text("rowNumbers.min") + section.text("availableSeats.0.columnNumber.0"), amountAt(section,
		"seatSections.0.price.totalAmount")
}

// flyingTraveler returns an item of a booking's travelers, who has chosen nothing unless fields say so.
func flyingTraveler(details obj, fields ...obj) obj {
	return withFields(obj{"travelerDetails": details, "seats": []any{}, "baggages": []any{}}, fields...)
}
