package policy

import (
	"cmp"
	"strconv"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
)

// This file writes a verdict in Spotnana's shapes.

// Applied is Spotnana's PnrPolicyInfo.
type Applied struct {
	Policies []appliedPolicy `json:"policies"`
	Results  []ruleResult    `json:"ruleResultInfos"`
}

type appliedPolicy struct {
	ID       string `json:"id"`
	Version  string `json:"version"`
	Name     string `json:"policyName"`
	Type     string `json:"policyType"`
	Approval string `json:"approvalType,omitempty"`
}

// ForAir returns an itinerary's policyInfos, which are also a revalidation's policyDetails. With no policy it is nil.
func (v Verdict) ForAir() *Applied {
	p := v.Policy
	if p == nil {
		return nil
	}
	policy := appliedPolicy{ID: p.ID, Version: strconv.Itoa(p.Version), Name: p.Name, Type: Group, Approval: v.Approval}
	if p.Type == Default {
		policy.Type = Default
	}
	return &Applied{Policies: []appliedPolicy{policy}, Results: v.results()}
}

// HotelInfo is Spotnana's CommonPolicyInfo.
type HotelInfo struct {
	ID       apivalue.Ref `json:"id"`
	Type     string       `json:"policyType"`
	Name     string       `json:"policyName"`
	Version  int          `json:"version"`
	Approval string       `json:"approvalType"`
	Results  []ruleResult `json:"ruleResultInfos"`
}

// ForHotel returns the policyInfo of a hotel or a rate. Spotnana requires a policy and a type of approval
// in each rate, so where there are none it has a policy with no rules, and the approval that holds nothing up.
func (v Verdict) ForHotel() HotelInfo {
	p := v.Policy
	if p == nil {
		p = &Policy{ID: uuid.Nil.String(), Name: "No policy", Type: Default}
	}
	return HotelInfo{apivalue.Ref{ID: p.ID}, p.Type, p.Name, p.Version, cmp.Or(v.Approval, Passive), v.results()}
}

// PNRInfo is Spotnana's PolicyInfo.
type PNRInfo struct {
	OutOfPolicy bool     `json:"outOfPolicy"`
	Applied     *Applied `json:"appliedPolicyInfo,omitempty"`
}

// ForPNR returns a PNR's policyInfo.
func (v Verdict) ForPNR() PNRInfo { return PNRInfo{v.OutOfPolicy(), v.ForAir()} }

// Refusal returns why the offer cannot be booked, or nil if it can.
func (v Verdict) Refusal() error {
	if !v.Prevented {
		return nil
	}
	return refusal.BookingPrevented.Hint("The policy %q (%s) prevents this booking. %s "+
		"Choose an offer with no preventBooking action, or change the policy.", v.Policy.Name, v.Policy.ID, v.why())
}

func (v Verdict) why() string {
	return cmp.Or(v.Reasons(), "It allows no such booking, though no rule is broken.")
}

type ruleResult struct {
	Violations []violationInfo `json:"violationInfos"`
	Actions    []action        `json:"actions"`
}

type violationInfo struct {
	Predicate string `json:"predicate"`
	Text      string `json:"predicateString"`
	Expected  Value  `json:"expectedValue"`
	Actual    Value  `json:"actualValue"`
}

// A Value is Spotnana's PolicyConstValue. One of its fields is set.
type Value struct {
	Money  *Money   `json:"money,omitempty"`
	Number *int     `json:"i,omitempty"`
	Text   string   `json:"s,omitempty"`
	Texts  []string `json:"sList,omitempty"`
	Rating float64  `json:"rating,omitempty"`
	Range  *Range   `json:"dRange,omitempty"`
}

// An action has one field, such as flag.
type action map[string]map[string]any

// results has a result for each broken rule. An offer that is prevented though it breaks none has one with
// no violation.
func (v Verdict) results() []ruleResult {
	results := []ruleResult{}
	for _, broken := range v.Violations {
		actions := []action{{"flag": {"message": broken.Message}}}
		if v.Prevented {
			actions = append(actions, prevention(broken.Message))
		} else if v.Approval != "" {
			actions = append(actions,
				action{"takeApproval": {"approvalType": v.Approval, "hardApprovalRequired": v.Approval == Hard}})
		}
		info := violationInfo{broken.Predicate, broken.Message, broken.Expected, broken.Actual}
		results = append(results, ruleResult{[]violationInfo{info}, actions})
	}
	if v.Prevented && !v.OutOfPolicy() {
		results = append(results, ruleResult{[]violationInfo{}, []action{prevention(v.why())}})
	}
	return results
}

func prevention(reason string) action {
	return action{"preventBooking": {"prevent": true, "reason": reason}}
}
