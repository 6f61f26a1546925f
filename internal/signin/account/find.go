// Package account is what the Spotnana roles agree on about their users: who an
// address stands for, and how their tokens are made and checked.
package account

import (
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// An EmailOwner is the org that an email address belongs to, and its user if it has one.
type EmailOwner struct {
	Org   store.Company
	User  store.User
	Known bool // whether there is a User
}

// FindByEmail finds the org of an address: that of its user, or else that of its domain. If several orgs fit, orgID
// picks one.
func FindByEmail(tx *store.Tx, email, orgID string) (EmailOwner, error) {
	orgID = schema.FoldID(orgID)
	users := sliceutil.Filter(tx.UsersByIdentifier("EMAIL", email), func(user store.User) bool {
		return orgID == "" || user.Org == orgID
	})
	var found []EmailOwner
	for _, user := range preferActive(users) {
		org, _ := tx.Companies().Get(user.Org)
		found = append(found, EmailOwner{Org: org, User: user, Known: true})
	}
	_, domain, _ := strings.Cut(scenario.FoldEmail(email), "@")
	if len(found) == 0 {
		for _, org := range tx.CompaniesWithDomain(domain) {
			if travel.CompanyActive(tx, org.ID) && (orgID == "" || org.ID == orgID) {
				found = append(found, EmailOwner{Org: org})
			}
		}
	}
	switch len(found) {
	case 0:
		return EmailOwner{}, unknownDomain(tx, email, domain, orgID)
	case 1:
		return found[0], nil
	}
	ambiguous := refusal.AmbiguousUser.Hint("%s could be any of %d profiles. Send orgId to say which org's is meant; "+
		"within one org, give each user an address of their own.", email, len(found))
	if !found[0].Known {
		ambiguous.Hint = fmt.Sprintf("%s has no profile, and %d orgs have the domain %s. "+
			"Send orgId to say which is meant.", email, len(found), domain)
	}
	for _, owner := range found {
		ambiguous.Parameters = append(ambiguous.Parameters,
			refusal.Parameter{Name: "orgId", Value: owner.Org.ID},
			refusal.Parameter{Name: "orgName", Value: owner.Org.Name})
	}
	return EmailOwner{}, ambiguous
}

func unknownDomain(tx *store.Tx, email, domain, orgID string) error {
	if orgID != "" {
		return refusal.UnknownDomain.Hint("The org %s has neither a user %s nor the domain %s. "+
			"Check orgId, or leave it out.", orgID, email, domain).On("orgId")
	}
	domains := tx.Domains(1000)
	return refusal.UnknownDomain.Hint("No user has the address %s, and no org has the domain %s. "+
		"Add it to an org's domains, or use another. %s", email, domain, suggest.Choice(domain, domains)).On("email")
}

// preferActive returns the active users, or if there are none, the first inactive one.
func preferActive(users []store.User) []store.User {
	if active := sliceutil.Filter(users, func(u store.User) bool { return u.Active }); len(active) > 0 {
		return active
	}
	return sliceutil.Take(users, 1)
}

// FindByIdentifier returns the one active user that a partner means by an identifier.
// within is the id of the TMC or org that the partner may speak for.
func FindByIdentifier(db *store.DB, identifierType, identifier, within string) (user store.User, err error) {
	err = db.Do(func(tx *store.Tx) error {
		user, err = findByIdentifier(tx, identifierType, identifier, within)
		return err
	})
	return user, err
}

func findByIdentifier(tx *store.Tx, identifierType, identifier, within string) (store.User, error) {
	all := tx.UsersByIdentifier(identifierType, identifier)
	if len(all) == 0 && identifierType == "PID" { // a user's PID is their id, unless the scenario gives another
		all = tx.UsersByIdentifier(identifierType, schema.FoldID(identifier))
	}
	isWithin := func(user store.User) bool { return user.TMC == within || user.Org == within }
	users := preferActive(sliceutil.Filter(all, isWithin))
	switch {
	case len(users) == 1:
		return users[0], CheckActive(tx, users[0])
	case len(users) > 1:
		return store.User{}, refusal.AmbiguousUser.Hint("The partner named the %s %q, which %d users have. "+
			"Identify users by something that is unique, such as PID.", identifierType, identifier, len(users))
	case len(all) > 0:
		return store.User{}, refusal.WrongTenant.Hint("The partner named %q, a user of %s, "+
			"but may speak only for users of %s.", identifier, CompanyLabel(tx, all[0].Org), CompanyLabel(tx, within))
	}
	for _, other := range []string{"EMAIL", "PID", "EXTERNAL_ID"} {
		if len(tx.UsersByIdentifier(other, identifier)) > 0 {
			return store.User{}, refusal.UnknownUser.Hint("No user has the %s %q, but one has that %s. "+
				"Send the %[1]s, or set userIdentifierType to %[3]s.", identifierType, identifier, other)
		}
	}
	return store.User{}, refusal.UnknownUser.Hint("The partner named the %s %q, but Spotnana has no such user. "+
		"Create them first, with POST /v2/users or under world.users.", identifierType, identifier)
}

// CheckActive refuses a user who, or whose org, is inactive.
func CheckActive(tx *store.Tx, user store.User) error {
	if !user.Active {
		return refusal.InactiveUser.Hint("%s is inactive. An admin can change that with POST /v2/users/%s/activate.",
			user.Email, user.ID)
	}
	if !travel.CompanyActive(tx, user.Org) {
		return refusal.InactiveUser.Hint("The org of %s, or its TMC, is inactive or deleted, "+
			"so its users cannot sign in.", user.Email)
	}
	return nil
}

// CompanyLabel returns a company's name and id, for hints.
func CompanyLabel(tx *store.Tx, companyID string) string {
	if company, ok := tx.Companies().Get(companyID); ok {
		return company.Name + " (" + companyID + ")"
	}
	return companyID
}

// LoginMethod returns how an org's users sign in. An org made at run time uses passwords.
func LoginMethod(s *scenario.Scenario, org store.Company) string {
	if configured := s.World.Orgs[org.Key]; configured != nil && !org.IsTMC() {
		return configured.Login
	}
	return scenario.LoginPassword
}

// ScenarioPassword returns the password that the scenario gives a user, or "".
func ScenarioPassword(s *scenario.Scenario, user store.User) string {
	if seeded := s.World.Users[user.Key]; seeded != nil {
		return seeded.Password
	}
	return ""
}

// FindTMC returns the scenario's settings for the TMC with this id.
func FindTMC(s *scenario.Scenario, id string) (*scenario.TMC, error) {
	var known []string
	for _, tmc := range s.World.TMCs {
		if tmc.ID == id {
			return tmc, nil
		}
		known = append(known, tmc.ID+" ("+tmc.Key+")")
	}
	slices.Sort(known)
	return nil, refusal.NotFound.Hint("There is no TMC with the id %q. The TMCs are %s.",
		id, suggest.List(known)).On("tmcId")
}
