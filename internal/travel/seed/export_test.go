package seed

import (
	"bytes"
	"encoding/json"
	"reflect"
	"testing"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// fill gives every field a value. Each text is the same id, so that whatever a record belongs to exists.
func fill(v reflect.Value) {
	switch v.Interface().(type) {
	case json.RawMessage:
		v.SetBytes([]byte(`{"amount":12.50,"none":null,"text":"${HOME} {n} \u2028 007"}`))
		return
	case json.Number:
		v.SetString("12.5")
		return
	case time.Time:
		v.Set(reflect.ValueOf(time.Date(2031, 4, 5, 6, 7, 8, 9, time.UTC)))
		return
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(anyID)
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0))
	case reflect.Struct:
		for described, field := range v.Fields() {
			if described.Name == "OwnerKind" {
				field.SetString(store.CompanyKind)
			} else if field.CanSet() {
				fill(field)
			}
		}
	default:
		if v.CanInt() {
			v.SetInt(7)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// With TestEveryTableIsAKind of package travel, this fails when a kind of record or a field is not exported.
func TestEveryKindOfRecordIsExported(t *testing.T) {
	db, empty := must(store.Open("")), must(scenario.Parse([]byte("extends: none")))
	defer db.Close()
	var before snapshot
	err := db.Run(func(tx *store.Tx) {
		change := travel.NewSeedingChange(tx, empty, time.Now())
		for _, kind := range travel.Kinds(tx) {
			record := reflect.New(reflect.TypeOf(must(kind.Decode([]byte("{}"))))).Elem()
			fill(record)
			change.SaveRecord(kind, record.Interface().(store.Owned))
		}
		before = snapshotOf(tx)
	})
	if err != nil {
		t.Fatal(err)
	}
	file := must(Export(db, empty, time.Now()))
	err = inScratchStore(func(tx *store.Tx) error {
		if _, err := Seed(tx, must(scenario.Parse(file)), nil, time.Now()); err != nil {
			return err
		}
		after := snapshotOf(tx)
		for _, kind := range travel.Kinds(tx) {
			got, want := after[kind.Kind()], before[kind.Kind()]
			if len(got) != 1 || !bytes.Equal(encode(got[0]), encode(withKeyOf(got[0], want[0]))) {
				t.Errorf("the kind %s came back as\n%s\nwant\n%s", kind.Kind(), encode(got), encode(want))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatalf("%v in\n%s", err, file)
	}
}

func FuzzPatch(f *testing.F) {
	f.Add(`{"a":{"b":1,"c":[1]},"d":2}`, `{"a":{"c":[2],"e":null},"f":{"g":null}}`)
	f.Add(`{"a":1}`, `{"a":{"b":2}}`)
	f.Fuzz(func(t *testing.T, from, to string) {
		var before, want, got map[string]any
		if json.Unmarshal([]byte(from), &before) != nil || json.Unmarshal([]byte(to), &want) != nil ||
			before == nil || want == nil {
			t.Skip()
		}
		// Only a value that becomes null is beyond a patch. It is removed.
		patched := mergePatch(encode(before), makePatch(encode(before), encode(want)))
		if err := json.Unmarshal(patched, &got); err != nil {
			t.Fatal(err)
		}
		dropRemovals(got)
		dropRemovals(want)
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got %s, want %s", patched, to)
		}
	})
}
