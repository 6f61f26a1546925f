package schema

import "slices"

// Essential marks a part of a request that its handler cannot do without: a fault in it is refused with or without
// --strict. Of an object, only the fields that are marked themselves are essential. A fault in another field, or
// against a Rule, gets a warning and is refused only when strict.
//
// A request whose shape has no marks is essential throughout, so only routes that once took faults need them.
func (s *Shape) Essential() *Shape { return s.EssentialAs(s.essentialPart()) }

// EssentialAs is Essential where the handler needs something else than Spotnana asks for,
// such as any string in place of one from a list. The shape needed is essential throughout.
func (s *Shape) EssentialAs(needed *Shape) *Shape {
	return s.copyWith(func(s *Shape) { s.essential = needed })
}

// essentialPart returns the shape without its rules, and with any value allowed in the fields that have no mark.
func (s *Shape) essentialPart() *Shape {
	if s.essential != nil {
		return s.essential
	}
	part := *s
	part.rules, part.fields = nil, slices.Clone(s.fields)
	for i, f := range part.fields {
		switch {
		case s.tagged != nil: // the handler answers a tag that it does not know
			part.fields[i].shape = Text()
		case f.shape.essential == nil:
			part.fields[i] = field{name: f.name, shape: Any()}
		}
	}
	if s.items != nil {
		part.items = s.items.essentialPart()
	}
	if s.target != nil {
		part.target = Lazy(func() *Shape { return s.target().essentialPart() }).target
	}
	return &part
}
