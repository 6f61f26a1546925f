package control

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/textsearch"
	"spotnana-sandbox/internal/version"
)

func journalQuery() *schema.Shape {
	text, flag, count := schema.Text(), schema.Bool(), schema.Count(0)
	return schema.Only(schema.Fields{
		"role": schema.OneOf(append(role.Scripted(), role.Browser)...), "from": text,
		"method": text, "path": text, "status": count, "user": schema.ID(), "client": text, "reason": text,
		"flowId": count, "q": text, "search": text, "refused": flag, "warned": flag, "warning": text, "generated": flag,
		"start": count, "limit": count, "fold": flag, "brief": flag, "format": schema.OneOf("json", "har"),
	})
}

// journalFilter takes the entries that pass every parameter of the query. Names
// mean what they do in a rule.
func journalFilter(s *scenario.Scenario, q schema.Doc, terms textsearch.Query) func(e journal.Entry) bool {
	user := q.Text("user")
	client := s.ClientID(q.Text("client"))
	words := strings.ToLower(q.Text("q"))
	userID, onPath := user, rules.Wildcard(q.Text("path"), rules.PathSyntax)
	if seeded := s.User(user); seeded != nil && !strings.Contains(user, "@") {
		user, userID = seeded.Email, seeded.ID
	}
	tests := map[string]func(e journal.Entry) bool{
		"role":    func(e journal.Entry) bool { return e.Role == q.Text("role") },
		"method":  func(e journal.Entry) bool { return strings.EqualFold(e.Method, q.Text("method")) },
		"path":    func(e journal.Entry) bool { return onPath(e.Path) },
		"status":  func(e journal.Entry) bool { return e.Status == q.Int("status", 0) },
		"reason":  func(e journal.Entry) bool { return e.Reason == q.Text("reason") },
		"flowId":  func(e journal.Entry) bool { return e.FlowID == q.Int("flowId", 0) },
		"refused": func(e journal.Entry) bool { return e.Refused() == q.Bool("refused") },
		"client":  func(e journal.Entry) bool { return e.Client == client },
		"user": func(e journal.Entry) bool {
			return e.UserID == userID || scenario.FoldEmail(e.User) == scenario.FoldEmail(user)
		},
		"from":   func(e journal.Entry) bool { return e.From == q.Text("from") },
		"warned": func(e journal.Entry) bool { return (len(e.Warnings) > 0) == q.Bool("warned") },
		"warning": func(e journal.Entry) bool {
			return slices.ContainsFunc(e.Warnings, func(w journal.Warning) bool {
				return w.Reason == q.Text("warning")
			})
		},
		"generated": func(e journal.Entry) bool { return e.Generated == q.Bool("generated") },
		"q": func(e journal.Entry) bool {
			line := fmt.Sprintln(e.Method, e.Path, e.Status, e.Reason, e.User, e.Client, e.Rule)
			return strings.Contains(strings.ToLower(line), words)
		},
	}
	maps.DeleteFunc(tests, func(name string, _ func(journal.Entry) bool) bool { return !q.Has(name) })
	return func(e journal.Entry) bool {
		for _, passes := range tests {
			if !passes(e) {
				return false
			}
		}
		return journal.Matches(terms, e)
	}
}

func listJournal(c *pipeline.Call) error {
	terms, err := textsearch.Parse(c.Query.Text("search"))
	if err != nil {
		return err
	}
	warnOfFilters(c)
	entries, dropped := c.Journal.Select(journalFilter(c.Scenario, c.Query, terms))
	if c.Query.Text("format") == "har" {
		return c.JSON(http.StatusOK, journal.HAR(pageFromEnd(entries, c.Query), version.String()))
	}
	if c.Query.Bool("brief") {
		journal.DropMessages(entries)
	}
	if c.Query.Bool("fold") {
		return sendEntries(c, journal.Fold(entries), dropped)
	}
	return sendEntries(c, entries, dropped)
}

func sendEntries[T any](c *pipeline.Call, entries []T, dropped int) error {
	opening := fmt.Sprintf(`{"total":%d,"dropped":%d,"entries":`, len(entries), dropped)
	return pipeline.StreamList(c, opening, "}", pageFromEnd(entries, c.Query), func(e T) any { return e })
}

// pageFromEnd pages a list that is oldest first, from its end.
func pageFromEnd[T any](entries []T, q schema.Doc) []T {
	end := max(0, len(entries)-q.Int("start", 0))
	return entries[max(0, end-q.Int("limit", journal.MaxEntries)):end]
}

func clearJournal(c *pipeline.Call) error {
	c.Journal.Clear()
	return c.Empty(http.StatusNoContent)
}

const mayBeGone = "It may have been dropped from the journal, or cleared by a reset or a restart."

func getEntry(c *pipeline.Call) error {
	id, _ := strconv.Atoi(c.Var("id"))
	found, _ := c.Journal.Select(func(e journal.Entry) bool { return e.ID == id })
	if len(found) == 0 {
		return refusal.NotFound.Hint("There is no request %q. %s", c.Var("id"), mayBeGone)
	}
	return c.JSON(http.StatusOK, found[0])
}

func listAdvice(c *pipeline.Call) error {
	entries, _ := c.Journal.Entries()
	return c.JSON(http.StatusOK, adviceList{journal.Advise(entries)})
}
