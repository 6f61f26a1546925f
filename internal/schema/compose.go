package schema

import (
	"maps"
	"slices"
	"sync"
)

// Map takes an object with any names, whose values have one shape.
func Map(values *Shape) *Shape { return Object(nil).Others(values) }

// AllOf takes what every one of the parts takes.
func AllOf(parts ...*Shape) *Shape { return &Shape{parts: parts} }

// AnyOf takes what one of the branches takes. A branch that knows none of an object's names
// does not count while another does. Otherwise {"passport": 5} would pass as a visa with a stray name.
func AnyOf(branches ...*Shape) *Shape { return &Shape{branches: branches} }

// Tagged takes an object whose field tag says which of the branches it is.
func Tagged(tag string, branches map[string]*Shape) *Shape {
	s := Object(Fields{tag + "!": OneOf(slices.Sorted(maps.Keys(branches))...)})
	s.tag, s.tagged = tag, branches
	return s
}

// Lazy builds a shape when it is first needed. That keeps it out of start-up, and lets it refer to itself.
func Lazy(build func() *Shape) *Shape { return &Shape{target: sync.OnceValue(build)} }

func (s *Shape) copyWith(change func(*Shape)) *Shape {
	changed := *s
	change(&changed)
	return &changed
}

// Others gives the shape of an object's values under the names that it does not list.
func (s *Shape) Others(values *Shape) *Shape { return s.copyWith(func(s *Shape) { s.others = values }) }

// Open is for an object of which only some fields are described: Audit does not report the others as unknown.
func (s *Shape) Open() *Shape { return s.Others(Any()) }

// Closed makes it a fault for an object to have a name that its shape does not list.
func (s *Shape) Closed() *Shape { return s.copyWith(func(s *Shape) { s.closed = true }) }

// Requiring makes fields required that an earlier part of an AllOf describes. A name that no part describes is
// ignored.
func (s *Shape) Requiring(names ...string) *Shape {
	return s.copyWith(func(s *Shape) { s.alsoRequired = names })
}

// OrOtherType lets the values of other types pass, as a JSON Schema without a type does.
func (s *Shape) OrOtherType() *Shape { return s.copyWith(func(s *Shape) { s.kind = "" }) }

// Not refuses every value that the other shape takes.
func (s *Shape) Not(other *Shape) *Shape { return s.copyWith(func(s *Shape) { s.not = other }) }

// Nullable also takes null.
func (s *Shape) Nullable() *Shape { return s.copyWith(func(s *Shape) { s.nullable = true }) }

// ReadOnly marks a field that is the server's to set.
func (s *Shape) ReadOnly() *Shape { return s.copyWith(func(s *Shape) { s.readOnly = true }) }

// Deprecated marks a field that is to go, on the day of its sunset if that is known.
func (s *Shape) Deprecated(sunset string) *Shape {
	return s.copyWith(func(s *Shape) { s.deprecated, s.sunset = true, sunset })
}

// A Rule is a demand on an object that Spotnana's guides make, and its schemas do not. It returns the field at fault
// and the rest of a sentence that begins with the field's path, or two empty strings.
type Rule func(object Doc) (field, problem string)

// WithRule adds a rule to an object.
func (s *Shape) WithRule(rule Rule) *Shape {
	return s.copyWith(func(s *Shape) { s.rules = append(slices.Clip(s.rules), rule) })
}

// WarningIf adds a test for a string that fits its schema but is likely a mistake, which is never refused.
// The test returns the rest of a sentence that begins with the string, or "" if it has no doubt.
func (s *Shape) WarningIf(doubt func(text string) string) *Shape {
	return s.copyWith(func(s *Shape) { s.doubt = doubt })
}

// maxDepth bounds how far values nest, and how far shapes refer to each other.
const maxDepth = 400

// find returns the first wanted shape among s, its parts and what they refer to, or nil.
func (s *Shape) find(wanted func(*Shape) bool) *Shape {
	if wanted(s) {
		return s
	}
	queue := s.appendParts(nil)
	for i := 0; i < min(len(queue), maxDepth); i++ {
		if wanted(queue[i]) {
			return queue[i]
		}
		queue = queue[i].appendParts(queue)
	}
	return nil
}

func (s *Shape) appendParts(list []*Shape) []*Shape {
	if s.target != nil {
		list = append(list, s.target())
	}
	return append(list, s.parts...)
}
