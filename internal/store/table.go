package store

import (
	"time"

	"spotnana-sandbox/internal/sliceutil"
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
type Table[T Record] struct{ untypedTable }

func tableOf[T Record](tx *Tx, kind string) Table[T] { return Table[T]{untypedTable{tx, kind}} }

// KeyOf returns the key of one of the table's records.
func (t Table[T]) KeyOf(r T) Key { return Key{t.kind, r.index().id} }

// Get returns the record with this id.
func (t Table[T]) Get(id string) (T, bool) {
	if cached, ok := t.tx.db.cache[Key{t.kind, id}]; ok {
		return cached.(T), true
	}
	return sliceutil.First(t.load(`SELECT id, doc FROM records WHERE kind = ? AND id = ?`, t.kind, id))
}

// Find returns the records whose indexed field has this value, oldest first.
func (t Table[T]) Find(field, value string) []T {
	from, arg := t.fromWhere(field, value)
	return t.load(`SELECT id, doc`+from, arg)
}

// All returns every record, oldest first.
func (t Table[T]) All() []T {
	return t.load(`SELECT id, doc FROM records WHERE kind = ? ORDER BY seq`, t.kind)
}

// Each visits every record, oldest first, holding one at a time. visit may write.
func (t Table[T]) Each(visit func(T)) {
	for _, id := range t.allIDs() {
		if r, ok := t.Get(id); ok {
			visit(r)
		}
	}
}

// Select returns a page of the records that have all these terms, and how many
// have them. An empty value takes any. It is for the kinds that have no query of their own.
func (t Table[T]) Select(terms map[string]string, page Page) ([]T, int) {
	seqs, total := t.selectSeqs(terms, page)
	return t.atSeqs(seqs), total
}

// Put adds or replaces a record. Companies, users, trips and what they own are
// changed through package travel, and only that calls this for them.
func (t Table[T]) Put(r T) { t.put(r) }

// atSeqs returns the records with these seqs, in their order.
func (t Table[T]) atSeqs(seqs []int64) []T {
	t.tx.boundReads = true
	return t.load(`SELECT r.id, doc FROM json_each(?) CROSS JOIN records r ON seq = value`, jsonList(seqs))
}

// load returns the records of a query that selects id and doc.
func (t Table[T]) load(query string, args ...any) []T {
	var records []T
	for _, r := range t.loadWith(decodeAs[T], query, args) {
		records = append(records, r.(T))
	}
	return records
}
