package store

import (
	"database/sql"

	"spotnana-sandbox/internal/refusal"
)

// kindsKeptOnReset returns the kinds that outlive a reset.
func kindsKeptOnReset() []string { return []string{"keys", "expiry"} }

const isKeptOnReset = `kind IN (SELECT value FROM json_each(?))`

// Empty reports whether the store has no record but those that outlive a reset.
func (tx *Tx) Empty() (empty bool) {
	tx.query(scanInto(&empty), `SELECT NOT EXISTS (SELECT 1 FROM records WHERE NOT `+isKeptOnReset+`)
		AND NOT EXISTS (SELECT 1 FROM seeds)`, jsonList(kindsKeptOnReset()))
	return empty
}

// Wipe removes everything but what outlives a reset.
func (tx *Tx) Wipe() {
	tx.db.snapshot = nil
	tx.exec(`DELETE FROM totals`) // first, which leaves the triggers nothing to count down
	tx.exec(`DELETE FROM seeds`)
	tx.removeAfter(0)
}

func (tx *Tx) removeAfter(seq int64) {
	tx.exec(`DELETE FROM records WHERE seq > ? AND NOT `+isKeptOnReset, seq, jsonList(kindsKeptOnReset()))
	tx.DeleteAllMail()
	tx.deleteAllDeliveries()
	clear(tx.db.cache)
}

// CountReset ends the handles that AsOf has given, once the transaction is kept.
func (tx *Tx) CountReset() { tx.AfterCommit(func() { tx.db.resets++ }) }

// AsOf returns a handle for a request that began after so many resets. After the next it can
// only read, so that nothing which was decided in the old world is written into the new.
func (db *DB) AsOf(resets int) *DB { return &DB{database: db.database, asOf: resets} }

// always is the asOf of a handle that no reset ends.
const always = -1

func (db *DB) checkCurrent() error {
	if db.asOf == always || db.asOf == db.resets {
		return nil
	}
	return refusal.ResetMeanwhile.Hint("The sandbox was reset while this request was under way, " +
		"so it was not carried out. Send it again.")
}

// Seeds returns the digest that was noted for each record that was seeded.
func (tx *Tx) Seeds() map[Key]string {
	seeds := map[Key]string{}
	tx.query(func(rows *sql.Rows) error {
		var key Key
		var digest string
		err := rows.Scan(&key.Kind, &key.ID, &digest)
		seeds[key] = digest
		return err
	}, `SELECT kind, id, digest FROM seeds`)
	return seeds
}

// NoteSeed notes a seeded record's digest.
func (tx *Tx) NoteSeed(key Key, digest string) {
	tx.copySeedToSnapshot(key)
	tx.exec(`INSERT OR REPLACE INTO seeds (kind, id, digest) VALUES (?, ?, ?)`, key.Kind, key.ID, digest)
}

// DeleteSeeded removes a seeded record, of any kind, and its digest.
func (tx *Tx) DeleteSeeded(key Key) {
	tx.remove(key)
	tx.copySeedToSnapshot(key)
	tx.exec(`DELETE FROM seeds WHERE kind = ? AND id = ?`, key.Kind, key.ID)
}

// A Derivation says by which rules the stored records' derived fields were made.
type Derivation struct {
	Of     string `json:"of"`
	Number int    `json:"number"`
}

func (e Derivation) index() index { return index{id: e.Of} }

// Derivations have their field Of as id.
func (tx *Tx) Derivations() Table[Derivation] { return tableOf[Derivation](tx, "edition") }
