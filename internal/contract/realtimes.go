package contract

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
)

// realTimes is the rule that each iso8601, however deep, is on the calendar and the clock.
// Spotnana's patterns let 30 February through.
func realTimes() schema.Rule {
	dated := regexp.MustCompile(`^\d{4}-\d\d-\d\d(T\d\d:\d\d)?`)
	isReal := func(text string) bool {
		const layout = "2006-01-02T15:04"
		start := strings.TrimSuffix(dated.FindString(text), "T24:00")
		_, err := time.Parse(layout[:len(start)], start)
		return err == nil
	}
	return func(body schema.Doc) (field, problem string) {
		path, text := findTime(map[string]any(body), func(text string) bool { return !isReal(text) })
		if path == "" {
			return "", ""
		}
		return path[1:], fmt.Sprintf("is %.40q, but there is no such day or time.", text)
	}
}

// findTime returns the first iso8601 that is wanted, and its path, which begins with a dot or a bracket.
func findTime(value any, wanted func(text string) bool) (path, text string) {
	switch v := value.(type) {
	case []any:
		for i, item := range v {
			if path, text := findTime(item, wanted); path != "" {
				return fmt.Sprintf("[%d]%s", i, path), text
			}
		}
	case map[string]any:
		if text, ok := v["iso8601"].(string); ok && wanted(text) {
			return ".iso8601", text
		}
		for _, name := range slices.Sorted(maps.Keys(v)) {
			if path, text := findTime(v[name], wanted); path != "" {
				return "." + name + path, text
			}
		}
	}
	return "", ""
}
