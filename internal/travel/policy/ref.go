package policy

import "spotnana-sandbox/internal/spotnana"

// A Ref names a user or a part of a company.
type Ref = spotnana.Ref

// IDs returns the ids of some references.
func IDs(refs []Ref) []string { return spotnana.IDs(refs) }
