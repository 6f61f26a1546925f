package store

import (
	"database/sql"
	"maps"
	"slices"
)

// An untypedTable does the work of a Table that needs no record type. Go compiles a generic method again for each
// record type in every package that imports this one, so Table's own methods are kept small.
type untypedTable struct {
	tx   *Tx
	kind string
}

// Kind returns the name that the records are stored under.
func (t untypedTable) Kind() string { return t.kind }

// Taken reports whether a record has this id, even a dormant one.
func (t untypedTable) Taken(id string) bool {
	return t.tx.seqOf(Key{t.kind, id}) != 0 || t.tx.seqOf(Key{dormant + t.kind, id}) != 0
}

// IDs returns the ids of what Find would return, without reading the records.
func (t untypedTable) IDs(field, value string) (ids []string) {
	from, arg := t.fromWhere(field, value)
	t.tx.query(appendTo(&ids), `SELECT id`+from, arg)
	return ids
}

// fromWhere looks in the kind's rows if it has any, where field is a column, and else in the terms.
func (t untypedTable) fromWhere(field, value string) (from, arg string) {
	if rows := rowsOf(t.kind); rows != "" {
		return ` FROM ` + rows + ` x CROSS JOIN records USING (seq) WHERE x.` + field + ` = ? ORDER BY x.seq`, value
	}
	return withTerm, t.term(field, value)
}

const withTerm = ` FROM terms CROSS JOIN records USING (seq) WHERE term = ? ORDER BY terms.seq`

func (t untypedTable) term(field, value string) string { return t.kind + "." + field + "=" + value }

func (t untypedTable) allIDs() (ids []string) {
	t.tx.query(appendTo(&ids), `SELECT id FROM records WHERE kind = ? ORDER BY seq`, t.kind)
	return ids
}

func (t untypedTable) selectSeqs(terms map[string]string, page Page) (seqs []int64, total int) {
	var s selection
	for _, field := range slices.Sorted(maps.Keys(terms)) {
		if terms[field] != "" {
			s.where(`seq IN (SELECT seq FROM terms WHERE term = ?)`, t.term(field, terms[field]))
		}
	}
	if len(s.conditions) == 0 {
		s.where(`kind = ?`, t.kind)
	}
	return t.tx.page("records", s, page), t.tx.count("records", s)
}

// loadWith returns the records of a query that selects id and doc, from the cache where it has them.
func (t untypedTable) loadWith(decode decoder, query string, args []any) (records []Record) {
	const maxCached, largestCached = 20_000, 4 << 10
	cache := t.tx.db.cache
	t.tx.query(func(rows *sql.Rows) error {
		key := Key{Kind: t.kind}
		var doc sql.RawBytes
		if err := rows.Scan(&key.ID, &doc); err != nil {
			return err
		}
		if r, cached := cache[key].(Record); cached {
			records = append(records, r)
			return nil
		}
		if err := t.tx.countRead(len(doc)); err != nil {
			return err
		}
		r, err := decode(doc)
		if err != nil {
			return err
		}
		if len(cache) >= maxCached {
			clear(cache)
		}
		if len(doc) <= largestCached {
			cache[key] = r
		}
		records = append(records, r)
		return nil
	}, query, args...)
	return records
}

// seqOf returns 0 if there is no such record.
func (tx *Tx) seqOf(key Key) (seq int64) {
	tx.query(scanInto(&seq), `SELECT seq FROM records WHERE kind = ? AND id = ?`, key.Kind, key.ID)
	return seq
}

func (t untypedTable) put(r Record) {
	key := Key{t.kind, r.index().id}
	seq := t.tx.seqOf(key)
	if seq == 0 {
		t.tx.db.lastSeq++
		seq = t.tx.db.lastSeq
	} else {
		t.tx.erase(seq, key)
	}
	t.insert(seq, r)
}

func (t untypedTable) insert(seq int64, r Record) {
	t.tx.noteChange(t.kind)
	ix, doc := r.index(), t.tx.encode(r)
	expires := sql.NullInt64{Int64: ix.expires.Unix(), Valid: !ix.expires.IsZero()}
	t.tx.exec(`INSERT INTO records (seq, kind, id, expires, written, doc) VALUES (?, ?, ?, ?, unixepoch(), ?)`,
		seq, t.kind, ix.id, expires, doc)
	addTerm := func(field, value string) {
		if value != "" {
			t.tx.exec(`INSERT OR IGNORE INTO terms (seq, term) VALUES (?, ?)`, seq, t.term(field, value))
		}
	}
	for field, value := range ix.terms {
		addTerm(field, value)
	}
	if owned, ok := r.(Owned); ok && rowsOf(t.kind) == "" {
		addTerm(owned.Owner().Kind, owned.Owner().ID)
	}
	for field, values := range ix.lists {
		for _, value := range values {
			addTerm(field, value)
		}
	}
	if r, ok := r.(listed); ok {
		insert, values := r.row()
		t.tx.exec(insert, append([]any{seq}, values...)...)
	}
	if expires.Valid {
		t.tx.wroteExpiring(len(doc))
	}
}

// erase removes a record, and with it its terms and its row.
func (tx *Tx) erase(seq int64, key Key) {
	tx.copyToSnapshot(seq, key.Kind)
	tx.noteChange(key.Kind)
	delete(tx.db.cache, key)
	tx.exec(`DELETE FROM records WHERE seq = ?`, seq)
}

func (tx *Tx) remove(key Key) {
	if seq := tx.seqOf(key); seq != 0 {
		tx.erase(seq, key)
	}
}

// Delete removes the record with this id, if there is one.
func (t untypedTable) Delete(id string) { t.tx.remove(Key{t.kind, id}) }

// DeleteAll removes what Find would return.
func (t untypedTable) DeleteAll(field, value string) {
	for _, id := range t.IDs(field, value) {
		t.Delete(id)
	}
}

// DeleteOwnedBy removes the records of an owner. Of the kinds that have rows, it takes only units.
func (t untypedTable) DeleteOwnedBy(owner Key) {
	if rowsOf(t.kind) == "" || owner.Kind == CompanyKind {
		t.DeleteAll(owner.Kind, owner.ID)
	}
}
