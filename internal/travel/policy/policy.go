// Package policy reads Spotnana's travel policies, and judges flights, rooms and cars by them.
// It is pure: it stores and sends nothing.
//
// A nil *Policy stands for a traveller who has none, and allows everything.
package policy

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/schema"
)

// The types of policy.
const (
	Default = "DEFAULT" // for everybody in its company
	Group   = "GROUP"   // for those in its userGroups
)

// The values of approvalProcessType.
const (
	None    = "NONE"
	Passive = "PASSIVE_APPROVAL" // the approver is only told
	Soft    = "SOFT_APPROVAL"    // the booking stands unless it is denied in time
	Hard    = "HARD_APPROVAL"    // the booking waits, and is cancelled unless it is approved in time
	Prevent = "PREVENT_BOOKING"
	pre     = "PRE_APPROVAL" // is taken for Hard, since Spotnana does not say what it does
)

// A Policy is the part of Spotnana's document that has an effect here.
type Policy struct {
	ID          string    `json:"id"`
	Name        string    `json:"name"`
	Type        string    `json:"type"`
	Version     int       `json:"version"`
	InPolicy    []Process `json:"inPolicyApprovalInfos"`
	OutOfPolicy []Process `json:"outOfPolicyApprovalInfos"`

	rules []rule
}

// A Process says what becomes of a booking, and who decides. It is Spotnana's PolicyApprovalInfo.
type Process struct {
	Type          string         `json:"approvalProcessType"`
	TravelTypes   []string       `json:"travelTypes"` // empty for all
	Designated    []apivalue.Ref `json:"designatedApprovers"`
	Manager       bool           `json:"isManagerApprover"`
	OwnApprovers  bool           `json:"isEmployeeLevelDesignatedApprover"` // those in the traveller's profile
	Fallback      []apivalue.Ref `json:"defaultApprovers"`                  // for a traveller who has no other
	NotifyManager bool           `json:"shouldNotifyManager"`
	Conditions    []struct {
		Rules []struct {
			Region struct {
				Type string `json:"travelRegionType"`
			} `json:"travelRegionRule"`
		} `json:"rules"`
	} `json:"approvalConditions"`
}

// Read returns the policy in a document. Its linked rules come from the first of its ancestors that has its own.
func Read(doc schema.Doc, ancestors ...schema.Doc) (*Policy, error) {
	p, err := schema.Read[Policy](doc)
	if err != nil {
		return nil, err
	}
	older, err := schema.Read[struct {
		InPolicy    *Process `json:"inPolicyApprovalInfo"`
		OutOfPolicy *Process `json:"outOfPolicyApprovalInfo"`
	}](doc)
	if err != nil {
		return nil, err
	}
	if older.InPolicy != nil {
		p.InPolicy = append(p.InPolicy, *older.InPolicy)
	}
	if older.OutOfPolicy != nil {
		p.OutOfPolicy = append(p.OutOfPolicy, *older.OutOfPolicy)
	}
	p.rules, err = readRules(doc, ancestors)
	return &p, err
}

// covers reports whether the process is the one for an offer. Any one of its conditions is enough.
func (p Process) covers(o Offer) bool {
	if len(p.TravelTypes) > 0 && !slices.Contains(p.TravelTypes, o.Kind) {
		return false
	}
	for _, condition := range p.Conditions {
		holds := true
		for _, rule := range condition.Rules {
			holds = holds && cmp.Or(rule.Region.Type, o.region()) == o.region()
		}
		if holds {
			return true
		}
	}
	return len(p.Conditions) == 0
}
