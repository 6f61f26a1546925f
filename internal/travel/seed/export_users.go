package seed

import (
	"cmp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// users gives no entry to a user who lacks an address, or has that of another, since a scenario allows neither.
func (e *exporter) users() {
	e.world.Users = map[string]*scenario.User{}
	keys := newKeyMaker(e.before.Users, func(user *scenario.User) string { return user.ID })
	addresses := map[string]bool{}
	users := slices.DeleteFunc(recordsOf[store.User](e.all), func(user store.User) bool {
		address := user.TMC + " " + scenario.FoldEmail(user.Email)
		isTaken := addresses[address] && !cmp.Or(e.before.TMCs[e.keys[user.TMC]], &scenario.TMC{}).AllowSharedEmails
		addresses[address] = true
		return isTaken || !schema.IsEmail(user.Email) || e.orgWith(user.Org) == nil
	})
	for _, user := range users {
		name, _, _ := strings.Cut(user.Email, "@")
		e.keys[user.ID] = keys.keyFor(user.ID, name)
		e.world.Users[e.keys[user.ID]] = e.userEntry(user)
	}
	for _, user := range users {
		entry := e.world.Users[e.keys[user.ID]]
		e.place(entry, user)
		entry.Profile = profileOf(userProfile, userDoc(&e.world, entry), user.Doc)
	}
}

func (e *exporter) userEntry(user store.User) *scenario.User {
	doc := schema.Parse(user.Doc)
	given := doc.Text("personalInfo.name.given")
	family := doc.Text("personalInfo.name.family1")
	entry := &scenario.User{
		Entry:        scenario.Entry{ID: user.ID},
		Org:          e.keys[user.Org],
		Email:        user.Email,
		Name:         cmp.Or(strings.Join(slices.Compact([]string{given, family}), " "), scenario.NameFrom(user.Email)),
		ExternalID:   user.ExternalID,
		Active:       user.Active,
		Designation:  doc.Text("businessInfo.designation"),
		EmployeeID:   doc.Text("businessInfo.employeeId"),
		PasswordHash: user.Password,
	}
	if before := e.before.Users[user.Key]; before != nil && user.Password == "" {
		entry.Password = before.Password
	}
	if user.PID != user.ID {
		entry.PID = user.PID
	}
	for _, role := range user.Roles {
		if role.Type == store.CompanyAdmin && role.Company == user.Org ||
			role.Type == store.TMCAdmin && role.Company == user.TMC {
			entry.Roles = append(entry.Roles, role.Type)
		}
	}
	return entry
}

// place names by key the units and users that a profile refers to, as far as they have entries.
func (e *exporter) place(entry *scenario.User, user store.User) {
	doc, org := schema.Parse(user.Doc), e.orgWith(user.Org)
	doc.Set("businessInfo.legalEntityRef.id", user.LegalEntity)
	for _, t := range scenario.UnitTypes() {
		id, units := doc.Text("businessInfo."+t.Name+"Ref.id"), *t.UnitsOf(org)
		if unit := units[e.keys[id]]; unit != nil && unit.ID == id && (t.Name != "legalEntity" || len(units) > 1) {
			*t.KeyOf(entry) = e.keys[id]
		}
	}
	colleague := func(id string) string {
		other := e.world.Users[e.keys[id]]
		if other != nil && other.ID == id && e.world.Orgs[other.Org].TMC == org.TMC {
			return e.keys[id]
		}
		return ""
	}
	entry.Manager = colleague(doc.Text("businessInfo.managerRef.id"))
	for _, id := range doc.Texts("businessInfo.designatedApproverRefs") {
		if key := colleague(id); key != "" {
			entry.Approvers = append(entry.Approvers, key)
		}
	}
}
