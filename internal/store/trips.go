package store

import (
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/schema"
)

// A Trip belongs to a user, and is of their org and TMC.
type Trip struct {
	ID      string          `json:"id"`
	User    string          `json:"user"`
	Org     string          `json:"org"`
	TMC     string          `json:"tmc,omitempty"`
	Created time.Time       `json:"created"`
	Updated time.Time       `json:"updated"`
	Doc     json.RawMessage `json:"doc"`
	Facts   TripFacts       `json:"facts,omitzero"`
}

// TripFacts is what package travel derives from a trip's Doc and its bookings.
type TripFacts struct {
	Start       string   `json:"start,omitempty"` // a date
	End         string   `json:"end,omitempty"`
	Status      string   `json:"status"`          // Spotnana's OverallStatus
	Types       []string `json:"types,omitempty"` // of its bookings
	OutOfPolicy bool     `json:"outOfPolicy,omitempty"`
	Bookings    int      `json:"bookings,omitempty"`
}

func (t Trip) index() index { return index{id: t.ID} }

func (t Trip) row() (string, []any) {
	const insert = `INSERT INTO trip_rows (
		seq, tmc, org, user, starts, ends, status, types, out_of_policy, created, updated, words
	) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`
	return insert, []any{
		t.TMC,
		t.Org,
		t.User,
		t.Facts.Start,
		t.Facts.End,
		t.Facts.Status,
		asSet(t.Facts.Types),
		t.Facts.OutOfPolicy,
		t.Created.UnixMicro(),
		t.Updated.UnixMicro(),
		searchText(t.ID, schema.Parse(t.Doc).Text("tripName")),
	}
}

// Trips can be found by user, org and tmc.
func (tx *Tx) Trips() Table[Trip] { return tableOf[Trip](tx, "trip") }

// MisplacedTrips returns the trips whose user is missing, or is of another org or TMC.
func (tx *Tx) MisplacedTrips() []Trip {
	return tx.Trips().load(`SELECT id, doc FROM trip_rows t CROSS JOIN records USING (seq) WHERE NOT EXISTS (
		SELECT 1 FROM records r CROSS JOIN user_rows u USING (seq)
		WHERE r.kind = 'user' AND r.id = t.user AND u.org = t.org AND u.tmc = t.tmc)`)
}

// A Range takes what lies from From to To, both included. A zero bound is open.
type Range[T any] struct{ From, To T }

// A TripState is some statuses, perhaps only before or only after a trip is over.
type TripState struct {
	Statuses   []string
	EndedBy    string // a date: the trip ended before it
	NotEndedBy string // a date: the trip has no end, or none before it
}

// A TripFilter takes a trip that passes each field that is not empty.
type TripFilter struct {
	IDs, Users, Orgs []string
	Types            []string    // it has a booking of one of these
	States           []TripState // it is in one of these
	OutOfPolicy      *bool
	Start, End       *Range[string] // dates; a trip without that date does not pass
	Created, Updated Range[time.Time]
}

func (f TripFilter) addTo(s *selection) {
	s.withIDs("trip", f.IDs)
	s.isOneOf("user", f.Users)
	s.isOneOf("org", f.Orgs)
	s.hasAnyOf("types", f.Types)
	var states []condition
	for _, state := range f.States {
		states = append(states, state.condition())
	}
	if len(states) > 0 {
		s.conditions = append(s.conditions, join("OR", states))
	}
	if f.OutOfPolicy != nil {
		s.where(`out_of_policy = ?`, *f.OutOfPolicy)
	}
	s.betweenDates("starts", f.Start)
	s.betweenDates("ends", f.End)
	s.betweenTimes("created", f.Created)
	s.betweenTimes("updated", f.Updated)
}

func (state TripState) condition() condition {
	var s selection
	s.isOneOf("status", state.Statuses)
	if state.EndedBy != "" {
		s.where(`+ends != '' AND +ends < ?`, state.EndedBy)
	}
	if state.NotEndedBy != "" {
		s.where(`+ends = '' OR +ends >= ?`, state.NotEndedBy)
	}
	return join("AND", s.conditions)
}

func (s *selection) betweenDates(column string, dates *Range[string]) {
	if dates == nil {
		return
	}
	s.where(column+` >= ?`, max(dates.From, "0"))
	if dates.To != "" {
		s.where(column+` <= ?`, dates.To)
	}
}

func (s *selection) betweenTimes(column string, times Range[time.Time]) {
	if !times.From.IsZero() {
		s.where(column+` >= ?`, times.From.UnixMicro())
	}
	if !times.To.IsZero() {
		s.where(column+` <= ?`, times.To.UnixMicro())
	}
}

// A TripOrder sorts by the start or the end. Trips without that date come before the others.
type TripOrder struct{ ByEnd, Descending bool }

// A TripQuery selects trips. Each field that is empty takes all.
type TripQuery struct {
	CompanySet
	User    string       // if given, the CompanySet is not looked at
	Filters []TripFilter // a trip must pass all
	Search  string       // part of its name or id, or of its user's name or address
	Order   []TripOrder  // the first is in charge
	Page
}

const userMatches = `user IN (
	SELECT id FROM user_rows CROSS JOIN records USING (seq) WHERE instr(name, ?) OR instr(email, ?))`

// FindTrips returns a page of the matching trips, and how many match. It reads no booking.
func (tx *Tx) FindTrips(q TripQuery) ([]Trip, int) {
	var s selection
	narrowed := false
	for _, filter := range q.Filters {
		filter.addTo(&s)
		narrowed = narrowed || len(filter.IDs)+len(filter.Users) > 0
	}
	if search := fold(q.Search); search != "" {
		s.where(`instr(words, ?) OR `+userMatches, search, search, search)
	}
	filtered := len(s.conditions) > 0
	if q.User != "" {
		s.is("user", q.User)
	} else {
		s.within(q.CompanySet, narrowed)
	}
	sorted := map[bool]bool{}
	for _, order := range q.Order {
		if !sorted[order.ByEnd] {
			column := "starts"
			if order.ByEnd {
				column = "ends"
			}
			s.order = append(s.order, column+direction(order.Descending))
			sorted[order.ByEnd] = true
			q.Backward = order.Descending // so that an index, read backward, gives the whole order
		}
	}
	trips := tx.Trips().atSeqs(tx.page("trip_rows", s, q.Page))
	switch {
	case filtered:
		return trips, tx.count("trip_rows", s)
	case q.User != "":
		return trips, tx.totalOf("user trips", q.User)
	}
	return trips, tx.total("trips", q.CompanySet)
}
