package store

import "cmp"

// dormant goes before the kind of a record that is kept but cannot be found.
const dormant = "dormant "

// MakeDormant keeps a record from every read until it is restored.
func (t untypedTable) MakeDormant(r Record) {
	key := Key{t.kind, r.index().id}
	seq := t.tx.seqOf(key)
	t.tx.erase(seq, key)
	t.tx.exec(`INSERT INTO records (seq, kind, id, written, doc) VALUES (?, ?, ?, unixepoch(), ?)`,
		seq, dormant+t.kind, key.ID, t.tx.encode(r))
}

// RestoreDormant brings all the table's dormant records back to their places, and returns their keys.
func (t Table[T]) RestoreDormant() []Key { return t.restoreDormant(decodeAs[T]) }

func (t untypedTable) restoreDormant(decode decoder) (restored []Key) {
	var seqs []int64
	t.tx.query(appendTo(&seqs), `SELECT seq FROM records WHERE kind = ?`, dormant+t.kind)
	for _, seq := range seqs {
		t.tx.copyToSnapshot(seq, dormant+t.kind)
		t.tx.begin()
		var doc []byte
		t.tx.query(scanInto(&doc), `DELETE FROM records WHERE seq = ? RETURNING doc`, seq)
		r, err := decode(doc)
		t.tx.err = cmp.Or(t.tx.err, err)
		t.insert(seq, r)
		restored = append(restored, Key{t.kind, r.index().id})
	}
	return restored
}
