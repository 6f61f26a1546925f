// Package instance holds what the roles of one sandbox share, and changes it when
// a scenario is loaded or reset.
package instance

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/store"
)

// An Instance is one sandbox's state. Fill its fields, then call Open.
type Instance struct {
	Clock       *clock.Clock
	DB          *store.DB
	Journal     *journal.Journal
	Sites       *site.Map
	Log         io.Writer // for reloads and failures; may be nil
	InContainer bool
	Strict      bool // be strict even if the scenario says otherwise
	Routes      rules.Routes
	Outbox      Outbox
	Approvals   Approvals
	OpenAPI     *openapi.Files // nil unless they were given
	// Ctx ends when the sandbox stops, and Background is waited for then.
	Ctx        context.Context
	Background sync.WaitGroup

	Keys          *keys.Set
	Rules         rules.Engine
	Expiries      Expiries
	Secret        string          // proves that a request comes from a role
	RoleTransport *http.Transport // carries the requests between roles

	loading sync.Mutex
	state   atomic.Pointer[State]
}

// State is the scenario in force. It is replaced whole, never changed.
type State struct {
	Scenario         *scenario.Scenario
	Started          *scenario.Scenario // what the sandbox was started with, as last saved
	Faults           []scenario.Fault   // the faults of the latest save, if that did not load
	Warnings         []scenario.Fault   // the scenario's own, and those from the review of its rules
	PartnerTransport *http.Transport    // carries the requests to the user's own systems
	Strict           bool
	Resets           int // counts resets
	Epoch            int // also counts reloads and key rotations, after which caches are stale
}

// Open puts the first scenario in force, over whatever the database holds.
func (inst *Instance) Open(first *scenario.Scenario) (err error) {
	inst.Secret = rand.Text()
	inst.RoleTransport = &http.Transport{
		MaxIdleConnsPerHost: 64, IdleConnTimeout: 20 * time.Second, DisableCompression: true,
		// The other end is this process's own port, whose certificate may be for any name.
		TLSClientConfig: &tls.Config{InsecureSkipVerify: true},
	}
	inst.state.Store(&State{})
	if inst.Keys, err = keys.Open(inst.DB); err != nil {
		return err
	}
	if err := inst.Expiries.open(inst.DB); err != nil {
		return err
	}
	return inst.reload(first)
}

// State returns what is in force.
func (inst *Instance) State() *State { return inst.state.Load() }

// change has edit make the next state from a copy of the present one. Only one change runs at a time.
func (inst *Instance) change(edit func(next *State) error) error {
	inst.loading.Lock()
	defer inst.loading.Unlock()
	next := *inst.State()
	err := edit(&next)
	if err == nil {
		inst.state.Store(&next)
	}
	return err
}

// RotateKey gives a role a new signing key.
func (inst *Instance) RotateKey(owner string, dropOld bool) error {
	return inst.change(func(next *State) error {
		next.Epoch++
		return inst.Keys.Rotate(owner, dropOld)
	})
}

// Logf writes a line to the log, if there is one.
func (inst *Instance) Logf(format string, args ...any) {
	if inst.Log != nil {
		_, _ = fmt.Fprintf(inst.Log, format+"\n", args...) // a closed log must not stop the sandbox
	}
}

// Every calls fn at an interval of real time, in the background, until the sandbox stops.
func (inst *Instance) Every(interval time.Duration, fn func()) {
	inst.Background.Go(func() {
		for Sleep(inst.Ctx, interval) {
			fn()
		}
	})
}

// Sleep waits in real time, and reports false if ctx ended first.
func Sleep(ctx context.Context, d time.Duration) bool {
	if d <= 0 {
		return true
	}
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// Sweep removes the sign-ins, codes and OTPs that have expired.
func (inst *Instance) Sweep() {
	if err := inst.DB.Run(func(tx *store.Tx) { tx.Sweep(inst.Clock.Now(), time.Minute) }); err != nil {
		inst.Logf("Expired sign-ins could not be removed: %v", err)
	}
}

// CheckNoResetSince refuses a request that began under an earlier state than the last reset,
// so that it changes nothing in the new world.
func (inst *Instance) CheckNoResetSince(began *State) error {
	if inst.State().Resets == began.Resets {
		return nil
	}
	return refusal.ResetMeanwhile.Hint("The sandbox was reset while this request was under way, " +
		"so it was not carried out. Send it again.")
}
