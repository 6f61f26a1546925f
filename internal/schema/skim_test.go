package schema

import "testing"

func FuzzSkim(f *testing.F) {
	f.Add(`{"a": {"b": {"c": [1.50, {}]}, "t": "<é>\u2028\n\"\\😀", "n": null}, "z": 12345678901234567890, "": false}`)
	f.Add(`{"a": [{"b": "}"}], "a\"": "\u0000"}`)
	f.Add(`[]`)
	f.Fuzz(func(t *testing.T, text string) {
		parsed := Parse([]byte(text))
		skimmed := Skim(parsed.JSON())
		skimmed.Open("a")
		if got, want := skimmed.Text("a.t"), parsed.Text("a.t"); got != want {
			t.Errorf("a.t is %q, want %q", got, want)
		}
		skimmed.Set("a.added", "x")
		parsed.Set("a.added", "x")
		if got, want := skimmed.JSON(), parsed.JSON(); string(got) != string(want) {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}
