package scenario

import (
	"slices"
	"strings"
)

// A builtInPolicy is the policy of a built-in scenario, which is for every org.
type builtInPolicy struct {
	settings *node
	winsOver []string // the keys of the policies that came before it
}

// spreadPolicy applies a built-in scenario's policy to the finished world. An org with no default policy gets it.
// A policy of the world's own gets its outOfPolicy, and the limits that it lacks.
func (l *loader) spreadPolicy() {
	builtIn := l.adapted.policy
	if builtIn.settings == nil || !l.worldIsReadable() {
		return
	}
	hasDefault := map[string]bool{}
	for _, key := range l.entries("policies") {
		own, added := l.entry("policies", key), builtIn.settings.clone()
		added.drop(func(name string, _ *node) bool {
			return name == "name" || name == "org" || name != "outOfPolicy" && !own.get(name).absent()
		})
		l.patch("policies", key, added, slices.Contains(builtIn.winsOver, key))
		if isDefaultPolicy(own) {
			hasDefault[own.textAt("org")] = true
		}
	}
	text := builtIn.settings.newScalar
	hasAdmin := l.orgsWithAdmins()
	for _, org := range l.entries("orgs") {
		if hasDefault[org] {
			continue
		}
		policy := builtIn.settings.clone()
		policy.put(pair{text("org"), text(org)})
		if !hasAdmin[org] {
			policy.put(pair{text("approvers"), text(l.addStandInApprover(org))})
		}
		l.putEntry("policies", pair{text(standInPrefix + "policy-of-" + org), policy})
	}
}

func (l *loader) addStandInApprover(org string) string {
	label := org
	if strings.Trim(org, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" || len(org) > 63 {
		label = DeriveID("org", org)[:8] // the key cannot be part of an address
	}
	return l.addStandIn("users", "approver-of-"+org,
		map[string]string{"org": org, "name": "Stand-in Approver", "email": "approver@" + label + ".stand-in.example"})
}

// orgsWithAdmins says which orgs have an active company admin.
func (l *loader) orgsWithAdmins() map[string]bool {
	has := map[string]bool{}
	isAdmin := func(role *node) bool { return strings.EqualFold(role.text, "COMPANY_ADMIN") }
	for _, key := range l.entries("users") {
		user := l.entry("users", key)
		roles := user.get("roles")
		if roles != nil && l.canSignIn(key) && (isAdmin(roles) || slices.ContainsFunc(roles.items, isAdmin)) {
			has[user.textAt("org")] = true
		}
	}
	return has
}
