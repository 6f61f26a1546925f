package journal

import "slices"

// A Warning is a refusal that was not carried out.
type Warning struct {
	Reason string `json:"reason"`
	Hint   string `json:"hint"`
	Field  string `json:"field,omitempty"`
	Strict bool   `json:"strict"` // --strict would have carried it out
}

func (w Warning) String() string { return w.Reason + ": " + w.Hint }

// Limits on the warnings of one hop. Each is a header too, and clients bound those together.
const (
	maxWarnings     = 20
	maxWarningBytes = 6 << 10
)

// Warn adds a warning to the entry, and reports whether it is new and there was room for it.
func (e *Entry) Warn(w Warning) bool {
	if len(e.Warnings) >= maxWarnings || e.warningBytes() > maxWarningBytes || slices.Contains(e.Warnings, w) {
		return false
	}
	e.Warnings = append(e.Warnings, w)
	return true
}

func (e *Entry) warningBytes() (size int) {
	for _, w := range e.Warnings {
		size += len(w.Hint) + len(w.Field)
	}
	return size
}

// Warnings returns the warnings of all these hops, each once.
func Warnings(hops []Entry) []Warning {
	var all Entry
	for _, hop := range hops {
		for _, w := range hop.Warnings {
			all.Warn(w)
		}
	}
	return all.Warnings
}

func (w Warning) cure() string {
	if w.Strict {
		return "This was let through, but breaks Spotnana's documents or a standard. With --strict it is refused."
	}
	return "This is never refused here, but is likely a mistake."
}
