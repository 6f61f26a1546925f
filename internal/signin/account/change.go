package account

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// Change starts a request's change of the travel records, within a transaction. Every role's begins here.
func Change(c *pipeline.Call, tx *store.Tx) *travel.Change {
	change := travel.In(tx, c.Scenario, c.Now())
	change.Observe = func(edit travel.Edit) error { return c.Raise(tx, edit) }
	return change
}
