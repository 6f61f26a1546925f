// Package webhook tells partners of changes. An event is stored in the transaction
// of its change, as a delivery for each subscription that hears of it. Each
// subscription has a lane, which tries its deliveries one at a time, in order.
package webhook

import (
	"context"
	"sync"
	"sync/atomic"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/store"
)

// An Outbox is one sandbox's instance.Outbox.
type Outbox struct {
	instance *instance.Instance
	view     View
	stamps   stamps // used only within transactions, which take turns
	version  atomic.Int64
	working  sync.WaitGroup

	mu     sync.Mutex
	era    context.Context // ends with a reset, and with the sandbox
	endEra context.CancelFunc
	lanes  map[string]*lane // by subscription
}

// New returns an outbox whose payloads come from view.
func New(st *instance.Instance, view View) *Outbox {
	o := &Outbox{instance: st, view: view}
	o.beginEra()
	return o
}

func (o *Outbox) beginEra() {
	o.era, o.endEra = context.WithCancel(o.instance.Ctx)
	o.lanes = map[string]*lane{}
}

// Start takes up the deliveries that a data folder holds. Call it once the roles serve.
func (o *Outbox) Start() {
	o.instance.Background.Go(func() {
		o.resume()
		<-o.instance.Ctx.Done()
		o.Reset() // by its lock, no lane starts after this
		o.working.Wait()
	})
}

func (o *Outbox) resume() {
	var waiting []string
	if err := o.instance.DB.Run(func(tx *store.Tx) { waiting = tx.Lanes() }); err != nil {
		o.instance.Logf("The webhook deliveries could not be read: %v", err)
	}
	for _, subscription := range waiting {
		o.Wake(subscription)
	}
}

// Reset gives up the tries under way, and forgets the partners' tokens.
func (o *Outbox) Reset() {
	o.mu.Lock()
	o.endEra()
	o.beginEra()
	o.mu.Unlock()
	o.resume() // a change may have come since the store was reset
}

// Version changes whenever a delivery or a subscription does.
func (o *Outbox) Version() int64 { return o.version.Load() }

// Wake has a subscription's lane look for work. It is quick, and does not use the database.
func (o *Outbox) Wake(subscription string) {
	o.version.Add(1)
	o.mu.Lock()
	defer o.mu.Unlock()
	l := o.lanes[subscription]
	if l == nil {
		l = &lane{Outbox: o, ctx: o.era, id: subscription, bell: make(chan struct{}, 1)}
		o.lanes[subscription] = l
	}
	select {
	case l.bell <- struct{}{}:
	default: // it has rung already
	}
	if !l.running && o.era.Err() == nil {
		l.running = true
		o.working.Go(l.run)
	}
}

// retire ends a lane's run, unless its bell has rung since it last looked.
func (o *Outbox) retire(l *lane) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	l.running = len(l.bell) > 0
	return !l.running
}
