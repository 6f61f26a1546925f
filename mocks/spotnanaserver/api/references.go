package api

import (
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// This file holds a body to the rule that a reference names something that exists.
// What is another tenant's is refused in the same words as what is nobody's.

// An idField is an id, and the field that has it.
type idField struct{ field, id string }

// idsAt returns the ids at some paths, in which [] stands for each item of a list.
func idsAt(doc schema.Doc, paths ...string) (found []idField) {
	for _, path := range paths {
		list, rest, inList := strings.Cut(path, "[].")
		if !inList {
			if id := doc.Text(path); id != "" {
				found = append(found, idField{path, schema.FoldID(id)})
			}
			continue
		}
		for i, item := range doc.Docs(list) {
			for _, inner := range idsAt(item, rest) {
				found = append(found, idField{fmt.Sprintf("%s[%d].%s", list, i, inner.field), inner.id})
			}
		}
	}
	return found
}

// danglingFaults returns a fault for each of the first ids that name nothing. It ends in the cure.
func danglingFaults(mentions []idField, what, cure string, exists func(id string) bool) (faults []*refusal.Refusal) {
	for _, m := range mentions {
		if len(faults) < schema.MaxFaults && !exists(m.id) {
			fault := refusal.InvalidRequest.Hint("%s is %q, which names no %s. %s", m.field, m.id, what, cure)
			faults = append(faults, fault.On(m.field))
		}
	}
	return faults
}

// refuseFaultsIfStrict warns of faults, at most one for each field, or refuses them all when strict.
func (r *Request) refuseFaultsIfStrict(faults []*refusal.Refusal) error {
	return r.RefuseAllIfStrict(schema.Merge(nil, faults...)...)
}

func (r *Request) missingUsers(tmc string, mentions []idField) []*refusal.Refusal {
	const cure = "Create them first, with POST /v2/users."
	return danglingFaults(mentions, "user of this TMC", cure, func(id string) bool {
		user, _ := r.Tx.Users().Get(id)
		return user.TMC == tmc
	})
}

func (r *Request) missingTMCs(mentions []idField) []*refusal.Refusal {
	return danglingFaults(mentions, "TMC", "TMCs come from the scenario's world.tmcs.", func(id string) bool {
		company, exists := r.Tx.Companies().Get(id)
		return exists && company.IsTMC()
	})
}

func (r *Request) checkCompanyReferences() error {
	tmcs := r.missingTMCs(idsAt(r.In,
		"bookingTmcId.id",
		"defaultBookingTmcId.id",
		"tmcDefaultConfiguration.defaultBookingTmcId",
		"tmcDefaultConfiguration.countryWiseBookingTmcs[].bookingTmcId",
	))
	isOurs := func(id string) bool {
		company, _ := r.Tx.Companies().Get(id)
		return company.TMC == r.Caller.TMC
	}
	connectors := idsAt(r.In, "connectors[].connectorId.id")
	companies := danglingFaults(connectors, "company of this TMC", "Create it first.", isOurs)
	return r.refuseFaultsIfStrict(append(tmcs, companies...))
}

// missingInProfile returns the faults of the references in a user's profile.
func (r *Request) missingInProfile(profile schema.Doc, user store.User) []*refusal.Refusal {
	faults := r.missingUsers(user.TMC, idsAt(profile,
		"businessInfo.managerRef.id",
		"businessInfo.designatedApproverRefs[].id",
		"relativeOf.userRef.id",
		"travelArrangers.travelArrangers[].userId.id",
		"adhocUserInfo.profileOwner.userId.id",
	))
	for _, unitType := range store.UnitTypes() {
		exists := func(id string) bool {
			unit, _ := r.Tx.Units().Get(id)
			return unit.Type == unitType && unit.Company == user.Org
		}
		mentions := idsAt(profile, unitType.Ref()+".id")
		what := unitType.Word() + " of the user's org"
		faults = append(faults, danglingFaults(mentions, what, "Create it first.", exists)...)
	}
	return faults
}

func (r *Request) checkProfileReferences(user, before store.User, profile schema.Doc) error {
	return r.refuseNewIfStrict(r.missingInProfile(schema.Parse(before.Doc), before), r.missingInProfile(profile, user))
}

// missingTravelers returns the faults of the users that a PNR of the request's trip names.
func (r *Request) missingTravelers(pnr schema.Doc) []*refusal.Refusal {
	paths := []string{"pnrTravelers[].userId.id", "travelers[].userOrgId.userId.id"}
	for _, kind := range booking.AllKinds() {
		paths = append(paths, kind+"Pnr.travelerInfos[].userId.id")
	}
	return r.missingUsers(r.Trip.TMC, idsAt(pnr, paths...))
}

// refuseNewIfStrict warns of the references that name nothing, or refuses them when strict. One that named nothing
// before the update only warns, so that a deletion elsewhere does not block a record's updates.
func (r *Request) refuseNewIfStrict(old, faults []*refusal.Refusal) error {
	var fresh []*refusal.Refusal
	for _, fault := range faults {
		if slices.ContainsFunc(old, func(known *refusal.Refusal) bool { return known.Hint == fault.Hint }) {
			r.Warn(fault)
		} else {
			fresh = append(fresh, fault)
		}
	}
	return r.refuseFaultsIfStrict(fresh)
}
