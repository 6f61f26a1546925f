package store

import (
	"database/sql"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// Bounds on deliveries. Past the first two, the subscription with the most
// undelivered loses its oldest. Past the others, the oldest finished ones go.
const (
	MaxUndelivered      = 50_000
	MaxUndeliveredBytes = 128 << 20
	MaxFinished         = 2000
	MaxFinishedBytes    = 16 << 20
)

// The states of a delivery. In the last two it is finished.
const (
	Pending   = "pending"
	Retrying  = "retrying"
	Held      = "held"
	Delivered = "delivered"
	Dropped   = "dropped"
)

// The states of a delivery, as lists for SQL.
const (
	undeliveredStates = `'pending', 'retrying', 'held'`
	finishedStates    = `'delivered', 'dropped'`
)

// deliveriesSchema is part of schema 2. The column lane has a delivery's subscription until it is finished.
// due is null if no try is to come. backlog counts by state, and under "lost" what the bounds have cost.
const deliveriesSchema = `
	CREATE TABLE deliveries (
		seq INTEGER PRIMARY KEY AUTOINCREMENT,
		id, subscription, event, operation, pnr, state, lane, due, size, doc, body);
	CREATE INDEX deliveries_lane ON deliveries (lane);
	CREATE INDEX deliveries_due ON deliveries (lane, due) WHERE due IS NOT NULL;

	CREATE TABLE backlog (subscription, state, n, bytes, PRIMARY KEY (subscription, state)) WITHOUT ROWID;
	CREATE TRIGGER delivery_added AFTER INSERT ON deliveries BEGIN
		INSERT INTO backlog VALUES (new.subscription, new.state, 1, new.size)
		ON CONFLICT DO UPDATE SET n = n + 1, bytes = bytes + new.size;
	END;
	CREATE TRIGGER delivery_moved AFTER UPDATE ON deliveries WHEN old.state != new.state BEGIN
		UPDATE backlog SET n = n - 1, bytes = bytes - old.size
		WHERE subscription = old.subscription AND state = old.state;
		INSERT INTO backlog VALUES (new.subscription, new.state, 1, new.size)
		ON CONFLICT DO UPDATE SET n = n + 1, bytes = bytes + new.size;
	END;
	CREATE TRIGGER delivery_removed AFTER DELETE ON deliveries BEGIN
		UPDATE backlog SET n = n - 1, bytes = bytes - old.size
		WHERE subscription = old.subscription AND state = old.state;
	END;`

// A Delivery is one event on its way to one subscription.
type Delivery struct {
	Seq          int64     `json:"-"` // grows with each, also across resets
	ID           string    `json:"id"`
	Subscription string    `json:"subscription"`
	Event        string    `json:"event"`
	Operation    string    `json:"operation"`
	Time         time.Time `json:"time"`
	UserID       string    `json:"userId"`
	User         string    `json:"user"`
	PNR          string    `json:"pnr,omitempty"`

	State string    `json:"state"`
	Due   time.Time `json:"due,omitzero"` // zero for at once
	// Failures counts the tries in a row that failed, the first of them at FailingSince.
	Failures     int       `json:"failures,omitempty"`
	FailingSince time.Time `json:"failingSince,omitzero"`
	Resends      int       `json:"resends,omitempty"`
	// Rule is the one that made it late, twice, out of order or dropped.
	// With Again it goes once more after it is taken.
	Rule  string `json:"rule,omitempty"`
	Again bool   `json:"again,omitempty"`

	TryCount int   `json:"tryCount,omitempty"`
	Tries    []Try `json:"tries,omitempty"` // the latest, oldest first
}

// A Try is one attempt at a delivery.
type Try struct {
	Time    time.Time `json:"time"`
	Status  int       `json:"status"` // 0 if there was no reply
	Millis  float64   `json:"durationMs"`
	Reason  string    `json:"reason,omitempty"`
	Hint    string    `json:"hint,omitempty"`
	Rule    string    `json:"rule,omitempty"`
	Forgery string    `json:"spoilt,omitempty"`    // how the rule forged it
	Request int       `json:"requestId,omitempty"` // in the journal
}

// queuePosition returns the columns lane and due.
func (d Delivery) queuePosition() (lane string, due any) {
	switch {
	case d.State == Delivered || d.State == Dropped:
		return "", nil
	case d.State == Held:
		return d.Subscription, nil
	case d.Due.IsZero():
		return d.Subscription, 0
	}
	return d.Subscription, max(0, d.Due.UnixMilli())
}

// A bound is on the number and the bytes of some deliveries.
type bound struct{ count, bytes int }

// AddDelivery queues an event's body.
func (tx *Tx) AddDelivery(d Delivery, body []byte) {
	tx.addDelivery(d, body, bound{MaxUndelivered, MaxUndeliveredBytes})
}

func (tx *Tx) addDelivery(d Delivery, body []byte, most bound) {
	lane, due := d.queuePosition()
	tx.exec(`INSERT INTO deliveries (id, subscription, event, operation, pnr, state, lane, due, size, doc, body)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		d.ID, d.Subscription, d.Event, d.Operation, d.PNR, d.State, lane, due, len(body), tx.encode(d), body)
	for tx.exceeds(undeliveredStates, most) {
		var fullest string
		tx.query(scanInto(&fullest), `SELECT subscription FROM backlog WHERE state IN (`+undeliveredStates+`)
			GROUP BY subscription ORDER BY max(sum(n) * 1.0 / ?, sum(bytes) * 1.0 / ?) DESC LIMIT 1`,
			most.count, most.bytes)
		tx.removeOldest(fullest)
		tx.exec(`INSERT INTO backlog VALUES ('', 'lost', 1, 0) ON CONFLICT DO UPDATE SET n = n + 1`)
	}
}

// SaveDelivery stores how a delivery stands, unless it is gone.
func (tx *Tx) SaveDelivery(d Delivery) { tx.saveDelivery(d, bound{MaxFinished, MaxFinishedBytes}) }

func (tx *Tx) saveDelivery(d Delivery, most bound) {
	lane, due := d.queuePosition()
	tx.exec(`UPDATE deliveries SET state = ?, lane = ?, due = ?, doc = ? WHERE seq = ?`,
		d.State, lane, due, tx.encode(d), d.Seq)
	for lane == "" && tx.exceeds(finishedStates, most) {
		tx.removeOldest("")
	}
}

func (tx *Tx) exceeds(states string, most bound) (over bool) {
	tx.query(scanInto(&over), `SELECT total(n) > ? OR total(bytes) > ? FROM backlog WHERE state IN (`+states+`)`,
		most.count, most.bytes)
	return over
}

func (tx *Tx) removeOldest(lane string) {
	tx.exec(`DELETE FROM deliveries WHERE seq = (SELECT min(seq) FROM deliveries WHERE lane = ?)`, lane)
}

func (tx *Tx) deleteAllDeliveries() {
	tx.exec(`DELETE FROM backlog`) // first, which leaves the trigger nothing to count down
	tx.exec(`DELETE FROM deliveries`)
}

func (tx *Tx) deliveries(where string, args ...any) (found []Delivery) {
	tx.query(func(rows *sql.Rows) error {
		var d Delivery
		err := rows.Scan(&d.Seq, jsonColumn{&d})
		found = append(found, d)
		return err
	}, `SELECT seq, doc FROM deliveries WHERE `+where, args...)
	return found
}

func (tx *Tx) delivery(where string, args ...any) (Delivery, bool) {
	return sliceutil.First(tx.deliveries(where+` LIMIT 1`, args...))
}

// DeliveryAt returns the delivery with this seq.
func (tx *Tx) DeliveryAt(seq int64) (Delivery, bool) { return tx.delivery(`seq = ?`, seq) }

// Delivery returns the delivery with this id.
func (tx *Tx) Delivery(id string) (Delivery, bool) {
	return tx.delivery(`id = ? ORDER BY seq DESC`, id)
}

// NextDelivery returns the first in a subscription's queue, after a seq, even if it is not due yet.
func (tx *Tx) NextDelivery(subscription string, after int64) (Delivery, bool) {
	return tx.delivery(`lane = ? AND due IS NOT NULL AND +seq > ? ORDER BY due, seq`, subscription, after)
}

// DeliveryBody returns the bytes that a delivery posts.
func (tx *Tx) DeliveryBody(seq int64) (body []byte) {
	tx.query(scanInto(&body), `SELECT body FROM deliveries WHERE seq = ?`, seq)
	return body
}

// WaitingDeliveries returns the deliveries whose next try is due after a time.
func (tx *Tx) WaitingDeliveries(after time.Time) []Delivery {
	return tx.deliveries(`due > ?`, max(0, after.UnixMilli()))
}

// QueueHalfFull reports whether the undelivered have reached half of either of their bounds.
func (tx *Tx) QueueHalfFull() bool {
	return tx.exceeds(undeliveredStates, bound{MaxUndelivered / 2, MaxUndeliveredBytes / 2})
}

// SubscriptionsWithTries returns the ids of the subscriptions that have tries to come.
func (tx *Tx) SubscriptionsWithTries() (ids []string) {
	tx.query(appendTo(&ids),
		`SELECT DISTINCT subscription FROM backlog WHERE state IN ('pending', 'retrying') AND n > 0`)
	return ids
}

// LostDeliveries counts the deliveries that the queue's bounds have cost.
func (tx *Tx) LostDeliveries() (n int) {
	tx.query(scanInto(&n), `SELECT n FROM backlog WHERE subscription = '' AND state = 'lost'`)
	return n
}

// A DeliveryQuery selects deliveries. Each field that is empty takes all.
type DeliveryQuery struct {
	Subscription, State   string
	Event, Operation, PNR string
	After                 int64 // a seq
	Page
}

// FindDeliveries returns a page of the matching deliveries, newest first, and how many match.
func (tx *Tx) FindDeliveries(q DeliveryQuery) (found []Delivery, total int) {
	var s selection
	s.is("subscription", q.Subscription)
	s.is("state", q.State)
	counted := len(s.conditions)
	s.is("event", q.Event)
	s.is("operation", q.Operation)
	s.is("pnr", q.PNR)
	if q.After > 0 {
		s.where(`seq > ?`, q.After)
	}
	if all := join("AND", s.conditions); len(s.conditions) == counted {
		const sum = `SELECT coalesce(sum(n), 0) FROM backlog WHERE state != 'lost' AND `
		tx.query(scanInto(&total), sum+all.sql, all.args...)
	} else {
		total = tx.count("deliveries", s)
	}
	if total == 0 || q.Limit == 0 {
		return nil, total
	}
	q.Backward = true
	seqs := jsonList(tx.page("deliveries", s, q.Page))
	return tx.deliveries(`seq`+inList+` ORDER BY seq DESC`, seqs), total
}
