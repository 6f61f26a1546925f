package schema

import (
	"testing"

	"spotnana-sandbox/internal/refusal"
)

func TestCheckRefusesOnlyWhatIsEssential(t *testing.T) {
	t.Parallel()
	name := Object(Fields{"given!": Text().Essential(), "suffix!": OneOf("JR")})
	user := Object(Fields{
		"names":   List(name).Essential(),
		"alias":   name,
		"gender":  OneOf("MALE", "FEMALE").EssentialAs(Text()),
		"remarks": List(Text()),
	}).Essential()
	for _, c := range []struct{ name, value, refused, audited string }{
		{"a marked field", `{"names": [{"given": 1}]}`, "names[0].given", "names[0].given names[0].suffix"},
		{"a mark within a field that has none", `{"alias": {"suffix": "JR"}}`, "", "alias.given"},
		{"a field with no mark", `{"remarks": 1}`, "", "remarks"},
		{"what the handler can take", `{"gender": "male"}`, "", "gender"},
		{"what it cannot", `{"gender": 1}`, "gender", "gender"},
	} {
		t.Run(c.name, func(t *testing.T) {
			audited, refused := fieldsOf(user.Audit("", decoded(t, c.value)).Faults), ""
			if err := user.Check(decoded(t, c.value)); err != nil {
				refused = fieldsOf(refusal.From(err).Faults())
			}
			if refused != c.refused || audited != c.audited {
				t.Errorf("got %q refused of %q, want %q of %q", refused, audited, c.refused, c.audited)
			}
		})
	}
}

func TestPruneRemovesTheSmallestPartThatCanGo(t *testing.T) {
	t.Parallel()
	ref := Object(Fields{"id!": Text(), "name": Text()})
	s := Object(Fields{"a": ref, "b": ref, "c": List(ref), "d!": Text()})
	got := s.Prune(Parse([]byte(`{"a": {"id": 1}, "b": {"id": "x", "name": 1}, "c": [1, {"id": "y"}, {}], "e": 1}`)))
	if want := `{"b":{"id":"x"},"c":[{"id":"y"}],"e":1}`; string(got.JSON()) != want {
		t.Errorf("got %s, want %s", got.JSON(), want)
	}
}

func FuzzValues(f *testing.F) {
	f.Add("page[size]=5&ids[]=1&ids[1]=2&q=a;b%")
	f.Add("page=1&page[a][b][c]=&ids[x]=1&q[=]")
	s := Object(Fields{"page": Object(Fields{"size": Integer()}), "ids": List(Integer()), "q": Text()})
	f.Fuzz(func(t *testing.T, query string) {
		values, _ := ParseValues(query)
		if doc, err := s.FromValues(values); err == nil && !s.Fits(doc) {
			t.Errorf("%q was taken as %v, which does not fit", query, doc)
		}
	})
}
