package instance

import (
	"sync"

	"spotnana-sandbox/internal/store"
)

// Expiries knows whose tokens the control API has expired. A token carries its subject's
// generation, and has expired once that has moved on. Times would not do: the clock
// can stand still or go back.
type Expiries struct {
	db *store.DB

	mu          sync.RWMutex
	generations map[string]int
}

func (e *Expiries) open(db *store.DB) error {
	e.db, e.generations = db, map[string]int{}
	return db.Run(func(tx *store.Tx) {
		for _, expiry := range tx.Expiries().All() {
			e.generations[expiry.Subject] = expiry.Generation
		}
	})
}

// Generation returns the generation of the tokens that a subject is given now.
func (e *Expiries) Generation(subject string) int {
	e.mu.RLock()
	defer e.mu.RUnlock()
	return e.generations[subject]
}

// Expire ends all the access tokens that a subject has been given.
func (e *Expiries) Expire(subject string) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	next := store.Expiry{Subject: subject, Generation: e.generations[subject] + 1}
	if err := e.db.Run(func(tx *store.Tx) { tx.Expiries().Put(next) }); err != nil {
		return err
	}
	e.generations[subject] = next.Generation
	return nil
}
