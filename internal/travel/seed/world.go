package seed

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strconv"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func (s *seeder) companies() {
	doc := func(role string) json.RawMessage {
		return schema.Doc{"billingCurrency": "USD", "companyRoles": []string{role}}.JSON()
	}
	for _, tmc := range scenario.Sorted(s.world.TMCs) {
		company := store.Company{ID: tmc.ID, Key: tmc.Key, TMC: tmc.ID, Name: tmc.Name, Active: true, Doc: doc("TMC")}
		seedRecord(s, s.tx.Companies(), company, "", s.change.SaveCompany)
	}
	entityDoc := schema.Doc{
		"billingCurrency": "USD",
		"address":         schema.Doc{"addressLines": []string{"1 Example Street"}, "regionCode": "US"},
	}.JSON()
	for _, org := range scenario.Sorted(s.world.Orgs) {
		company := store.Company{
			ID:         org.ID,
			Key:        org.Key,
			TMC:        s.world.TMCs[org.TMC].ID,
			Name:       org.Name,
			ExternalID: org.ExternalID,
			Domains:    org.Domains,
			SelfSignUp: org.SelfSignUp,
			Active:     true,
			Doc:        doc("ORG"),
		}
		entity := store.LegalEntity{ID: org.LegalEntityID, Company: org.ID, Name: org.Name + " Inc.", Doc: entityDoc}
		seedRecord(s, s.tx.Companies(), company, "", s.change.SaveCompany)
		seedRecord(s, s.tx.LegalEntities(), entity, org.ID, s.saveLegalEntity)
	}
}

// saveLegalEntity adds the postal code that Spotnana asks for. In the entry, it would change
// the digests of released data folders, whose entities would then lose their edits.
func (s *seeder) saveLegalEntity(entity store.LegalEntity) (store.LegalEntity, error) {
	doc := schema.Parse(entity.Doc)
	doc.Set("address.postalCode", "10001")
	entity.Doc = doc.JSON()
	return s.change.SaveLegalEntity(entity)
}

func (s *seeder) users() {
	unchanged := s.unchangedOrgs()
	for _, given := range scenario.Sorted(s.world.Users) {
		if unchanged[given.Org] && reflect.DeepEqual(given, s.before.Users[given.Key]) {
			s.seen[store.Key{Kind: s.tx.Users().Kind(), ID: given.ID}] = true
			continue
		}
		org := s.world.Orgs[given.Org]
		user := store.User{
			ID:          given.ID,
			Key:         given.Key,
			Org:         org.ID,
			TMC:         s.world.TMCs[org.TMC].ID,
			LegalEntity: org.LegalEntityID,
			Email:       given.Email,
			PID:         given.PID,
			ExternalID:  given.ExternalID,
			Active:      given.Active,
			SeededWith:  store.Digest(given.ID + given.Password)[:8],
			Doc:         travel.Profile(given.Name, given.Email),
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
	if !s.change.Fresh() {
		if old, _ := s.tx.Users().Get(user.ID); old.SeededWith == user.SeededWith {
			user.Password = old.Password
		}
	}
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
		seedRecord(s, s.tx.APIUsers(), user, user.Reach(), s.change.SaveAPIUser)
	}
}

func (s *seeder) trips() {
	for _, given := range scenario.Sorted(s.world.Trips) {
		user := s.world.Users[given.User]
		doc := schema.Doc{"tripName": given.Name}
		doc.Set("tripDescription", given.Description)
		doc.Set("startDate.iso8601", given.StartDate)
		doc.Set("endDate.iso8601", given.EndDate)
		trip := store.Trip{ID: given.ID, User: user.ID, Org: s.world.Orgs[user.Org].ID, Doc: doc.JSON()}
		var pnrs []store.PNR
		for i, doc := range given.PNRs {
			pnrs = append(pnrs, store.PNR{ID: s.pnrID(given.Key, i), Trip: trip.ID, Doc: json.RawMessage(doc)})
		}
		s.makeRoomFor(trip)
		// Its bookings are part of the entry, so an edit of one brings back a trip that was deleted.
		owner := user.ID
		if slices.ContainsFunc(pnrs, s.isEdited) && !s.change.Fresh() && !s.tx.Trips().Taken(trip.ID) {
			owner, s.restored[trip.ID] = trip.ID, true
		}
		seedRecord(s, s.tx.Trips(), trip, owner, s.change.SaveTrip)
		for _, pnr := range pnrs {
			seedRecord(s, s.tx.PNRs(), pnr, trip.ID, s.change.SavePNR)
		}
	}
}

func (s *seeder) isEdited(pnr store.PNR) bool {
	return s.digests[s.tx.PNRs().KeyOf(pnr)] != digest(pnr)
}

// madeAtRunTime reports whether a record that the scenario never had has this id.
func madeAtRunTime[T store.Record](s *seeder, table store.Table[T], id string) bool {
	_, known := s.digests[store.Key{Kind: table.Kind(), ID: id}]
	return !known && !s.change.Fresh() && table.Taken(id)
}

// makeRoomFor keeps a new trip from replacing one that drew the same number.
func (s *seeder) makeRoomFor(trip store.Trip) {
	if madeAtRunTime(s, s.tx.Trips(), trip.ID) {
		s.change.RestoreDormant()
		other, _ := s.tx.Trips().Get(trip.ID)
		s.err = cmp.Or(s.err, s.change.Renumber(other))
	}
}

// pnrID derives the id of a trip's booking from its place, and again while another booking has that id.
func (s *seeder) pnrID(tripKey string, i int) string {
	for name := tripKey + "/" + strconv.Itoa(i); ; name += "/" {
		key := store.Key{Kind: s.tx.PNRs().Kind(), ID: scenario.DeriveNumber("pnr", name)}
		if !s.seen[key] && !madeAtRunTime(s, s.tx.PNRs(), key.ID) {
			s.seen[key] = true
			return key.ID
		}
	}
}
