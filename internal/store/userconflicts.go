package store

import "database/sql"

// A Placement is the TMC, org and legal entity of one or more users.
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

// UsersSharingEmail returns the users whose address another has too, in any TMC, oldest first.
func (tx *Tx) UsersSharingEmail() []User { return tx.usersSharing("email") }

// UsersSharingExternalID returns the users whose external id another has too, oldest first.
func (tx *Tx) UsersSharingExternalID() []User { return tx.usersSharing("external_id") }

func (tx *Tx) usersSharing(column string) []User {
	shared := `SELECT ` + column + ` FROM user_rows WHERE ` + column + ` > '' GROUP BY 1 HAVING count(*) > 1`
	return tx.Users().load(`SELECT id, doc FROM user_rows CROSS JOIN records USING (seq)
		WHERE ` + column + ` IN (` + shared + `) ORDER BY +seq`)
}
