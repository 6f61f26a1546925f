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

func (v *validator) fault(at place, format string, args ...any) { v.add(at.position, format, args...) }

// require reports each of the keys that is missing or empty.
func (v *validator) require(at place, keys ...string) {
	for _, key := range keys {
		if value := at.in(key); !at.faulty && (!value.given() || value.node.text == "") {
			v.fault(at, "%s is missing here. Add it", key)
		}
	}
}

// refer returns the entry that key names, or reports that there is none.
func refer[T any](v *validator, at place, what, key string, entries map[string]*T) *T {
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
		v.fault(at, "%s and %s have the same %s, %q. Change one", other, key, what, value)
	}
	u[uniqueValue{what, value}] = key
}

// each visits entries in the order in which they were written, so that a clash
// is reported at the later one.
func each[T any](entries map[string]*T, at place, visit func(key string, entry *T, at place)) {
	for _, p := range at.node.pairsAt() {
		if entry := entries[p.key.text]; entry != nil {
			visit(p.key.text, entry, place{p.key.position, p.value, p.value.broken})
		}
	}
}

func (v *validator) checkAll(root place) {
	v.checkWorld(root.in("world"))
	each(v.s.World.Airports, root.in("world", "airports"), v.checkAirport)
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
