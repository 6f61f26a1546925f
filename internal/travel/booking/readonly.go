package booking

import (
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// This file gives a PNR that a client sends the fields that are not the client's to set.

// readOnly lists the fields of PnrData's outline that are Spotnana's to set, besides ledgerFields.
func readOnly() []string {
	return []string{
		"bookingHistory", "bookingStatus", "contactSupport", "createdVia", "freshnessInfo",
		"initialVersionCreatedVia", "isFinalized", "totalFare",
		"sourceInfo.thirdParty", "airPnr.automatedCancellationInfo", "airPnr.automatedExchangeInfo",
		"additionalMetadata.airlineInfo", "additionalMetadata.airportInfo", "additionalMetadata.bta",
	}
}

// ledgerFields are the read-only fields that no update changes, also if it is not strict.
func ledgerFields() []string {
	return []string{"documents", "paymentInfo", "serviceFees", "transactions"}
}

// keepReadOnly gives sent the read-only fields of current, which is nil for a new PNR, and warns of each that the
// client tried to change. Unless enforce is set, these stay as they were sent, but for the ledgerFields of an update
// and a status that would bring back what is cancelled.
func keepReadOnly(current, sent schema.Doc, enforce bool, warn func(*refusal.Refusal)) {
	keep := func(path, field string, current, sent schema.Doc, enforce bool) {
		changed := sent.Has(field) && !schema.IsEcho(sent.Get(field), current.Get(field))
		if changed {
			warn(refusal.ReadOnlyField.AboutField(path,
				"is read-only: Spotnana sets it itself. Leave it out, or send it back as you read it."))
		}
		// Of what the client can write, an object that was left out stays out.
		holder, _, nested := strings.Cut(field, ".")
		dropped := nested && holder != "additionalMetadata" && !sent.Has(holder)
		if !dropped && (!changed || enforce || IsCancelled(current.Text(field))) {
			sent.Set(field, current.Get(field))
		}
	}
	for _, path := range readOnly() {
		keep(path, path, current, sent, enforce)
	}
	for _, path := range ledgerFields() {
		keep(path, path, current, sent, enforce || current != nil)
	}
	legs, sentLegs := current.Docs("airPnr.legs"), sent.Docs("airPnr.legs")
	byID := map[string]schema.Doc{}
	for _, leg := range legs {
		byID[leg.Text("legId")] = leg
	}
	delete(byID, "")
	for i, leg := range sentLegs {
		counterpart := byID[leg.Text("legId")]
		if counterpart == nil && len(legs) == len(sentLegs) {
			counterpart = legs[i]
		}
		for _, field := range []string{"legId", "legStatus"} {
			keep("airPnr.legs["+strconv.Itoa(i)+"]."+field, field, counterpart, leg, enforce)
		}
	}
}

// keepBooking gives sent what current books, and its money. They go together, so that the sums still add up.
func keepBooking(current, sent schema.Doc) {
	for _, kind := range AllKinds() {
		sent.Set(kind+"Pnr", current[kind+"Pnr"])
	}
	for _, name := range []string{"totalFare", "totalFareAmount", "invoiceInfos", "suspendReason", "bookingStatus"} {
		sent.Set(name, current[name])
	}
}
