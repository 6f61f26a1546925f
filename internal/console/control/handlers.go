package control

import (
	"errors"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// transact returns a handler that runs do in a transaction, and replies with its result.
func transact[T any](status int, do func(c *pipeline.Call, tx *store.Tx) (T, error)) pipeline.Handler {
	return func(c *pipeline.Call) error {
		var reply T
		err := c.DB.Do(func(tx *store.Tx) (err error) {
			reply, err = do(c, tx)
			return err
		})
		if err != nil {
			return err
		}
		return c.JSON(status, reply)
	}
}

// refuseFaults answers 422 with the lines of a scenario, rule or check that does not load.
func refuseFaults(c *pipeline.Call, err error) error {
	faults, ok := errors.AsType[*scenario.Faults](err)
	if !ok {
		return err
	}
	r := refusal.InvalidScenario.Hint("%s", faults.List[0])
	c.RecordRefusal(r)
	return c.JSON(r.Status, Refusal{Error: string(r.Reason), Message: faults.Error(), Faults: faults.List})
}

func pageOf[T any](all []T, page store.Page) []T {
	return sliceutil.Take(all[min(len(all), page.Offset):], page.Limit)
}

// poll calls isDone at once, and again whenever version changes. It stops when isDone returns true, when the wait is
// over in real time, or when the client goes.
func poll[V int | int64](c *pipeline.Call, wait time.Duration, version func() V, isDone func() bool) {
	deadline, seen := time.Now().Add(wait), V(-1)
	for {
		if latest := version(); latest != seen {
			seen = latest
			if isDone() {
				return
			}
		}
		if !time.Now().Before(deadline) || !instance.Sleep(c.Ctx, 20*time.Millisecond) {
			return
		}
	}
}
