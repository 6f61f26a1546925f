package pipeline

import (
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// Raise queues the webhook events of an edit that the call has made, within the edit's transaction.
func (c *Call) Raise(tx *store.Tx, edit travel.Edit) error {
	c.raised = true
	return c.Instance.Outbox.Raise(tx, c.Site, edit)
}
