package policy

import (
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// Unapplied returns a warning for each part of a policy's document that is stored but has no effect,
// or not the effect that its name promises.
func Unapplied(doc schema.Doc, ancestors ...schema.Doc) (warnings []*refusal.Refusal) {
	warn := func(path, format string, args ...any) {
		warnings = append(warnings, refusal.Unsupported.AboutField(path, format, args...))
	}
	const stored = "is stored, but the sandbox does not apply it: "
	inherited := inheritance(ancestors)
	for _, s := range statedRules(doc) {
		_, applied := ruleTypes[s.name]
		switch {
		case !applied && s.resolved(inherited).props != nil:
			warn(s.path, stored+"no search result or booking is judged by %s.", s.name)
		case applied && s.linked && len(ancestors) == 0:
			warn(s.path, "is linked, but there is no parent or default policy to take it from, so it has no effect.")
		case applied && s.lacksItsProps():
			warn(s.path, "has the ruleType %s but not its props, so it has no effect.", s.name)
		case s.props.Has("majorChainRatingRange") || s.props.Bool("enableMajorChainExemptions"):
			warn(s.path, "has an exemption for major chains, which "+stored+"all hotels are held to ratingRange.")
		case slices.ContainsFunc(durationLimits(s.props), seemsInMinutes):
			warn(s.path, "has a durationRange that starts above 48, which fits no flight: the sandbox counts hours.")
		}
	}
	for _, kind := range []string{"air", "hotel", "car", "rail"} {
		if field := kind + "OopReasonCodes"; doc.Has(field + ".props") {
			warn(field, stored+"no traveller is asked for a reason.")
		}
	}
	if len(doc.Docs("outOfPolicyAgentApprovalInfos")) > 0 || doc.Bool("enableAgentActionOverride") {
		warn("outOfPolicyAgentApprovalInfos", "with enableAgentActionOverride "+stored+"it has no agents.")
	}
	if doc.Bool("isRestrictive") {
		warn("isRestrictive", stored+"the first of a user's applicable policies decides.")
	}
	groups := doc.Docs("userGroups")
	if slices.ContainsFunc(groups, func(group schema.Doc) bool { return len(group.Docs("customFieldIds")) > 0 }) {
		warn("userGroups", "has customFieldIds, which "+stored+"the group's other fields alone select.")
	}
	isDefault := doc.Text("type") == Default
	selects := slices.ContainsFunc(groups, selectsAnybody)
	if isDefault && selects {
		warn("userGroups", stored+"a DEFAULT policy is for everybody. Give it the type GROUP.")
	} else if !isDefault && !selects {
		warn("userGroups", "selects nobody, so the policy applies to nobody. Name users, or give it the type DEFAULT.")
	}
	if p, err := Read(doc); err == nil && slices.ContainsFunc(slices.Concat(p.InPolicy, p.OutOfPolicy), Process.isPre) {
		warn("approvalProcessType", "is PRE_APPROVAL, of which Spotnana says nothing. Here it acts as HARD_APPROVAL.")
	}
	return warnings
}

// lacksItsProps reports whether an item of rules has other props than those named after its ruleType.
func (s statedRule) lacksItsProps() bool {
	wanted := strings.ReplaceAll(s.name, "_", "") + "Props"
	return strings.HasPrefix(s.path, "rules[") && !s.linked && !strings.EqualFold(s.propsName, wanted)
}

func durationLimits(props schema.Doc) []schema.Doc {
	return append(props.Docs("maxPricePerDurationList"), props.Docs("highestCabinForDurationList")...)
}

func seemsInMinutes(limit schema.Doc) bool { return limit.Int("durationRange.min", 0) > 48 }

func (p Process) isPre() bool { return p.Type == pre }
