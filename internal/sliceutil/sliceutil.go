// Package sliceutil has the functions on slices that the standard package slices lacks. None changes its argument.
package sliceutil

import (
	"cmp"
	"slices"
)

// Map converts each item. Its result is never nil, and so never null in JSON.
func Map[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Filter returns the wanted items. Its result is never nil, and so never null in JSON.
func Filter[T any](items []T, wanted func(T) bool) []T {
	kept := []T{}
	for _, item := range items {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// All reports whether every item passes a test, which is so if there are none.
func All[T any](items []T, passes func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !passes(item) })
}

// Find returns the first wanted item, or else the zero value.
func Find[T any](items []T, wanted func(T) bool) (item T, found bool) {
	if i := slices.IndexFunc(items, wanted); i >= 0 {
		return items[i], true
	}
	return item, false
}

// First returns the first item, or else the zero value.
func First[T any](items []T) (item T, found bool) {
	if len(items) == 0 {
		return item, false
	}
	return items[0], true
}

// Take returns the first n items, or all if there are fewer.
func Take[T any](items []T, n int) []T { return items[:min(len(items), n)] }

// SortedSet returns the items in order, each once.
func SortedSet[T cmp.Ordered](items []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(items)))
}

// AppendNew appends an item, unless the list has it already.
func AppendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
