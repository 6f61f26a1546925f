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
}

// adaptation is what the loader remembers while it adapts built-in scenarios.
type adaptation struct {
	waiting []builtIn         // those that came before there was a TMC to adapt them to
	renamed map[string]string // the new keys of the entries that they add
	// userChecks are the user's own checks, which a built-in's replaced. They say how to get a credential.
	userChecks []*node
	policy     builtInPolicy // of the last built-in scenario that has one
}

// includeBuiltIn takes the world out of a built-in scenario, and adapts the scenario to the world so far.
func (l *loader) includeBuiltIn(root *node) {
	if checks := l.merged.get("checks"); checks != nil && !checks.source.builtIn {
		l.adapted.userChecks = checks.items
	}
	b := builtIn{world: root.get("world")}
	root.remove("world")
	if checks := root.get("checks"); checks != nil {
		b.withNames = slices.Clone(checks.items)
	}
	for _, owner := range role.Scripted() {
		for _, rule := range cmp.Or(root.get(owner, "rules"), &node{}).items {
			if when := rule.get("when"); when != nil {
				b.withNames = append(b.withNames, when)
			}
		}
	}
	if len(l.entries("tmcs")) == 0 {
		l.adapted.waiting = append(l.adapted.waiting, b)
	} else {
		l.adapt(b, true)
	}
}

// adapt applies a built-in scenario's world, and replaces its names. Its settings
// win if it came later than the entries that it changes.
func (l *loader) adapt(b builtIn, wins bool) {
	if !l.worldIsReadable() {
		return
	}
	if b.world != nil {
		l.applyWorld(b.world, wins)
	}
	for _, n := range b.withNames {
		l.substituteNames(n)
		l.copyCredential(n)
	}
}

// worldIsReadable is false if the world or one of its sections is no map.
func (l *loader) worldIsReadable() bool {
	notAMap := func(p pair) bool { return p.value.kind == scalar || p.value.kind == list && len(p.value.items) > 0 }
	world := l.merged.get("world")
	return world == nil || !notAMap(pair{value: world}) && !slices.ContainsFunc(world.pairs, notAMap)
}

func (l *loader) applyWorld(world *node, wins bool) {
	if settings := world.get("tmcs", "wayfare"); settings != nil {
		l.mainTMC()
		for _, key := range l.entries("tmcs") {
			if !l.isSecondTMC(key) {
				l.patch("tmcs", key, settings.clone(), wins)
			}
		}
	}
	if settings := world.get("orgs", "globex"); settings != nil {
		if !l.hasDefault("orgs", "globex") {
			l.userBy(LoginOIDC)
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

// addBuiltInEntry adds an entry of a built-in's own. In a user's world it takes no key or domain that could be theirs.
func (l *loader) addBuiltInEntry(section string, entry pair) {
	if !l.applied["default"] {
		if l.adapted.renamed == nil {
			l.adapted.renamed = map[string]string{}
		}
		l.adapted.renamed[entry.key.text] = standIn + entry.key.text
		entry.key.text = standIn + entry.key.text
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

// copyCredential lets a built-in's check get its credential from the user's own server, as their check did.
func (l *loader) copyCredential(check *node) {
	flow := check.textAt("flow")
	key, contracts := "subjectToken", []string{"userDetail", "jwks"}
	if flow == "auth-code" {
		key, contracts = "authCode", []string{"authCode"}
	} else if flow != "iframe" {
		return
	}
	if check.textAt("user") != l.substitute("acme-traveler", flow) && check.textAt("user") != "acme-traveler" ||
		!l.issuesOwn(l.tmcOf(check.textAt("user")), flow) {
		return
	}
	for _, theirs := range l.adapted.userChecks {
		alike := strings.EqualFold(theirs.textAt("flow"), flow) || slices.Contains(contracts, theirs.textAt("contract"))
		expectsOK := strings.EqualFold(cmp.Or(theirs.textAt("expect"), "ok"), "ok")
		if !alike || !expectsOK || theirs.get(key).absent() && theirs.get("obtain").absent() {
			continue
		}
		check.remove("user") // it is whoever the credential is for
		for _, p := range theirs.pairs {
			if slices.Contains([]string{key, "obtain", "user", "tmc", "apiUser"}, p.key.text) {
				check.put(pair{p.key, p.value.clone()})
			}
		}
		return
	}
}
