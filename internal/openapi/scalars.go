package openapi

import (
	"encoding/json"
	"math"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

// scalars returns texts, numbers or booleans that may fit a flatSchema, the best first.
func scalars(f flatSchema, examples []any, at slot) []any {
	if name := strings.ToLower(at.name); strings.HasPrefix(name, "hasmore") || strings.HasPrefix(name, "hasnext") {
		examples = []any{false} // or a client would ask for pages for ever
	}
	values := slices.Clone(examples)
	for _, example := range examples {
		// The files give some ids as numbers, where the type is string.
		if number, ok := example.(json.Number); ok {
			values = append(values, number.String())
		}
	}
	enum := f.partWith("enum").values("enum")
	if at.variant > 0 { // an earlier item has the example
		values, enum = nil, slices.Concat(enum[min(at.variant, len(enum)):], enum)
		if at.example != nil {
			values = []any{at.example}
		}
	}
	values = append(values, enum...)
	switch f.kind() {
	case "boolean":
		values = append(values, false, true)
	case "integer", "number":
		values = append(values, numbers(f, at.variant)...)
	default:
		values = append(values, texts(f, at)...)
	}
	return append(append(values, examples...), nil)
}

func numbers(f flatSchema, variant int) (values []any) {
	bound := func(keywords ...string) (float64, bool) {
		for _, keyword := range keywords {
			if value, ok := f.partWith(keyword).number(keyword); ok {
				return value, true
			}
		}
		return 0, false
	}
	least, _ := bound("minimum", "exclusiveMinimum")
	most, _ := bound("maximum", "exclusiveMaximum")
	step, stepped := bound("multipleOf")
	if !stepped {
		step = 1
	}
	above := (math.Floor(least/step) + 1 + float64(variant)) * step
	below := (math.Ceil(most/step) - 1 - float64(variant)) * step
	for _, n := range []float64{float64(1 + variant), above, below, least, most, (least + most) / 2} {
		if !math.IsNaN(n) && !math.IsInf(n, 0) {
			values = append(values, json.Number(strconv.FormatFloat(n, 'f', -1, 64)))
		}
	}
	return values
}

const longestText = 10_000

func texts(f flatSchema, at slot) []any {
	text := "string"
	if at.variant > 0 {
		text += strconv.Itoa(at.variant)
	}
	least := min(f.partWith("minLength").count("minLength", 0), longestText)
	most := f.partWith("maxLength").count("maxLength", longestText)
	formatted := map[string]string{
		"uuid":      uuid.NewSHA1(uuid.NameSpaceOID, []byte(at.name+text)).String(),
		"email":     text + "@example.com",
		"date":      "2026-01-31",
		"date-time": "2026-01-31T17:00:00Z",
		"time":      "17:00:00Z",
		"byte":      "c2FuZGJveA==",
		"uri":       "https://example.com/" + text,
		"url":       "https://example.com/" + text,
		"ipv4":      "192.0.2.1",
		"ipv6":      "2001:db8::1",
	}[f.partWith("format").text("format")]
	if formatted != "" {
		return []any{formatted}
	}
	text += strings.Repeat("x", max(0, least-len(text)))
	values := []any{text[:min(len(text), most)]}
	if pattern, err := syntax.Parse(f.partWith("pattern").text("pattern"), syntax.Perl); err == nil {
		values = append(values, sampleOf(pattern, 1), sampleOf(pattern, least))
	}
	return values
}

// sampleOf returns a text that a pattern matches. What may repeat freely comes that many times.
func sampleOf(pattern *syntax.Regexp, times int) string {
	repeat := func(times int) string {
		once := sampleOf(pattern.Sub[0], 1)
		return strings.Repeat(once, min(times, longestText/max(1, len(once))))
	}
	switch pattern.Op {
	case syntax.OpLiteral:
		return string(pattern.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "a"
	case syntax.OpCharClass:
		return string(plainRune(pattern.Rune))
	case syntax.OpCapture, syntax.OpAlternate:
		return sampleOf(pattern.Sub[0], times)
	case syntax.OpStar, syntax.OpPlus:
		return repeat(max(times, 1))
	case syntax.OpRepeat:
		return repeat(pattern.Min)
	case syntax.OpConcat:
		var text strings.Builder
		for _, part := range pattern.Sub {
			text.WriteString(sampleOf(part, times))
		}
		return text.String()
	}
	return ""
}

// plainRune picks from the ranges of a character class, a digit or letter if it has one.
func plainRune(ranges []rune) rune {
	for _, plain := range "1aA" {
		for pair := range slices.Chunk(ranges, 2) {
			if pair[0] <= plain && plain <= pair[1] {
				return plain
			}
		}
	}
	if len(ranges) == 0 {
		return 'a'
	}
	return ranges[0]
}
