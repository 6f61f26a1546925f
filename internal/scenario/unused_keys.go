package scenario

import (
	"regexp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// This file warns of keys that are well formed, and have no effect where they stand.

// writtenByUser reports whether the user wrote something here.
func writtenByUser(at place) bool {
	if !at.given() {
		return false
	}
	if at.node.kind != mapping {
		return !at.node.source.builtIn
	}
	return slices.ContainsFunc(at.node.keys(), func(key string) bool { return writtenByUser(at.in(key)) })
}

// usedKeys returns what a check does, as messages name it, and the keys that this uses besides name. It returns
// nothing for a check that does nothing.
func (c *Check) usedKeys() (verb string, keys []string) {
	switch {
	case c.Flow != "":
		keys = []string{"user", "org", "tmc"}
		switch c.Flow {
		case "password", "signup", "reset":
			keys = append(keys, "password")
		case "oidc", "saml":
			keys = append(keys, "signIn")
		case "iframe":
			keys = append(keys, "apiUser", "subjectToken", "obtain", "origin")
		case "auth-code":
			keys = append(keys, "authCode", "obtain")
		case "api", "api-legacy":
			keys = []string{"apiUser"}
		}
		return "flow: " + c.Flow, append(keys, "flow", "hold", "repeat", "expect")
	case c.Contract != "":
		keys = map[string][]string{
			"userDetail": {"user", "org", "tmc", "subjectToken", "obtain"},
			"authCode":   {"user", "org", "tmc", "authCode", "obtain"},
			"jwks":       {"tmc", "subjectToken", "obtain"},
			"oidc":       {"org"},
			"saml":       {"org"},
			"webhook":    {"user", "tmc", "org"},
		}[c.Contract]
		return "contract: " + c.Contract, append(keys, "contract", "repeat", "expect")
	case c.RotateKey != "":
		return "rotateKey", []string{"rotateKey", "repeat", "expect"}
	case c.AdvanceClock != 0:
		return "advanceClock", []string{"advanceClock"}
	}
	return "", nil
}

func (v *validator) warnOfUnusedKeys(check *Check, at place) {
	verb, keys := check.usedKeys()
	if verb == "" {
		return
	}
	given := func(key string) bool { return at.in(key).given() && slices.Contains(keys, key) }
	for _, key := range at.node.keys() {
		if at.in(key).given() && key != "name" && !strings.HasPrefix(key, "x-") && !slices.Contains(keys, key) {
			v.warn(at.in(key).position, "%s does not use %s, so it is ignored. Remove it.", verb, key)
		}
	}
	for _, key := range []string{"subjectToken", "authCode"} {
		if given(key) && given("obtain") {
			v.warn(at.in("obtain").position, "this check has its %s, so obtain is ignored. Keep one.", key)
		}
	}
	user := v.s.User(check.User)
	if user == nil || check.Flow == "" || v.s.World.Orgs[user.Org] == nil {
		return
	}
	warnIfOther := func(key, theirs string) {
		if given(key) && at.node.textAt(key) != theirs {
			v.warn(at.in(key).position, "the %s of %s is %s, so this one is ignored. Remove it.", key, user.Key, theirs)
		}
	}
	warnIfOther("org", user.Org)
	warnIfOther("tmc", v.s.World.Orgs[user.Org].TMC)
}

// madeClientID is the form of the client ids that the API gives out.
var madeClientID = regexp.MustCompile(`^[a-z2-7]{26}$`)

// warnOfClient warns of a rule's client that the scenario lacks. That is no fault, since clients are made at
// run time too.
func (v *validator) warnOfClient(client string, at place) {
	if client == "" || strings.Contains(client, "*") || madeClientID.MatchString(client) {
		return
	}
	for _, sp := range v.s.PartnerIdP.SAML.ServiceProviders {
		if sp.Given() && strings.Contains(client, ":") {
			return // its entity id is in its metadata
		}
	}
	if known := v.s.ClientNames(); !slices.Contains(known, client) {
		v.warn(at.position, "no client of the scenario has the key or id %q, so this rule may never act. %s",
			client, suggest.Choice(client, known))
	}
}

// warnOfUnusedSignIn warns of settings for a way to sign in that their TMC or org does not use.
func (v *validator) warnOfUnusedSignIn(world place) {
	unread := func(entry place, choice, chosen string, ways ...string) {
		for _, way := range ways {
			if way != chosen && writtenByUser(entry.in(way)) {
				v.warn(entry.in(way).position, "%s is %s here, so no sign-in uses the settings under %s. "+
					"Set %[1]s: %[3]s, or remove them.", choice, chosen, way)
			}
		}
	}
	eachEntry(v.s.World.TMCs, world.in("tmcs"), func(_ string, tmc *TMC, at place) {
		// If a built-in scenario has set subjectToken, warnOfSwitch speaks of that.
		if choice := at.in("partner", "subjectToken"); !choice.given() || writtenByUser(choice) {
			unread(at.in("partner"), "subjectToken", tmc.Partner.SubjectToken, "jwt", "userDetail")
		}
	})
	eachEntry(v.s.World.Orgs, world.in("orgs"), func(_ string, org *Org, at place) {
		unread(at, "login", org.Login, LoginOIDC, LoginSAML)
	})
}

// A replacement says where the user's own systems do one of a fake's jobs.
type replacement struct {
	own      []string // the systems, as messages name them
	fakeUsed bool     // an entry that the user wrote, or changed, still uses the fake
}

func (r *replacement) note(name string, isOwn bool, at place) {
	if isOwn {
		r.own = append(r.own, name)
	}
	r.fakeUsed = r.fakeUsed || !isOwn && writtenByUser(at)
}

// warnOfReplacedFakes warns of settings for a fake whose place the user's own systems have taken.
func (v *validator) warnOfReplacedFakes(root place) {
	var tokens, opaque, codes, oidc, saml, pages replacement
	eachEntry(v.s.World.TMCs, root.in("world", "tmcs"), func(key string, tmc *TMC, at place) {
		name, own := "the server of "+key, tmc.Partner.OwnSubjectTokens()
		tokens.note(name, own, at)
		opaque.note(name, own && tmc.Partner.SubjectToken != "jwt", at)
		codes.note(name, tmc.Partner.OwnAuthCodes(), at)
	})
	eachEntry(v.s.World.Orgs, root.in("world", "orgs"), func(key string, org *Org, at place) {
		if way := map[string]*replacement{LoginOIDC: &oidc, LoginSAML: &saml}[org.Login]; way != nil {
			name := "the identity provider of " + key
			own := org.Login == LoginOIDC && org.OIDC.Given() || org.Login == LoginSAML && org.SAML.Given()
			way.note(name, own, at)
			pages.note(name, own, at)
		}
	})
	for _, setting := range []struct {
		owner, key string
		replacement
	}{
		{role.PartnerServer, "subjectTokenTTL", tokens},
		{role.PartnerServer, "clockSkew", opaque},
		{role.PartnerServer, "authCodeTTL", codes},
		{role.PartnerIdP, "accepts", oidc},
		{role.PartnerIdP, "tokenTTL", oidc},
		{role.PartnerIdP, "autoLogin", pages},
		{role.PartnerIdP, "saml.signResponse", saml},
		{role.PartnerIdP, "saml.signAssertion", saml},
	} {
		at := root.in(setting.owner).in(strings.Split(setting.key, ".")...)
		if writtenByUser(at) && setting.own != nil && !setting.fakeUsed {
			v.warn(at.position, "%s acts only on the fake %s, and not on %s. Set that in your own system.",
				setting.key, setting.owner, suggest.List(setting.own))
		}
	}
}
