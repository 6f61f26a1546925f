package scenario

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/travel/inventory"
)

// A Policy is a travel policy in a few plain lines. Package seed makes Spotnana's document of it.
type Policy struct {
	Entry
	Org  string `json:"org" doc:"The key of its org. Required."`
	Name string `json:"name" doc:"The key, unless given."`

	Users         []string `json:"users,omitempty" doc:"The keys of users whom it is for. With no users and no units, it is the org's default."`
	LegalEntities []string `json:"legalEntities,omitempty" doc:"It is for those in one of these, and in one of each other list of units that is given."`
	Offices       []string `json:"offices,omitempty" doc:"The keys of offices whose users it is for."`
	Departments   []string `json:"departments,omitempty" doc:"The keys of departments whose users it is for."`
	CostCenters   []string `json:"costCenters,omitempty" doc:"The keys of cost centres whose users it is for."`
	Grades        []string `json:"grades,omitempty" doc:"The keys of grades whose users it is for."`

	Currency            string   `json:"currency" default:"USD" doc:"That of its limits. Other prices are converted at fixed rates."`
	MaxFare             float64  `json:"maxFare,omitempty" doc:"The most that one traveller's flights may cost, with tax."`
	MaxNightlyRate      float64  `json:"maxNightlyRate,omitempty" doc:"The most that a room may cost a night, with tax."`
	MaxDailyCarRate     float64  `json:"maxDailyCarRate,omitempty" doc:"The most that a car may cost a day, with tax."`
	MaxCabin            string   `json:"maxCabin,omitempty" enum:"ECONOMY,PREMIUM_ECONOMY,BUSINESS,FIRST" doc:"The highest cabin."`
	MaxStars            float64  `json:"maxStars,omitempty" doc:"The most stars that a hotel may have."`
	DaysInAdvance       int      `json:"daysInAdvance,omitempty" is:"positive" doc:"How many days ahead flights and hotels must be booked."`
	RestrictedAirlines  []string `json:"restrictedAirlines,omitempty" doc:"The codes of airlines that are out of policy."`
	RestrictedHotels    []string `json:"restrictedHotels,omitempty" doc:"The ids of hotels that are out of policy."`
	RestrictedCountries []string `json:"restrictedCountries,omitempty" doc:"Two-letter codes of countries that are out of policy."`

	OutOfPolicy string   `json:"outOfPolicy" default:"none" enum:"none,passive,soft,hard,prevent" doc:"The approval that a booking needs if it breaks a rule. With none it is only marked."`
	InPolicy    string   `json:"inPolicy" default:"none" enum:"none,passive,soft,hard,prevent" doc:"The approval that any other booking needs."`
	Approvers   []string `json:"approvers,omitempty" doc:"The keys of those who decide. Without any, the traveller's manager and own approvers do, or else the org's admins."`
}

// UnitKeys returns the keys of the units of one type that the policy is for.
func (p *Policy) UnitKeys(t UnitType) []string {
	return map[string][]string{
		"legalEntities": p.LegalEntities, "offices": p.Offices, "departments": p.Departments,
		"costCenters": p.CostCenters, "grades": p.Grades,
	}[t.Section]
}

func (v *validator) checkPolicies(at place) {
	taken := uniqueValues{}
	eachEntry(v.s.World.Policies, at, func(key string, p *Policy, at place) {
		v.identify(&p.Entry, "policy", key, at, taken)
		p.Name = cmp.Or(p.Name, key)
		org := lookUp(v, at.in("org"), "org", p.Org, v.s.World.Orgs)
		if org == nil {
			return
		}
		for _, t := range UnitTypes() {
			for i, unit := range p.UnitKeys(t) {
				lookUp(v, at.in(t.Section).item(i), t.Word+" of "+org.Key, unit, *t.UnitsOf(org))
			}
		}
		if isDefaultPolicy(at.node) {
			taken.claim(v, at.in("org"), "org, whose default both would be", p.Org, key)
		}
		v.checkMembers(p.Org, p.Users, at.in("users"))
		v.checkMembers(p.Org, p.Approvers, at.in("approvers"))
		v.checkLimits(p, at)
	})
}

// isDefaultPolicy reports whether an entry of world.policies names no users and no units.
func isDefaultPolicy(entry *node) bool {
	names := func(key string) bool {
		return entry.textAt(key) != "" || len(entry.itemsAt(key)) > 0
	}
	return !names("users") && !slices.ContainsFunc(UnitTypes(), func(t UnitType) bool { return names(t.Section) })
}

func (v *validator) checkMembers(org string, keys []string, at place) {
	for i, key := range keys {
		if user := lookUp(v, at.item(i), "user", key, v.s.World.Users); user != nil && user.Org != org {
			v.fault(at.item(i), "the user %s belongs to %s, and the policy to %s. Name one of its org",
				key, user.Org, org)
		}
	}
}

func (v *validator) checkLimits(p *Policy, at place) {
	if !inventory.HasRate(p.Currency) {
		v.fault(at.in("currency"), "the sandbox has no exchange rate for %q. Write a code like USD or EUR", p.Currency)
	}
	within := func(key string, limit, most float64) {
		if at := at.in(key); at.given() && !at.faulty && !(limit > 0 && limit <= most) {
			v.fault(at, "%s is %v. Write a number above 0 and up to %.0f, or leave it out", key, limit, most)
		}
	}
	within("maxFare", p.MaxFare, 1e9)
	within("maxNightlyRate", p.MaxNightlyRate, 1e9)
	within("maxDailyCarRate", p.MaxDailyCarRate, 1e9)
	within("maxStars", p.MaxStars, 5)
	for i, country := range p.RestrictedCountries {
		v.checkCountry(country, at.in("restrictedCountries").item(i))
	}
}
