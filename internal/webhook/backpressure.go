package webhook

import (
	"context"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/store"
)

const (
	// A receiver keeps up while it takes a delivery at least this often. Nobody waits for one that does not.
	progressWithin = 2 * time.Second
	// longestWaitForRoom bounds how long one reply is held back.
	longestWaitForRoom = 10 * time.Second
)

// WaitForRoom waits while the queue is over half full and a receiver is working it off. A client can
// cause large events faster than they are posted, and a healthy receiver must lose none of them.
func (o *Outbox) WaitForRoom(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, longestWaitForRoom)
	defer cancel()
	for o.draining() {
		var crowded bool
		// If the database fails, the workers say so.
		_ = o.instance.DB.Run(func(tx *store.Tx) { crowded = tx.QueueHalfFull() })
		if !crowded || !instance.Sleep(ctx, 20*time.Millisecond) {
			return
		}
	}
}

// draining reports whether some receiver is being sent deliveries, and keeps up.
func (o *Outbox) draining() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, w := range o.workers {
		if time.Since(w.lastProgress) < progressWithin {
			return true
		}
	}
	return false
}

// markProgress notes whether the worker's queue is getting shorter.
func (w *worker) markProgress(progress bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.lastProgress = time.Time{}
	if progress {
		w.lastProgress = time.Now()
	}
}
