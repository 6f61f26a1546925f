package store

import "spotnana-sandbox/internal/refusal"

// MostBytesRead bounds the records that one request reads for its reply, and so its work and that reply's size.
const MostBytesRead = 48 << 20

// countRead refuses to read past MostBytesRead, in the transaction of a role's request and in any that reads
// a page of a list. A transaction that has begun to write is not bounded: a record must stay deletable.
func (tx *Tx) countRead(bytes int) error {
	tx.bytesRead += bytes
	if !tx.boundReads || tx.writing || tx.bytesRead <= MostBytesRead {
		return nil
	}
	return refusal.TooLarge.Hint("The reply would be made of more than %d MiB of records, which is all that "+
		"one request may read. Ask for fewer at a time, or make the records smaller.", MostBytesRead>>20)
}
