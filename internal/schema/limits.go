package schema

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"spotnana-sandbox/internal/sliceutil"
)

// A limit narrows a shape. As in JSON Schema, it lets values of other types than its own pass.
type limit struct {
	what     string // follows "must be"
	keywords Doc    // says the same in JSON Schema
	holds    func(value any) bool
}

func (s *Shape) limit(what string, keywords Doc, holds func(value any) bool) *Shape {
	added := limit{what: what, keywords: keywords, holds: holds}
	return s.copyWith(func(s *Shape) { s.limits = append(slices.Clip(s.limits), added) })
}

func forText(holds func(string) bool) func(any) bool {
	return func(value any) bool {
		text, ok := value.(string)
		return !ok || holds(text)
	}
}

func forNumber(holds func(float64) bool) func(any) bool {
	return func(value any) bool {
		number, ok := value.(json.Number)
		n, _ := number.Float64() // one that is too large gives an infinity, which compares as it should
		return !ok || holds(n)
	}
}

func (s *Shape) bound(words, keyword string, bound float64, holds func(float64) bool) *Shape {
	return s.limit(words+" "+strconv.FormatFloat(bound, 'f', -1, 64), Doc{keyword: bound}, forNumber(holds))
}

// AtLeast takes no number below least.
func (s *Shape) AtLeast(least float64) *Shape {
	return s.bound("at least", "minimum", least, func(n float64) bool { return n >= least })
}

// AtMost takes no number above most.
func (s *Shape) AtMost(most float64) *Shape {
	return s.bound("at most", "maximum", most, func(n float64) bool { return n <= most })
}

// Above takes only numbers above floor.
func (s *Shape) Above(floor float64) *Shape {
	return s.bound("above", "exclusiveMinimum", floor, func(n float64) bool { return n > floor })
}

// Below takes only numbers below ceiling.
func (s *Shape) Below(ceiling float64) *Shape {
	return s.bound("below", "exclusiveMaximum", ceiling, func(n float64) bool { return n < ceiling })
}

// MultipleOf takes only multiples of step.
func (s *Shape) MultipleOf(step float64) *Shape {
	const rounding = 1e-9
	return s.bound("a multiple of", "multipleOf", step, func(n float64) bool {
		return math.Abs(n/step-math.Round(n/step)) < rounding
	})
}

// Unbounded stands for no upper bound.
const Unbounded = math.MaxInt

// Length takes strings of least to most characters.
func (s *Shape) Length(least, most int) *Shape {
	return s.sized("a string", "character", "Length", least, most, func(value any) (int, bool) {
		text, ok := value.(string)
		return utf8.RuneCountInString(text), ok
	})
}

// Items takes arrays of least to most items.
func (s *Shape) Items(least, most int) *Shape {
	return s.sized("an array", "item", "Items", least, most, func(value any) (int, bool) {
		items, ok := value.([]any)
		return len(items), ok
	})
}

// FieldCount takes objects of least to most fields.
func (s *Shape) FieldCount(least, most int) *Shape {
	return s.sized("an object", "field", "Properties", least, most, func(value any) (int, bool) {
		return len(asDoc(value)), asDoc(value) != nil
	})
}

func (s *Shape) sized(whole, unit, keyword string, least, most int, size func(any) (int, bool)) *Shape {
	keywords := Doc{"min" + keyword: least, "max" + keyword: most}
	amount := fmt.Sprintf("%d to %s", least, counted(most, unit))
	switch {
	case most == Unbounded:
		amount = "at least " + counted(least, unit)
		delete(keywords, "max"+keyword)
	case least == 0:
		amount = "at most " + counted(most, unit)
	}
	return s.limit(whole+" of "+amount, keywords, func(value any) bool {
		n, applies := size(value)
		return !applies || least <= n && n <= most
	})
}

func counted(n int, unit string) string {
	if n != 1 {
		unit += "s"
	}
	return strconv.Itoa(n) + " " + unit
}

// Unique takes no array that has an item twice.
func (s *Shape) Unique() *Shape {
	return s.limit("an array with no item twice", Doc{"uniqueItems": true}, func(value any) bool {
		items, _ := value.([]any)
		seen := make(map[string]bool, len(items))
		for _, item := range items {
			seen[canonical(item)] = true
		}
		return len(seen) == len(items)
	})
}

// Among takes exactly these values, which may be of any type.
func (s *Shape) Among(values ...any) *Shape {
	texts := sliceutil.Map(values, canonical)
	return s.limit(oneOf(texts), Doc{"enum": values}, func(value any) bool {
		return slices.Contains(texts, canonical(value))
	})
}

// canonical writes a value so that equal ones look the same.
func canonical(value any) string {
	if number, ok := value.(json.Number); ok && strings.ContainsAny(number.String(), ".eE") {
		n, _ := number.Float64()
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	data, _ := json.Marshal(value)
	return string(data)
}

// Matching takes the strings in which pattern is found. An example, if there is one, goes into messages.
func (s *Shape) Matching(pattern *regexp.Regexp, example string) *Shape {
	what := "a string that matches " + pattern.String()
	if example != "" && pattern.MatchString(example) {
		what = "written like " + example + " (" + pattern.String() + ")"
	}
	return s.limit(what, Doc{"pattern": pattern.String()}, forText(pattern.MatchString))
}

// Format takes the values of one of OpenAPI's formats. A format that is not known limits nothing.
func (s *Shape) Format(name string) *Shape {
	text := func(what string, valid func(string) bool) *Shape {
		return s.limit(what, Doc{"format": name}, forText(valid))
	}
	switch name {
	case "uuid":
		return text("a UUID", IsUUID).copyWith(func(s *Shape) { s.isID = true })
	case "email":
		return text("an email address", isMailbox)
	case "date":
		return text("a date like 2026-01-31", isTime(time.DateOnly))
	case "date-time":
		return text("a time like 2026-01-31T17:00:00Z", isTime(time.RFC3339))
	case "time":
		return text("a time like 17:00:00Z", isTime("15:04:05Z07:00"))
	case "byte":
		return text("base64", isBase64)
	case "uri", "url":
		return text("an absolute URL", isURL)
	case "ipv4", "ipv6":
		return text("an IP"+name[2:]+" address", func(text string) bool {
			address, err := netip.ParseAddr(text)
			return err == nil && address.Is4() == (name == "ipv4")
		})
	case "int32":
		return s.limit("a whole number of 32 bits", Doc{"format": name}, hasBits(32))
	case "int64":
		return s.limit("a whole number of 64 bits", Doc{"format": name}, hasBits(64))
	}
	return s
}

// isMailbox is stricter than IsEmail: it allows no spaces around, and no empty part between dots.
func isMailbox(text string) bool {
	local, domain, _ := strings.Cut(text, "@")
	hasEmptyPart := slices.Contains(strings.Split(local+"."+domain, "."), "")
	return IsEmail(text) && text == strings.TrimSpace(text) && !hasEmptyPart
}

func isTime(layout string) func(string) bool {
	return func(text string) bool {
		_, err := time.Parse(layout, strings.ToUpper(text))
		return err == nil
	}
}

func isBase64(text string) bool {
	_, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
	return err == nil
}

func isURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && u.IsAbs()
}

func hasBits(bits int) func(any) bool {
	return func(value any) bool {
		if _, ok := value.(json.Number); !ok {
			return true
		}
		_, err := strconv.ParseInt(canonical(value), 10, bits)
		return err == nil
	}
}
