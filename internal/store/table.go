package store

import (
	"database/sql"
	"maps"
	"slices"
	"time"
)

// A Key names a record.
type Key struct{ Kind, ID string }

// index is what the database knows of a record besides its JSON.
type index struct {
	id      string
	terms   map[string]string   // what Find can look for
	lists   map[string][]string // likewise, for fields with several values
	expires time.Time           // zero for never
}

// A Record is anything that a Table can hold.
type Record interface{ index() index }

// listed is a record of a kind that has a table of rows. values follow the seq.
type listed interface {
	row() (insert string, values []any)
}

// A Table holds the records of one kind. Records that it returns share their
// slices with the cache: replace a slice, never change one in place.
type Table[T Record] struct {
	tx   *Tx
	kind string
}

// KeyOf returns the key of one of the table's records.
func (t Table[T]) KeyOf(r T) Key { return Key{t.kind, r.index().id} }

// Kind returns the name that the records are stored under.
func (t Table[T]) Kind() string { return t.kind }

// Get returns the record with this id.
func (t Table[T]) Get(id string) (found T, ok bool) {
	if cached, ok := t.tx.db.cache[Key{t.kind, id}]; ok {
		return cached.(T), true
	}
	for _, found = range t.load(`SELECT id, doc FROM records WHERE kind = ? AND id = ?`, t.kind, id) {
		ok = true
	}
	return found, ok
}

// Taken reports whether a record has this id, be it a dormant one.
func (t Table[T]) Taken(id string) bool {
	return t.tx.seqOf(Key{t.kind, id}) != 0 || t.tx.seqOf(Key{dormant + t.kind, id}) != 0
}

// Find returns the records whose indexed field has this value, oldest first.
func (t Table[T]) Find(field, value string) []T {
	from, arg := t.having(field, value)
	return t.load(`SELECT id, doc`+from, arg)
}

// IDs returns the ids of what Find would return, without reading the records.
func (t Table[T]) IDs(field, value string) (ids []string) {
	from, arg := t.having(field, value)
	t.tx.query(onto(&ids), `SELECT id`+from, arg)
	return ids
}

// having looks in the kind's rows if it has any, where field is a column, and else in the terms.
func (t Table[T]) having(field, value string) (from, arg string) {
	if rows := rowsOf(t.kind); rows != "" {
		return ` FROM ` + rows + ` x CROSS JOIN records USING (seq) WHERE x.` + field + ` = ? ORDER BY x.seq`, value
	}
	return withTerm, t.term(field, value)
}

const withTerm = ` FROM terms CROSS JOIN records USING (seq) WHERE term = ? ORDER BY terms.seq`

func (t Table[T]) term(field, value string) string { return t.kind + "." + field + "=" + value }

// All returns every record, oldest first.
func (t Table[T]) All() []T {
	return t.load(`SELECT id, doc FROM records WHERE kind = ? ORDER BY seq`, t.kind)
}

// Each visits every record, oldest first, holding one at a time. visit may write.
func (t Table[T]) Each(visit func(T)) {
	var ids []string
	t.tx.query(onto(&ids), `SELECT id FROM records WHERE kind = ? ORDER BY seq`, t.kind)
	for _, id := range ids {
		if r, ok := t.Get(id); ok {
			visit(r)
		}
	}
}

// Select returns a page of the records that have all these terms, and how many
// have them. An empty value takes any. It is for the kinds that have no query of their own.
func (t Table[T]) Select(terms map[string]string, page Page) ([]T, int) {
	var s selection
	for _, field := range slices.Sorted(maps.Keys(terms)) {
		if terms[field] != "" {
			s.where(`seq IN (SELECT seq FROM terms WHERE term = ?)`, t.term(field, terms[field]))
		}
	}
	if len(s.conditions) == 0 {
		s.where(`kind = ?`, t.kind)
	}
	return t.at(t.tx.page("records", s, page)), t.tx.count("records", s)
}

// at returns the records with these seqs, in their order.
func (t Table[T]) at(seqs []int64) []T {
	t.tx.boundReads = true
	return t.load(`SELECT r.id, doc FROM json_each(?) CROSS JOIN records r ON seq = value`, jsonList(seqs))
}

func (t Table[T]) load(query string, args ...any) []T {
	const mostCached, largestCached = 20_000, 4 << 10
	var records []T
	cache := t.tx.db.cache
	t.tx.query(func(rows *sql.Rows) error {
		key := Key{Kind: t.kind}
		var doc sql.RawBytes
		if err := rows.Scan(&key.ID, &doc); err != nil {
			return err
		}
		r, cached := cache[key].(T)
		if !cached {
			if err := t.tx.countRead(len(doc)); err != nil {
				return err
			}
			if err := decodeRecord(doc, &r); err != nil {
				return err
			}
			if len(cache) >= mostCached {
				clear(cache)
			}
			if len(doc) <= largestCached {
				cache[key] = r
			}
		}
		records = append(records, r)
		return nil
	}, query, args...)
	return records
}

// seqOf returns 0 if there is no such record.
func (tx *Tx) seqOf(key Key) (seq int64) {
	tx.query(into(&seq), `SELECT seq FROM records WHERE kind = ? AND id = ?`, key.Kind, key.ID)
	return seq
}

// Put adds or replaces a record. Companies, users, trips and what they own are
// changed through package travel, and only that calls this for them.
func (t Table[T]) Put(r T) {
	key := t.KeyOf(r)
	seq := t.tx.seqOf(key)
	if seq == 0 {
		t.tx.db.lastSeq++
		seq = t.tx.db.lastSeq
	} else {
		t.tx.erase(seq, key)
	}
	t.insert(seq, r)
}

func (t Table[T]) insert(seq int64, r T) {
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
	if owned, ok := any(r).(Owned); ok && rowsOf(t.kind) == "" {
		addTerm(owned.Owner().Kind, owned.Owner().ID)
	}
	for field, values := range ix.lists {
		for _, value := range values {
			addTerm(field, value)
		}
	}
	if r, ok := any(r).(listed); ok {
		insert, values := r.row()
		t.tx.exec(insert, append([]any{seq}, values...)...)
	}
	if expires.Valid {
		t.tx.wroteExpiring(len(doc))
	}
}

// erase removes a record, and with it its terms and its row.
func (tx *Tx) erase(seq int64, key Key) {
	tx.remember(seq, key.Kind)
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
func (t Table[T]) Delete(id string) { t.tx.remove(Key{t.kind, id}) }

// DeleteAll removes what Find would return.
func (t Table[T]) DeleteAll(field, value string) {
	for _, id := range t.IDs(field, value) {
		t.Delete(id)
	}
}
