package store

// Version changes with every write, so that a watcher knows when to look again.
func (db *DB) Version() (writes int) {
	// If the database fails, whoever then reads it will say so.
	_ = db.Run(func(tx *Tx) { tx.query(scanInto(&writes), `SELECT total_changes()`) })
	return writes
}

// OnSubscriberChange has fn called after each transaction that adds, changes or removes a subscription or a
// company, either of which decides whether deliveries may go out. fn must be quick, and must not use the database.
func (db *DB) OnSubscriberChange(fn func()) {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.onSubscriberChange = fn
}

// noteChange is called whenever a record of this kind is written or removed.
func (tx *Tx) noteChange(kind string) {
	if kind != tx.Subscriptions().kind && kind != tx.Companies().kind {
		return
	}
	delete(tx.db.cache, subscriptionsByTMC)
	if !tx.subscribersChanged && tx.db.onSubscriberChange != nil {
		tx.AfterCommit(tx.db.onSubscriberChange)
	}
	tx.subscribersChanged = true
}
