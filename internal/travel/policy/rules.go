package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// A check holds one rule against an offer. Its error says which fact is missing.
type check func(Offer) (*Violation, error)

// A ruleType is a rule that the sandbox applies.
type ruleType struct {
	kind, region string // of the offers that it is for; empty for all
	read         func(props schema.Doc) (check, error)
}

func (t ruleType) covers(o Offer) bool {
	return cmp.Or(t.kind, o.Kind) == o.Kind && (t.region == "" || t.region == o.region())
}

// ruleTypes has each rule under its field's name, or under its ruleType if it is an item of rules.
var ruleTypes = map[string]ruleType{
	"restrictedCountries": {"", "", ruleReader(countryRule.check)},

	"maxFlightBookingPriceByDuration":             {Air, "", ruleReader(fareByDurationRule.check)},
	"maxFlightBookingPriceDomestic":               {Air, domestic, ruleReader(relativeFareRule.check)},
	"maxFlightBookingPriceInternational":          {Air, international, ruleReader(relativeFareRule.check)},
	"highestFlightCabinByDurationDomestic":        {Air, domestic, ruleReader(highestCabinRule.check)},
	"highestFlightCabinByDurationInternational":   {Air, international, ruleReader(highestCabinRule.check)},
	"CABIN_CLASS_NOT_ALLOWED_DOMESTIC":            {Air, domestic, ruleReader(cabinRule.check)},
	"CABIN_CLASS_NOT_ALLOWED_INTERNATIONAL":       {Air, international, ruleReader(cabinRule.check)},
	"flightAdvanceBookingWindow":                  {Air, "", ruleReader(advanceRule.flight)},
	"FLIGHT_ADVANCE_BOOKING_WINDOW_DOMESTIC":      {Air, domestic, ruleReader(advanceRule.flightByRegion)},
	"FLIGHT_ADVANCE_BOOKING_WINDOW_INTERNATIONAL": {Air, international, ruleReader(advanceRule.flightByRegion)},
	"restrictedAirlines":                          {Air, "", ruleReader(airlineRule.check)},

	"maxHotelPriceByLocation":   {Hotel, "", ruleReader(roomPriceRule.check)},
	"hotelAdvanceBookingWindow": {Hotel, "", ruleReader(advanceRule.hotel)},
	"hotelStarRating":           {Hotel, "", ruleReader(starRule.check)},
	"restrictedHotels":          {Hotel, "", ruleReader(hotelRule.check)},

	"maxCarPricePerNumberOfDays": {Car, "", ruleReader(carPriceRule.check)},
	"allowedCarTypes":            {Car, "", ruleReader(carTypeRule.allowOnly)},
	"CAR_TYPES_NOT_ALLOWED":      {Car, "", ruleReader(carTypeRule.forbid)},
}

// ruleReader returns the reader of a rule whose props have the type T.
func ruleReader[T any](apply func(T, Offer) (*Violation, error)) func(schema.Doc) (check, error) {
	return func(doc schema.Doc) (check, error) {
		props, err := schema.Read[T](doc)
		return func(o Offer) (*Violation, error) { return apply(props, o) }, err
	}
}

// A rule is one of a policy, ready to be applied.
type rule struct {
	ruleType
	name    string
	check   check
	process string // what breaking it asks for, whatever the policy does
	reason  string // the company's own words for that
}

// A statedRule is a rule as a document has it.
type statedRule struct {
	name, path      string
	props           schema.Doc // nil if it has none
	propsName       string
	linked          bool
	process, reason string
}

// statedRules returns all the rules in a document, whether or not the sandbox applies them.
func statedRules(doc schema.Doc) (all []statedRule) {
	for _, section := range []string{"commonPolicyRules", "airPolicyRules", "hotelPolicyRules", "carPolicyRules"} {
		for _, name := range slices.Sorted(maps.Keys(doc.Doc(section))) {
			value := doc.Doc(section).Doc(name)
			s := statedRule{name: name, path: section + "." + name, linked: value.Bool("isLinked")}
			s.propsName, s.props = propsIn(value)
			s.process = value.Text("approvalProcessType")
			all = append(all, s)
		}
	}
	for i, item := range doc.Docs("rules") {
		value := item.Doc("policyValue")
		s := statedRule{name: item.Text("ruleType"), path: fmt.Sprintf("rules[%d]", i), linked: value.Bool("isLinked")}
		s.propsName, s.props = propsIn(value.Doc("universalProps"))
		if item.Bool("action.preventBooking.prevent") {
			s.process, s.reason = Prevent, item.Text("action.preventBooking.reason")
		}
		all = append(all, s)
	}
	return all
}

// propsIn returns the one object in a wrapper such as {"countryProps": {...}}.
func propsIn(wrapper schema.Doc) (name string, props schema.Doc) {
	for _, name := range slices.Sorted(maps.Keys(wrapper)) {
		if props := wrapper.Doc(name); props != nil {
			return name, props
		}
	}
	return "", nil
}

// inheritance returns, by name, the rules that a policy with these ancestors can link to. The parent is the first.
func inheritance(ancestors []schema.Doc) map[string]statedRule {
	var available map[string]statedRule
	for _, ancestor := range slices.Backward(ancestors) {
		theirs := map[string]statedRule{}
		for _, s := range statedRules(ancestor) {
			theirs[s.name] = s.resolved(available)
		}
		available = theirs
	}
	return available
}

// resolved returns a linked rule with its parent's props. It has none if the parent lacks the rule.
func (s statedRule) resolved(inherited map[string]statedRule) statedRule {
	if parent, has := inherited[s.name]; has && s.linked {
		s.props = parent.props
		s.process = cmp.Or(s.process, parent.process)
		s.reason = cmp.Or(s.reason, parent.reason)
	}
	return s
}

func readRules(doc schema.Doc, ancestors []schema.Doc) (rules []rule, _ error) {
	inherited := inheritance(ancestors)
	for _, s := range statedRules(doc) {
		kind, applied := ruleTypes[s.name]
		s = s.resolved(inherited)
		if !applied || s.props == nil || s.lacksItsProps() {
			continue
		}
		check, err := kind.read(s.props)
		if err != nil {
			return nil, refusal.InvalidRequest.AboutField(s.path, "has a value that is out of range.")
		}
		rules = append(rules, rule{ruleType: kind, name: s.name, check: check, process: s.process, reason: s.reason})
	}
	return rules, nil
}
