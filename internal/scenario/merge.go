package scenario

import (
	"slices"

	"spotnana-sandbox/internal/role"
)

// merge joins maps by key, puts later rules first, and otherwise lets over win. It changes both.
func merge(base, over *node, path []string) *node {
	if base != nil && base.kind == list && over.kind == list && len(path) == 2 && path[1] == "rules" {
		over.items = append(over.items, base.items...)
	}
	if over.kind != mapping || over.raw != nil && base.absent() {
		return over
	}
	base.unpack()
	over.unpack()
	if base == nil || base.kind != mapping {
		base = &node{kind: mapping}
	}
	base.position = over.position
	removed := map[string]bool{}
	for _, p := range over.pairs {
		inner := append(slices.Clip(path), p.key.text)
		inherited := base.get(p.key.text)
		switch {
		case p.value.kind == null && inherited != nil && !isSection(inner):
			removed[p.key.text] = true
		case p.value.absent() && inherited != nil:
		case p.value.kind == list && len(p.value.items) == 0 && inherited != nil && inherited.kind == mapping:
			// [] was written for {}.
		default:
			// An absent value stays, so that a misspelt key is still reported.
			base.put(pair{p.key, merge(inherited, p.value, inner)})
		}
	}
	if len(removed) > 0 {
		base.drop(func(key string, _ *node) bool { return removed[key] })
	}
	return base
}

// isSection reports whether null at path means "nothing here" rather than
// "remove": that is how an empty section comes out of a YAML to JSON converter.
func isSection(path []string) bool {
	return len(path) == 1 || len(path) == 2 && (path[0] == "world" || path[1] == "rules")
}

// An entryName names an entry of the world.
type entryName struct{ section, key string }

// sectionOf gives the section of the world whose entries a key's value names.
var sectionOf = map[string]string{
	"tmc": "tmcs", "org": "orgs", "user": "users", "apiUser": "apiUsers", "client": "apiUsers",
}

// dropDependents removes from base whatever names an entry that over removes,
// unless over points it elsewhere. It reports whether over removes any.
func dropDependents(base, over *node) bool {
	gone := map[entryName]bool{}
	namesGone := func(n *node) bool {
		return slices.ContainsFunc(n.pairsAt(), func(p pair) bool {
			return gone[entryName{sectionOf[p.key.text], p.value.text}]
		})
	}
	// Each section names entries only of those before it.
	for _, section := range []string{"tmcs", "orgs", "users", "apiUsers", "apps", "trips", "webhooks", "policies"} {
		base.get("world", section).drop(func(key string, entry *node) bool {
			later := over.get("world", section, key)
			if !later.absent() {
				// The entry stays. If it still names what is gone, that is reported as a fault.
				return false
			}
			if later != nil && later.kind == null || namesGone(entry) {
				gone[entryName{section, key}] = true
			}
			return later == nil && gone[entryName{section, key}]
		})
	}
	if len(gone) == 0 {
		return false
	}
	isGoneUser := func(value *node) bool { return gone[entryName{"users", value.text}] }
	for _, user := range base.pairsAt("world", "users") {
		user.value.drop(func(key string, value *node) bool { return key == "manager" && isGoneUser(value) })
		user.value.get("approvers").drop(func(_ string, value *node) bool { return isGoneUser(value) })
	}
	for _, tmc := range base.pairsAt("world", "tmcs") {
		tmc.value.get("partner").drop(func(key string, value *node) bool {
			return key == "apiUser" && gone[entryName{"apiUsers", value.text}]
		})
	}
	for _, name := range role.Scripted() {
		base.get(name, "rules").drop(func(_ string, rule *node) bool { return namesGone(rule.get("when")) })
	}
	base.get("checks").drop(func(_ string, check *node) bool { return namesGone(check) })
	return true
}
