package journal

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/textsearch"
)

// Matches reports whether these entries, taken together, pass a search. It looks at headers and bodies too.
func Matches(query textsearch.Query, entries ...Entry) bool {
	if len(query) == 0 {
		return true
	}
	var summaries, messages []string
	for _, e := range entries {
		summaries = append(summaries, e.searchTexts()...)
		messages = append(messages, e.Request.headers, e.Response.headers, e.Request.Body, e.Response.Body)
	}
	inText := textsearch.In(append(summaries, messages...)...)
	return query.Matches(func(text string) bool {
		if !textsearch.IsStatus(text) {
			return inText(text)
		}
		// The digits may also be a whole segment of the path.
		return slices.ContainsFunc(entries, func(e Entry) bool {
			return strings.HasPrefix(e.Outcome(), strings.TrimSuffix(text, "xx")) ||
				strings.Contains(e.Path+"/", "/"+text+"/")
		})
	})
}

func (e *Entry) searchTexts() []string {
	return append(sliceutil.Map(e.Warnings, Warning.String),
		e.Method+" "+e.Path, e.URL, e.From, e.Role, e.Reason, e.Hint, e.User, e.UserID, e.Client, e.Rule, e.Kind,
		textIf(e.Generated, "generated"))
}
