package store

import "database/sql"

// dormant goes before the kind of a record that is kept but cannot be found.
const dormant = "dormant "

// MakeDormant makes a record dormant: no read finds it until it is restored.
func (t Table[T]) MakeDormant(r T) {
	key := t.KeyOf(r)
	seq := t.tx.seqOf(key)
	t.tx.erase(seq, key)
	t.tx.exec(`INSERT INTO records (seq, kind, id, written, doc) VALUES (?, ?, ?, unixepoch(), ?)`,
		seq, dormant+t.kind, key.ID, t.tx.encode(r))
}

// RestoreDormant brings all the table's dormant records back to their places, and returns their keys.
func (t Table[T]) RestoreDormant() (restored []Key) {
	var seqs []int64
	t.tx.query(onto(&seqs), `SELECT seq FROM records WHERE kind = ?`, dormant+t.kind)
	for _, seq := range seqs {
		var r T
		t.tx.remember(seq, dormant+t.kind)
		t.tx.begin()
		t.tx.query(func(rows *sql.Rows) error {
			var doc sql.RawBytes
			if err := rows.Scan(&doc); err != nil {
				return err
			}
			return decodeRecord(doc, &r)
		}, `DELETE FROM records WHERE seq = ? RETURNING doc`, seq)
		t.insert(seq, r)
		restored = append(restored, t.KeyOf(r))
	}
	return restored
}
