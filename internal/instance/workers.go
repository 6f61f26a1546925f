package instance

import (
	"context"
	"time"

	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// An Outbox turns changes into webhook deliveries, and carries them out. Package webhook implements it.
type Outbox interface {
	// Raise queues the events of an edit, within its transaction. from is the site of whoever made it.
	Raise(tx *store.Tx, from site.Site, edit travel.Edit) error
	// Wake says that a subscription, or one of its deliveries, has changed.
	Wake(subscription string)
	// WaitForRoom holds back whoever has raised events, while healthy receivers work off a long queue.
	WaitForRoom(ctx context.Context)
	// TryingSince reports whether a try of the delivery is under way, and when that began.
	TryingSince(d store.Delivery) (since time.Time, trying bool)
	// Reset gives up the tries that are under way.
	Reset()
	// Version changes whenever a delivery or a subscription does.
	Version() int64
}

// Approvals mails approvers, and acts at deadlines. Package approvals implements it.
type Approvals interface {
	// Wake says that the stored approvals have changed.
	Wake()
	// CatchUp acts on every deadline that has passed, before it returns. Call it after moving the clock.
	CatchUp() error
}
