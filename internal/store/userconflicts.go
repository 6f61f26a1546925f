package store

import "database/sql"

// A Placement is where some user is.
type Placement struct{ TMC, Org, LegalEntity string }

// Placements returns each placement that users have, without reading the users.
func (tx *Tx) Placements() (all []Placement) {
	tx.query(func(rows *sql.Rows) error {
		var p Placement
		err := rows.Scan(&p.TMC, &p.Org, &p.LegalEntity)
		all = append(all, p)
		return err
	}, `SELECT DISTINCT tmc, org, legal_entity FROM user_rows`)
	return all
}

// SharingAnAddress returns the users whose address another has too, in any TMC, oldest first.
func (tx *Tx) SharingAnAddress() []User { return tx.sharing("email") }

// SharingAnExternalID is SharingAnAddress for external ids.
func (tx *Tx) SharingAnExternalID() []User { return tx.sharing("external_id") }

func (tx *Tx) sharing(column string) []User {
	shared := `SELECT ` + column + ` FROM user_rows WHERE ` + column + ` > '' GROUP BY 1 HAVING count(*) > 1`
	return tx.Users().load(`SELECT id, doc FROM user_rows CROSS JOIN records USING (seq)
		WHERE ` + column + ` IN (` + shared + `) ORDER BY +seq`)
}
