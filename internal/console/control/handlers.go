package control

import (
	"errors"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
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

// poll calls isDone until it returns true, the wait is over in real time, or the client goes.
func poll(c *pipeline.Call, wait time.Duration, isDone func() bool) {
	deadline := time.Now().Add(wait)
	for !isDone() && time.Now().Before(deadline) {
		if !instance.Sleep(c.Ctx, 20*time.Millisecond) {
			return
		}
	}
}
