package api

import (
	"fmt"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/store"
)

// Payload returns a user, trip or PNR as its GET does, for a webhook. The call has no caller and no input.
func Payload(c *pipeline.Call, tx *store.Tx, record any) (any, error) {
	r := &request{Call: c, tx: tx}
	switch record := record.(type) {
	case store.User:
		r.user = record
		return r.profile(), nil
	case store.Trip:
		r.trip = record
		return tripDetail(r)
	case store.PNR:
		r.trip, _ = tx.Trips().Get(record.Trip)
		return r.pnrView(record), nil
	}
	return nil, fmt.Errorf("no event shows a %T", record)
}
