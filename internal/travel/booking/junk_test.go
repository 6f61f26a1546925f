package booking_test

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/travel/booking"
)

// spoil replaces one value somewhere within another.
func spoil(random *rand.Rand, value any) any {
	switch v := value.(type) {
	case map[string]any:
		if names := slices.Sorted(maps.Keys(v)); len(names) > 0 && random.IntN(6) > 0 {
			name := names[random.IntN(len(names))]
			v[name] = spoil(random, v[name])
			return v
		}
	case []any:
		if len(v) > 0 && random.IntN(6) > 0 {
			i := random.IntN(len(v))
			v[i] = spoil(random, v[i])
			return v
		}
	}
	junk := []any{nil, "", "x", true, json.Number("-1"), json.Number("1e400"), []any{}, []any{"x"}, map[string]any{}}
	return junk[random.IntN(len(junk))]
}

// Without Spotnana's files, most of a PNR is stored as it was sent.
func TestAPNRWithJunkInItIsActedOnOrRefused(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	setting := booking.Setting{PNR: "1", Trip: "2", Now: time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)}
	journey := schema.Parse([]byte(`{"cancellationDetails":
		[{"cancelObjectDetail": {"cancelObjectType": "JOURNEY", "cancelObjectId": "0"}}]}`))
	unheard := func(*refusal.Refusal) {}
	for round := range 200 {
		steps, _ := booking.Book(booking.Kinds()[round%3], setting, booking.Options{})
		doc := schema.Parse(steps[random.IntN(len(steps))].PNR)
		for range 8 {
			spoil(random, map[string]any(doc))
		}
		check := func(steps []booking.Step, err error) {
			if err == nil && (len(steps) == 0 || !json.Valid(steps[len(steps)-1].PNR)) {
				t.Fatalf("an action gave no PNR for %s", doc.JSON())
			}
		}
		for _, action := range booking.Actions() {
			check(booking.Apply(doc.JSON(), action, setting, booking.Options{}))
		}
		check(booking.Cancel(doc.JSON(), setting, journey, unheard))
		check(booking.Cancel(doc.JSON(), setting, schema.Doc{"cancellationType": "FULL_CREDIT"}, unheard))
		booking.CancellationDetails(doc.JSON(), setting)
		booking.Statement(doc.JSON(), setting).Data()
		if _, err := json.Marshal(booking.OutlineOf(doc, setting)); err != nil {
			t.Fatalf("%v: %s", err, doc.JSON())
		}
	}
}
