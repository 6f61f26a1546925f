package store

import (
	"database/sql"
	"time"
)

// Bounds on sign-ins, codes and OTPs. Past them the oldest go.
const (
	MaxExpiring = 20_000 // together
	// MaxExpiringBytes is for each kind, so that a flood of large codes ends no sign-in.
	MaxExpiringBytes = 32 << 20
)

// Sweep removes what had expired by now. What was written within grace, in real
// time, stays: a test that moves the clock should get "expired", not "unknown".
func (tx *Tx) Sweep(now time.Time, grace time.Duration) {
	tx.deleteExpiring(`expires < ? AND written <= unixepoch() - ?`, now.Unix(), int(grace.Seconds()))
	tx.deleteExpiring(`seq IN (SELECT seq FROM records WHERE expires IS NOT NULL ORDER BY +seq DESC LIMIT -1 OFFSET ?)`,
		MaxExpiring)
}

// deleteExpiring removes expiring records, none of which is older than the snapshot.
func (tx *Tx) deleteExpiring(where string, args ...any) {
	tx.begin()
	tx.query(func(rows *sql.Rows) error {
		var key Key
		err := rows.Scan(&key.Kind, &key.ID)
		delete(tx.db.cache, key)
		return err
	}, `DELETE FROM records WHERE `+where+` RETURNING kind, id`, args...)
}

// wroteExpiring trims by size as records come, since a client can fill the memory between two sweeps.
func (tx *Tx) wroteExpiring(bytes int) {
	const slack = MaxExpiringBytes / 4
	tx.db.untrimmed += bytes
	if tx.db.untrimmed < slack {
		return
	}
	tx.deleteExpiring(`seq IN (
		SELECT seq FROM (
			SELECT seq, sum(size) OVER (PARTITION BY kind ORDER BY seq DESC) AS held
			FROM (SELECT seq, kind, length(doc) AS size FROM records INDEXED BY records_expires
				WHERE expires IS NOT NULL LIMIT -1))
		WHERE held > ?)`, MaxExpiringBytes-slack)
	tx.db.untrimmed = 0
}
