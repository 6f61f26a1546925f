package schema

import (
	"encoding/json"
	"testing"
)

// Data folders hold digests of encoded documents, so the bytes must be json.Marshal's.
func FuzzJSON(f *testing.F) {
	f.Add(`{"b": [1.50, true, null, {}, [], "<é>\u2028\n\"\\&"], "a": {"\u007f": "", "Z": 12345678901234567890}}`)
	f.Add("not \xff UTF-8")
	f.Fuzz(func(t *testing.T, text string) {
		doc := Doc{"parsed": Parse([]byte(text)), text: text, "nil": Doc(nil), "none": []any(nil), "typed": []Doc{{}}}
		want, err := json.Marshal(doc)
		if got := doc.JSON(); err != nil || string(got) != string(want) {
			t.Fatalf("got %s, want %s (%v)", got, want, err)
		}
	})
}
