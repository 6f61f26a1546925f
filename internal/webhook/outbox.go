// Package webhook tells partners of changes. An event is stored in the transaction
// of its change, as a delivery for each subscription that hears of it. Each
// subscription has a worker, which tries its deliveries one at a time, in order.
package webhook

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/store"
)

// An Outbox queues and delivers the webhooks of one sandbox. It implements instance.Outbox.
type Outbox struct {
	instance   *instance.Instance
	view       View
	timestamps timestamps // used only within transactions, which take turns
	version    atomic.Int64
	working    sync.WaitGroup

	mu      sync.Mutex
	ctx     context.Context // of the workers: it ends with a reset, and with the sandbox
	cancel  context.CancelFunc
	workers map[string]*worker // by subscription
}

// New returns an outbox whose payloads come from view.
func New(inst *instance.Instance, view View) *Outbox {
	o := &Outbox{instance: inst, view: view}
	o.forgetWorkers()
	return o
}

func (o *Outbox) forgetWorkers() {
	o.ctx, o.cancel = context.WithCancel(o.instance.Ctx)
	o.workers = map[string]*worker{}
}

// Start takes up the deliveries that a data folder holds. Call it once the roles serve.
func (o *Outbox) Start() {
	o.instance.DB.OnSubscriberChange(o.wakeRunning)
	clock := o.instance.Clock
	moved := clock.Moved()
	ahead, _ := clock.State()
	o.resume()
	// Deliveries are rescheduled whenever the clock goes back.
	o.instance.Background.Go(func() {
		for {
			select {
			case <-moved:
				before := ahead
				moved = clock.Moved()
				ahead, _ = clock.State()
				if ahead < before {
					o.resume()
				}
			case <-o.instance.Ctx.Done():
				o.Reset() // it takes the lock, so no worker starts after it
				o.working.Wait()
				return
			}
		}
	})
}

// resume fits the stored deliveries to the clock as it stands, and wakes their workers.
func (o *Outbox) resume() {
	var subscriptions []string
	if err := o.instance.DB.Run(func(tx *store.Tx) {
		reschedule(tx, o.instance.Clock.Now())
		subscriptions = tx.SubscriptionsWithTries()
	}); err != nil {
		o.instance.Logf("The webhook deliveries could not be read: %v", err)
	}
	for _, subscription := range subscriptions {
		o.Wake(subscription)
	}
}

// Reset gives up the tries under way, and forgets the partners' tokens.
func (o *Outbox) Reset() {
	o.mu.Lock()
	o.cancel()
	o.forgetWorkers()
	o.mu.Unlock()
	o.resume() // a change may have come since the store was reset
}

// Version changes whenever a delivery or a subscription does.
func (o *Outbox) Version() int64 { return o.version.Load() }

// Wake has a subscription's worker look for work. It is quick, and does not use the database.
func (o *Outbox) Wake(subscription string) {
	o.version.Add(1)
	o.mu.Lock()
	defer o.mu.Unlock()
	w := o.workers[subscription]
	if w == nil {
		w = &worker{Outbox: o, ctx: o.ctx, subscriptionID: subscription, wake: make(chan struct{}, 1)}
		o.workers[subscription] = w
	}
	w.signal()
	if !w.running && o.ctx.Err() == nil {
		w.running, w.lastProgress = true, time.Now()
		o.working.Go(w.run)
	}
}

// wakeRunning has the workers with tries to come look at their subscriptions again.
func (o *Outbox) wakeRunning() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, w := range o.workers {
		if w.running {
			w.signal()
		}
	}
}
