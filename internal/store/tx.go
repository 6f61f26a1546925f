package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
)

// A Tx is one transaction. Its first database error sticks: later reads find
// nothing, later writes do nothing, and Do returns that error.
type Tx struct {
	db          *DB
	err         error
	writing     bool
	afterCommit []func()

	boundReads         bool // see countRead
	bytesRead          int
	subscribersChanged bool // see noteChange
}

// Do runs fn alone, and keeps its writes only if it returns nil. fn must not
// call another role, which may need the database too.
func (db *DB) Do(fn func(tx *Tx) error) (err error) {
	db.mu.Lock()
	defer db.mu.Unlock()
	tx, mail := &Tx{db: db, boundReads: db.asOf != always}, db.mail
	defer func() {
		if tx.writing {
			_, _ = db.sql.Exec(`ROLLBACK`) // fails only if SQLite has rolled back already
			clear(db.cache)
			db.mail = mail
		}
	}()
	if err = fn(tx); err == nil && tx.writing {
		err = db.checkCurrent()
	}
	if err == nil && tx.writing {
		tx.exec(`COMMIT`)
		tx.writing = tx.err != nil
	}
	if tx.err != nil {
		return db.explainDiskError(tx.err)
	}
	if err == nil {
		for _, fn := range tx.afterCommit {
			fn()
		}
	}
	return err
}

// AfterCommit has fn called once the transaction is kept, before the next one
// begins. fn must be quick, and must not use the database.
func (tx *Tx) AfterCommit(fn func()) { tx.afterCommit = append(tx.afterCommit, fn) }

// Run calls Do with a function that returns no error of its own.
func (db *DB) Run(fn func(tx *Tx)) error {
	return db.Do(func(tx *Tx) error {
		fn(tx)
		return nil
	})
}

func (tx *Tx) statement(query string) *sql.Stmt {
	if tx.err == nil && tx.db.statements[query] == nil {
		var statement *sql.Stmt
		if statement, tx.err = tx.db.sql.Prepare(query); tx.err == nil {
			tx.db.statements[query] = statement
		}
	}
	return tx.db.statements[query]
}

func (tx *Tx) begin() {
	if !tx.writing {
		tx.writing = true
		tx.exec(`BEGIN`)
	}
}

func (tx *Tx) exec(query string, args ...any) {
	tx.begin()
	if statement := tx.statement(query); tx.err == nil {
		_, tx.err = statement.Exec(args...)
	}
}

// query calls scan for each row. scan must not use tx.
func (tx *Tx) query(scan func(rows *sql.Rows) error, query string, args ...any) {
	if statement := tx.statement(query); tx.err == nil {
		rows, err := statement.Query(args...)
		tx.scan(scan, rows, err)
	}
}

// queryOnce runs a query that was built for one request, and so is not kept prepared.
func (tx *Tx) queryOnce(scan func(rows *sql.Rows) error, query string, args ...any) {
	if tx.err == nil {
		rows, err := tx.db.sql.Query(query, args...)
		tx.scan(scan, rows, err)
	}
}

// scanInto scans a row of one column into a value.
func scanInto[T any](value *T) func(rows *sql.Rows) error {
	return func(rows *sql.Rows) error { return rows.Scan(value) }
}

// appendTo scans rows of one column into a list.
func appendTo[T any](values *[]T) func(rows *sql.Rows) error {
	return func(rows *sql.Rows) error {
		var value T
		err := rows.Scan(&value)
		*values = append(*values, value)
		return err
	}
}

// A jsonColumn is a target of Rows.Scan that decodes its column into a value.
type jsonColumn struct{ value any }

// Scan implements sql.Scanner.
func (c jsonColumn) Scan(column any) error {
	if text, ok := column.(string); ok {
		column = []byte(text)
	}
	doc, _ := column.([]byte)
	return json.Unmarshal(doc, c.value)
}

func (tx *Tx) scan(scan func(rows *sql.Rows) error, rows *sql.Rows, err error) {
	if tx.err = err; err != nil {
		return
	}
	defer rows.Close()
	for tx.err == nil && rows.Next() {
		tx.err = scan(rows)
	}
	tx.err = cmp.Or(tx.err, rows.Err())
}

func (tx *Tx) encode(value any) []byte {
	doc, err := json.Marshal(value)
	tx.err = cmp.Or(tx.err, err)
	return doc
}
