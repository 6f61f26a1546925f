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
	ctx            context.Context
	subscriptionID string
	wake           chan struct{}
	token          cachedToken

	// These are guarded by the outbox's lock.
	running      bool
	trying       string // the id of the delivery whose try is under way
	tryingSince  time.Time
	lastProgress time.Time // when the run began or a delivery was taken; zero after a failure, and while idle
}

// A job is a delivery with what it takes to try it.
type job struct {
	store.Delivery
	subscription store.Subscription
	body         []byte
	overtaking   bool // it is passing a delivery that goes out of order, so it cannot go out of order itself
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
		case <-w.wake: // the look that follows answers this signal
		default:
		}
		j, state := w.nextJob(0)
		if state != due {
			w.markProgress(false)
		}
		switch state {
		case due:
			w.deliver(j)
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

func (w *worker) signal() {
	select {
	case w.wake <- struct{}{}:
	default: // it has been woken already
	}
}

// retire ends the worker's run, unless it has been woken since it last looked at its queue.
func (w *worker) retire() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.running = len(w.wake) > 0
	return !w.running
}

// nextJob returns the first delivery in the queue whose Seq is above after.
func (w *worker) nextJob(after int64) (j job, state queueState) {
	err := w.instance.DB.Run(func(tx *store.Tx) {
		var queued, subscribed bool
		j.Delivery, queued = tx.NextDelivery(w.subscriptionID, after)
		j.subscription, subscribed = tx.Subscriptions().Get(w.subscriptionID)
		switch {
		case !queued:
			state = empty
		case !subscribed && !tx.Subscriptions().Taken(w.subscriptionID):
			state = unsubscribed
		case !j.subscription.Active || !travel.CompanyActive(tx, j.subscription.Company):
			state = paused
		case j.Due.After(w.instance.Clock.Now()):
			state = waiting
		default:
			state, j.body = due, tx.DeliveryBody(j.Seq)
		}
	})
	if w.pauseOnError(err) {
		return job{Delivery: store.Delivery{Due: w.instance.Clock.Now()}}, waiting
	}
	return j, state
}

// pauseOnError logs a failure of the database, pauses so as not to fill the log, and reports whether there was one.
func (w *worker) pauseOnError(err error) bool {
	if err != nil {
		w.instance.Logf("A webhook delivery could not be read or noted, and will be tried again: %v", err)
		instance.Sleep(w.ctx, 5*time.Second)
	}
	return err != nil
}

// update changes a delivery as it stands by now, unless it is gone.
func (w *worker) update(was store.Delivery, change func(d *store.Delivery)) {
	w.pauseOnError(w.instance.DB.Run(func(tx *store.Tx) {
		if d, ok := tx.DeliveryAt(was.Seq); ok {
			change(&d)
			tx.SaveDelivery(d)
		}
	}))
	w.version.Add(1)
}

// FlowKey is the value that ties the tries about one booking or user into a flow.
func FlowKey(d store.Delivery) string { return "webhook " + d.UserID + " " + d.PNR }

// recordTry notes a try, and when the next is due.
func (w *worker) recordTry(was store.Delivery, try store.Try, taken bool) {
	const maxTries = 10
	w.markProgress(taken)
	w.update(was, func(d *store.Delivery) {
		d.TryCount++
		d.Tries = append(d.Tries, try)
		d.Tries = d.Tries[max(0, len(d.Tries)-maxTries):]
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
	at := w.siteOf(j.subscription, w.instance.Sites.Home())
	c := outbound.Background(w.ctx, w.instance, role.SpotnanaServer, at)
	c.Entry.User, c.Entry.UserID = j.User, j.UserID
	w.instance.Journal.JoinOrStart(c.Entry, FlowKey(j.Delivery))
	return c
}
