package store

import (
	"database/sql"
	"slices"
	"strings"
)

// A snapshot is a state of the records that Rewind can go back to. It lives in memory, and grows
// by a copy of each record and seed from before it that changes. A copy is made before the
// first change, so it is still right if that change is rolled back.
type snapshot struct {
	label   any
	lastSeq int64
	records map[int64][]copiedRow // by seq
	seeds   map[Key][]copiedRow
}

type copiedRow struct {
	table  string
	values []any
}

// Mark remembers the state in which this transaction leaves the records, under a label.
func (tx *Tx) Mark(label any) {
	tx.AfterCommit(func() {
		tx.db.snapshot = &snapshot{
			label:   label,
			lastSeq: tx.db.lastSeq,
			records: map[int64][]copiedRow{},
			seeds:   map[Key][]copiedRow{},
		}
	})
}

// Marked returns the label of the mark, or nil if there is none.
func (tx *Tx) Marked() any {
	if tx.db.snapshot == nil {
		return nil
	}
	return tx.db.snapshot.label
}

// Rewind goes back to the mark, which must exist, and empties the mailbox.
// It costs what has changed since.
func (tx *Tx) Rewind() {
	m := tx.db.snapshot
	tx.removeAfter(m.lastSeq)
	for seq, rows := range m.records {
		tx.exec(`DELETE FROM records WHERE seq = ?`, seq)
		tx.restore(rows)
	}
	for key, rows := range m.seeds {
		tx.exec(`DELETE FROM seeds WHERE kind = ? AND id = ?`, key.Kind, key.ID)
		tx.restore(rows)
	}
}

// copyToSnapshot is called before a record changes.
func (tx *Tx) copyToSnapshot(seq int64, kind string) {
	m := tx.db.snapshot
	if m == nil || seq > m.lastSeq || m.records[seq] != nil || slices.Contains(kindsKeptOnReset(), kind) {
		return
	}
	var rows []copiedRow
	for _, table := range []string{"records", "terms", rowsOf(kind)} {
		if table != "" {
			rows = append(rows, tx.copyRows(table, `seq = ?`, seq)...)
		}
	}
	if tx.err == nil {
		m.records[seq] = rows
	}
}

// copySeedToSnapshot is called before a seed's digest changes.
func (tx *Tx) copySeedToSnapshot(key Key) {
	m := tx.db.snapshot
	if m == nil {
		return
	}
	if _, known := m.seeds[key]; known {
		return
	}
	if rows := tx.copyRows("seeds", `kind = ? AND id = ?`, key.Kind, key.ID); tx.err == nil {
		m.seeds[key] = rows
	}
}

func (tx *Tx) copyRows(table, where string, args ...any) (copied []copiedRow) {
	tx.query(func(rows *sql.Rows) error {
		columns, err := rows.Columns()
		if err != nil {
			return err
		}
		values, targets := make([]any, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		copied = append(copied, copiedRow{table: table, values: values})
		return rows.Scan(targets...)
	}, `SELECT * FROM `+table+` WHERE `+where, args...)
	return copied
}

func (tx *Tx) restore(rows []copiedRow) {
	for _, row := range rows {
		places := "?" + strings.Repeat(", ?", len(row.values)-1)
		tx.exec(`INSERT INTO `+row.table+` VALUES (`+places+`)`, row.values...)
	}
}
