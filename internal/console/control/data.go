package control

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/search"
	"spotnana-sandbox/internal/store"
)

const (
	usualRecords = 100
	mostRecords  = 1000
)

func dataQuery() *schema.Shape {
	text, id, count := schema.Text(), schema.ID(), schema.Count(0)
	return schema.Only(schema.Fields{
		"search": text, "q": text, "org": id, "user": id, "trip": id, "start": count, "limit": count,
	})
}

// A dataKind is one of the lists under /control/data.
type dataKind struct {
	owners []string // the parameters that can narrow it
	list   func(r rowMaker, f dataFilter) (rows []dataRow, total int)
	get    func(r rowMaker, id string) (row dataRow, found bool)
}

func dataKinds() map[string]dataKind {
	return map[string]dataKind{
		"companies": {list: rowMaker.companies, get: rowMaker.company},
		"users":     {list: rowMaker.users, get: rowMaker.user, owners: []string{"org"}},
		"trips":     {list: rowMaker.trips, get: rowMaker.trip, owners: []string{"org", "user"}},
		"bookings":  {list: rowMaker.bookings, get: rowMaker.booking, owners: []string{"org", "user", "trip"}},
	}
}

// A dataFilter is a query whose names have been turned into ids.
type dataFilter struct {
	user, trip string
	reach      store.Reach
	page       store.Page
	text       string // the parameter q, which is looked for whole, in a few fields
}

func kindOf(c *pipeline.Call) (dataKind, error) {
	name := c.Var("kind")
	kind, known := dataKinds()[name]
	if !known {
		choice := suggest.Choice(name, slices.Sorted(maps.Keys(dataKinds())))
		return kind, refusal.NotFound.Hint("There are no records called %q. %s", name, choice)
	}
	for _, owner := range []string{"org", "user", "trip"} {
		if c.Query.Has(owner) && !slices.Contains(kind.owners, owner) {
			return kind, refusal.InvalidRequest.Hint("The list of %s takes no %s. Use search.", name, owner)
		}
	}
	return kind, nil
}

func filterOf(c *pipeline.Call, tx *store.Tx) (dataFilter, error) {
	q, world := c.Query, c.Scenario.World
	s := dataFilter{
		text: q.Text("q"),
		trip: q.Text("trip"),
		page: store.Page{Offset: q.Int("start", 0), Limit: q.Int("limit", usualRecords), Backward: true},
	}
	if s.page.Limit > mostRecords {
		return s, refusal.InvalidRequest.Hint("limit is at most %d. Get the rest with start.", mostRecords)
	}
	if seeded := world.Trips[s.trip]; seeded != nil {
		s.trip = seeded.ID
	}
	if _, known := tx.Trips().Get(s.trip); s.trip != "" && !known {
		return s, refusal.NotFound.Hint("No trip has the key or id %q.", s.trip)
	}
	var err error
	if org := q.Text("org"); org != "" {
		if s.reach, err = reachOf(world, tx, org); err != nil {
			return s, err
		}
	}
	if !q.Has("user") {
		return s, nil
	}
	user, err := findUser(world, tx, q.Text("user"))
	s.user = user.ID
	if s.reach.TMC != "" && s.reach.TMC != user.TMC {
		s.reach.Orgs = []string{s.reach.TMC} // a user's trips are narrowed by org alone, and this one has none of them
	}
	return s, err
}

// reachOf gives one org, or a TMC with all its orgs.
func reachOf(world scenario.World, tx *store.Tx, name string) (store.Reach, error) {
	id := strings.ToLower(name)
	if org := world.Orgs[name]; org != nil {
		id = org.ID
	} else if tmc := world.TMCs[name]; tmc != nil {
		id = tmc.ID
	}
	company, known := tx.Companies().Get(id)
	if !known {
		return store.Reach{}, refusal.NotFound.Hint("No org or TMC has the key or id %q.", name)
	}
	if company.TMC == id {
		return store.Reach{TMC: id}, nil
	}
	return store.Reach{Orgs: []string{id}}, nil
}

func listData(c *pipeline.Call) error {
	kind, err := kindOf(c)
	if err != nil {
		return err
	}
	terms, err := search.Parse(c.Query.Text("search"))
	if err != nil {
		return err
	}
	var filter dataFilter
	var items []schema.Doc
	var total int
	err = c.DB.Do(func(tx *store.Tx) (err error) {
		if filter, err = filterOf(c, tx); err == nil && len(terms) == 0 {
			var rows []dataRow
			rows, total = kind.list(newRowMaker(c, tx), filter)
			items = mapEach(rows, func(row dataRow) schema.Doc { return row.fields })
		}
		return err
	})
	if err == nil && len(terms) > 0 {
		items, total, err = searchData(c, kind, filter, terms)
	}
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, schema.Doc{"total": total, "items": items})
}

func getData(c *pipeline.Call) error {
	kind, err := kindOf(c)
	if err != nil {
		return err
	}
	return c.DB.Do(func(tx *store.Tx) error {
		row, found := kind.get(newRowMaker(c, tx), c.Var("id"))
		if !found {
			const hint = "None of the %s has the id %q. It may have been deleted, or cleared by a reset."
			return refusal.NotFound.Hint(hint, c.Var("kind"), c.Var("id"))
		}
		row.fields["record"] = row.record
		return c.JSON(http.StatusOK, row.fields)
	})
}
