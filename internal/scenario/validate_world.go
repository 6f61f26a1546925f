package scenario

import (
	"cmp"
	"maps"
	"slices"
)

func (v *validator) checkWorld(at place) {
	w, taken := &v.s.World, uniqueValues{}
	credentials := func(c *Credentials, key string, at place) {
		c.complete(key)
		taken.claim(v, at.in("clientId"), "clientId", c.ClientID, key)
	}
	each(w.TMCs, at.in("tmcs"), func(key string, tmc *TMC, at place) {
		v.identify(&tmc.Entry, "tmc", key, at, taken)
		tmc.Name = cmp.Or(tmc.Name, key)
		v.checkPartner(tmc, at.in("partner"))
	})
	each(w.Orgs, at.in("orgs"), func(key string, org *Org, at place) {
		v.identify(&org.Entry, "org", key, at, taken)
		v.checkOrg(org, at, taken)
	})
	each(w.Users, at.in("users"), func(key string, user *User, at place) {
		v.identify(&user.Entry, "user", key, at, taken)
		v.checkUser(user, at, taken)
	})
	each(w.APIUsers, at.in("apiUsers"), func(key string, user *APIUser, at place) {
		v.identify(&user.Entry, "apiUser", key, at, taken)
		credentials(&user.Credentials, key, at)
		v.checkAPIUser(user, at)
	})
	each(w.Apps, at.in("apps"), func(key string, app *App, at place) {
		v.identify(&app.Entry, "app", key, at, taken)
		credentials(&app.Credentials, key, at)
		refer(v, at.in("tmc"), "TMC", app.TMC, w.TMCs)
		app.ClaimID = cmp.Or(app.ClaimID, app.TMC+"-partner")
	})
	v.indexUsers()
	v.checkRecords(at.in("records"))
	each(w.Trips, at.in("trips"), func(key string, trip *Trip, at place) {
		v.checkTrip(key, trip, at, taken)
	})
}

// identify gives an entry its key, and derives its id unless that is given.
func (v *validator) identify(e *Entry, kind, key string, at place, taken uniqueValues) {
	e.Key, e.ID = key, cmp.Or(e.ID, DeriveID(kind, key))
	taken.claim(v, at.in("id"), "id", e.ID, key)
}

// indexUsers fills the index behind Scenario.User.
func (v *validator) indexUsers() {
	users := v.s.World.Users
	v.s.users = make(map[string]*User, 3*len(users))
	for _, user := range slices.Backward(Sorted(users)) {
		email := FoldEmail(user.Email)
		if v.s.users[email] != nil {
			v.sharedEmails[email] = true
		}
		v.s.users[email], v.s.users[user.ID] = user, user
	}
	maps.Copy(v.s.users, users)
}

func (v *validator) checkPartner(tmc *TMC, at place) {
	partner := &tmc.Partner
	partner.UserDetail.complete("EMAIL")
	partner.AuthCode.complete("PID")
	if partner.APIUser == "" {
		for _, key := range slices.Sorted(maps.Keys(v.s.World.APIUsers)) {
			if user := v.s.World.APIUsers[key]; user.TMC == tmc.Key && user.Role == "TMC_ADMIN" && !user.Legacy {
				partner.APIUser = cmp.Or(partner.APIUser, key)
			}
		}
		return
	}
	user := refer(v, at.in("apiUser"), "API user", partner.APIUser, v.s.World.APIUsers)
	if user != nil && user.TMC != tmc.Key {
		v.fault(at.in("apiUser"), "the API user %s belongs to %s, not to %s. Name one of this TMC's",
			partner.APIUser, user.TMC, tmc.Key)
	}
}

func (v *validator) checkOrg(org *Org, at place, taken uniqueValues) {
	refer(v, at.in("tmc"), "TMC", org.TMC, v.s.World.TMCs)
	org.Name = cmp.Or(org.Name, org.Key)
	v.remember(org, at.in("profile"))
	v.checkUnits(org, at, taken)
	v.checkSSO(org, at)
}

func (v *validator) checkUser(user *User, at place, taken uniqueValues) {
	v.require(at, "email")
	user.PID, user.Name = cmp.Or(user.PID, user.ID), cmp.Or(user.Name, NameFrom(user.Email))
	taken.claim(v, at.in("pid"), "pid", user.PID, user.Key)
	org := refer(v, at.in("org"), "org", user.Org, v.s.World.Orgs)
	if org == nil {
		return
	}
	switch hasPassword := at.in("password").given(); {
	case user.PasswordHash != "" && hasPassword:
		v.fault(at.in("password"), "password and passwordHash are both given. Keep one, or set the other to null")
	case user.PasswordHash == "" && !hasPassword && org.Login == LoginPassword:
		user.Password = DefaultPassword
	}
	v.remember(user, at.in("profile"))
	v.checkPlacement(user, org, at)
	taken.claim(v, at.in("externalId"), "externalId in "+org.Key, user.ExternalID, user.Key)
	if tmc := v.s.World.TMCs[org.TMC]; tmc != nil && !tmc.AllowSharedEmails {
		taken.claim(v, at.in("email"), "email, which "+org.TMC+" forbids without allowSharedEmails",
			FoldEmail(user.Email), user.Key)
	}
}

func (v *validator) checkAPIUser(user *APIUser, at place) {
	if user.Org != "" || user.Role == "COMPANY_ADMIN" {
		if org := refer(v, at.in("org"), "org", user.Org, v.s.World.Orgs); org != nil {
			user.TMC = cmp.Or(user.TMC, org.TMC)
			if user.TMC != org.TMC {
				v.fault(at.in("org"), "the org %s belongs to %s, not to %s. Change one", user.Org, org.TMC, user.TMC)
			}
		}
	}
	refer(v, at.in("tmc"), "TMC", user.TMC, v.s.World.TMCs)
}

// complete derives the id and the secret that are not given from the key of their entry.
func (c *Credentials) complete(key string) {
	c.ClientID = cmp.Or(c.ClientID, "sandbox-"+key)
	c.ClientSecret = cmp.Or(c.ClientSecret, "sandbox-"+key+"-secret")
}
