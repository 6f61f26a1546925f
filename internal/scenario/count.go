package scenario

import (
	"strconv"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// Limits on what count makes, in all the files of a scenario together.
const (
	maxCountedEntries = 100_000
	maxCountedValues  = 2_000_000
)

// Counted is embedded in the entries that can stand for many numbered copies. The copies have no count themselves.
type Counted struct {
	Count int `json:"count,omitempty" doc:"Make this many entries, 100000 at most in a world. In the key and in every value, {n} is the entry's number, from 1. A key without {n} gets -{n} at its end."`
}

// expandCounts replaces each entry of one file's world that has a count by its numbered copies.
func (l *loader) expandCounts(root *node) {
	for _, name := range []string{"orgs", "users", "trips"} {
		section := root.get("world", name)
		counted := sliceutil.Filter(section.pairsAt(), func(entry pair) bool {
			return !entry.value.get("count").absent()
		})
		if len(counted) == 0 {
			continue
		}
		// Entries that are written out go over the copies, so that one of many can differ.
		section.drop(func(_ string, entry *node) bool { return !entry.get("count").absent() })
		copies := section.newMapping()
		for _, entry := range counted {
			l.addCopies(copies, entry)
		}
		for _, entry := range section.pairs {
			if i := copies.find(entry.key.text); i >= 0 && entry.value.kind != null {
				entry.value = merge(copies.pairs[i].value, entry.value, nil)
			}
			copies.put(entry)
		}
		*section = *copies
	}
}

// addCopies checks the count of an entry against the limits, and puts that many copies into a section.
func (l *loader) addCopies(to *node, entry pair) {
	given := entry.value.get("count")
	entry.value.remove("count")
	count, err := strconv.Atoi(given.text)
	switch {
	case given.broken:
	case err != nil || count < 0:
		l.addFault(given.position, "count: %v",
			given.isNot("a whole number from 0 to "+strconv.Itoa(maxCountedEntries)))
	case count > maxCountedEntries-l.counted.entries:
		l.addFault(given.position, "count is %d, but the counts of a world may add up to %d at most. Lower it",
			count, maxCountedEntries)
	case count*entry.value.size() > maxCountedValues-l.counted.values:
		l.addFault(given.position, "with this count the world has more than %d values. Lower it, or shorten the entry",
			maxCountedValues)
	default:
		l.counted.entries += count
		l.counted.values += count * entry.value.size()
		l.numberCopies(to, entry, count)
		return
	}
	l.incomplete = true
}

func (l *loader) numberCopies(to *node, entry pair, count int) {
	from := *entry.key.source
	from.counted = true
	if !strings.Contains(entry.key.text, "{n}") {
		entry.key = entry.key.newScalar(entry.key.text + "-{n}")
	}
	for n := 1; n <= count; n++ {
		number := strconv.Itoa(n)
		key := entry.key.numbered(&from, number)
		if to.find(key.text) >= 0 {
			l.addFault(key.position, "another entry with a count makes the key %q too. Change one of the keys",
				key.text)
		}
		to.put(pair{key, entry.value.numbered(&from, number)})
	}
}

// numbered returns a copy in which {n} is a number.
func (n *node) numbered(from *source, number string) *node {
	copied := *n
	copied.source, copied.text = from, strings.ReplaceAll(n.text, "{n}", number)
	copied.pairs, copied.index, copied.items = nil, nil, nil
	for _, p := range n.pairs {
		copied.put(pair{p.key.numbered(from, number), p.value.numbered(from, number)})
	}
	for _, item := range n.items {
		copied.items = append(copied.items, item.numbered(from, number))
	}
	return &copied
}

// size counts the values in a node. A long text counts as several.
func (n *node) size() int {
	const bytesPerValue = 100
	return n.sum(func(n *node) int { return 1 + (len(n.text)+len(n.raw))/bytesPerValue })
}
