package pipeline

import (
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
)

// Strict reports whether a violation of Spotnana's documents or of an RFC is refused.
func (c *Call) Strict() bool { return c.state.Strict || c.route != nil && c.route.Strict }

// RefuseIfStrict reports a violation of Spotnana's documents or of an RFC that an earlier release
// let pass. When strict, it returns the refusal for the handler to carry out.
// Otherwise it gives a warning, and returns nil.
func (c *Call) RefuseIfStrict(r *refusal.Refusal) error {
	if c.Strict() {
		return r
	}
	return c.RefuseIfStrictMode(r)
}

// RefuseIfStrictMode refuses only under --strict, and else warns, even on a route that is strict itself.
func (c *Call) RefuseIfStrictMode(r *refusal.Refusal) error {
	if c.state.Strict {
		return r
	}
	c.warn(r, true)
	return nil
}

// RefuseAllIfStrict is RefuseIfStrict for all the violations of one request, of which there may be none.
func (c *Call) RefuseAllIfStrict(violations ...*refusal.Refusal) error {
	if joined := refusal.Join(violations); joined != nil {
		return c.RefuseIfStrict(refusal.From(joined))
	}
	return nil
}

// Warn reports what is likely a mistake, but only by our guess. It never refuses the request.
func (c *Call) Warn(r *refusal.Refusal) { c.warn(r, false) }

func (c *Call) warn(r *refusal.Refusal, strict bool) {
	for _, fault := range r.Faults() {
		warning := journal.Warning{Reason: string(fault.Reason), Hint: fault.Hint, Field: fault.Field(), Strict: strict}
		if c.Entry.Warn(warning) && c.writer != nil {
			c.Header().Add(WarningHeader, ascii(warning.String()))
		}
	}
}
