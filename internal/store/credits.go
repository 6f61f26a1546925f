package store

// PNRsWithCreditFor returns the PNRs of a user's org that name the user and have an unused credit, oldest first.
// The user may be a fellow traveller on another's trip, so no index has them, and the PNRs' text is searched.
func (tx *Tx) PNRsWithCreditFor(user User) []PNR {
	return tx.PNRs().load(`SELECT id, doc FROM pnr_rows x CROSS JOIN records USING (seq)
		WHERE trip IN (SELECT id FROM trip_rows CROSS JOIN records USING (seq) WHERE org = ?)
		AND instr(CAST(doc AS TEXT), '"createdUnusedCredit"') AND instr(CAST(doc AS TEXT), ?)
		ORDER BY x.seq`, user.Org, user.ID)
}
