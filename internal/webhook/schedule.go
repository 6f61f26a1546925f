package webhook

import (
	"time"

	"spotnana-sandbox/internal/store"
)

// The schedule of a delivery that fails.
const (
	triesAtOnce = 6
	firstPause  = time.Minute
	retryFor    = 14 * 24 * time.Hour
)

// Requeue puts a delivery back in the queue, with a fresh schedule.
func Requeue(d *store.Delivery) { d.State, d.Due, d.Failures = store.Pending, time.Time{}, 0 }

// backOff schedules what follows a try that failed.
func backOff(d *store.Delivery, tried time.Time) {
	d.Failures++
	if d.Failures == 1 || tried.Before(d.FailingSince) {
		d.FailingSince = tried
	}
	last := d.FailingSince.Add(retryFor)
	switch {
	case d.Failures < triesAtOnce:
		d.Due = time.Time{}
	case !tried.Before(last):
		d.State, d.Due = store.Held, time.Time{}
	default:
		pause := min(pauseAfter(d.Failures), last.Sub(tried))
		d.State, d.Due = store.Retrying, tried.Add(pause).Truncate(time.Millisecond)
	}
}

func pauseAfter(failures int) time.Duration {
	const maxDoublings = 15 // which is longer than retryFor
	return firstPause << min(max(failures-triesAtOnce, 0), maxDoublings)
}

// reschedule shortens each wait that has grown because the clock went back, as a moved clock does at a restart.
// No delivery waits longer from now than it was meant to wait at all.
func reschedule(tx *store.Tx, now time.Time) {
	for _, d := range tx.WaitingDeliveries(now) {
		wait := max(0, d.Due.Sub(d.Time)) // a rule has made it late
		if d.State == store.Retrying {
			wait = pauseAfter(d.Failures)
		}
		if latest := now.Add(wait).Truncate(time.Millisecond); d.Due.After(latest) {
			d.Due = latest
			tx.SaveDelivery(d)
		}
	}
}
