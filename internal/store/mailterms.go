package store

import (
	"slices"
	"strings"

	"golang.org/x/net/idna"

	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/sliceutil"
)

// mailReader marks how a mail was read. Raise it when package mail changes what it finds, so that the mail in a
// data folder is read again.
const mailReader = 4

// storedMail is a Mail as the database has it.
type storedMail struct {
	Mail
	Reader int `json:"reader"`
}

// MailTerms is the decoded text that searches look through.
type MailTerms struct {
	Senders, Recipients []string // addresses and names from envelope and headers, and those headers whole
	Words               string
}

// Read sets the summary from the decoded message, and returns the terms.
func (m *Mail) Read(message mail.Message) MailTerms {
	const maxWords = 1 << 20
	m.Summary = message.Summary()
	terms := MailTerms{Senders: []string{m.From}, Recipients: m.envelope()}
	for _, address := range message.From {
		terms.Senders = append(terms.Senders, address.Name, address.Email)
	}
	for _, address := range message.To {
		terms.Recipients = append(terms.Recipients, address.Name, address.Email)
	}
	cut := func(text string) string { return text[:min(len(text), maxWords)] }
	words := append([]string{cut(message.Text), cut(message.HTMLText())}, message.Links()...)
	for _, header := range message.Headers {
		words = append(words, header.Value)
		switch forms := slices.Compact([]string{header.Raw, header.Value}); strings.ToLower(header.Name) {
		case "from":
			terms.Senders = append(terms.Senders, forms...)
		case "to", "cc":
			terms.Recipients = append(terms.Recipients, forms...)
		}
	}
	for _, part := range message.Parts {
		words = append(words, part.Name)
	}
	terms.Words = strings.Join(words, "\n")
	return terms
}

// envelope returns the recipients in each way that they can be written.
func (m *Mail) envelope() []string {
	all := slices.Clone(m.To)
	for _, to := range m.To {
		// Clients send a domain that is not ASCII as punycode, and tests ask for it as they wrote it.
		if local, domain, _ := strings.Cut(strings.ToLower(to), "@"); strings.Contains(domain, "xn--") {
			domain, _ = idna.ToUnicode(domain)
			all = append(all, local+"@"+domain)
		}
	}
	return all
}

// Reached reports whether the mail was delivered to an address. Its headers may name others.
func (m *Mail) Reached(address string) bool {
	return slices.ContainsFunc(m.envelope(), func(to string) bool { return strings.EqualFold(to, address) })
}

// ReadMail runs a transaction that looks at mail. Mail that an earlier release stored is first decoded again,
// since that release's codes and terms may be wrong. This waits until now to keep it out of start-up.
func (db *DB) ReadMail(fn func(tx *Tx) error) error {
	if !db.MailStats().reread {
		db.rereadMail()
	}
	return db.Do(fn)
}

// rereadMail decodes each mail outside the lock. If it cannot write, as on a full disk, the mail is still listed as
// it was stored, and the next call tries again.
func (db *DB) rereadMail() {
	var m Mail
	var raw []byte
	for {
		err := db.Run(func(tx *Tx) {
			m, raw = tx.nextOutdatedMail(m.Seq)
			db.mail.reread = m.Seq == 0 && tx.err == nil
		})
		if err != nil || m.Seq == 0 {
			return
		}
		terms := m.Read(mail.Decode(raw))
		if err := db.Run(func(tx *Tx) { tx.replaceMail(m, terms) }); err != nil {
			return
		}
	}
}

func (tx *Tx) nextOutdatedMail(after int64) (m Mail, raw []byte) {
	const query = `SELECT seq, doc FROM mail
		WHERE seq > ? AND CAST(doc AS TEXT) ->> 'reader' IS NOT ? ORDER BY seq LIMIT 1`
	m, _ = sliceutil.First(tx.loadMail(query, after, mailReader))
	return m, tx.mailSource(m.Seq)
}

func (tx *Tx) replaceMail(m Mail, terms MailTerms) {
	row := tx.mailRow(m, terms)
	tx.begin()
	oldSize := row.size // stays so if the mail was deleted meanwhile
	tx.query(scanInto(&oldSize), `SELECT size FROM mail WHERE seq = ?`, m.Seq)
	tx.db.mail.Bytes += row.size - oldSize
	tx.exec(`UPDATE mail SET size = ?, senders = ?, recipients = ?, doc = ?, words = ? WHERE seq = ?`,
		row.size, row.senders, row.recipients, row.doc, row.words, m.Seq)
}
