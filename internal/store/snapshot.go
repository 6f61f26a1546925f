package store

import (
	"database/sql"
	"slices"
	"strings"
)

// A snapshot is a state of the records that RestoreSnapshot can go back to. It lives in memory, and grows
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

// TakeSnapshot remembers the state in which this transaction leaves the records, under a label.
func (tx *Tx) TakeSnapshot(label any) {
	tx.AfterCommit(func() {
		tx.db.snapshot = &snapshot{
			label:   label,
			lastSeq: tx.db.lastSeq,
			records: map[int64][]copiedRow{},
			seeds:   map[Key][]copiedRow{},
		}
	})
}

// SnapshotLabel returns the label of the snapshot, or nil if there is none.
func (tx *Tx) SnapshotLabel() any {
	if tx.db.snapshot == nil {
		return nil
	}
	return tx.db.snapshot.label
}

// RestoreSnapshot goes back to the snapshot, which must exist, and empties the mailbox.
// It costs what has changed since.
func (tx *Tx) RestoreSnapshot() {
	saved := tx.db.snapshot
	tx.removeAfter(saved.lastSeq)
	for seq, rows := range saved.records {
		tx.exec(`DELETE FROM records WHERE seq = ?`, seq)
		tx.restore(rows)
	}
	for key, rows := range saved.seeds {
		tx.exec(`DELETE FROM seeds WHERE kind = ? AND id = ?`, key.Kind, key.ID)
		tx.restore(rows)
	}
}

// copyToSnapshot is called before a record changes.
func (tx *Tx) copyToSnapshot(seq int64, kind string) {
	saved := tx.db.snapshot
	if saved == nil || seq > saved.lastSeq || saved.records[seq] != nil || slices.Contains(kindsKeptOnReset(), kind) {
		return
	}
	var rows []copiedRow
	for _, table := range []string{"records", "terms", rowsOf(kind)} {
		if table != "" {
			rows = append(rows, tx.copyRows(table, `seq = ?`, seq)...)
		}
	}
	if tx.err == nil {
		saved.records[seq] = rows
	}
}

// copySeedToSnapshot is called before a seed's digest changes.
func (tx *Tx) copySeedToSnapshot(key Key) {
	saved := tx.db.snapshot
	if saved == nil {
		return
	}
	if _, known := saved.seeds[key]; known {
		return
	}
	if rows := tx.copyRows("seeds", `kind = ? AND id = ?`, key.Kind, key.ID); tx.err == nil {
		saved.seeds[key] = rows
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
