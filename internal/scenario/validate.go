package scenario

import (
	"cmp"
	"crypto/x509"
	"maps"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// A validator checks how the decoded values fit together, and fills in the values that are derived from others.
type validator struct {
	*loader
	s            *Scenario
	sharedEmails map[string]bool // the addresses that several users have
}

func newValidator(l *loader, s *Scenario) *validator { return &validator{l, s, map[string]bool{}} }

func (v *validator) fault(at place, format string, args ...any) {
	v.addFault(at.position, format, args...)
}

// require reports each of the keys that is missing or empty.
func (v *validator) require(at place, keys ...string) {
	for _, key := range keys {
		if value := at.in(key); !at.faulty && (!value.given() || value.node.text == "") {
			v.fault(at, "%s is missing here. Add it", key)
		}
	}
}

// lookUp returns the entry that key names, or reports that there is none.
func lookUp[T any](v *validator, at place, what, key string, entries map[string]*T) *T {
	if entries[key] != nil || at.faulty || !v.wouldList(at.position) {
		return entries[key]
	}
	keys := slices.Sorted(maps.Keys(entries))
	if key == "" {
		v.fault(at, "this entry names no %s. Add the key %q. %s", what, strings.ToLower(what), suggest.Choice("", keys))
	} else {
		v.fault(at, "there is no %s %q. %s", what, key, suggest.Choice(key, keys))
	}
	return nil
}

// uniqueValues remembers which entry has each value that must be unique.
type uniqueValues map[uniqueValue]string

type uniqueValue struct{ what, value string }

// claim notes that the entry with a key has a value, and reports a fault if another entry has it too.
func (u uniqueValues) claim(v *validator, at place, what, value, key string) {
	if other, taken := u[uniqueValue{what, value}]; taken && value != "" {
		v.fault(at, "%s and %s both have %q, but may not have the same %s. Change one", other, key, value, what)
	}
	u[uniqueValue{what, value}] = key
}

// eachEntry visits entries in the order in which they were written, so that a clash
// is reported at the later one.
func eachEntry[T any](entries map[string]*T, at place, visit func(key string, entry *T, at place)) {
	for _, p := range at.node.pairsAt() {
		if entry := entries[p.key.text]; entry != nil {
			visit(p.key.text, entry, place{p.key.position, p.value, p.value.broken})
		}
	}
}

func (v *validator) checkAll(root place) {
	v.checkWorld(root.in("world"))
	eachEntry(v.s.World.Airports, root.in("world", "airports"), v.checkAirport)
	v.checkPolicies(root.in("world", "policies"))
	v.checkWebhooks(root.in("world", "webhooks"))
	v.checkSpotnanaServer(root.in(role.SpotnanaServer))
	v.checkPartnerIdP(root.in(role.PartnerIdP))
	for _, name := range role.Scripted() {
		for i, rule := range v.s.Rules(name) {
			v.checkRule(rule, name, root.in(name, "rules").item(i))
		}
	}
	for i := range v.s.Checks {
		v.checkCheck(&v.s.Checks[i], root.in("checks").item(i))
	}
	v.warnOfOwnSystems(root)
	v.warnOfUnusedSignIn(root.in("world"))
	v.warnOfReplacedFakes(root)
	v.checkCertificates(root.in("caCertificates"))
}

// checkCertificates adds the scenario's CAs to the system's.
func (v *validator) checkCertificates(at place) {
	if len(v.s.CACertificates) == 0 {
		return
	}
	system, _ := x509.SystemCertPool() // without them, the scenario's alone are trusted
	v.s.Roots = cmp.Or(system, x509.NewCertPool())
	for i, file := range v.s.CACertificates {
		added := v.s.Roots.AppendCertsFromPEM(DecodeText(file.Data))
		if !added && !at.item(i).faulty {
			v.fault(at.item(i), "%s holds no PEM certificate. It should have a BEGIN CERTIFICATE line", file.Path)
		}
	}
}

func (v *validator) checkWorld(at place) {
	w, taken := &v.s.World, uniqueValues{}
	credentials := func(c *Credentials, key string, at place) {
		c.complete(key)
		taken.claim(v, at.in("clientId"), "clientId", c.ClientID, key)
	}
	eachEntry(w.TMCs, at.in("tmcs"), func(key string, tmc *TMC, at place) {
		v.identify(&tmc.Entry, "tmc", key, at, taken)
		tmc.Name = cmp.Or(tmc.Name, key)
		v.checkPartner(tmc, at.in("partner"))
	})
	eachEntry(w.Orgs, at.in("orgs"), func(key string, org *Org, at place) {
		v.identify(&org.Entry, "org", key, at, taken)
		v.checkOrg(org, at, taken)
	})
	eachEntry(w.Users, at.in("users"), func(key string, user *User, at place) {
		v.identify(&user.Entry, "user", key, at, taken)
		v.checkUser(user, at, taken)
	})
	eachEntry(w.APIUsers, at.in("apiUsers"), func(key string, user *APIUser, at place) {
		v.identify(&user.Entry, "apiUser", key, at, taken)
		credentials(&user.Credentials, key, at)
		v.checkAPIUser(user, at)
	})
	eachEntry(w.Apps, at.in("apps"), func(key string, app *App, at place) {
		v.identify(&app.Entry, "app", key, at, taken)
		credentials(&app.Credentials, key, at)
		lookUp(v, at.in("tmc"), "TMC", app.TMC, w.TMCs)
		app.ClaimID = cmp.Or(app.ClaimID, app.TMC+"-partner")
	})
	v.indexUsers()
	v.checkRecords(at.in("records"))
	eachEntry(w.Trips, at.in("trips"), func(key string, trip *Trip, at place) {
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
	user := lookUp(v, at.in("apiUser"), "API user", partner.APIUser, v.s.World.APIUsers)
	if user != nil && user.TMC != tmc.Key {
		v.fault(at.in("apiUser"), "the API user %s belongs to %s, not to %s. Name one of this TMC's",
			partner.APIUser, user.TMC, tmc.Key)
	}
}

func (v *validator) checkOrg(org *Org, at place, taken uniqueValues) {
	lookUp(v, at.in("tmc"), "TMC", org.TMC, v.s.World.TMCs)
	org.Name = cmp.Or(org.Name, org.Key)
	v.notePlace(org, at.in("profile"))
	v.checkUnits(org, at, taken)
	v.checkSSO(org, at)
}

func (v *validator) checkUser(user *User, at place, taken uniqueValues) {
	v.require(at, "email")
	user.PID, user.Name = cmp.Or(user.PID, user.ID), cmp.Or(user.Name, NameFrom(user.Email))
	taken.claim(v, at.in("pid"), "pid", user.PID, user.Key)
	org := lookUp(v, at.in("org"), "org", user.Org, v.s.World.Orgs)
	if org == nil {
		return
	}
	switch hasPassword := at.in("password").given(); {
	case user.PasswordHash != "" && hasPassword:
		v.fault(at.in("password"), "password and passwordHash are both given. Keep one, or set the other to null")
	case user.PasswordHash == "" && !hasPassword && org.Login == LoginPassword:
		user.Password = DefaultPassword
	}
	v.notePlace(user, at.in("profile"))
	v.checkPlacement(user, org, at)
	taken.claim(v, at.in("externalId"), "externalId in "+org.Key, user.ExternalID, user.Key)
	if tmc := v.s.World.TMCs[org.TMC]; tmc != nil && !tmc.AllowSharedEmails {
		taken.claim(v, at.in("email"), "email unless "+org.TMC+" has allowSharedEmails",
			FoldEmail(user.Email), user.Key)
	}
}

func (v *validator) checkAPIUser(user *APIUser, at place) {
	if user.Org != "" || user.Role == "COMPANY_ADMIN" {
		if org := lookUp(v, at.in("org"), "org", user.Org, v.s.World.Orgs); org != nil {
			user.TMC = cmp.Or(user.TMC, org.TMC)
			if user.TMC != org.TMC {
				v.fault(at.in("org"), "the org %s belongs to %s, not to %s. Change one", user.Org, org.TMC, user.TMC)
			}
		}
	}
	lookUp(v, at.in("tmc"), "TMC", user.TMC, v.s.World.TMCs)
}

// complete derives the id and the secret that are not given from the key of their entry.
func (c *Credentials) complete(key string) {
	c.ClientID = cmp.Or(c.ClientID, "sandbox-"+key)
	c.ClientSecret = cmp.Or(c.ClientSecret, "sandbox-"+key+"-secret")
}
