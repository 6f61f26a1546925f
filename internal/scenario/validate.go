package scenario

import (
	"cmp"
	"crypto/sha256"
	"crypto/x509"
	"encoding/binary"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// DefaultPassword is the password of a user who is given none.
const DefaultPassword = "Sandbox-pass1"

// DeriveID returns the id of an entry that gives none. Users keep these ids in
// their own tests, so the derivation must never change.
func DeriveID(kind, key string) string {
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("urn:spotnana-sandbox:"+kind+":"+key)).String()
}

// DeriveNumber is DeriveID for trips and PNRs, whose ids are ten digits.
func DeriveNumber(kind, key string) string {
	sum := sha256.Sum256([]byte(kind + ":" + key))
	return strconv.FormatUint(1e9+binary.BigEndian.Uint64(sum[:])%9e9, 10)
}

// A validator checks what one value cannot show alone, and fills in what is derived.
type validator struct {
	*loader
	s *Scenario
}

func (v *validator) fault(at place, format string, args ...any) { v.add(at.position, format, args...) }

func (v *validator) require(at place, keys ...string) {
	for _, key := range keys {
		if value := at.in(key); !at.faulty && (!value.given || value.node.text == "") {
			v.fault(at, "%s is missing here. Add it", key)
		}
	}
}

// refer returns the entry that key names, or reports that there is none.
func refer[T any](v *validator, at place, what, key string, entries map[string]*T) *T {
	if entries[key] != nil || at.faulty || !v.takes(at.position) {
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
type uniqueValues map[[2]string]string

func (o uniqueValues) claim(v *validator, at place, what, value, key string) {
	if other, taken := o[[2]string{what, value}]; taken && value != "" {
		v.fault(at, "%s and %s have the same %s, %q. Change one", other, key, what, value)
	}
	o[[2]string{what, value}] = key
}

// each visits entries in the order in which they were written, so that a clash
// is reported at the later one.
func each[T any](entries map[string]*T, at place, visit func(key string, entry *T, at place)) {
	if !at.given {
		return
	}
	for _, p := range at.node.pairs {
		if entry := entries[p.key.text]; entry != nil {
			visit(p.key.text, entry, place{p.key.position, p.value, true, p.value.broken})
		}
	}
}

func (v *validator) checkAll(root place) {
	v.checkWorld(root.in("world"))
	each(v.s.World.Airports, root.in("world", "airports"), v.checkAirport)
	v.checkPolicies(root.in("world", "policies"))
	v.checkWebhooks(root)
	v.checkPartnerIdP(root.in(role.PartnerIdP))
	for _, name := range role.Scripted() {
		for i, rule := range v.s.Rules(name) {
			v.checkRule(rule, name, root.in(name, "rules").item(i))
		}
	}
	for i := range v.s.Checks {
		v.checkCheck(&v.s.Checks[i], root.in("checks").item(i))
	}
	v.warnOfOwn(root)
	v.warnOfUnread(root.in("world"))
	v.warnOfFakesSettings(root)
	for i, file := range v.s.CACertificates {
		if v.s.Roots == nil {
			if v.s.Roots, _ = x509.SystemCertPool(); v.s.Roots == nil {
				v.s.Roots = x509.NewCertPool()
			}
		}
		text := DecodeText(file.Data)
		if at := root.in("caCertificates").item(i); !v.s.Roots.AppendCertsFromPEM(text) && !at.faulty {
			v.fault(at, "%s holds no PEM certificate. It should have a BEGIN CERTIFICATE line", file.Path)
		}
	}
}

func (v *validator) checkWorld(at place) {
	w, taken := &v.s.World, uniqueValues{}
	identify := func(e *Entry, kind, key string, at place) {
		e.Key, e.ID = key, cmp.Or(e.ID, DeriveID(kind, key))
		taken.claim(v, at.in("id"), "id", e.ID, key)
	}
	credentials := func(c *Credentials, key string, at place) {
		c.complete(key)
		taken.claim(v, at.in("clientId"), "clientId", c.ClientID, key)
	}
	each(w.TMCs, at.in("tmcs"), func(key string, tmc *TMC, at place) {
		identify(&tmc.Entry, "tmc", key, at)
		tmc.Name = cmp.Or(tmc.Name, key)
		v.checkPartner(tmc, at.in("partner"))
	})
	each(w.Orgs, at.in("orgs"), func(key string, org *Org, at place) {
		identify(&org.Entry, "org", key, at)
		v.checkOrg(org, at, taken)
	})
	each(w.Users, at.in("users"), func(key string, user *User, at place) {
		identify(&user.Entry, "user", key, at)
		v.checkUser(user, at, taken)
	})
	each(w.APIUsers, at.in("apiUsers"), func(key string, user *APIUser, at place) {
		identify(&user.Entry, "apiUser", key, at)
		credentials(&user.Credentials, key, at)
		v.checkAPIUser(user, at)
	})
	each(w.Apps, at.in("apps"), func(key string, app *App, at place) {
		identify(&app.Entry, "app", key, at)
		credentials(&app.Credentials, key, at)
		refer(v, at.in("tmc"), "TMC", app.TMC, w.TMCs)
		app.ClaimID = cmp.Or(app.ClaimID, app.TMC+"-partner")
	})
	v.s.users = make(map[string]*User, 3*len(w.Users))
	for _, user := range slices.Backward(Sorted(w.Users)) {
		if v.s.users[FoldEmail(user.Email)] != nil {
			v.sharedEmails[FoldEmail(user.Email)] = true
		}
		v.s.users[FoldEmail(user.Email)], v.s.users[user.ID] = user, user
	}
	maps.Copy(v.s.users, w.Users)
	v.checkRecords(at.in("records"))
	each(w.Trips, at.in("trips"), func(key string, trip *Trip, at place) {
		v.checkTrip(key, trip, at, taken)
	})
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

// complete derives the id and the secret that are not given from the key of their entry.
func (c *Credentials) complete(key string) {
	c.ClientID = cmp.Or(c.ClientID, "sandbox-"+key)
	c.ClientSecret = cmp.Or(c.ClientSecret, "sandbox-"+key+"-secret")
}

func (e *Endpoint) complete(usualType string) {
	e.UserIdentifierType = cmp.Or(e.UserIdentifierType, usualType)
	usualPath := map[string]string{"EMAIL": "$.user.email", "PID": "$.user.pid", "EXTERNAL_ID": "$.user.externalId"}
	e.JSONPath = cmp.Or(e.JSONPath, usualPath[e.UserIdentifierType])
	e.Path, _ = parsePath(e.JSONPath)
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
	switch hasPassword := at.in("password").given; {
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
			if user.TMC = cmp.Or(user.TMC, org.TMC); user.TMC != org.TMC {
				v.fault(at.in("org"), "the org %s belongs to %s, not to %s. Change one", user.Org, org.TMC, user.TMC)
			}
		}
	}
	refer(v, at.in("tmc"), "TMC", user.TMC, v.s.World.TMCs)
}

// NameFrom makes a name of an address: ada.byron@… is Ada Byron.
func NameFrom(email string) string {
	local, _, _ := strings.Cut(email, "@")
	words := strings.FieldsFunc(local, func(r rune) bool { return strings.ContainsRune(".-_+", r) })
	for i, word := range words {
		letters := []rune(word)
		words[i] = strings.ToUpper(string(letters[0])) + string(letters[1:])
	}
	return cmp.Or(strings.Join(words, " "), local)
}
