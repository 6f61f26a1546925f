package journal

// A Folded entry holds the hops that were made while it was under way, at any depth.
type Folded struct {
	Entry
	Inner []Entry `json:"inner,omitempty"`
}

// Fold puts each entry into its outermost parent among entries, which are in the order in which they began.
func Fold(entries []Entry) []Folded {
	folded := make([]Folded, 0, len(entries))
	places := make(map[int]int, len(entries)) // by an entry's id, where in folded it went
	for _, e := range entries {
		place, inner := places[e.ParentID]
		if inner {
			folded[place].Inner = append(folded[place].Inner, e)
		} else {
			place = len(folded)
			folded = append(folded, Folded{Entry: e})
		}
		places[e.ID] = place
	}
	return folded
}
