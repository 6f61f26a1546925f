package schema

import (
	"cmp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
)

// MaxFaults bounds each list of a Report.
const MaxFaults = 20

// A Contract is all that Spotnana asks of a request. A part that is nil is not looked at.
type Contract struct {
	Path, Query, Header *Shape // objects, with a field for each parameter
	Body                *Shape
	MediaType           string // of the body, if it is not JSON
	// OtherBodies are the further kinds of body that would do, by media type or by a range such as image/*.
	OtherBodies  map[string]*Shape
	OptionalBody bool
	Deprecated   bool
	Sunset       string // the day on which a deprecated operation goes
}

// BodyFor returns the shape of a body of this media type, or nil if the operation takes none such.
func (c *Contract) BodyFor(mediaType string) *Shape {
	if mediaType == cmp.Or(c.MediaType, JSONType) {
		return c.Body
	}
	family, _, _ := strings.Cut(mediaType, "/")
	var suffixed *Shape
	if i := strings.LastIndex(mediaType, "+"); i >= 0 {
		suffixed = c.OtherBodies[family+"/*"+mediaType[i:]]
	}
	return cmp.Or(c.OtherBodies[mediaType], suffixed, c.OtherBodies[family+"/*"], c.OtherBodies["*/*"])
}

// A Report is what an audit has found. Each finding names its field.
type Report struct {
	Faults     []*refusal.Refusal // against the shape
	RuleFaults []*refusal.Refusal // against its rules
	Unknown    []*refusal.Refusal // names that the shape does not have
	ReadOnly   []*refusal.Refusal // fields that are the server's to set
	Doubts     []*refusal.Refusal // values that fit, but look like mistakes
	Deprecated []Deprecation

	readOnly []fieldRef
}

// A Deprecation is the use of a field that is to go.
type Deprecation struct {
	Field  string
	Sunset string
}

// A fieldRef is a field of one object.
type fieldRef struct {
	object Doc
	name   string
	path   string
}

// Add takes in the findings of another report.
func (r *Report) Add(other Report) {
	r.Faults = Merge(r.Faults, other.Faults...)
	r.RuleFaults = Merge(r.RuleFaults, other.RuleFaults...)
	r.Unknown = Merge(r.Unknown, other.Unknown...)
	r.ReadOnly = Merge(r.ReadOnly, other.ReadOnly...)
	r.Doubts = Merge(r.Doubts, other.Doubts...)
	for _, use := range other.Deprecated {
		r.deprecate(use)
	}
	r.readOnly = append(r.readOnly, other.readOnly...)
}

func (r *Report) deprecate(use Deprecation) {
	if len(r.Deprecated) < MaxFaults && !slices.Contains(r.Deprecated, use) {
		r.Deprecated = append(r.Deprecated, use)
	}
}

// AllFaults returns the faults against the shape and against its rules.
func (r *Report) AllFaults() []*refusal.Refusal { return Merge(slices.Clip(r.Faults), r.RuleFaults...) }

// DropReadOnly removes the read-only fields from the value that was audited.
func (r *Report) DropReadOnly() {
	for _, slot := range r.readOnly {
		delete(slot.object, slot.name)
	}
}

// Merge appends findings to a list, up to MaxFaults in all and at most one for each field.
func Merge(list []*refusal.Refusal, findings ...*refusal.Refusal) []*refusal.Refusal {
	for _, finding := range findings {
		if len(list) < MaxFaults && !HasFindingOn(list, finding.Field()) {
			list = append(list, finding)
		}
	}
	return list
}

// HasFindingOn reports whether one of the findings is about a field.
func HasFindingOn(findings []*refusal.Refusal, field string) bool {
	return slices.ContainsFunc(findings, func(finding *refusal.Refusal) bool { return finding.Field() == field })
}

// Check holds a value to the essential parts of a shape, and returns one refusal for all its faults. A required text
// must not be blank. Known fields that are null are dropped, as if they had been left out.
func (s *Shape) Check(value any) error {
	report := s.walk(checking, "", value)
	return refusal.Join(report.AllFaults())
}

// FromJSON parses and checks a body.
func (s *Shape) FromJSON(data []byte) (Doc, error) {
	value, err := DecodeBody(data)
	if err != nil {
		return nil, err
	}
	return asDoc(value), s.Check(value)
}

// Audit holds a request's value to the letter of a shape. It changes nothing but the case of ids.
// Path is where the value stands, and empty for a whole body.
func (s *Shape) Audit(path string, value any) Report { return s.walk(auditingRequest, path, value) }

// AuditReply is Audit for what the server sends, in which read-only fields are like any other.
func (s *Shape) AuditReply(path string, value any) Report { return s.walk(auditingReply, path, value) }

// Prune removes from a stored document what the server could not send: each optional field, and each item of a list,
// that has a fault. Such faults come from requests that only got a warning. Unknown names stay.
func (s *Shape) Prune(doc Doc) Doc {
	s.walk(pruning, "", doc)
	return doc
}

// Fits reports whether the server could send a value.
func (s *Shape) Fits(value any) bool { return len(s.AuditReply("", value).Faults) == 0 }
