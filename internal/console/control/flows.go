package control

import (
	"net/http"
	"slices"
	"strconv"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/textsearch"
)

func flowsQuery() *schema.Shape {
	text, flag, count := schema.Text(), schema.Bool(), schema.Count(0)
	return schema.Only(schema.Fields{
		"search": text, "kind": text, "refused": flag, "warned": flag, "start": count, "limit": count, "brief": flag,
	})
}

func listFlows(c *pipeline.Call) error {
	terms, err := textsearch.Parse(c.Query.Text("search"))
	if err != nil {
		return err
	}
	entries, _ := c.Journal.Entries()
	flows := journal.Flows(entries)
	for i := range flows {
		resolveKind(c, &flows[i])
	}
	flows = sliceutil.Filter(flows, func(flow journal.Flow) bool { return flowMatches(flow, c.Query, terms) })
	total := len(flows)
	flows = pageOf(flows, store.Page{Offset: c.Query.Int("start", 0), Limit: c.Query.Int("limit", 100)})
	for i := range flows {
		journal.DropMessages(flows[i].Hops)
		if c.Query.Bool("brief") {
			flows[i].Hops = nil
		}
	}
	return c.JSON(http.StatusOK, flowList{Total: total, Flows: flows})
}

// resolveKind looks up how the user signs in, for a flow that was refused before it showed that.
func resolveKind(c *pipeline.Call, flow *journal.Flow) {
	if flow.Kind != journal.KindByOrg {
		return
	}
	err := c.DB.Do(func(tx *store.Tx) error {
		placed, err := account.FindByEmail(tx, flow.User, "")
		flow.Kind = account.LoginMethod(c.Scenario, placed.Org)
		if flow.Kind == scenario.LoginPassword && !placed.Known {
			flow.Kind = "signup"
		}
		return err
	})
	if err != nil {
		flow.Kind = "other" // the address is of no org, or of several
	}
}

func flowMatches(flow journal.Flow, q schema.Doc, terms textsearch.Query) bool {
	switch {
	case q.Has("kind") && flow.Kind != q.Text("kind"),
		q.Has("refused") && (flow.Refusals > 0 || flow.Status == "failed") != q.Bool("refused"),
		q.Has("warned") && (len(flow.Warnings) > 0) != q.Bool("warned"):
		return false
	}
	return journal.Matches(terms, flow.Hops...)
}

func getFlow(c *pipeline.Call) error {
	id, _ := strconv.Atoi(c.Var("id"))
	_, hops := c.Journal.Hops(id)
	if len(hops) == 0 {
		return refusal.NotFound.Hint("There is no flow %q. %s", c.Var("id"), mayBeGone)
	}
	flow := journal.NewFlow(hops)
	resolveKind(c, &flow)
	if limit := c.Query.Int("limit", len(hops)); limit < len(hops) {
		first := limit / 4 // the sign-in; the rest is what happened last
		flow.Hops = slices.Concat(hops[:first], hops[len(hops)-(limit-first):])
	}
	return c.JSON(http.StatusOK, flow)
}
