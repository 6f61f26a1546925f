package seed

import (
	"reflect"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func (s *seeder) users() {
	unchanged := s.unchangedOrgs()
	for _, given := range scenario.Sorted(s.world.Users) {
		namesUsers := given.Manager != "" || len(given.Approvers) > 0 // whose ids may have changed
		if unchanged[given.Org] && !namesUsers && reflect.DeepEqual(given, s.before.Users[given.Key]) {
			s.seen[store.Key{Kind: store.UserKind, ID: given.ID}] = true
			continue
		}
		org := s.world.Orgs[given.Org]
		user := store.User{
			ID:          given.ID,
			Key:         given.Key,
			Org:         org.ID,
			TMC:         s.world.TMCs[org.TMC].ID,
			LegalEntity: org.LegalEntityIDOf(given.LegalEntity),
			Email:       given.Email,
			PID:         given.PID,
			ExternalID:  given.ExternalID,
			Active:      given.Active,
			Password:    given.PasswordHash,
			SeededWith:  store.Digest(given.ID + given.Password + given.PasswordHash)[:8],
			Doc:         s.withProfile(userProfile, userDoc(s.world, given), given, given.Profile),
		}
		for _, roleType := range given.Roles {
			role := store.Role{Type: roleType, Company: user.Org}
			if roleType == store.TMCAdmin {
				role.Company = user.TMC
			}
			user.Roles = append(user.Roles, role)
		}
		seedRecord(s, s.tx.Users(), user, org.ID, s.saveUser)
	}
}

// userDoc returns the document that a user's plain keys make.
func userDoc(world *scenario.World, given *scenario.User) []byte {
	business := schema.Doc{}
	business.Set("designation", given.Designation)
	business.Set("employeeId", given.EmployeeID)
	for _, t := range scenario.UnitTypes()[1:] { // the legal entity is a field of the record
		if unit := (*t.UnitsOf(world.Orgs[given.Org]))[*t.KeyOf(given)]; unit != nil {
			business.Set(t.Name+"Ref.id", unit.ID)
		}
	}
	if given.Manager != "" {
		business.Set("managerRef.id", world.Users[given.Manager].ID)
	}
	if len(given.Approvers) > 0 {
		business["designatedApproverRefs"] = userRefs(world, given.Approvers)
	}
	doc := travel.Profile(given.Name, given.Email)
	if len(business) == 0 {
		return doc
	}
	return mergePatch(doc, schema.Doc{"businessInfo": business}.JSON())
}

// unchangedOrgs returns the keys of the orgs that give their users what they did before.
func (s *seeder) unchangedOrgs() map[string]bool {
	unchanged := map[string]bool{}
	for key, org := range s.world.Orgs {
		unchanged[key] = reflect.DeepEqual(org, s.before.Orgs[key]) &&
			s.world.TMCs[org.TMC].ID == s.before.TMCs[org.TMC].ID && !s.restored[org.ID]
	}
	return unchanged
}

// saveUser keeps a password that was set by OTP, until the scenario's is edited.
func (s *seeder) saveUser(user store.User) (store.User, error) {
	if !s.change.StoreWasEmpty() {
		if old, _ := s.tx.Users().Get(user.ID); old.SeededWith == user.SeededWith {
			user.Password = old.Password
		}
	}
	user.Doc = withDates(user.Doc, s.now)
	return s.change.SaveUser(user)
}

func (s *seeder) apiUsers() {
	for _, given := range scenario.Sorted(s.world.APIUsers) {
		tmc := s.world.TMCs[given.TMC].ID
		user := store.APIUser{
			ClientID: given.ClientID,
			ID:       given.ID,
			TMC:      tmc,
			Org:      tmc,
			Role:     given.Role,
			Secret:   store.Digest(given.ClientSecret),
			Legacy:   given.Legacy,
		}
		if given.Org != "" {
			user.Org = s.world.Orgs[given.Org].ID
		}
		seedRecord(s, s.tx.APIUsers(), user, user.AdministeredCompany(), s.change.SaveAPIUser)
	}
}
