package control

import (
	"maps"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/textsearch"
)

const (
	usualRecords = 100
	maxRecords   = 1000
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
		"companies": newDataKind((*store.Tx).Companies, findCompanies, rowMaker.companyRow),
		"users":     newDataKind((*store.Tx).Users, findUsers, rowMaker.userRow, "org"),
		"trips":     newDataKind((*store.Tx).Trips, findTrips, rowMaker.tripRow, "org", "user"),
		"bookings":  newDataKind((*store.Tx).PNRs, findBookings, rowMaker.bookingRow, "org", "user", "trip"),
	}
}

func newDataKind[T store.Record](
	table func(*store.Tx) store.Table[T],
	find func(*store.Tx, dataFilter) (page []T, total int),
	rowOf func(rowMaker, T) dataRow,
	owners ...string,
) dataKind {
	list := func(r rowMaker, f dataFilter) ([]dataRow, int) {
		page, total := find(r.tx, f)
		return sliceutil.Map(page, func(record T) dataRow { return rowOf(r, record) }), total
	}
	get := func(r rowMaker, id string) (dataRow, bool) {
		if record, found := table(r.tx).Get(id); found {
			return rowOf(r, record), true
		}
		return dataRow{}, false
	}
	return dataKind{owners: owners, list: list, get: get}
}

// A dataFilter is a query whose names have been turned into ids.
type dataFilter struct {
	user, trip string
	reach      store.CompanySet
	page       store.Page
	text       string // the parameter q, which is looked for whole, in a few fields
}

func dataKindOf(c *pipeline.Call) (dataKind, error) {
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

func dataFilterOf(c *pipeline.Call, tx *store.Tx) (dataFilter, error) {
	q, world := c.Query, c.Scenario.World
	f := dataFilter{
		text: q.Text("q"),
		trip: tripID(world, q.Text("trip")),
		page: store.Page{Offset: q.Int("start", 0), Limit: q.Int("limit", usualRecords), Backward: true},
	}
	if f.page.Limit > maxRecords {
		return f, refusal.InvalidRequest.Hint("limit is at most %d. Get the rest with start.", maxRecords)
	}
	if _, known := tx.Trips().Get(f.trip); f.trip != "" && !known {
		return f, refusal.NotFound.Hint("No trip has the key or id %q.", f.trip)
	}
	var err error
	if org := q.Text("org"); org != "" {
		if f.reach, err = reachOf(world, tx, org); err != nil {
			return f, err
		}
	}
	if !q.Has("user") {
		return f, nil
	}
	user, err := findUser(world, tx, q.Text("user"))
	f.user = user.ID
	if f.reach.TMC != "" && f.reach.TMC != user.TMC {
		// A query for a user ignores the reach's TMC. Naming that TMC as the org matches none of the user's trips.
		f.reach.Orgs = []string{f.reach.TMC}
	}
	return f, err
}

func listData(c *pipeline.Call) error {
	kind, err := dataKindOf(c)
	if err != nil {
		return err
	}
	terms, err := textsearch.Parse(c.Query.Text("search"))
	if err != nil {
		return err
	}
	var filter dataFilter
	var items []schema.Doc
	var total int
	err = c.DB.Do(func(tx *store.Tx) (err error) {
		filter, err = dataFilterOf(c, tx)
		if err != nil || len(terms) > 0 {
			return err // a search takes transactions of its own
		}
		var rows []dataRow
		rows, total = kind.list(newRowMaker(c, tx), filter)
		items = sliceutil.Map(rows, func(row dataRow) schema.Doc { return row.fields })
		return nil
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
	kind, err := dataKindOf(c)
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
