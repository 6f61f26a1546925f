package seed

import (
	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/policy"
)

func (s *seeder) policies() {
	for _, given := range scenario.Sorted(s.world.Policies) {
		org := s.world.Orgs[given.Org].ID
		record := store.Policy{ID: given.ID, Company: org, Doc: s.policyDoc(given).JSON()}
		seedRecord(s, s.tx.Policies(), record, org, s.change.SavePolicy)
	}
}

// policyDoc writes a policy as a partner would send it to Spotnana.
func (s *seeder) policyDoc(given *scenario.Policy) schema.Doc {
	doc := schema.Doc{
		"name":                     given.Name,
		"type":                     policy.Default,
		"currency":                 schema.Doc{"currencyCode": given.Currency},
		"userGroups":               []schema.Doc{},
		"inPolicyApprovalInfos":    s.approvalInfos(given.InPolicy, given.Approvers),
		"outOfPolicyApprovalInfos": s.approvalInfos(given.OutOfPolicy, given.Approvers),
	}
	if groups := s.userGroups(given); groups != nil {
		doc["type"], doc["userGroups"] = policy.Group, groups
	}
	addPriceRules(doc, given)
	addRestrictions(doc, given)
	return doc
}

// userGroups returns one group for the users that a policy names, and one for its units.
func (s *seeder) userGroups(given *scenario.Policy) (groups []schema.Doc) {
	if len(given.Users) > 0 {
		groups = append(groups, schema.Doc{"userIds": userRefs(s.world, given.Users)})
	}
	byUnits := schema.Doc{}
	for _, t := range scenario.UnitTypes() {
		units := *t.UnitsOf(s.world.Orgs[given.Org])
		refs := sliceutil.Map(given.UnitKeys(t), func(key string) apivalue.Ref {
			return apivalue.Ref{ID: units[key].ID}
		})
		switch {
		case len(refs) == 0:
		case t.Name == "legalEntity" || t.Name == "office":
			byUnits[t.Name+"Ids"] = refs
		default:
			byUnits[t.Section] = apivalue.IDs(refs)
		}
	}
	if len(byUnits) > 0 {
		groups = append(groups, byUnits)
	}
	return groups
}

func userRefs(world *scenario.World, keys []string) []apivalue.Ref {
	return sliceutil.Map(keys, func(key string) apivalue.Ref { return apivalue.Ref{ID: world.Users[key].ID} })
}

func (s *seeder) approvalInfos(approval string, approvers []string) []schema.Doc {
	info := schema.Doc{"approvalProcessType": map[string]string{
		"none": policy.None, "passive": policy.Passive, "soft": policy.Soft, "hard": policy.Hard,
		"prevent": policy.Prevent,
	}[approval]}
	if len(approvers) > 0 {
		info["designatedApprovers"] = userRefs(s.world, approvers)
	} else {
		info["isManagerApprover"], info["isEmployeeLevelDesignatedApprover"] = true, true
	}
	return []schema.Doc{info}
}

// forAnyDuration returns a list of one limit that holds for flights of any length.
func forAnyDuration(field string, limit any) []schema.Doc {
	return []schema.Doc{{field: limit, "durationRange": schema.Doc{"min": 0}}}
}

func addPriceRules(doc schema.Doc, given *scenario.Policy) {
	money := func(amount float64) policy.Money { return policy.Money{Amount: amount, Currency: given.Currency} }
	if given.MaxFare > 0 {
		doc.Set("airPolicyRules.maxFlightBookingPriceByDuration.maxFlightBookingPriceByDurationProps", schema.Doc{
			"maxPricePerDurationList": forAnyDuration("maxPrice", money(given.MaxFare)), "isTaxIncluded": true,
		})
	}
	if given.MaxNightlyRate > 0 {
		doc.Set("hotelPolicyRules.maxHotelPriceByLocation.maxHotelPriceByLocationProps", schema.Doc{
			"maxDefaultPrice": money(given.MaxNightlyRate), "maxPricePerLocationList": []any{}, "isTaxIncluded": true,
		})
	}
	if given.MaxDailyCarRate > 0 {
		doc.Set("carPolicyRules.maxCarPricePerNumberOfDays.maxCarPricePerNumberOfDaysProps", schema.Doc{
			"maxPrice": money(given.MaxDailyCarRate), "isTaxIncluded": true,
		})
	}
}

func addRestrictions(doc schema.Doc, given *scenario.Policy) {
	if given.MaxCabin != "" {
		for _, region := range []string{"Domestic", "International"} {
			doc.Set("airPolicyRules.highestFlightCabinByDuration"+region+".highestFlightCabinByDurationProps",
				schema.Doc{"highestCabinForDurationList": forAnyDuration("cabin", given.MaxCabin)})
		}
	}
	if given.MaxStars > 0 {
		doc.Set("hotelPolicyRules.hotelStarRating.hotelStarRatingProps.ratingRange", policy.Range{Max: given.MaxStars})
	}
	if given.DaysInAdvance > 0 {
		days := schema.Doc{"numDaysInAdvance": given.DaysInAdvance}
		doc.Set("airPolicyRules.flightAdvanceBookingWindow.flightAdvanceBookingWindowProps", days)
		doc.Set("hotelPolicyRules.hotelAdvanceBookingWindow.hotelAdvanceBookingWindowProps", days)
	}
	if len(given.RestrictedAirlines) > 0 {
		doc.Set("airPolicyRules.restrictedAirlines.restrictedAirlinesProps.airlineCodes", given.RestrictedAirlines)
	}
	if len(given.RestrictedHotels) > 0 {
		doc.Set("hotelPolicyRules.restrictedHotels.hotelCodesProps.hotelCodes", given.RestrictedHotels)
	}
	var blocked []schema.Doc
	for _, country := range given.RestrictedCountries {
		blocked = append(blocked, schema.Doc{"type": "BLOCK_TRAVEL_TO_COUNTRY", "countryCode": country})
	}
	if blocked != nil {
		doc.Set("commonPolicyRules.restrictedCountries.countryProps.restrictions", blocked)
	}
}
