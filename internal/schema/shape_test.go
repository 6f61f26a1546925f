package schema

import (
	"net/url"
	"regexp"
	"strings"
	"testing"

	"spotnana-sandbox/internal/refusal"
)

func fieldsOf(findings []*refusal.Refusal) string {
	var fields []string
	for _, finding := range findings {
		fields = append(fields, finding.Field())
	}
	return strings.Join(fields, " ")
}

func decoded(t *testing.T, text string) any {
	t.Helper()
	value, err := Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func tree() (node *Shape) {
	node = Lazy(func() *Shape { return Object(Fields{"name!": Text(), "children": List(node)}) })
	return node
}

func TestAuditFindsEachFaultUnderItsPath(t *testing.T) {
	t.Parallel()
	pet := Tagged("type", map[string]*Shape{
		"CAT": Object(Fields{"lives!": Integer()}),
		"DOG": Object(Fields{"breed": Text()}),
	})
	wrappers := AnyOf(Object(Fields{"passport": Text()}), Object(Fields{"visa": Text()}))
	either := AllOf(Object(Fields{"page": Integer()}), AnyOf(Object(Fields{"a!": Text()}), Object(Fields{"b!": Text()})))
	address := Object(Fields{"zip": Text()}).WithRule(func(address Doc) (string, string) {
		if !address.Has("zip") {
			return "zip", "is required."
		}
		return "", ""
	})
	for _, c := range []struct {
		shape                  *Shape
		value, faults, unknown string
	}{
		{Object(Fields{"a!": Text(), "b": List(Bool())}), `{"b": [1, true, 2], "c": 1}`, "v.a v.b[0] v.b[2]", "v.c"},
		{Object(Fields{"a!": Text()}), `{"a": ""}`, "", ""},
		{Object(Fields{"a": Text(), "b": Text().Nullable()}), `{"a": null, "b": null}`, "v.a", ""},
		{Object(Fields{"a": Text()}).Open(), `{"b": 1}`, "", ""},
		{Object(Fields{"id!": Text().ReadOnly()}), `{}`, "", ""},
		{Map(Text().Length(0, 2)), `{"a": "äö", "b": "abc"}`, "v.b", ""},
		{List(Integer().Format("int32")), `[1.0, 1.5, 2147483648, 1e999]`, "v[1] v[2] v[3]", ""},
		{List(Number().AtLeast(1).Below(3)), `[0.5, 1, 3]`, "v[0] v[2]", ""},
		{List(Text().Format("email")), `["a@b.example", " a@b.example", "a..b@c"]`, "v[1] v[2]", ""},
		{List(Text().Matching(regexp.MustCompile(`^[A-Z]{3}$`), "")), `["SFO", "sfo"]`, "v[1]", ""},
		{List(List(Any()).Unique().Items(1, 2)), `[[], [1, 1.0], [1, 2]]`, "v[0] v[1]", ""},
		{List(pet), `[{"type": "CAT"}, {"type": "COW", "horns": 2}, {"type": "DOG", "lives": 1}]`, "v[0].lives v[1].type", "v[2].lives"},
		{List(wrappers), `[{"visa": "x"}, {"passport": 5}, {"pass": 1}]`, "v[1].passport", "v[2].pass"},
		{List(either), `[{"b": "x", "page": 1}, {"b": 1}, {}]`, "v[1].b v[2].a", ""},
		{AllOf(Object(Fields{"a": Text()}), Any().Requiring("a", "slip")), `{}`, "v.a", ""},
		{List(Text().Not(OneOf("x"))), `["x", "y"]`, "v[0]", ""},
		{tree(), `{"name": "a", "children": [{"name": "b", "children": [{}]}]}`, "v.children[0].children[0].name", ""},
		{address, `{}`, "v.zip", ""},
	} {
		report := c.shape.Audit("v", decoded(t, c.value))
		if faults, unknown := fieldsOf(report.AllFaults()), fieldsOf(report.Unknown); faults != c.faults || unknown != c.unknown {
			t.Errorf("%s: got the faults %q and the unknown %q, want %q and %q", c.value, faults, unknown, c.faults, c.unknown)
		}
		if c.shape.Schema().JSON() == nil {
			t.Errorf("%s: its shape has no schema", c.value)
		}
	}
}

func TestAuditNotesWhatIsNoFault(t *testing.T) {
	t.Parallel()
	s := Object(Fields{
		"externalId": Text(),
		"total":      Number().ReadOnly(),
		"old":        List(Object(Fields{"name": Text().Deprecated("2026-07-01")})),
	})
	value := decoded(t, `{"externalID": "x", "total": 1, "old": [{"name": "a"}, {"name": "b"}]}`)
	report := s.Audit("", value)
	if len(report.Faults) != 0 || !strings.Contains(report.Unknown[0].Hint, `Did you mean "externalId"?`) {
		t.Errorf("got %v and %v", report.Faults, report.Unknown)
	}
	if len(report.Deprecated) != 1 || report.Deprecated[0] != (Deprecation{"old[].name", "2026-07-01"}) {
		t.Errorf("got the deprecations %v", report.Deprecated)
	}
	if report.DropReadOnly(); fieldsOf(report.ReadOnly) != "total" || asDoc(value).Has("total") {
		t.Errorf("got %v, and then %v", report.ReadOnly, value)
	}
}

func TestCheckDropsNullsAndBoundsItsFaults(t *testing.T) {
	t.Parallel()
	s := Only(Fields{"a!": Text(), "b": List(Text())})
	doc, err := s.FromJSON([]byte(`{"a": "x", "b": null}`))
	if err != nil || len(doc) != 1 {
		t.Errorf("got %v, %v", doc, err)
	}
	_, err = s.FromJSON([]byte(`{"a": " ", "b": [` + strings.Repeat("1,", 99) + `1]}`))
	if faults := refusal.From(err).Faults(); len(faults) != MaxFaults || faults[0].Field() != "a" {
		t.Errorf("got %v", err)
	}
}

func TestAQueryIsReadByItsTypes(t *testing.T) {
	t.Parallel()
	s := Object(Fields{"n": Lazy(Integer), "x": Number(), "ids": List(UUID()), "on": Bool(), "once": Text()})
	values, _ := url.ParseQuery("n=3&x=1.5&ids=a&on=TRUE&once=a&once=b&of=1")
	doc, report := s.AuditValues(values)
	if doc.Int("n", 0) != 3 || !doc.Bool("on") || fieldsOf(report.Faults) != "once ids[0]" || fieldsOf(report.Unknown) != "of" {
		t.Errorf("got %v, %v and %v", doc, report.Faults, report.Unknown)
	}
}

func TestAWalkEndsWhateverTheShape(t *testing.T) {
	t.Parallel()
	var loop, forks *Shape
	loop = Lazy(func() *Shape { return AllOf(loop) })
	forks = Lazy(func() *Shape { return AnyOf(List(forks), List(forks)) })
	for _, s := range []*Shape{loop, forks} {
		report := s.Audit("", decoded(t, strings.Repeat("[", 60)+strings.Repeat("]", 60)))
		if len(report.Faults) != 1 || !strings.Contains(report.Faults[0].Hint, "nested too deeply") {
			t.Errorf("got %v", report.Faults)
		}
	}
}
