package store

import "spotnana-sandbox/internal/refusal"

// MaxBytesRead bounds the records that one request reads for its reply, and so its work and that reply's size.
const MaxBytesRead = 48 << 20

// countRead refuses to read past MaxBytesRead, in the transaction of a role's request and in any that reads
// a page of a list. A transaction that has begun to write is not bounded: a record must stay deletable.
func (tx *Tx) countRead(bytes int) error {
	tx.bytesRead += bytes
	if !tx.boundReads || tx.writing || tx.bytesRead <= MaxBytesRead {
		return nil
	}
	return refusal.TooLarge.Hint("The reply would be made of more than %d MiB of records, which is all that "+
		"one request may read. Ask for fewer at a time, or make the records smaller.", MaxBytesRead>>20)
}
