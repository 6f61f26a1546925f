package instance

// Approvals mails approvers, and acts at deadlines. Package approvals has the one there is.
type Approvals interface {
	// Wake says that the stored approvals have changed.
	Wake()
	// CatchUp acts on every deadline that has passed, before it returns. Call it after moving the clock.
	CatchUp() error
}
