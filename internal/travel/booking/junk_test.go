package booking

import (
	"bytes"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"spotnana-sandbox/internal/schema"
)

// withJunk replaces one value somewhere within another.
func withJunk(random *rand.Rand, value any) any {
	switch v := value.(type) {
	case map[string]any:
		if names := slices.Sorted(maps.Keys(v)); len(names) > 0 && random.IntN(6) > 0 {
			name := names[random.IntN(len(names))]
			v[name] = withJunk(random, v[name])
			return v
		}
	case []any:
		if len(v) > 0 && random.IntN(6) > 0 {
			i := random.IntN(len(v))
			v[i] = withJunk(random, v[i])
			return v
		}
	}
	junk := []any{nil, "", "x", true, json.Number("-1"), json.Number("1e400"), []any{}, []any{"x"}, map[string]any{}}
	return junk[random.IntN(len(junk))]
}

// Without Spotnana's files, most of a PNR is stored as it was sent.
func TestAPNRWithJunkInItIsActedOnOrRefused(t *testing.T) {
	t.Parallel()
	random, s := rand.New(rand.NewPCG(1, 2)), env()
	journey := ReadCancelRequest([]byte(`{"cancellationDetails":
		[{"cancelObjectDetail": {"cancelObjectType": "JOURNEY", "cancelObjectId": "0"}}]}`))
	for round := range 90 {
		steps, _ := Book(s, Kinds()[round%3], plan(), Options{})
		sound := steps[random.IntN(len(steps))].PNR
		doc := schema.Parse(sound.Doc)
		for range 8 {
			withJunk(random, map[string]any(doc))
		}
		junk := Record{Doc: doc.JSON()}
		check := func(steps []Step, err error) {
			if err == nil && (len(steps) == 0 || !json.Valid(last(steps).Doc)) {
				t.Fatalf("an action gave no PNR for %s", junk.Doc)
			}
		}
		if got := parse(junk, s); !bytes.Equal(got.source.with(&got.pnrData), junk.Doc) {
			t.Fatalf("reading and writing changed %s", junk.Doc)
		}
		check(Import(schema.Parse(junk.Doc), s, lenient{}))
		check(Replace(junk, schema.Parse(sound.Doc), s, lenient{}))
		updated, err := Replace(sound, doc, s, lenient{})
		if check(updated, err); err == nil && round%2 == 0 {
			junk = last(updated)
		}
		for _, action := range Actions() {
			check(Apply(junk, action, s, Options{}))
		}
		check(Cancel(junk, s, journey, lenient{}.Warn))
		check(Cancel(junk, s, CancelRequest{Type: fullCredit}, lenient{}.Warn))
		CancellationDetails(junk, s)
		ViewOf(junk, s)
		Statement(junk, s).Data()
		if _, err := json.Marshal(OutlineOf(junk, s, "")); err != nil {
			t.Fatalf("%v: %s", err, junk.Doc)
		}
	}
}
