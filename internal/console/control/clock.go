package control

import (
	"net/http"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
)

func getClock(c *pipeline.Call) error {
	ahead, frozen := c.Clock.State()
	return c.JSON(http.StatusOK, clockReply{Now: c.Now(), Offset: clock.Span(ahead), Frozen: frozen})
}

// moveClock checks the whole request first, then freezes, sets and advances, in that order.
func moveClock(c *pipeline.Call) (err error) {
	in, target := c.In, c.Now()
	if len(in) == 0 {
		const forms = `Send {"advance": "2h"}, {"set": "2030-01-31T09:00:00Z"} or {"frozen": true}.`
		return refusal.InvalidRequest.Hint(forms)
	}
	if in.Has("set") {
		if target, err = time.Parse(time.RFC3339, in.Text("set")); err != nil {
			return refusal.InvalidRequest.Hint("set is %q, but must be a time like 2030-01-31T09:00:00Z.",
				in.Text("set"))
		}
	}
	var by time.Duration
	if in.Has("advance") {
		if by, err = scenario.ParseDuration(in.Text("advance")); err != nil {
			return refusal.InvalidRequest.Hint("advance: %v.", err)
		}
	}
	if year := target.Add(by).Year(); year < 1971 || year > 2150 {
		return refusal.InvalidRequest.Hint("That would take the clock to the year %d. It runs from 1971 to 2150.", year)
	}
	if in.Has("frozen") {
		c.Clock.Freeze(in.Bool("frozen"))
	}
	if in.Has("set") {
		c.Clock.Set(target)
	}
	c.Clock.Advance(by)
	if err := c.Instance.Approvals.CatchUp(); err != nil {
		return err
	}
	return getClock(c)
}
