// Package approvals does what an approval needs once it is stored: it mails the approvers, and acts at the deadline
// by the sandbox's clock. All that it has left to do is in the store, so it goes on after a restart.
package approvals

import (
	"sync"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// A Worker attends to the approvals of one sandbox.
type Worker struct {
	instance *instance.Instance
	wake     chan struct{}
	sending  sync.Map // has the ids of the messages that are on their way
}

// New returns a worker, which does nothing until it is started.
func New(inst *instance.Instance) *Worker {
	return &Worker{instance: inst, wake: make(chan struct{}, 1)}
}

// Start has the worker run until the sandbox stops.
func (w *Worker) Start() {
	inst := w.instance
	inst.Background.Go(func() {
		for inst.Ctx.Err() == nil {
			next, err := w.attendToAllDue()
			if err == nil {
				err = w.startMails()
			}
			if err != nil {
				inst.Logf("Approvals could not be attended to, and will be tried again: %v", err)
				instance.Sleep(inst.Ctx, 5*time.Second)
				continue
			}
			inst.Clock.SleepUntil(inst.Ctx, next, w.wake)
		}
	})
}

// Wake says that the stored approvals have changed.
func (w *Worker) Wake() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// CatchUp acts on every deadline that has passed, before it returns.
func (w *Worker) CatchUp() error {
	defer w.Wake()
	_, err := w.attendToAllDue()
	return err
}

// attendToAllDue returns when the next approval is due, or zero if none is pending.
func (w *Worker) attendToAllDue() (time.Time, error) {
	for w.instance.Ctx.Err() == nil {
		first, wasDue, err := w.attendToFirst()
		if err != nil || !wasDue {
			return first.Due(), err
		}
	}
	return time.Time{}, nil
}

// attendToFirst finds the pending approval that is due first, and acts on it if its time has come.
func (w *Worker) attendToFirst() (first store.Approval, wasDue bool, err error) {
	inst := w.instance
	var refused error
	err = inst.BetweenLoads(func(tx *store.Tx) error {
		var pending bool
		first, pending = tx.NextDueApproval()
		wasDue = pending && !first.Due().After(inst.Clock.Now())
		if wasDue {
			refused = w.change(tx, first).ProcessDueApproval(first)
		}
		return refused
	})
	if refused != nil {
		// One booking that cannot follow must not hold up the deadlines of the others.
		inst.Logf("The approval of the PNR %s has expired, but the booking could not follow: %v", first.PNR, refused)
		err = inst.DB.Run(func(tx *store.Tx) {
			if still, pending := travel.PendingApproval(tx, first.PNR); pending {
				w.change(tx, still).ExpireApproval(still)
			}
		})
	}
	return first, wasDue, err
}

func (w *Worker) change(tx *store.Tx, a store.Approval) *travel.Change {
	inst := w.instance
	change := travel.NewChange(tx, inst.State().Scenario, inst.Clock.Now())
	change.Observe = func(edit travel.Edit) error { return inst.Outbox.Raise(tx, w.siteOf(a), edit) }
	return change
}

// siteOf returns the sandbox as whoever made the booking knows it.
func (w *Worker) siteOf(a store.Approval) site.Site {
	if a.Origin.Host == "" {
		return w.instance.Sites.Home()
	}
	return w.instance.Sites.From(a.Origin)
}
