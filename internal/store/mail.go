package store

import (
	"database/sql"
	"encoding/json"
	"strings"
	"time"
)

// Limits on the mailbox. Past them the oldest messages go.
const (
	MostMail      = 10_000
	MostMailBytes = 256 << 20
)

// A Mail is a message's envelope, and enough of it to list it.
type Mail struct {
	Seq         int64     `json:"-"` // grows with each message
	ID          string    `json:"id"`
	Received    time.Time `json:"received"`
	Helo        string    `json:"helo"`
	From        string    `json:"from"`
	To          []string  `json:"to"`
	Size        int       `json:"size"`
	Subject     string    `json:"subject"`
	Preview     string    `json:"preview"`
	OTP         string    `json:"otp"`
	Attachments int       `json:"attachmentCount"`
}

// MailTerms is the decoded text that searches look through.
type MailTerms struct {
	Senders, Recipients []string // addresses and names, from envelope and headers
	Words               string
}

// MailStats describes the whole mailbox.
type MailStats struct {
	Count, Bytes, Dropped int
	Newest                int64 // the latest Seq
}

// MailStats returns the mailbox's figures. They change whenever its content does.
func (db *DB) MailStats() MailStats {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.mail
}

func lines(texts []string) string { return "\n" + strings.ToLower(strings.Join(texts, "\n")) + "\n" }

// AddMail stores a message, and drops the oldest if the mailbox is then too full.
func (tx *Tx) AddMail(m Mail, terms MailTerms, raw []byte) {
	stats, words := &tx.db.mail, strings.ToLower(terms.Words)
	size := m.Size + len(words) // for plain text, the words are half of what is held
	tx.begin()
	tx.query(func(rows *sql.Rows) error { return rows.Scan(&stats.Newest) },
		`INSERT INTO mail (id, size, senders, recipients, doc, words, raw) VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING seq`,
		m.ID, size, lines(terms.Senders), lines(terms.Recipients), tx.encode(m), words, raw)
	stats.Count, stats.Bytes = stats.Count+1, stats.Bytes+size
	for tx.err == nil && (stats.Count > MostMail || stats.Bytes > MostMailBytes) {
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
	After           int64  // a Seq
	Start, Limit    int
}

// FindMail returns a page of the matching messages, newest first, and how many match.
func (tx *Tx) FindMail(q MailQuery) (page []Mail, total int) {
	const where = ` FROM mail WHERE seq > ?1 AND (?2 = '' OR instr(recipients, ?2)) AND (?3 = '' OR instr(recipients, ?3))
		AND (?4 = '' OR instr(senders, ?4)) AND (?5 = '' OR instr(recipients, ?5) OR instr(senders, ?5) OR instr(words, ?5))`
	if q.Address != "" {
		q.Address = lines([]string{strings.TrimSpace(q.Address)})
	}
	args := []any{q.After, q.Address, strings.ToLower(q.To), strings.ToLower(q.From), strings.ToLower(q.Words)}
	tx.query(func(rows *sql.Rows) error { return rows.Scan(&total) }, `SELECT count(*)`+where, args...)
	return tx.loadMail(`SELECT seq, doc`+where+` ORDER BY seq DESC LIMIT ?6 OFFSET ?7`, append(args, q.Limit, q.Start)...), total
}

// GetMail returns a message and its source.
func (tx *Tx) GetMail(id string) (m Mail, raw []byte, ok bool) {
	for _, m = range tx.loadMail(`SELECT seq, doc FROM mail WHERE id = ?`, id) {
		ok = true
	}
	tx.query(func(rows *sql.Rows) error { return rows.Scan(&raw) }, `SELECT raw FROM mail WHERE seq = ?`, m.Seq)
	return m, raw, ok
}

func (tx *Tx) loadMail(query string, args ...any) []Mail {
	found := []Mail{}
	tx.query(func(rows *sql.Rows) error {
		var m Mail
		var doc sql.RawBytes
		if err := rows.Scan(&m.Seq, &doc); err != nil {
			return err
		}
		err := json.Unmarshal(doc, &m)
		found = append(found, m)
		return err
	}, query, args...)
	return found
}
