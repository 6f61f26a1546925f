package account

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// Change begins a change of the travel records within a transaction, and queues the webhooks and approval mail that
// its edits cause. Every request that changes those records goes through it.
func Change(c *pipeline.Call, tx *store.Tx) *travel.Change {
	change := travel.NewChange(tx, c.Scenario, c.Now())
	change.Origin = c.Site.Origin
	change.Observe = func(edit travel.Edit) error {
		if approval, ok := edit.After.(store.Approval); ok {
			c.Journal.Offer(c.Entry, approval.MessageID()) // so that its mail shows in this request's flow
			tx.AfterCommit(c.Instance.Approvals.Wake)
		}
		return c.Raise(tx, edit)
	}
	return change
}
