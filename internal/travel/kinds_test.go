package travel

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"spotnana-sandbox/internal/store"
)

func TestEveryTableIsAKind(t *testing.T) {
	t.Parallel()
	// These are the sandbox's own working state: no route names them by id, and they are not exported.
	workingState := []string{"session", "signUp", "ticket", "keys", "expiry", "edition", "idKey", "bookingStep"}

	tx := &store.Tx{}
	var listed []string
	for _, kind := range Kinds(tx) {
		listed = append(listed, kind.Kind())
	}
	tables := 0
	for method, call := range reflect.ValueOf(tx).Methods() {
		if method.Type.NumOut() != 1 || !strings.HasPrefix(method.Type.Out(0).Name(), "Table[") {
			continue
		}
		tables++
		name := call.Call(nil)[0].Interface().(interface{ Kind() string }).Kind()
		if !slices.Contains(listed, name) && !slices.Contains(workingState, name) {
			t.Errorf("store.Tx.%s holds the kind %q, which dependentKinds does not list. "+
				"It would outlive its owner, and other tenants could name it.", method.Name, name)
		}
	}
	if want := len(listed) + len(workingState); tables != want {
		t.Errorf("store.Tx has %d tables, want %d: %v and %v", tables, want, listed, workingState)
	}
}
