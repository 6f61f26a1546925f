package textsearch

import (
	"strings"
	"testing"
)

func TestWhatASearchFinds(t *testing.T) {
	texts := []string{"Planning week in Zürich", "Your code\r\n  is below", `{"id":"7"}`}
	for typed, want := range map[string]bool{
		"":                     true,
		"  week ":              true,
		"ZURICH planning":      true,
		"zu\u0308rich below":   true,
		"week geneva":          false,
		`"week in"`:            true,
		`“week  in” code`:      true,
		`"in week"`:            false,
		`"code is below"`:      true,
		`"zürich your"`:        false,
		"-geneva":              true,
		"week -code":           false,
		`-"week in"`:           false,
		`"id":"7"`:             true,
		`"" week`:              true,
		"planning\u00a0zürich": true,
	} {
		t.Run(typed, func(t *testing.T) {
			query, err := Parse(typed)
			if got := query.Matches(In(texts...)); got != want || err != nil {
				t.Errorf("%+v matches: %v (%v), want %v", query, got, err, want)
			}
		})
	}
}

func TestTooManyTermsAreRefused(t *testing.T) {
	if query, err := Parse(strings.Repeat("a ", MaxTerms+1)); err == nil {
		t.Errorf("got %d terms, want a refusal", len(query))
	}
}

// Whatever is typed, each term is found in the very text that it was read from.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{`a -b "c  d"`, `-"`, "“é”\t- İ", `"a":"b"`, "\xff-"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		query, _ := Parse(typed)
		for _, term := range query {
			if term.Text == "" || !In(typed)(term.Text) {
				t.Errorf("%q has the term %q, which is not found in it", typed, term.Text)
			}
		}
	})
}
