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

// ruleTypes has each under its field's name, or under its ruleType if it is an item of rules.
var ruleTypes = map[string]ruleType{
	"restrictedCountries": {"", "", reading(countryRule.check)},

	"maxFlightBookingPriceByDuration":             {Air, "", reading(fareByDurationRule.check)},
	"maxFlightBookingPriceDomestic":               {Air, domestic, reading(relativeFareRule.check)},
	"maxFlightBookingPriceInternational":          {Air, international, reading(relativeFareRule.check)},
	"highestFlightCabinByDurationDomestic":        {Air, domestic, reading(highestCabinRule.check)},
	"highestFlightCabinByDurationInternational":   {Air, international, reading(highestCabinRule.check)},
	"CABIN_CLASS_NOT_ALLOWED_DOMESTIC":            {Air, domestic, reading(cabinRule.check)},
	"CABIN_CLASS_NOT_ALLOWED_INTERNATIONAL":       {Air, international, reading(cabinRule.check)},
	"flightAdvanceBookingWindow":                  {Air, "", reading(advanceRule.flight)},
	"FLIGHT_ADVANCE_BOOKING_WINDOW_DOMESTIC":      {Air, domestic, reading(advanceRule.flightByRegion)},
	"FLIGHT_ADVANCE_BOOKING_WINDOW_INTERNATIONAL": {Air, international, reading(advanceRule.flightByRegion)},
	"restrictedAirlines":                          {Air, "", reading(airlineRule.check)},

	"maxHotelPriceByLocation":   {Hotel, "", reading(roomPriceRule.check)},
	"hotelAdvanceBookingWindow": {Hotel, "", reading(advanceRule.hotel)},
	"hotelStarRating":           {Hotel, "", reading(starRule.check)},
	"restrictedHotels":          {Hotel, "", reading(hotelRule.check)},

	"maxCarPricePerNumberOfDays": {Car, "", reading(carPriceRule.check)},
	"allowedCarTypes":            {Car, "", reading(carTypeRule.allowOnly)},
	"CAR_TYPES_NOT_ALLOWED":      {Car, "", reading(carTypeRule.forbid)},
}

// reading returns the reader of a rule whose props have the type T.
func reading[T any](apply func(T, Offer) (*Violation, error)) func(schema.Doc) (check, error) {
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

// A statement is a rule as a document has it.
type statement struct {
	name, path      string
	props           schema.Doc // nil if it has none
	propsName       string
	linked          bool
	process, reason string
}

// statements returns all the rules in a document, whether or not the sandbox applies them.
func statements(doc schema.Doc) (all []statement) {
	for _, section := range []string{"commonPolicyRules", "airPolicyRules", "hotelPolicyRules", "carPolicyRules"} {
		for _, name := range slices.Sorted(maps.Keys(doc.Doc(section))) {
			value := doc.Doc(section).Doc(name)
			s := statement{name: name, path: section + "." + name, linked: value.Bool("isLinked")}
			s.propsName, s.props = propsIn(value)
			s.process = value.Text("approvalProcessType")
			all = append(all, s)
		}
	}
	for i, item := range doc.Docs("rules") {
		value := item.Doc("policyValue")
		s := statement{name: item.Text("ruleType"), path: fmt.Sprintf("rules[%d]", i), linked: value.Bool("isLinked")}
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

// inherited returns the statement that a linked one stands for. It has no props if no ancestor has any.
func (s statement) inherited(ancestors []schema.Doc) statement {
	for ; s.linked && len(ancestors) > 0; ancestors = ancestors[1:] {
		theirs := statements(ancestors[0])
		i := slices.IndexFunc(theirs, func(other statement) bool { return other.name == s.name })
		if i < 0 {
			break
		}
		s.props, s.linked = theirs[i].props, theirs[i].linked
		s.process, s.reason = cmp.Or(s.process, theirs[i].process), cmp.Or(s.reason, theirs[i].reason)
	}
	return s
}

func readRules(doc schema.Doc, ancestors []schema.Doc) (rules []rule, _ error) {
	for _, s := range statements(doc) {
		kind, applied := ruleTypes[s.name]
		applied = applied && !s.lacksItsProps()
		if s = s.inherited(ancestors); !applied || s.props == nil {
			continue
		}
		check, err := kind.read(s.props)
		if err != nil {
			return nil, refusal.InvalidRequest.Hint("%s has a value of the wrong type, or out of range.", s.path).On(s.path)
		}
		rules = append(rules, rule{ruleType: kind, name: s.name, check: check, process: s.process, reason: s.reason})
	}
	return rules, nil
}
