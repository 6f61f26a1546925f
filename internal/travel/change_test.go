package travel

import (
	"testing"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
)

// Through the wire, it would take some 100,000 trips for two to draw one id.
func TestANewRecordGetsAFreeID(t *testing.T) {
	t.Parallel()
	db, err := store.Open("")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	draws := []string{"awake", "dormant", "free"}
	draw := func() (id string) {
		id, draws = draws[0], draws[1:]
		return id
	}
	var id string
	err = db.Do(func(tx *store.Tx) error {
		tx.Trips().Put(store.Trip{ID: "awake"})
		tx.Trips().Put(store.Trip{ID: "dormant"})
		tx.Trips().MakeDormant(store.Trip{ID: "dormant"})
		_, err := resolveID(NewChange(tx, &scenario.Scenario{}, time.Now()), tx.Trips(), &id, draw)
		return err
	})
	if err != nil || id != "free" {
		t.Fatalf("got the id %q and the error %v", id, err)
	}
}
