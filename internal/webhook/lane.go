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

// The schedule of a delivery that fails.
const (
	triesAtOnce = 6
	firstPause  = time.Minute
	patience    = 14 * 24 * time.Hour
)

// glance is how often a lane with deliveries that wait looks at the sandbox's clock, which may be moved.
const glance = 50 * time.Millisecond

// A lane delivers for one subscription. It has a goroutine only while there are tries to come.
type lane struct {
	*Outbox
	ctx     context.Context
	id      string
	bell    chan struct{}
	running bool // guarded by the outbox's lock
	token   heldToken
}

// A job is a delivery with what it takes to try it.
type job struct {
	store.Delivery
	to   store.Subscription
	body []byte
}

// What a lane can find first in line.
type outlook int

const (
	nothing outlook = iota
	later
	due
	orphan // its subscription is gone
)

func (l *lane) run() {
	for l.ctx.Err() == nil {
		select {
		case <-l.bell:
		default:
		}
		switch j, found := l.look(0); found {
		case due:
			l.handle(j, false)
		case orphan:
			l.update(j.Delivery, func(d *store.Delivery) { d.State = store.Dropped })
		case later:
			select {
			case <-l.bell:
			case <-time.After(glance):
			case <-l.ctx.Done():
			}
		case nothing:
			if l.retire(l) {
				return
			}
		}
	}
}

// look finds the first in line after a seq.
func (l *lane) look(after int64) (j job, found outlook) {
	err := l.instance.DB.Run(func(tx *store.Tx) {
		var queued, subscribed bool
		j.Delivery, queued = tx.NextDelivery(l.id, after)
		j.to, subscribed = tx.Subscriptions().Get(l.id)
		switch {
		case !queued:
			found = nothing
		case !subscribed && !tx.Subscriptions().Taken(l.id):
			found = orphan
		case !j.to.Active || !travel.CompanyActive(tx, j.to.Company) || j.Due.After(l.instance.Clock.Now()):
			found = later
		default:
			found, j.body = due, tx.DeliveryBody(j.Seq)
		}
	})
	if l.failed(err) {
		return j, later
	}
	return j, found
}

// failed reports a failure of the database, and pauses so that it does not fill the log.
func (l *lane) failed(err error) bool {
	if err != nil {
		l.instance.Logf("A webhook delivery could not be read or noted, and will be tried again: %v", err)
		instance.Sleep(l.ctx, 5*time.Second)
	}
	return err != nil
}

// update changes a delivery as it stands by now, unless it is gone.
func (l *lane) update(was store.Delivery, change func(d *store.Delivery)) {
	l.failed(l.instance.DB.Run(func(tx *store.Tx) {
		if d, ok := tx.DeliveryAt(was.Seq); ok {
			change(&d)
			tx.SaveDelivery(d)
		}
	}))
	l.version.Add(1)
}

// Thread is the value that ties the tries about one booking or user into a flow.
func Thread(d store.Delivery) string { return "webhook " + d.UserID + " " + d.PNR }

// record notes a try, and when the next is due.
func (l *lane) record(was store.Delivery, try store.Try, taken bool) {
	const mostTries = 10
	l.update(was, func(d *store.Delivery) {
		d.TryCount++
		d.Tries = append(d.Tries[max(0, len(d.Tries)+1-mostTries):], try)
		switch {
		case d.Resends != was.Resends: // it was asked for again meanwhile, so it stays in line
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

// Requeue puts a delivery back in line, with a fresh schedule.
func Requeue(d *store.Delivery) { d.State, d.Due, d.Failures = store.Pending, time.Time{}, 0 }

func backOff(d *store.Delivery, tried time.Time) {
	const mostDoublings = 15 // which is longer than patience
	if d.Failures++; d.Failures == 1 {
		d.FailingSince = tried
	}
	switch last := d.FailingSince.Add(patience); {
	case d.Failures < triesAtOnce:
		d.Due = time.Time{}
	case !tried.Before(last):
		d.State, d.Due = store.Held, time.Time{}
	default:
		pause := firstPause << min(d.Failures-triesAtOnce, mostDoublings)
		d.State, d.Due = store.Retrying, tried.Add(min(pause, last.Sub(tried))).Truncate(time.Millisecond)
	}
}

// client returns one whose hops join the flow of the delivery's booking or user.
func (l *lane) client(j job) *outbound.Client {
	at := l.instance.Sites.Home()
	if j.to.ByAPI != nil {
		at = l.instance.Sites.At(j.to.ByAPI.Host, j.to.ByAPI.Offset)
	}
	c := outbound.Background(l.ctx, l.instance, role.SpotnanaServer, at)
	c.Entry.User, c.Entry.UserID = j.User, j.UserID
	l.instance.Journal.JoinOrStart(c.Entry, Thread(j.Delivery))
	return c
}
