package scenario

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
)

// A Trip belongs to a user.
type Trip struct {
	Key string `json:"-"`
	Counted
	ID          string     `json:"id" doc:"Derived from the key unless given."`
	User        string     `json:"user" doc:"The traveller: a key, email or id. Required."`
	Name        string     `json:"name" doc:"The key, unless given."`
	Description string     `json:"description,omitempty" doc:"What the trip is for."`
	StartDate   Date       `json:"startDate,omitempty" is:"date" doc:"Like 2027-03-15, or days from today, like +14d."`
	EndDate     Date       `json:"endDate,omitempty" is:"date" doc:"Like 2027-03-19, or +18d."`
	Bookings    []*Booking `json:"bookings,omitempty" doc:"What to book, with tickets and invoices, as POST /control/bookings does. It sends no event."`
	PNRs        []JSON     `json:"pnrs,omitempty" is:"object" doc:"Bookings in the shape of Spotnana's PnrData, or as {pnrId, data}, kept as given."`
}

// Terms are the dates and amounts that both a booking and an action on it may give.
type Terms struct {
	StartDate  Date        `json:"startDate,omitempty" is:"date" doc:"Like 2027-03-15, or +14d. For a booking, the trip's unless given."`
	EndDate    Date        `json:"endDate,omitempty" is:"date" doc:"Like 2027-03-19, or +18d."`
	Amount     json.Number `json:"amount,omitempty" is:"amount" doc:"The price, with tax."`
	ServiceFee json.Number `json:"serviceFee,omitempty" is:"amount" doc:"A fee to charge as well."`
}

// A Booking is made when the world is seeded.
type Booking struct {
	Kind string `json:"kind" enum:"air,hotel,car" doc:"Required."`
	Terms
	Origin      string    `json:"origin,omitempty" doc:"For air: an airport's code."`
	Destination string    `json:"destination,omitempty" doc:"An airport's code, or for a hotel or car, a place."`
	Currency    string    `json:"currency,omitempty" doc:"An ISO 4217 code."`
	Ticketed    *bool     `json:"ticketed,omitempty" doc:"For air: false leaves it without a ticket."`
	Then        []*Action `json:"then,omitempty" doc:"What happens to it next, in order: names such as refund, or maps such as {action: exchange, startDate: +20d}."`
}

// An Action is something that happens to a booking.
type Action struct {
	Action string `json:"action" doc:"ticket, confirm, decline, void, refund, exchange, reschedule, modify or cancel. Required."`
	Terms
	Penalty json.Number `json:"penalty,omitempty" is:"amount" doc:"For refund: what the airline keeps."`
	By      string      `json:"by,omitempty" doc:"For cancel: traveler or vendor. For reschedule: a duration."`
}

// action is Action without its methods.
type action Action

func (a *Action) decode(d *decoder, n *node) error {
	if n.kind == scalar {
		a.Action = n.text
	} else {
		d.decode(n, (*action)(a))
	}
	return nil
}

// A Date is written 2027-03-15, or as days from today: +14d, -3d.
type Date string

var relativeDate = regexp.MustCompile(`^[+-]\d{1,5}d$`)

// IsRelative reports whether the date depends on the day.
func (d Date) IsRelative() bool { return relativeDate.MatchString(string(d)) }

// On returns the date as 2027-03-15, counted from now if it is relative.
func (d Date) On(now time.Time) string {
	if !d.IsRelative() {
		return string(d)
	}
	days, _ := strconv.Atoi(strings.TrimSuffix(string(d), "d")) // the pattern has checked it
	return now.AddDate(0, 0, days).Format(time.DateOnly)
}

// ReadPNR returns the PnrData of an item of a trip's pnrs, and the id that the item gives itself, if any.
func ReadPNR(item JSON) (id string, data JSON) {
	var given struct {
		ID   json.RawMessage `json:"pnrId"`
		Data json.RawMessage `json:"data"`
	}
	if json.Unmarshal(item, &given) != nil || given.ID == nil || string(given.ID) == "null" {
		return "", item
	}
	if json.Unmarshal(given.ID, &id) != nil {
		id = string(given.ID) // a number
	}
	if len(given.Data) > 0 && given.Data[0] == '{' {
		return id, JSON(given.Data)
	}
	return id, item
}

func (v *validator) checkTrip(key string, trip *Trip, at place, taken uniqueValues) {
	trip.Key, trip.Name = key, cmp.Or(trip.Name, key)
	trip.ID = cmp.Or(schema.FoldID(trip.ID), DeriveNumber("trip", key))
	// Among thousands of numbers of ten digits, two derived ones may well be the same.
	for name := key + "/"; !at.in("id").given() && taken[uniqueValue{"id", trip.ID}] != ""; name += "/" {
		trip.ID = DeriveNumber("trip", name)
	}
	taken.claim(v, at.in("id"), "id", trip.ID, key)
	v.resolveTraveller(trip, at.in("user"))
	v.notePlace(trip, at.in("endDate"))
	for i := range trip.PNRs {
		v.notePlace(&trip.PNRs[i], at.in("pnrs").item(i))
	}
	for i, booking := range trip.Bookings {
		at := at.in("bookings").item(i)
		v.require(at, "kind")
		v.notePlace(booking, at)
		for j, action := range booking.Then {
			at := at.in("then").item(j)
			v.notePlace(action, at)
			if at.node.kind == mapping {
				v.require(at, "action")
			}
		}
	}
	// A relative date can be compared with a fixed one only once the day is known, which is when it is seeded.
	start, end := trip.StartDate, trip.EndDate
	if day := time.Unix(0, 0); end != "" && start.IsRelative() == end.IsRelative() && end.On(day) < start.On(day) {
		v.fault(at.in("endDate"), "the trip ends before it starts. Swap the dates")
	}
}

// resolveTraveller leaves a trip with its user's key, however it names them.
func (v *validator) resolveTraveller(trip *Trip, at place) {
	user := v.s.User(trip.User)
	switch {
	case user == nil || user.Key == trip.User:
		lookUp(v, at, "user", trip.User, v.s.World.Users)
		return
	case v.sharedEmails[FoldEmail(trip.User)]:
		v.fault(at, "several users have the address %s. Name one by key, such as %s", trip.User, user.Key)
	}
	trip.User = user.Key
}
