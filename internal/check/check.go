// Package check judges an integration: it plays the user in a flow, or tries a
// partner's endpoint, over the same wire as anybody else.
package check

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// The outcomes of a check.
const (
	Passed  = "passed"
	Failed  = "failed"
	Skipped = "skipped"
)

// A Result is how one check went.
type Result struct {
	Name     string            `json:"name"`
	Outcome  string            `json:"outcome"`
	Reason   string            `json:"reason,omitempty"` // the reason of the flow's refusal, whether expected or not
	Message  string            `json:"message,omitempty"`
	Warnings []journal.Warning `json:"warnings,omitempty"`
	OnFake   bool              `json:"onFake,omitempty"` // a built-in check met none of the user's own systems
	Seconds  float64           `json:"seconds"`
	FlowID   int               `json:"flowId,omitempty"`
	Hops     []journal.Entry   `json:"hops,omitempty"` // the requests of a check that failed
}

// skip is the error of a check that cannot be run. Its text says why.
type skip string

func (s skip) Error() string { return string(s) }

// A player runs one check once.
type player struct {
	*pipeline.Call
	scenario.Check
	caveat string // what the check leaves unproven, even if it passes
}

// Run runs a check. A contract gives a result for each endpoint that it tries.
func Run(c *pipeline.Call, check scenario.Check) []Result {
	name := cmp.Or(check.Name, describe(check))
	switch {
	case check.Contract != "":
		return runContracts(c, check, name)
	case check.Flow != "":
		return []Result{judge(c, check, name, flows[check.Flow])}
	case check.RotateKey != "":
		rotate := func(p *player) error { return p.Instance.RotateKey(check.RotateKey, true) }
		return []Result{judge(c, check, name, rotate)}
	}
	c.Clock.Advance(check.AdvanceClock.D())
	return []Result{{Name: name, Outcome: Passed}}
}

func describe(check scenario.Check) string {
	words := []string{check.Flow, check.User, check.APIUser}
	switch {
	case check.Contract != "":
		return "contract " + check.Contract
	case check.RotateKey != "":
		return "rotate the key of " + check.RotateKey
	case check.AdvanceClock != 0:
		return "advance the clock by " + check.AdvanceClock.String()
	case check.Hold != 0:
		words = append(words, "held for "+check.Hold.String())
	}
	if check.Repeat > 1 {
		words = append(words, fmt.Sprintf("%d times", check.Repeat))
	}
	if check.Expect != "ok" {
		words = append(words, "→ "+check.Expect)
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

// judge plays a check as often as it asks, or until a round does not pass.
func judge(c *pipeline.Call, check scenario.Check, name string, play func(*player) error) Result {
	began, result := time.Now(), Result{Outcome: Passed}
	for round := 0; round < max(1, check.Repeat) && result.Outcome == Passed; round++ {
		p := &player{Call: c.Background(role.Browser), Check: check}
		result = p.verdict(play(p))
	}
	result.Name, result.Seconds = name, time.Since(began).Seconds()
	return result
}

// verdict compares the outcome of a flow with what the check expects.
func (p *player) verdict(err error) Result {
	flow, hops := p.Journal.Hops(p.Entry.FlowID)
	warnings := journal.Warnings(append(hops, *p.Entry))
	result := Result{Outcome: Passed, Message: p.caveat, FlowID: flow, Warnings: warnings}
	result.OnFake = p.BuiltIn && p.metOnlyFakes(hops)
	if why, skipped := errors.AsType[skip](err); skipped {
		result.Outcome, result.Message = Skipped, string(why)
		return result
	}
	if err != nil {
		r := refusal.From(err)
		result.Reason, result.Message = string(r.Reason), r.Hint
		// A broken connection brings no reason with it, but the journal knows.
		broken := func(e journal.Entry) bool { return e.ParentID == 0 && e.Status == 0 && !e.Own }
		if hop, found := sliceutil.Find(hops, broken); found {
			result.Reason, result.Message = hop.Reason, hop.Hint
		}
	}
	outcome := cmp.Or(result.Reason, "ok")
	if outcome == p.Expect {
		return result
	}
	result.Outcome, result.Hops = Failed, hops
	if p.Expect != "ok" {
		expected := fmt.Sprintf("Expected %s, but the outcome was %s. ", p.Expect, outcome)
		result.Message = strings.TrimSpace(expected + result.Message)
	}
	return result
}

// metOnlyFakes reports whether a check tried a fake partner, in a scenario that names systems of the user's own.
func (p *player) metOnlyFakes(hops []journal.Entry) bool {
	isPartner := func(name string) bool { return name == role.PartnerServer || name == role.PartnerIdP }
	atPartner := isPartner(p.RotateKey)
	for _, hop := range hops {
		if hop.Own {
			return false
		}
		atPartner = atPartner || isPartner(hop.Role)
	}
	return atPartner && len(p.Scenario.OwnEndpoints()) > 0
}

// hold moves the clock, if the check asks for it. A flow calls it once, with its credential in hand.
func (p *player) hold() { p.Clock.Advance(p.Hold.D()) }
