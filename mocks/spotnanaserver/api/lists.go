package api

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// This file has what the routes that list records share.

// Paging is the offset and the limit of a list, as Spotnana's requests give them.
type Paging struct {
	Offset int  `json:"offset"`
	Limit  *int `json:"limit"`
}

// Page returns the page that was asked for, which has 100 items unless a limit was given.
func (p Paging) Page() store.Page { return store.Page{Offset: p.Offset, Limit: valueOr(p.Limit, 100)} }

// OnPage returns the items that are on a page.
func OnPage[T any](items []T, page store.Page) []T {
	return sliceutil.Take(items[min(page.Offset, len(items)):], page.Limit)
}

// Elements returns Spotnana's reply for a list of references. The total counts those on all pages.
func Elements(shown []Reference, total int) schema.Doc {
	return schema.Doc{"length": len(shown), "elements": shown, "totalNumResults": total}
}

// checkFilterCount refuses a list of filters that is too long for one query.
func checkFilterCount(field string, n int) error {
	if n > store.MaxFilters {
		return refusal.InvalidField(field, "has %d filters, but may have %d. Give one filter several values.",
			n, store.MaxFilters)
	}
	return nil
}

// listOf returns a filter's list for an optional parameter.
func listOf(value string) []string {
	if value == "" {
		return nil
	}
	return []string{value}
}
