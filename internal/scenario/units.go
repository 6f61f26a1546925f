package scenario

import (
	"cmp"
	"slices"
)

// A Unit is a part of an org: a legal entity, office, department, cost centre or grade.
type Unit struct {
	Entry
	Name        string `json:"name" doc:"The key, unless given."`
	ExternalID  string `json:"externalId,omitempty" doc:"The partner's own id for it. A grade has none."`
	LegalEntity string `json:"legalEntity,omitempty" doc:"For an office: the key of its legal entity. The org's first, unless given."`
	Profile     JSON   `json:"profile,omitempty" is:"object" doc:"For a legal entity or an office: further fields, such as address, as Spotnana's API takes them."`
}

// Units holds an org's units of each type, by key.
type Units struct {
	LegalEntities map[string]*Unit `json:"legalEntities,omitempty" doc:"Its legal entities. Users belong to the first unless they name another. With none, one is made up."`
	Offices       map[string]*Unit `json:"offices,omitempty" doc:"Its offices."`
	Departments   map[string]*Unit `json:"departments,omitempty" doc:"Its departments."`
	CostCenters   map[string]*Unit `json:"costCenters,omitempty" doc:"Its cost centres."`
	Grades        map[string]*Unit `json:"grades,omitempty" doc:"Its employee grades."`
}

// Placement says where a user stands in their org.
type Placement struct {
	LegalEntity string   `json:"legalEntity,omitempty" doc:"The key of their legal entity. Their office's, or else the org's first, unless given."`
	Office      string   `json:"office,omitempty" doc:"The key of one of the org's offices."`
	Department  string   `json:"department,omitempty" doc:"The key of one of the org's departments."`
	CostCenter  string   `json:"costCenter,omitempty" doc:"The key of one of the org's cost centres."`
	Grade       string   `json:"grade,omitempty" doc:"The key of one of the org's grades."`
	Manager     string   `json:"manager,omitempty" doc:"The key of their manager, a user of the same TMC."`
	Approvers   []string `json:"approvers,omitempty" doc:"The keys of their designated approvers, users of the same TMC."`
}

// A UnitType is one type of unit, with the keys by which orgs and users name it.
type UnitType struct {
	Name    string                       // the key under which a user names a unit, and Spotnana's name for the type
	Section string                       // the key under which an org lists its units
	Word    string                       // what messages call the type
	UnitsOf func(*Org) *map[string]*Unit // returns the org's field for units of the type
	KeyOf   func(*User) *string          // returns the user's field for the key of their unit
}

// UnitTypes lists the types, legal entities first.
func UnitTypes() []UnitType {
	return []UnitType{
		{
			"legalEntity", "legalEntities", "legal entity",
			func(o *Org) *map[string]*Unit { return &o.LegalEntities }, func(u *User) *string { return &u.LegalEntity },
		},
		{
			"office", "offices", "office",
			func(o *Org) *map[string]*Unit { return &o.Offices }, func(u *User) *string { return &u.Office },
		},
		{
			"department", "departments", "department",
			func(o *Org) *map[string]*Unit { return &o.Departments }, func(u *User) *string { return &u.Department },
		},
		{
			"costCenter", "costCenters", "cost centre",
			func(o *Org) *map[string]*Unit { return &o.CostCenters }, func(u *User) *string { return &u.CostCenter },
		},
		{
			"grade", "grades", "grade",
			func(o *Org) *map[string]*Unit { return &o.Grades }, func(u *User) *string { return &u.Grade },
		},
	}
}

// LegalEntityIDOf returns the id of the org's legal entity with a key, or of its first if the key is empty.
func (o *Org) LegalEntityIDOf(key string) string {
	if entity := o.LegalEntities[key]; entity != nil {
		return entity.ID
	}
	return o.LegalEntityID
}

// checkUnits gives an org's units their ids, and leaves that of its first legal entity in LegalEntityID.
func (v *validator) checkUnits(org *Org, at place, taken uniqueValues) {
	keysNotFor := map[string][]string{
		"legalEntity": {"legalEntity"},
		"department":  {"legalEntity", "profile"},
		"costCenter":  {"legalEntity", "profile"},
		"grade":       {"legalEntity", "profile", "externalId"},
	}
	isFirst := true
	for _, t := range UnitTypes() {
		eachEntry(*t.UnitsOf(org), at.in(t.Section), func(key string, unit *Unit, at place) {
			derivedID := DeriveID(t.Name, org.Key+"/"+key)
			if t.Name == "legalEntity" && isFirst {
				isFirst = false
				org.LegalEntityID = cmp.Or(org.LegalEntityID, unit.ID, derivedID)
				derivedID = org.LegalEntityID
			}
			unit.Key, unit.ID, unit.Name = key, cmp.Or(unit.ID, derivedID), cmp.Or(unit.Name, key)
			taken.claim(v, at.in("id"), "id", unit.ID, key)
			for _, name := range keysNotFor[t.Name] {
				if at.in(name).given() {
					v.fault(at.in(name), "a %s has no %s. Remove it", t.Word, name)
				}
			}
			if t.Name == "office" && unit.LegalEntity != "" {
				lookUp(v, at.in("legalEntity"), "legal entity of "+org.Key, unit.LegalEntity, org.LegalEntities)
			}
			v.notePlace(unit, at.in("profile"))
		})
	}
	if len(org.LegalEntities) == 0 {
		org.LegalEntityID = cmp.Or(org.LegalEntityID, DeriveID("legalEntity", org.Key))
		taken.claim(v, at.in("legalEntityId"), "id", org.LegalEntityID, org.Key)
	} else if !slices.ContainsFunc(Sorted(org.LegalEntities), func(u *Unit) bool { return u.ID == org.LegalEntityID }) {
		v.fault(at.in("legalEntityId"), "none of the org's legalEntities has this id. Remove it, or give it to one")
	}
}

// checkPlacement reports the units and users that a user names and the world lacks.
func (v *validator) checkPlacement(user *User, org *Org, at place) {
	for _, t := range UnitTypes() {
		switch key, units := *t.KeyOf(user), *t.UnitsOf(org); {
		case key == "":
		case len(units) == 0:
			v.fault(at.in(t.Name), "the org %s has no %s %q. Add it under world.orgs.%[1]s.%[4]s",
				org.Key, t.Word, key, t.Section)
		default:
			lookUp(v, at.in(t.Name), t.Word+" of "+org.Key, key, units)
		}
	}
	if office := org.Offices[user.Office]; office != nil {
		user.LegalEntity = cmp.Or(user.LegalEntity, office.LegalEntity)
	}
	colleague := func(key string, at place) {
		other := lookUp(v, at, "user", key, v.s.World.Users)
		if other == nil {
			return
		}
		if theirs := v.s.World.Orgs[other.Org]; theirs != nil && theirs.TMC != org.TMC {
			v.fault(at, "%s is a user of the TMC %s, not of %s. Name one of this TMC's", key, theirs.TMC, org.TMC)
		}
	}
	if user.Manager != "" {
		colleague(user.Manager, at.in("manager"))
	}
	for i, key := range user.Approvers {
		colleague(key, at.in("approvers").item(i))
	}
}
