package policy

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// A Verdict is what a policy says of an offer. Its zero value is that of no policy.
type Verdict struct {
	Policy     *Policy
	Violations []Violation
	Approval   string // Passive, Soft, Hard, or empty
	Prevented  bool
	Process    Process  // which names the approvers
	Skipped    []string // why some rules could not be held against the offer
}

// A Violation is one broken rule.
type Violation struct {
	Predicate        string // Spotnana's name for it
	Message          string // a sentence for people
	Expected, Actual Value
}

// OutOfPolicy reports whether a rule is broken.
func (v Verdict) OutOfPolicy() bool { return len(v.Violations) > 0 }

// Messages returns a sentence for each broken rule.
func (v Verdict) Messages() []string {
	return sliceutil.Map(v.Violations, func(violation Violation) string { return violation.Message })
}

// Reasons returns the Messages as one text.
func (v Verdict) Reasons() string {
	return strings.Join(v.Messages(), " ")
}

// Evaluate judges an offer. The first process that covers it decides, unless a broken rule asks for more.
func Evaluate(p *Policy, o Offer) Verdict {
	if p == nil {
		return Verdict{}
	}
	v, asked := Verdict{Policy: p}, None
	for _, r := range p.rules {
		if !r.covers(o) {
			continue
		}
		switch violation, err := r.check(o); {
		case err != nil:
			v.Skipped = append(v.Skipped, r.name+" was not applied: "+err.Error()+".")
		case violation != nil:
			violation.Message = strings.TrimSpace(violation.Message + " " + r.reason)
			v.Violations = append(v.Violations, *violation)
			asked = stricter(asked, r.process)
		}
	}
	processes := p.InPolicy
	if v.OutOfPolicy() {
		processes = p.OutOfPolicy
	}
	v.Process, _ = sliceutil.Find(processes, func(p Process) bool { return p.covers(o) })
	asked = stricter(asked, v.Process.Type)
	switch asked {
	case Prevent:
		v.Prevented = true
	case pre:
		v.Approval = Hard
	case Passive, Soft, Hard:
		v.Approval = asked
	}
	return v
}

func stricter(a, b string) string {
	order := []string{None, Passive, Soft, pre, Hard, Prevent}
	if slices.Index(order, b) > slices.Index(order, a) {
		return b
	}
	return a
}
