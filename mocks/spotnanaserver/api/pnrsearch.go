package api

import (
	"maps"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

func pnrSearchResources() []Resource {
	return []Resource{{
		On:      "GET /v2/pnrs/search",
		Summary: "Find a PNR by its record locator, ticket number or confirmation number",
		Access:  Traveller,
		Query: schema.Only(schema.Fields{
			"searchText!": schema.Text(),
			"inputType!":  schema.OneOf(slices.Sorted(maps.Keys(pnrNumberKinds))...),
		}),
		Handle: WithQuery(searchPNR),
	}}
}

// pnrNumberKinds has the store's name for each inputType.
var pnrNumberKinds = map[string]string{
	"SOURCE_PNR":          "source",
	"TICKET_NUMBER":       "ticket",
	"VENDOR_CONFIRMATION": "confirmation",
}

type pnrSearch struct {
	Text      string `json:"searchText"`
	InputType string `json:"inputType"`
}

func searchPNR(r *Request, query pnrSearch) (any, error) {
	if found, ok := r.newestPNRWith(pnrNumberKinds[query.InputType], query.Text); ok {
		return found, nil
	}
	cure := "The text must be the whole number, in the same case."
	for _, inputType := range slices.Sorted(maps.Keys(pnrNumberKinds)) {
		if _, ok := r.newestPNRWith(pnrNumberKinds[inputType], query.Text); ok {
			cure = "One has it as its " + inputType + ": send that as inputType."
		}
	}
	return nil, refusal.NotFound.Hint("No PNR that this caller may reach has the %s %q. %s",
		query.InputType, query.Text, cure)
}

// newestPNRWith returns the ids of the newest PNR that has a number of a kind, and that the caller may reach.
func (r *Request) newestPNRWith(kind, number string) (ids schema.Doc, found bool) {
	for _, pnr := range slices.Backward(r.Tx.PNRsWith(kind, number)) {
		if r.Allow(Traveller, r.pnrScope(pnr)) == nil {
			return schema.Doc{"pnrId": pnr.ID, "tripId": pnr.Trip}, true
		}
	}
	return nil, false
}
