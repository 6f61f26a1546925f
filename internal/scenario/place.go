package scenario

// A place is where a value stands in the merged files. For a value that is left out, it has the position of the
// nearest value around it, so that a fault can be reported there.
type place struct {
	position
	node *node // nil if the value is left out
	// faulty means that a fault was reported here, or around a missing value.
	faulty bool
}

func placeOf(n *node) place { return place{n.position, n, n.broken} }

// given reports whether a file has a value here.
func (p place) given() bool { return p.node != nil }

// in returns the place at the end of keys. A map's position is that of its key.
func (p place) in(keys ...string) place {
	for _, key := range keys {
		if p.node.get(key).absent() {
			return place{position: p.position, faulty: p.faulty}
		}
		found := p.node.pairs[p.node.find(key)]
		p = placeOf(found.value)
		if p.node.kind == mapping {
			p.position = found.key.position
		}
	}
	return p
}

// item returns the place of a list's item.
func (p place) item(i int) place {
	if i >= len(p.node.itemsAt()) {
		return p
	}
	return placeOf(p.node.items[i])
}
