package instance

import "spotnana-sandbox/internal/store"

// Approvals mails approvers, and acts at deadlines. Package approvals implements it.
type Approvals interface {
	// Wake says that the stored approvals have changed.
	Wake()
	// CatchUp acts on every deadline that has passed, before it returns. Call it after moving the clock.
	CatchUp() error
}

// BetweenLoads is DB.Do for work that goes by the clock with no request behind it. A reset changes
// the records first and then the clock, and fn must not see the one without the other.
func (inst *Instance) BetweenLoads(fn func(tx *store.Tx) error) error {
	inst.loading.Lock()
	defer inst.loading.Unlock()
	return inst.DB.Do(fn)
}
