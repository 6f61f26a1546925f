package spotnanaui

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario/rules"
)

// pages lists the paths that the app has a page for. ui/assets/spotnana/pages.js draws them.
func pages() []string {
	return []string{
		"/", "/trips", "/trips/{tripId}", "/flights", "/hotels", "/cars", "/approvals", "/approvals/{approvalId}",
		"/profile", "/profile/payment",
	}
}

// reviewURL warns of a frame's URL that will not show what it was likely meant to.
func reviewURL(c *pipeline.Call) {
	const cards = "showCreditCards"
	path, query := "/"+strings.Trim(c.Request.URL.Path, "/"), c.Request.URL.Query()
	if !slices.ContainsFunc(pages(), func(page string) bool { return rules.FillPath(page, path) == path }) {
		c.Warn(refusal.UnknownRoute.Hint("The frame's URL has the path %s, for which the sandbox has no page. "+
			"Spotnana may have one. %s", path, suggest.Choice(path, pages())))
	}
	if value := query.Get(cards); value == "true" || value == "false" {
		return
	}
	wantsCards := path == "/profile/payment"
	for name := range query {
		if suggest.Nearest(name, []string{cards}) != "" && query.Get(name) != "false" {
			wantsCards = true // the name is misspelt, or its value is
		}
	}
	if wantsCards {
		c.Warn(refusal.InvalidRequest.Hint("The frame shows no cards, since its URL lacks showCreditCards=true, " +
			"in just that spelling.").On(cards))
	}
}
