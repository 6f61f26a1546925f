package store

import (
	"cmp"
	"database/sql"
	"math"
	"strings"
	"time"

	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/sliceutil"
)

// Limits on the mailbox. Past them the oldest messages go.
const (
	MaxMail      = 10_000
	MaxMailBytes = 256 << 20
)

// A Mail is a message's envelope, and enough of it to list it.
type Mail struct {
	Seq      int64     `json:"-"` // grows with each message
	ID       string    `json:"id"`
	Received time.Time `json:"received"`
	Helo     string    `json:"helo"`
	From     string    `json:"from"`
	To       []string  `json:"to"`
	Size     int       `json:"size"`
	mail.Summary
}

// MailStats describes the whole mailbox.
type MailStats struct {
	Count, Bytes, Dropped int
	Newest                int64 // the latest Seq

	reread bool // no mail is left as an earlier release read it
}

// MailStats returns the mailbox's figures. They change whenever its content does.
func (db *DB) MailStats() MailStats {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.mail
}

func lines(texts []string) string { return "\n" + strings.ToLower(strings.Join(texts, "\n")) + "\n" }

// A mailRow is what the table holds of a mail besides its source.
type mailRow struct {
	senders, recipients, words string
	doc                        []byte
	size                       int // as counted against MaxMailBytes
}

func (tx *Tx) mailRow(m Mail, terms MailTerms) mailRow {
	const usualEnvelope = 1 << 10 // MaxMail bounds this much
	row := mailRow{
		senders:    lines(terms.Senders),
		recipients: lines(terms.Recipients),
		words:      strings.ToLower(terms.Words),
		doc:        tx.encode(storedMail{Mail: m, Reader: mailReader}),
	}
	row.size = m.Size + len(row.words) + max(0, len(row.senders)+len(row.recipients)+len(row.doc)-usualEnvelope)
	return row
}

// AddMail stores a message, and drops the oldest if the mailbox is then too full.
func (tx *Tx) AddMail(m Mail, terms MailTerms, raw []byte) {
	stats, row := &tx.db.mail, tx.mailRow(m, terms)
	tx.begin()
	tx.query(scanInto(&stats.Newest),
		`INSERT INTO mail (id, size, senders, recipients, doc, words, raw) VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING seq`,
		m.ID, row.size, row.senders, row.recipients, row.doc, row.words, raw)
	stats.Count, stats.Bytes = stats.Count+1, stats.Bytes+row.size
	for tx.err == nil && (stats.Count > MaxMail || stats.Bytes > MaxMailBytes) {
		tx.deleteMail(`DELETE FROM mail WHERE seq = (SELECT min(seq) FROM mail) RETURNING size`)
		stats.Dropped++
	}
}

func (tx *Tx) deleteMail(query string, args ...any) (found bool) {
	tx.begin()
	tx.query(func(rows *sql.Rows) error {
		var size int
		err := rows.Scan(&size)
		tx.db.mail.Count, tx.db.mail.Bytes, found = tx.db.mail.Count-1, tx.db.mail.Bytes-size, true
		return err
	}, query, args...)
	return found
}

// DeleteMail removes one message, and reports whether it was there.
func (tx *Tx) DeleteMail(id string) bool {
	return tx.deleteMail(`DELETE FROM mail WHERE id = ? RETURNING size`, id)
}

// DeleteAllMail empties the mailbox.
func (tx *Tx) DeleteAllMail() {
	tx.exec(`DELETE FROM mail`)
	tx.db.mail = MailStats{Newest: tx.db.mail.Newest}
}

// A MailQuery selects messages. Its texts ignore case, and empty ones match all.
type MailQuery struct {
	Address         string // a whole recipient
	To, From, Words string // parts of a recipient, a sender, or anything
	After, Before   int64  // each a Seq
	Start, Limit    int
	// OrSource, if set, is asked about each message that lacks Words. It must not keep raw.
	OrSource func(m Mail, raw []byte) bool
	// Matches, if set, must accept a message's senders, recipients and words.
	Matches func(texts ...string) bool
}

const matchingMail = ` FROM mail WHERE seq > ?1 AND seq < ?2 AND (?3 = '' OR instr(recipients, ?3))
	AND (?4 = '' OR instr(recipients, ?4)) AND (?5 = '' OR instr(senders, ?5))
	AND (?6 = '' OR seq IN (SELECT value FROM json_each(?7))
		OR instr(recipients, ?6) OR instr(senders, ?6) OR instr(words, ?6))
	AND (?8 IS NULL OR seq IN (SELECT value FROM json_each(?8)))`

// mailArguments returns the arguments of matchingMail.
func (tx *Tx) mailArguments(q MailQuery) []any {
	if q.Address != "" {
		q.Address = lines([]string{strings.TrimSpace(q.Address)})
	}
	var bySource []int64
	if q.OrSource != nil {
		tx.query(func(rows *sql.Rows) error {
			var m Mail
			var raw sql.RawBytes
			err := rows.Scan(&m.Seq, jsonColumn{&m}, &raw)
			if err == nil && q.OrSource(m, raw) {
				bySource = append(bySource, m.Seq)
			}
			return err
		}, `SELECT seq, doc, raw FROM mail WHERE NOT instr(words, ?)`, strings.ToLower(q.Words))
	}
	return []any{
		q.After, cmp.Or(q.Before, math.MaxInt64), q.Address,
		strings.ToLower(q.To), strings.ToLower(q.From), strings.ToLower(q.Words), jsonList(bySource),
		tx.acceptedMail(q.Matches),
	}
}

// acceptedMail returns the seqs of the messages that matches accepts, as JSON, or nil if there is no such test.
func (tx *Tx) acceptedMail(matches func(texts ...string) bool) any {
	if matches == nil {
		return nil
	}
	var seqs []int64
	tx.query(func(rows *sql.Rows) error {
		var seq int64
		var senders, recipients, words string
		err := rows.Scan(&seq, &senders, &recipients, &words)
		if matches(senders, recipients, words) {
			seqs = append(seqs, seq)
		}
		return err
	}, `SELECT seq, senders, recipients, words FROM mail`)
	return jsonList(seqs)
}

// FindMail returns a page of the matching messages, newest first, and how many match.
func (tx *Tx) FindMail(q MailQuery) (page []Mail, total int) {
	args := tx.mailArguments(q)
	tx.query(scanInto(&total), `SELECT count(*)`+matchingMail, args...)
	return tx.pageOfMail(q, args), total
}

// PageOfMail returns the page that FindMail would, without the cost of counting.
func (tx *Tx) PageOfMail(q MailQuery) []Mail { return tx.pageOfMail(q, tx.mailArguments(q)) }

func (tx *Tx) pageOfMail(q MailQuery, args []any) []Mail {
	const query = `SELECT seq, doc` + matchingMail + ` ORDER BY seq DESC LIMIT ?9 OFFSET ?10`
	return tx.loadMail(query, append(args, q.Limit, q.Start)...)
}

// GetMail returns a message and its source.
func (tx *Tx) GetMail(id string) (m Mail, raw []byte, ok bool) {
	m, ok = tx.mailWithID(id)
	return m, tx.mailSource(m.Seq), ok
}

func (tx *Tx) mailWithID(id string) (Mail, bool) {
	return sliceutil.First(tx.loadMail(`SELECT seq, doc FROM mail WHERE id = ?`, id))
}

func (tx *Tx) mailSource(seq int64) (raw []byte) {
	tx.query(scanInto(&raw), `SELECT raw FROM mail WHERE seq = ?`, seq)
	return raw
}

func (tx *Tx) loadMail(query string, args ...any) []Mail {
	found := []Mail{}
	tx.query(func(rows *sql.Rows) error {
		var m Mail
		err := rows.Scan(&m.Seq, jsonColumn{&m})
		found = append(found, m)
		return err
	}, query, args...)
	return found
}
