package scenario

import (
	"cmp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/role"
)

// The built-in scenarios are written for the default world. Laid over another world they
// are adapted to it: what they say of wayfare and globex holds for its TMCs and OIDC orgs,
// and each name that it lacks is replaced by one of its entries, or by a stand-in that is added.

// A builtIn holds the parts of one built-in scenario that must be adapted.
type builtIn struct {
	world     *node
	withNames []*node // its checks, and the conditions of its rules
	wins      bool    // it came after the entries that it changes, so its settings go over theirs
}

// adaptation is what the loader remembers while it adapts built-in scenarios.
type adaptation struct {
	waiting []builtIn         // the scenarios that came before there was a TMC to adapt them to
	renamed map[string]string // the new keys of the entries that built-in scenarios add
	// userChecks are the user's own checks, which those of a built-in scenario have replaced. They are kept
	// because they say how to get a credential.
	userChecks []*node
	policy     builtInPolicy // of the last built-in scenario that has one
}

// includeBuiltIn takes the world out of a built-in scenario, and adapts the scenario to the world so far.
func (l *loader) includeBuiltIn(root *node) {
	if checks := l.merged.get("checks"); checks != nil && !checks.source.builtIn {
		l.adapted.userChecks = checks.items
	}
	b := builtIn{world: root.get("world"), withNames: slices.Clone(root.itemsAt("checks"))}
	root.remove("world")
	for _, owner := range role.Scripted() {
		for _, rule := range root.itemsAt(owner, "rules") {
			if when := rule.get("when"); when != nil {
				b.withNames = append(b.withNames, when)
			}
		}
	}
	if len(l.entries("tmcs")) == 0 {
		l.adapted.waiting = append(l.adapted.waiting, b)
		return
	}
	b.wins = true
	l.adapt(b)
}

// adapt applies a built-in scenario's world, and replaces its names.
func (l *loader) adapt(b builtIn) {
	if !l.worldIsReadable() {
		return
	}
	if b.world != nil {
		l.applyWorld(b.world, b.wins)
	}
	for _, n := range b.withNames {
		l.substituteNames(n)
		l.copyCredential(n)
	}
}

// worldIsReadable is false if the world or one of its sections is no map.
func (l *loader) worldIsReadable() bool {
	world := l.merged.get("world")
	if world == nil {
		return true
	}
	notAMap := func(n *node) bool { return n.kind == scalar || n.kind == list && len(n.items) > 0 }
	return !notAMap(world) && !slices.ContainsFunc(world.pairs, func(p pair) bool { return notAMap(p.value) })
}

func (l *loader) applyWorld(world *node, wins bool) {
	if settings := world.get("tmcs", "wayfare"); settings != nil {
		l.mainTMC() // adds a stand-in if the world has no TMC
		for _, key := range l.entries("tmcs") {
			if !l.isSecondTMC(key) {
				l.patch("tmcs", key, settings.clone(), wins)
			}
		}
	}
	if settings := world.get("orgs", "globex"); settings != nil {
		if !l.hasDefault("orgs", "globex") {
			l.userBy(LoginOIDC) // adds a stand-in and its org if nobody signs in by OIDC
		}
		for _, key := range l.entries("orgs") {
			if key == "globex" && l.hasDefault("orgs", key) || l.loginOf(key) == LoginOIDC {
				l.patch("orgs", key, settings.clone(), wins)
			}
		}
	}
	if policy := world.get("policies", "travel"); policy != nil {
		l.adapted.policy = builtInPolicy{settings: policy}
		if wins {
			l.adapted.policy.winsOver = l.entries("policies")
		}
	}
	world.remove("policies")
	world.get("tmcs").remove("wayfare")
	world.get("orgs").remove("globex")
	for _, section := range world.pairs {
		for _, entry := range section.value.pairs {
			l.addBuiltInEntry(section.key.text, entry)
		}
	}
}

// patch merges settings into an entry of the world: over its own if they win, and otherwise under them.
func (l *loader) patch(section, key string, settings *node, wins bool) {
	entry := l.entry(section, key)
	if entry.kind != mapping && entry.kind != empty {
		return // a fault, which is reported as it stands
	}
	if key != "wayfare" && entry.get("partner", "jwt") != nil {
		settings.get("partner").remove("jwt") // their own tokens must go on verifying
	}
	at := entry.position
	if !wins && entry.kind == mapping {
		entry, settings = settings, entry
	}
	patched := merge(entry, settings, nil)
	patched.position = at
	entries := l.merged.get("world", section)
	entries.pairs[entries.find(key)].value = patched
}

// addBuiltInEntry adds an entry that a built-in scenario defines. In a user's world, the entry takes no key or
// domain that could be the user's.
func (l *loader) addBuiltInEntry(section string, entry pair) {
	if !l.applied["default"] {
		l.adapted.renamed[entry.key.text] = standInPrefix + entry.key.text
		entry.key.text = standInPrefix + entry.key.text
		entry.value.remove("domains")
	}
	l.substituteNames(entry.value)
	l.putEntry(section, entry)
}

// substituteNames changes the default world's names in a check, a condition or an entry to this world's.
func (l *loader) substituteNames(n *node) {
	flow := n.textAt("flow")
	for _, p := range n.pairs {
		if slices.Contains([]string{"tmc", "org", "user", "apiUser", "email"}, p.key.text) {
			p.value.text = cmp.Or(l.adapted.renamed[p.value.text], l.substitute(p.value.text, flow), p.value.text)
		}
	}
	if user := n.textAt("user"); l.entry("users", user) != nil {
		l.ensureClient(l.tmcOf(user), flow)
	}
}

// copyCredential lets a built-in check get its credential from the user's own server, as the user's check did.
func (l *loader) copyCredential(check *node) {
	flow := check.textAt("flow")
	key, contracts := "subjectToken", []string{"userDetail", "jwks"}
	if flow == "auth-code" {
		key, contracts = "authCode", []string{"authCode"}
	} else if flow != "iframe" {
		return
	}
	user := check.textAt("user")
	isTraveller := user == l.substitute("acme-traveler", flow) || user == "acme-traveler"
	if !isTraveller || !l.issuesOwn(l.tmcOf(user), flow) {
		return
	}
	for _, theirs := range l.adapted.userChecks {
		alike := strings.EqualFold(theirs.textAt("flow"), flow) || slices.Contains(contracts, theirs.textAt("contract"))
		expectsOK := strings.EqualFold(cmp.Or(theirs.textAt("expect"), "ok"), "ok")
		hasCredential := !theirs.get(key).absent() || !theirs.get("obtain").absent()
		if !alike || !expectsOK || !hasCredential {
			continue
		}
		check.remove("user") // the credential decides who signs in
		for _, p := range theirs.pairs {
			if slices.Contains([]string{key, "obtain", "user", "tmc", "apiUser"}, p.key.text) {
				check.put(pair{p.key, p.value.clone()})
			}
		}
		return
	}
}
