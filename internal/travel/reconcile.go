package travel

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// Reconcile makes the invariants hold again after a scenario's edit, from the owners down.
func (c *Change) Reconcile() error {
	if !c.seeding.edited {
		return nil
	}
	c.reconcileCompanies()
	c.makeOrphansDormant(store.CompanyKind)
	c.reconcileCredentials()
	if err := c.reconcileUsers(); err != nil {
		return err
	}
	c.reconcileTrips()
	c.makeOrphansDormant(store.UserKind, store.TripKind, store.PNRKind)
	if n := c.seeding.madeDormant; n > 0 {
		c.note("Records whose TMC, org, user or trip is gone are kept, but dormant until it is back: %d more.", n)
	}
	return nil
}

// makeOrphansDormant deals with the dependent records whose owner is of one of these kinds, and is missing.
func (c *Change) makeOrphansDormant(ownerKinds ...string) {
	for _, kind := range dependentKinds(c.tx) {
		kind.Each(func(record store.Owned) {
			if owner := record.Owner(); slices.Contains(ownerKinds, owner.Kind) && !c.tx.Exists(owner) {
				c.makeDormant(kind, record)
			}
		})
	}
}

func (c *Change) makeDormant(kind Kind, record store.Owned) {
	if !c.seeding.restored[kind.Key(record)] {
		c.seeding.madeDormant++
	}
	kind.MakeDormant(record)
}

func (c *Change) reconcileCompanies() {
	var companies []store.Company
	for _, company := range c.tx.Companies().All() {
		if tmc, ok := c.tx.Companies().Get(company.TMC); ok && tmc.IsTMC() {
			companies = append(companies, company)
		} else {
			c.makeDormant(kindOf(c.tx.Companies()), company)
		}
	}
	c.reconcileDomains(companies)
}

// reconcileDomains leaves a domain with the TMC that the scenario gives it to, or else with the one that was using it.
func (c *Change) reconcileDomains(companies []store.Company) {
	restoredLast(c, c.tx.Companies(), companies)
	tmcOf := map[string]string{}
	for _, org := range c.world.Orgs {
		company, _ := c.tx.Companies().Get(org.ID)
		for _, domain := range org.Domains {
			if company.Active && slices.Contains(company.Domains, domain) {
				tmcOf[domain] = min(cmp.Or(tmcOf[domain], company.TMC), company.TMC)
			}
		}
	}
	for _, company := range companies {
		given := cmp.Or(c.world.Orgs[company.Key], &scenario.Org{}).Domains
		for _, domain := range company.Domains {
			if !company.Active || slices.Contains(given, domain) {
				continue
			}
			tmcOf[domain] = cmp.Or(tmcOf[domain], company.TMC)
			if tmcOf[domain] != company.TMC {
				company = c.dropDomain(company, domain)
			}
		}
	}
}

func (c *Change) dropDomain(company store.Company, domain string) store.Company {
	company.Domains = slices.DeleteFunc(slices.Clone(company.Domains), func(d string) bool { return d == domain })
	doc := schema.Parse(company.Doc)
	delete(doc, "emailDomains")
	company.Doc = doc.JSON()
	c.tx.Companies().Put(company)
	c.note("A company of another TMC now has the domain %s, so %s, which was given it at run time, loses it.",
		domain, company.Name)
	return company
}

// restoredLast puts the records that were dormant after the others, so that in a clash they give way.
func restoredLast[T store.Record](c *Change, table store.Table[T], records []T) {
	if len(c.seeding.restored) > 0 {
		moveToFront(records, func(record T) bool { return !c.seeding.restored[table.KeyOf(record)] })
	}
}

// moveToFront puts the wanted items before the others, and otherwise keeps their order.
func moveToFront[T any](items []T, wanted func(T) bool) {
	front := sliceutil.Filter(items, wanted)
	copy(items, append(front, slices.DeleteFunc(items, wanted)...))
}

func (c *Change) reconcileCredentials() {
	c.tx.APIUsers().Each(func(user store.APIUser) {
		company, ok := c.tx.Companies().Get(user.AdministeredCompany())
		if !ok || user.Role != store.CompanyAdmin && !company.IsTMC() {
			c.makeDormant(kindOf(c.tx.APIUsers()), user)
		} else if placed := c.placeAPIUser(user); placed != user {
			c.tx.APIUsers().Put(placed)
		}
	})
	c.tx.PartnerKeys().Each(func(key store.PartnerKey) {
		if company, _ := c.tx.Companies().Get(key.Company); company.TMC != key.TMC {
			key.TMC = company.TMC
			c.tx.PartnerKeys().Put(key)
		}
	})
}

// reconcileUsers reads only the users that a query finds in conflict, since most edits concern few of many.
func (c *Change) reconcileUsers() error {
	savedUsers := c.seeding.savedUsers
	c.seeding.savedUsers = map[string]bool{} // the saves below are not the scenario's
	visited := map[string]bool{}
	for _, place := range c.tx.Placements() {
		org, _ := c.tx.Companies().Get(place.Org)
		entity, _ := c.tx.LegalEntities().Get(place.LegalEntity)
		if visited[place.Org] || org.ID != "" && org.TMC == place.TMC && entity.Company == org.ID {
			continue
		}
		visited[place.Org] = true
		if err := c.placeUsersOf(place.Org); err != nil {
			return err
		}
	}
	if err := c.reconcileAddresses(c.tx.UsersSharingEmail(), savedUsers); err != nil {
		return err
	}
	return c.reconcileExternalIDs(c.tx.UsersSharingExternalID())
}

func (c *Change) placeUsersOf(orgID string) error {
	org, exists := c.tx.Companies().Get(orgID)
	for _, user := range c.tx.Users().Find("org", orgID) {
		switch {
		case !exists:
			c.makeDormant(kindOf(c.tx.Users()), user)
		case org.TMC != user.TMC, user.Active && c.legalEntityOf(user) != user.LegalEntity:
			if _, err := c.SaveUser(user); err != nil {
				return err
			}
		}
	}
	return nil
}

// scenarioUser returns what the scenario says of a user, which is nothing if they were made at run time.
func (c *Change) scenarioUser(user store.User) scenario.User {
	if given := c.world.Users[user.Key]; given != nil && given.ID == user.ID {
		return *given
	}
	return scenario.User{}
}

// duplicateGroups returns the groups of several users with one key, in the order of the
// users, but with those first whom the scenario gives that key. An empty key is in no group.
func duplicateGroups(
	users []store.User, keyOf func(store.User) string, isGiven func(store.User) bool,
) (groups [][]store.User) {
	var keys []string
	byKey := map[string][]store.User{}
	for _, user := range users {
		if key := keyOf(user); key != "" {
			byKey[key] = append(byKey[key], user)
			if len(byKey[key]) == 2 {
				keys = append(keys, key)
			}
		}
	}
	for _, key := range keys {
		moveToFront(byKey[key], isGiven)
		groups = append(groups, byKey[key])
	}
	return groups
}

// reconcileAddresses deactivates those who could be mistaken for another. Where a TMC allows shared
// addresses, that is only a user of the very org in which the scenario has just put the address.
func (c *Change) reconcileAddresses(users []store.User, savedUsers map[string]bool) error {
	address := func(user store.User) string {
		if !user.Active || user.Email == "" {
			return ""
		}
		return user.TMC + " " + scenario.FoldEmail(user.Email)
	}
	isGiven := func(user store.User) bool {
		return scenario.FoldEmail(c.scenarioUser(user).Email) == scenario.FoldEmail(user.Email)
	}
	restoredLast(c, c.tx.Users(), users)
	for _, group := range duplicateGroups(users, address, isGiven) {
		shared := c.sharesEmails(group[0].TMC)
		for i, user := range group {
			winner := slices.IndexFunc(group[:i], func(other store.User) bool {
				return !shared || savedUsers[other.ID] && other.Org == user.Org && !isGiven(user)
			})
			if winner < 0 {
				continue
			}
			c.noteDisplaced(group[winner], user)
			user.Active = false
			if _, err := c.SaveUser(user); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Change) noteDisplaced(winner, loser store.User) {
	if winner.Key != "" && loser.Key == "" {
		c.note("The scenario's user %s now has the address %s, so the user %s, who was made at run time with it, "+
			"is deactivated.", winner.Key, winner.Email, loser.ID)
		return
	}
	c.note("The users %s and %s now have the address %s within one TMC, so the latter is deactivated.",
		cmp.Or(winner.Key, winner.ID), cmp.Or(loser.Key, loser.ID), winner.Email)
}

func (c *Change) reconcileExternalIDs(users []store.User) error {
	externalID := func(user store.User) string {
		if user.ExternalID == "" {
			return ""
		}
		return user.Org + " " + user.ExternalID
	}
	isGiven := func(user store.User) bool { return c.scenarioUser(user).ExternalID == user.ExternalID }
	restoredLast(c, c.tx.Users(), users)
	for _, group := range duplicateGroups(users, externalID, isGiven) {
		for _, user := range group[1:] {
			c.note("The user %s now has the externalId %q, so the user %s loses it.",
				cmp.Or(group[0].Key, group[0].ID), user.ExternalID, cmp.Or(user.Key, user.ID))
			user.ExternalID = ""
			if _, err := c.SaveUser(user); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Change) reconcileTrips() {
	for _, trip := range c.tx.MisplacedTrips() {
		if user, ok := c.tx.Users().Get(trip.User); ok {
			trip.Org, trip.TMC = user.Org, user.TMC
			c.tx.Trips().Put(trip)
		} else {
			c.makeDormant(kindOf(c.tx.Trips()), trip)
		}
	}
	for _, id := range c.tx.PNRsWithoutTrip() {
		pnr, _ := c.tx.PNRs().Get(id)
		c.makeDormant(kindOf(c.tx.PNRs()), pnr)
	}
}
