package control

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

const (
	usualRecords = 100
	mostRecords  = 1000
)

func dataQuery() *schema.Shape {
	id, count := schema.ID(), schema.Count(0)
	return schema.Only(schema.Fields{"q": schema.Text(), "org": id, "user": id, "trip": id, "start": count, "limit": count})
}

// A dataKind is one of the lists under /control/data.
type dataKind struct {
	owners []string // the parameters that can narrow it
	list   func(r reading, s dataSearch) (rows []schema.Doc, total int)
	get    func(r reading, id string) (row schema.Doc, record json.RawMessage)
}

func dataKinds() map[string]dataKind {
	return map[string]dataKind{
		"companies": {list: reading.companies, get: reading.company},
		"users":     {list: reading.users, get: reading.user, owners: []string{"org"}},
		"trips":     {list: reading.trips, get: reading.trip, owners: []string{"org", "user"}},
		"bookings":  {list: reading.bookings, get: reading.booking, owners: []string{"org", "user", "trip"}},
	}
}

// A dataSearch is a query whose names have been turned into ids.
type dataSearch struct {
	words, user, trip string
	reach             store.Reach
	page              store.Page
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
			return kind, refusal.InvalidRequest.Hint("The list of %s takes no %s. Search it with q.", name, owner)
		}
	}
	return kind, nil
}

func searchOf(c *pipeline.Call, tx *store.Tx) (dataSearch, error) {
	q, world := c.Query, c.Scenario.World
	s := dataSearch{
		words: q.Text("q"),
		trip:  q.Text("trip"),
		page:  store.Page{Offset: q.Int("start", 0), Limit: q.Int("limit", usualRecords), Backward: true},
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
	return c.DB.Do(func(tx *store.Tx) error {
		search, err := searchOf(c, tx)
		if err != nil {
			return err
		}
		rows, total := kind.list(reading{tx: tx, now: c.Now()}, search)
		return c.JSON(http.StatusOK, schema.Doc{"total": total, "items": rows})
	})
}

func getData(c *pipeline.Call) error {
	kind, err := kindOf(c)
	if err != nil {
		return err
	}
	return c.DB.Do(func(tx *store.Tx) error {
		row, record := kind.get(reading{tx: tx, now: c.Now()}, c.Var("id"))
		if row == nil {
			const hint = "None of the %s has the id %q. It may have been deleted, or cleared by a reset."
			return refusal.NotFound.Hint(hint, c.Var("kind"), c.Var("id"))
		}
		row["record"] = record
		return c.JSON(http.StatusOK, row)
	})
}
