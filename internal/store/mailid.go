package store

import (
	"crypto/rand"
	"strconv"
	"strings"
)

const mailIDEnd = "@spotnana-sandbox"

// NextMailID returns an id for the message that is added next. It holds the message's Seq, so that it still marks
// a place in the mailbox when the message is gone.
func (tx *Tx) NextMailID() string {
	return rand.Text() + "." + strconv.FormatInt(tx.db.mail.Newest+1, 10) + mailIDEnd
}

// MailSeq returns the Seq of the message that has or had an id.
func (tx *Tx) MailSeq(id string) (seq int64, found bool) {
	if m, found := tx.mailWithID(id); found {
		return m.Seq, true
	}
	name, isOurs := strings.CutSuffix(id, mailIDEnd)
	_, number, _ := strings.Cut(name, ".")
	seq, err := strconv.ParseInt(number, 10, 64)
	return seq, isOurs && err == nil && seq > 0 && seq <= tx.db.mail.Newest
}
