package control

import "spotnana-sandbox/internal/store"

func mapEach[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func pageOf[T any](all []T, page store.Page) []T {
	rest := all[min(len(all), page.Offset):]
	return rest[:min(len(rest), page.Limit)]
}

// orEmpty returns a list that is encoded as [] where it would be null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
