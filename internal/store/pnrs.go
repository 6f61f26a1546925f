package store

import (
	"database/sql"
	"encoding/json"
)

// A PNR is a booking within a trip.
type PNR struct {
	ID    string          `json:"id"`
	Trip  string          `json:"trip"`
	Doc   json.RawMessage `json:"doc"`
	Facts PNRFacts        `json:"facts,omitzero"`
	// Ledger is package booking's account of its money. One that was seeded, or stored by an earlier release, has none
	// until its money is first needed.
	Ledger json.RawMessage `json:"ledger,omitempty"`
}

// PNRFacts is what package travel derives from a PNR's Doc, which may be large, for lists.
type PNRFacts struct {
	Type          string   `json:"type,omitempty"`     // AIR, HOTEL, CAR, RAIL, LIMO or MISC
	Status        string   `json:"status,omitempty"`   // its bookingStatus
	Source        string   `json:"source,omitempty"`   // the supplier's id for it
	External      string   `json:"external,omitempty"` // the partner's
	Start         string   `json:"start,omitempty"`    // a date
	End           string   `json:"end,omitempty"`
	OutOfPolicy   bool     `json:"outOfPolicy,omitempty"`
	Tickets       []string `json:"tickets,omitempty"`       // their numbers
	Confirmations []string `json:"confirmations,omitempty"` // the vendors' numbers
}

func (p PNR) index() index {
	return index{
		id:    p.ID,
		terms: map[string]string{"external": p.Facts.External, "source": p.Facts.Source},
		lists: map[string][]string{"ticket": p.Facts.Tickets, "confirmation": p.Facts.Confirmations},
	}
}

func (p PNR) row() (string, []any) {
	facts, _ := json.Marshal(p.Facts) // texts always encode
	return `INSERT INTO pnr_rows (seq, trip, words, facts) VALUES (?, ?, ?, ?)`, []any{
		p.Trip,
		searchText(p.ID, p.Facts.Source, p.Facts.Type, p.Facts.Status),
		facts,
	}
}

// PNRs can be found by trip.
func (tx *Tx) PNRs() Table[PNR] { return tableOf[PNR](tx, "pnr") }

// PNRsWith returns the PNRs that have a number of a kind, oldest first: external, source, ticket or confirmation.
func (tx *Tx) PNRsWith(kind, number string) []PNR {
	pnrs := tx.PNRs()
	return pnrs.load(`SELECT id, doc`+withTerm, pnrs.term(kind, number))
}

// OutlinesOf returns a trip's PNRs without their Docs, oldest first.
func (tx *Tx) OutlinesOf(trip string) (outlines []PNR) {
	tx.query(func(rows *sql.Rows) error {
		pnr := PNR{Trip: trip}
		err := rows.Scan(&pnr.ID, jsonColumn{&pnr.Facts})
		outlines = append(outlines, pnr)
		return err
	}, `SELECT id, facts FROM pnr_rows x CROSS JOIN records USING (seq) WHERE trip = ? ORDER BY x.seq`, trip)
	return outlines
}

// PNRBytesOf returns the stored size of a trip's PNRs together, without reading them.
func (tx *Tx) PNRBytesOf(trip string) (bytes int) {
	tx.query(scanInto(&bytes),
		`SELECT coalesce(sum(length(doc)), 0) FROM pnr_rows CROSS JOIN records USING (seq) WHERE trip = ?`, trip)
	return bytes
}

// PNRsWithoutTrip returns the ids of the PNRs whose trip is missing.
func (tx *Tx) PNRsWithoutTrip() (ids []string) {
	tx.query(appendTo(&ids), `SELECT id FROM pnr_rows p CROSS JOIN records USING (seq)
		WHERE NOT EXISTS (SELECT 1 FROM records r WHERE r.kind = 'trip' AND r.id = p.trip)`)
	return ids
}

// A PNRQuery selects bookings. Each field that is empty takes all.
type PNRQuery struct {
	CompanySet
	User, Trip string
	// Search is part of its id, supplier's id, type or status, or whatever finds its trip.
	Search string
	Page
}

// FindPNRs returns a page of the matching bookings, and how many match.
func (tx *Tx) FindPNRs(q PNRQuery) ([]PNR, int) {
	const ofTrips = `trip IN (SELECT id FROM trip_rows CROSS JOIN records USING (seq) WHERE `
	var s, trips selection
	s.is("trip", q.Trip)
	trips.is("user", q.User)
	trips.within(q.CompanySet, q.User != "")
	if len(trips.conditions) > 0 {
		all := join("AND", trips.conditions)
		s.where(ofTrips+all.sql+`)`, all.args...)
	}
	if search := fold(q.Search); search != "" {
		s.where(`instr(words, ?) OR `+ofTrips+`instr(words, ?) OR `+userMatches+`)`, search, search, search, search)
	}
	return tx.PNRs().atSeqs(tx.page("pnr_rows", s, q.Page)), tx.count("pnr_rows", s)
}
