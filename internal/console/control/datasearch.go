package control

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/textsearch"
)

// searchBatch is how many records a search reads in one transaction, so that it holds up no request for long.
const searchBatch = 200

// searchData reads every record that passes the filter, and returns a page of those that match, newest first.
func searchData(c *pipeline.Call, kind dataKind, filter dataFilter, query textsearch.Query) ([]schema.Doc, int, error) {
	found, page, keys := []schema.Doc{}, filter.page, scenarioKeys(c)
	for offset, more := 0, true; more && c.Ctx.Err() == nil; offset += searchBatch {
		filter.page = store.Page{Offset: offset, Limit: searchBatch}
		var rows []dataRow
		err := c.DB.Run(func(tx *store.Tx) {
			rows, _ = kind.list(newRowMaker(c, tx), filter)
			for _, row := range rows {
				if row.matches(query, keys) {
					found = append(found, row.fields)
				}
			}
		})
		if err != nil {
			return nil, 0, err
		}
		more = len(rows) == searchBatch
	}
	slices.Reverse(found)
	return pageOf(found, page), len(found), nil
}

// scenarioKeys returns the keys of the scenario's users and trips, by their ids.
func scenarioKeys(c *pipeline.Call) map[string]string {
	keys := map[string]string{}
	for key, user := range c.Scenario.World.Users {
		keys[user.ID] = key
	}
	for key, trip := range c.Scenario.World.Trips {
		keys[trip.ID] = key
	}
	return keys
}

// matches looks through what the console shows of a row, and the keys of the record, its user and its trip.
func (row dataRow) matches(query textsearch.Query, keys map[string]string) bool {
	const uuidLength, uuidStart = 36, 8
	var uuids []string
	texts := row.labels()
	for name, value := range row.fields {
		text, _ := value.(string)
		texts = append(texts, keys[text])
		isID := name == "id" || name == "pid" || strings.HasSuffix(name, "Id")
		if isID && len(text) == uuidLength {
			uuids = append(uuids, text)
		} else if name != "tmc" { // most rows share their TMC, and only the list of companies shows it
			texts = append(texts, text)
		}
	}
	inText, inUUIDs := textsearch.In(texts...), textsearch.In(uuids...)
	// A short term is not looked for in UUIDs, since any few hex digits are in one of them.
	return query.Matches(func(text string) bool { return inText(text) || len(text) >= uuidStart && inUUIDs(text) })
}
