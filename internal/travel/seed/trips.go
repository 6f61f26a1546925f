package seed

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

func (s *seeder) trips() {
	trips := scenario.Sorted(s.world.Trips)
	pnrs := s.pnrsOf(trips)
	for _, given := range trips {
		user := s.world.Users[given.User]
		doc := schema.Doc{"tripName": given.Name}
		doc.Set("tripDescription", given.Description)
		doc.Set("startDate.iso8601", string(given.StartDate))
		doc.Set("endDate.iso8601", string(given.EndDate))
		if given.EndDate != "" && given.EndDate.On(s.now) < given.StartDate.On(s.now) {
			s.fault(given, "today, this trip ends before it starts: on %s, and not after %s. Change a date",
				given.EndDate.On(s.now), given.StartDate.On(s.now))
			continue
		}
		trip := store.Trip{ID: given.ID, User: user.ID, Org: s.world.Orgs[user.Org].ID, Doc: doc.JSON()}
		orders := s.ordersOf(given, trip)
		s.makeRoomFor(trip)
		// Its bookings are part of the entry, so an edit of one brings back a trip that was deleted.
		owner := user.ID
		wasDeleted := !s.change.StoreWasEmpty() && !s.tx.Trips().Taken(trip.ID)
		if wasDeleted && (slices.ContainsFunc(pnrs[given], s.isEdited) || slices.ContainsFunc(orders, s.isNew)) {
			owner, s.restored[trip.ID] = trip.ID, true
		}
		seedRecord(s, s.tx.Trips(), trip, owner, s.saveTrip)
		for _, pnr := range pnrs[given] {
			seedRecord(s, s.tx.PNRs(), pnr, trip.ID, s.change.SavePNR)
		}
		for _, order := range orders {
			s.book(order)
		}
	}
}

func (s *seeder) saveTrip(trip store.Trip) (store.Trip, error) {
	trip.Doc = withDates(trip.Doc, s.now)
	return s.change.SaveTrip(trip)
}

// pnrsOf returns the PNRs that trips give whole. Those with an id of their own choose first.
func (s *seeder) pnrsOf(trips []*scenario.Trip) map[*scenario.Trip][]store.PNR {
	all := map[*scenario.Trip][]store.PNR{}
	for _, trip := range trips {
		for i, item := range trip.PNRs {
			id, data := scenario.ReadPNR(item)
			pnr := store.PNR{Trip: trip.ID, Doc: json.RawMessage(data)}
			if id != "" && !s.hasDerivedID(pnr, pnrName(trip, i)) {
				pnr.ID = s.ownPNRID(id, &trip.PNRs[i])
			}
			all[trip] = append(all[trip], pnr)
		}
	}
	for _, trip := range trips {
		for i, pnr := range all[trip] {
			if pnr.ID == "" {
				all[trip][i].ID = s.derivePNRID(pnrName(trip, i))
			}
		}
	}
	return all
}

func pnrName(trip *scenario.Trip, i int) string { return trip.Key + "/" + strconv.Itoa(i) }

// hasDerivedID reports whether the data folder has this very PNR under a derived id, as earlier releases gave it.
func (s *seeder) hasDerivedID(pnr store.PNR, name string) bool {
	pnr.ID = scenario.DeriveNumber("pnr", name)
	return !s.change.StoreWasEmpty() && !s.isEdited(pnr)
}

// ownPNRID checks and reserves the id that a PNR gives itself.
func (s *seeder) ownPNRID(id string, item *scenario.JSON) string {
	key := store.Key{Kind: store.PNRKind, ID: id}
	switch {
	case strings.Trim(id, "0123456789") != "":
		s.fault(item, "pnrId is %.40q, but Spotnana's are digits, like 1213124111. Change it, or leave it out", id)
	case s.seen[key]:
		s.fault(item, "another PNR has the pnrId %s too. Change one, or leave it out", id)
	}
	s.seen[key] = true
	return id
}

// derivePNRID derives the id of a trip's booking from its place, and again while another booking has that id.
func (s *seeder) derivePNRID(name string) string {
	for ; ; name += "/" {
		key := store.Key{Kind: store.PNRKind, ID: scenario.DeriveNumber("pnr", name)}
		if !s.seen[key] && !madeAtRunTime(s, s.tx.PNRs(), key.ID) {
			s.seen[key] = true
			return key.ID
		}
	}
}

func (s *seeder) isEdited(pnr store.PNR) bool {
	return s.digests[s.tx.PNRs().KeyOf(pnr)] != digest(pnr)
}

// madeAtRunTime reports whether a record that the scenario never had has this id.
func madeAtRunTime[T store.Record](s *seeder, table store.Table[T], id string) bool {
	_, known := s.digests[store.Key{Kind: table.Kind(), ID: id}]
	return !known && !s.change.StoreWasEmpty() && table.Taken(id)
}

// makeRoomFor keeps a new trip from replacing one that drew the same number.
func (s *seeder) makeRoomFor(trip store.Trip) {
	if madeAtRunTime(s, s.tx.Trips(), trip.ID) {
		s.change.RestoreDormant()
		other, _ := s.tx.Trips().Get(trip.ID)
		s.err = cmp.Or(s.err, s.change.Renumber(other))
	}
}

// An order is one of a trip's bookings with all that it is made from. If its digest changes, it is booked anew.
type order struct {
	PNR, Trip, User string
	Start, End      scenario.Date
	Given           *scenario.Booking
}

func (o order) key() store.Key { return store.Key{Kind: store.PNRKind, ID: o.PNR} }

func (s *seeder) isNew(o order) bool { return s.digests[o.key()] != digest(o) }

func (s *seeder) ordersOf(given *scenario.Trip, trip store.Trip) (orders []order) {
	for i, b := range given.Bookings {
		o := order{Trip: trip.ID, User: trip.User, Start: b.StartDate, End: b.EndDate, Given: b}
		o.PNR = s.derivePNRID(given.Key + "/bookings/" + strconv.Itoa(i))
		if o.Start == "" && given.StartDate != "" {
			o.Start, o.End = given.StartDate, cmp.Or(o.End, given.EndDate)
		}
		orders = append(orders, o)
	}
	return orders
}

// book makes a booking as the control API would, and does to it what the scenario lists.
func (s *seeder) book(o order) {
	if !s.isNew(o) && (!s.restored[o.Trip] || s.tx.PNRs().Taken(o.PNR)) {
		return
	}
	s.change.RestoreDormant()
	s.tx.NoteSeed(o.key(), digest(o))
	user, _ := s.tx.Users().Get(o.User)
	made, err := s.change.BookAs(o.PNR, user, o.Trip, o.Given.Kind, s.options(o.Given, o.Start, o.End))
	if err != nil {
		s.fault(o.Given, "this cannot be booked: %s", refusal.From(err).Hint)
		return
	}
	for _, action := range o.Given.Then {
		options := s.options(action, action.StartDate, action.EndDate)
		if made, err = s.change.ApplyAction(made.PNR, strings.ToLower(action.Action), options); err != nil {
			s.fault(action, "then: %s", refusal.From(err).Hint)
			return
		}
	}
}

// options reads a booking or an action, whose keys are those of the control API.
func (s *seeder) options(given any, start, end scenario.Date) booking.Options {
	doc := schema.Parse(encode(given))
	doc.Set("startDate", start.On(s.now))
	doc.Set("endDate", end.On(s.now))
	return booking.OptionsOf(doc)
}
