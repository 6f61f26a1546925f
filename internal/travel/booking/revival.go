package booking

import (
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// This file keeps an update from bringing back what is cancelled.

// A part is a ticket, a flight or a stay.
type part struct {
	key   string // the same in each version of the PNR
	path  string
	ended bool
	final bool // once it has ended, it stays so even in a PNR that stands
}

func isCancelled(supplierStatus string) bool {
	return strings.HasPrefix(supplierStatus, "CANCELLED") || supplierStatus == "VOIDED"
}

func partsOf(doc schema.Doc) (parts []part) {
	for i, traveler := range doc.Docs("airPnr.travelerInfos") {
		for j, ticket := range traveler.Docs("tickets") {
			parts = append(parts, part{
				key:   ticket.Text("ticketNumber"),
				path:  fmt.Sprintf("airPnr.travelerInfos[%d].tickets[%d]", i, j),
				ended: !isOpen(ticket),
				final: true,
			})
		}
	}
	for i, leg := range doc.Docs("airPnr.legs") {
		for j, flight := range leg.Docs("flights") {
			parts = append(parts, part{
				key:   flight.Text("origin") + flight.Text("destination") + flight.Text("departureDateTime.iso8601"),
				path:  fmt.Sprintf("airPnr.legs[%d].flights[%d]", i, j),
				ended: isCancelled(flight.Text("flightStatus")),
				final: !stands(leg),
			})
		}
	}
	if kind := KindOf(doc); kind != Air && kind != "other" {
		name := kind + "Pnr"
		ended := isCancelled(doc.Text(name+".pnrStatus")) || kind == "rail" && rateOf(doc).Has("refundInfo")
		parts = append(parts, part{key: name, path: name, ended: ended})
	}
	return parts
}

func standingParts(doc schema.Doc) []part {
	return slices.DeleteFunc(partsOf(doc), func(p part) bool { return p.ended })
}

// Revived returns the path of the first thing in sent that would undo a cancellation in current, or "".
func Revived(current, sent schema.Doc) string {
	over := Over(current.Text("bookingStatus"))
	stood, ended := map[string]bool{}, map[string]bool{}
	for _, p := range partsOf(current) {
		stood[p.key] = stood[p.key] || !p.ended
		ended[p.key] = ended[p.key] || p.ended && (over || p.final)
	}
	standing := standingParts(sent)
	grows := over && len(standing) > len(standingParts(current))
	for _, p := range standing {
		if !stood[p.key] && (ended[p.key] || grows) {
			return p.path
		}
	}
	if !over {
		return ""
	}
	c := currencyOf(current)
	switch {
	case c.readFare(sent.Doc("totalFareAmount")).Total() > (&pnr{Doc: current, currency: c}).fare().Total():
		return "totalFareAmount"
	case current.Has("totalFare") && c.read(sent.Doc("totalFare")) > c.read(current.Doc("totalFare")):
		return "totalFare"
	}
	return ""
}

// KeepBooking gives sent what current books, and its money. They go together, so that the sums still add up.
func KeepBooking(current, sent schema.Doc) {
	for _, kind := range AllKinds() {
		sent.Set(kind+"Pnr", current[kind+"Pnr"])
	}
	for _, name := range []string{"totalFareAmount", "invoiceInfos", "suspendReason"} {
		sent.Set(name, current[name])
	}
}
