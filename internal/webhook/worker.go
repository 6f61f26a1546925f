package webhook

import (
	"context"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// A worker delivers for one subscription. It has a goroutine only while there are tries to come.
type worker struct {
	*Outbox
	ctx   context.Context
	id    string
	wake  chan struct{}
	token cachedToken

	// These are guarded by the outbox's lock.
	running      bool
	trying       string // the id of the delivery whose try is under way
	tryingSince  time.Time
	lastProgress time.Time // when the run began or a delivery was taken; zero after a failure, and while idle
}

// A job is a delivery with what it takes to try it.
type job struct {
	store.Delivery
	to   store.Subscription
	body []byte
}

// A queueState is what a worker finds first in its subscription's queue.
type queueState int

const (
	empty        queueState = iota
	waiting                 // until the job's Due
	paused                  // while the subscription or its company is inactive or dormant
	due                     // now
	unsubscribed            // the subscription is gone
)

// run delivers until the queue is empty. Between tries it sleeps, and asks nothing of the database.
func (w *worker) run() {
	for w.ctx.Err() == nil {
		select {
		case <-w.wake:
		default:
		}
		j, found := w.next(0)
		if found != due {
			w.markProgress(false)
		}
		switch found {
		case due:
			w.handle(j, false)
		case unsubscribed:
			w.update(j.Delivery, func(d *store.Delivery) { d.State = store.Dropped })
		case waiting:
			w.instance.Clock.SleepUntil(w.ctx, j.Due, w.wake)
		case paused:
			w.instance.Clock.SleepUntil(w.ctx, time.Time{}, w.wake)
		case empty:
			if w.retire() {
				return
			}
		}
	}
}

// next finds the first in the queue after a seq.
func (w *worker) next(after int64) (j job, found queueState) {
	err := w.instance.DB.Run(func(tx *store.Tx) {
		var queued, subscribed bool
		j.Delivery, queued = tx.NextDelivery(w.id, after)
		j.to, subscribed = tx.Subscriptions().Get(w.id)
		switch {
		case !queued:
			found = empty
		case !subscribed && !tx.Subscriptions().Taken(w.id):
			found = unsubscribed
		case !j.to.Active || !travel.CompanyActive(tx, j.to.Company):
			found = paused
		case j.Due.After(w.instance.Clock.Now()):
			found = waiting
		default:
			found, j.body = due, tx.DeliveryBody(j.Seq)
		}
	})
	if w.failed(err) {
		return job{Delivery: store.Delivery{Due: w.instance.Clock.Now()}}, waiting
	}
	return j, found
}

// failed reports a failure of the database, and pauses so that it does not fill the log.
func (w *worker) failed(err error) bool {
	if err != nil {
		w.instance.Logf("A webhook delivery could not be read or noted, and will be tried again: %v", err)
		instance.Sleep(w.ctx, 5*time.Second)
	}
	return err != nil
}

// update changes a delivery as it stands by now, unless it is gone.
func (w *worker) update(was store.Delivery, change func(d *store.Delivery)) {
	w.failed(w.instance.DB.Run(func(tx *store.Tx) {
		if d, ok := tx.DeliveryAt(was.Seq); ok {
			change(&d)
			tx.SaveDelivery(d)
		}
	}))
	w.version.Add(1)
}

// Thread is the value that ties the tries about one booking or user into a flow.
func Thread(d store.Delivery) string { return "webhook " + d.UserID + " " + d.PNR }

// record notes a try, and when the next is due.
func (w *worker) record(was store.Delivery, try store.Try, taken bool) {
	const mostTries = 10
	w.markProgress(taken)
	w.update(was, func(d *store.Delivery) {
		d.TryCount++
		d.Tries = append(d.Tries[max(0, len(d.Tries)+1-mostTries):], try)
		switch {
		case d.Resends != was.Resends: // it was asked for again meanwhile, so it stays queued
		case taken && d.Again:
			d.Again = false
			Requeue(d)
		case taken:
			d.State, d.Due = store.Delivered, time.Time{}
		default:
			backOff(d, try.Time)
		}
	})
}

// client returns a client whose hops join the flow of the delivery's booking or user.
func (w *worker) client(j job) *outbound.Client {
	at := w.siteOf(j.to, w.instance.Sites.Home())
	c := outbound.Background(w.ctx, w.instance, role.SpotnanaServer, at)
	c.Entry.User, c.Entry.UserID = j.User, j.UserID
	w.instance.Journal.JoinOrStart(c.Entry, Thread(j.Delivery))
	return c
}
