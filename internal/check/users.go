package check

import (
	"cmp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// A person is who a check signs in as.
type person struct {
	email, password string
	orgID           string // set if the check names a user by key, which settles a shared address
	tmc             *scenario.TMC
	anybody         bool // the check named nobody, so whoever the partner names will do
}

// choosePerson returns the check's user, or else the first active one whose org suits.
func (p *player) choosePerson(suits func(*scenario.Org) bool) (person, error) {
	world, user := p.Scenario.World, p.Scenario.User(p.User)
	if p.User == "" {
		user, _ = sliceutil.Find(scenario.Sorted(world.Users), func(u *scenario.User) bool {
			org := world.Orgs[u.Org]
			return u.Active && cmp.Or(p.Org, u.Org) == u.Org && cmp.Or(p.TMC, org.TMC) == org.TMC && suits(org)
		})
		if user == nil {
			return person{}, skip("No user of the scenario suits this flow. Add one, or name one with user.")
		}
	}
	if user == nil {
		password := cmp.Or(p.Password, scenario.DefaultPassword)
		return person{email: p.User, password: password, tmc: p.unknownUsersTMC()}, nil
	}
	found := person{
		email:    user.Email,
		password: cmp.Or(p.Password, user.Password, scenario.DefaultPassword),
		tmc:      world.TMCOf(user),
		anybody:  p.User == "",
	}
	if !strings.Contains(p.User, "@") {
		found.orgID = world.Orgs[user.Org].ID
	}
	return found, nil
}

// unknownUsersTMC returns the TMC for an address that no user has: the check's, or else the one of its domain.
func (p *player) unknownUsersTMC() *scenario.TMC {
	world := p.Scenario.World
	_, domain, _ := strings.Cut(scenario.FoldEmail(p.User), "@")
	for _, org := range scenario.Sorted(world.Orgs) {
		if slices.Contains(org.Domains, domain) && p.TMC == "" {
			return world.TMCs[org.TMC]
		}
	}
	return cmp.Or(world.TMCs[p.TMC], world.MainTMC(), &scenario.TMC{})
}

func anyOrg(*scenario.Org) bool { return true }

func signsInBy(login string) func(*scenario.Org) bool {
	return func(org *scenario.Org) bool { return org.Login == login }
}

// firstUser returns the record of the scenario's first user who is active now, suits, and fits the user, org and
// TMC that the check names.
func (p *player) firstUser(tx *store.Tx, suits func(store.User) bool) (user store.User, found bool) {
	world, named := p.Scenario.World, p.Scenario.User(p.User)
	for _, candidate := range scenario.Sorted(world.Users) {
		user, _ := tx.Users().Get(candidate.ID)
		fits := (p.User == "" || candidate == named) &&
			(p.Org == "" || world.Orgs[p.Org].ID == user.Org) &&
			(p.TMC == "" || world.TMCs[p.TMC].ID == user.TMC)
		if user.Active && fits && suits(user) {
			return user, true
		}
	}
	return store.User{}, false
}
