package seed

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// An exporter says in plain keys what it can of the records. It need not be exact: Export lists the rest.
type exporter struct {
	all    snapshot
	before *scenario.World // the world in force, whose keys are kept
	world  scenario.World
	keys   map[string]string // the entries' keys, by the ids of their records
}

func writeEntries(draft *scenario.Draft, all snapshot, before *scenario.World) {
	e := &exporter{all: all, before: before, keys: map[string]string{}}
	e.companies()
	e.units()
	e.users()
	e.trips()
	e.webhooks()

	clients := map[string]bool{}
	for _, user := range recordsOf[store.APIUser](all) {
		clients[user.ClientID] = true
	}
	// An API user that was made at run time has no entry, since only a digest of its secret is stored.
	draft.Retain("apiUsers", func(key string) bool {
		return before.APIUsers[key] != nil && clients[before.APIUsers[key].ClientID]
	})
	draft.Retain("tmcs", func(key string) bool { return e.world.TMCs[key] != nil })
	draft.Retain("orgs", func(key string) bool { return e.world.Orgs[key] != nil })
	draft.Retain("webhooks", func(string) bool { return false })
	stale := []string{"externalId", "domains", "selfSignUp", "legalEntityId", "profile"}
	for _, t := range scenario.UnitTypes() {
		stale = append(stale, t.Section)
	}
	setAll(draft, "tmcs", e.world.TMCs)
	setAll(draft, "orgs", e.world.Orgs, stale...)
	setAll(draft, "users", e.world.Users)
	setAll(draft, "trips", e.world.Trips)
	setAll(draft, "webhooks", e.world.Webhooks)
}

func setAll[T any](draft *scenario.Draft, section string, entries map[string]*T, stale ...string) {
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		draft.Set(section, key, entries[key], stale...)
	}
}

// A keyMaker gives the entries of one section their keys.
type keyMaker struct {
	known map[string]string // the keys that entries had, by id
	taken map[string]int    // the keys in use, each with the last number that was put after it
}

// newKeyMaker keeps the keys that entries had. A key whose record is gone goes to no other, since rules may name it.
func newKeyMaker[T any](entries map[string]*T, idOf func(*T) string) keyMaker {
	m := keyMaker{known: map[string]string{}, taken: map[string]int{}}
	for key, entry := range entries {
		m.known[idOf(entry)], m.taken[key] = key, 1
	}
	return m
}

var notInKey = regexp.MustCompile(`[^\pL\pN]+`)

func (m keyMaker) keyFor(id, name string) string {
	if key := m.known[id]; key != "" {
		return key
	}
	dashed := notInKey.ReplaceAllString(strings.ToLower(fmt.Sprintf("%.40s", name)), "-")
	stem := cmp.Or(strings.Trim(dashed, "-"), "entry")
	key := stem
	for m.taken[key] > 0 {
		m.taken[stem]++
		key = stem + "-" + strconv.Itoa(m.taken[stem])
	}
	m.taken[key] = 1
	return key
}

// profileOf returns the profile that adds to a document what the stored one has, or nil if there can be none.
func profileOf(t profileType, doc []byte, stored json.RawMessage) scenario.JSON {
	profile := schema.Parse(makePatch(doc, stored))
	for path := range t.entryKeys {
		profile.Set(path, nil)
	}
	dropRemovals(profile)
	if len(profile) == 0 || t.check(doc, scenario.JSON(profile.JSON()), time.Time{}) != nil {
		return nil
	}
	return scenario.JSON(profile.JSON())
}

// dropRemovals leaves in a patch only what adds or changes a value.
func dropRemovals(patch map[string]any) {
	for name, value := range patch {
		inner, isObject := value.(map[string]any)
		dropRemovals(inner)
		if value == nil || isObject && len(inner) == 0 {
			delete(patch, name)
		}
	}
}

func (e *exporter) companies() {
	e.world.TMCs, e.world.Orgs = map[string]*scenario.TMC{}, map[string]*scenario.Org{}
	companies := recordsOf[store.Company](e.all)
	keys := newKeyMaker(e.before.TMCs, func(tmc *scenario.TMC) string { return tmc.ID })
	for _, company := range companies {
		if company.IsTMC() {
			e.keys[company.ID] = keys.keyFor(company.ID, company.Name)
			e.world.TMCs[e.keys[company.ID]] = &scenario.TMC{Entry: scenario.Entry{ID: company.ID}, Name: company.Name}
		}
	}
	keys = newKeyMaker(e.before.Orgs, func(org *scenario.Org) string { return org.ID })
	for _, company := range companies {
		if company.IsTMC() {
			continue
		}
		e.keys[company.ID] = keys.keyFor(company.ID, company.Name)
		e.world.Orgs[e.keys[company.ID]] = &scenario.Org{
			Entry:      scenario.Entry{ID: company.ID},
			TMC:        e.keys[company.TMC],
			Name:       company.Name,
			ExternalID: company.ExternalID,
			Domains:    company.Domains,
			SelfSignUp: company.SelfSignUp,
			Profile:    profileOf(orgProfile, companyDoc("ORG"), company.Doc),
		}
	}
}

// orgWith returns the entry of the org with an id, or nil.
func (e *exporter) orgWith(id string) *scenario.Org {
	if org := e.world.Orgs[e.keys[id]]; org != nil && org.ID == id {
		return org
	}
	return nil
}

func (e *exporter) units() {
	makers := map[[2]string]keyMaker{} // by org and type
	add := func(org *scenario.Org, typeName string, unit *scenario.Unit) {
		t, _ := sliceutil.Find(scenario.UnitTypes(), func(t scenario.UnitType) bool { return t.Name == typeName })
		units, section := t.UnitsOf(org), [2]string{org.ID, typeName}
		if *units == nil {
			before := cmp.Or(e.before.Orgs[e.keys[org.ID]], &scenario.Org{})
			makers[section] = newKeyMaker(*t.UnitsOf(before), func(unit *scenario.Unit) string { return unit.ID })
			*units = map[string]*scenario.Unit{}
		}
		e.keys[unit.ID] = makers[section].keyFor(unit.ID, unit.Name)
		(*units)[e.keys[unit.ID]] = unit
	}
	for _, entity := range recordsOf[store.LegalEntity](e.all) {
		org := e.orgWith(entity.Company)
		if org == nil {
			continue
		}
		unit := &scenario.Unit{Entry: scenario.Entry{ID: entity.ID}, Name: entity.Name, ExternalID: entity.ExternalID}
		doc := entityDoc(org)
		if schema.Parse(makePatch(doc.JSON(), entity.Doc)).Has("address") {
			delete(doc, "address") // as it is when a profile has one
		}
		unit.Profile = profileOf(entityProfile, doc.JSON(), entity.Doc)
		org.LegalEntityID = cmp.Or(org.LegalEntityID, entity.ID)
		add(org, "legalEntity", unit)
	}
	for _, stored := range recordsOf[store.Unit](e.all) {
		org := e.orgWith(stored.Company)
		if org == nil {
			continue
		}
		unit := &scenario.Unit{Entry: scenario.Entry{ID: stored.ID}, Name: stored.Name, ExternalID: stored.ExternalID}
		if stored.Type == store.Office {
			unit.LegalEntity, unit.Profile = e.keys[stored.Parent], profileOf(officeProfile, unitDoc(unit), stored.Doc)
		}
		add(org, string(stored.Type), unit)
	}
}

func (e *exporter) trips() {
	e.world.Trips = map[string]*scenario.Trip{}
	keys := newKeyMaker(e.before.Trips, func(trip *scenario.Trip) string { return trip.ID })
	byID := map[string]*scenario.Trip{}
	for _, trip := range recordsOf[store.Trip](e.all) {
		if e.keys[trip.User] == "" {
			continue
		}
		doc := schema.Parse(trip.Doc)
		byID[trip.ID] = &scenario.Trip{
			ID:          trip.ID,
			User:        e.keys[trip.User],
			Name:        doc.Text("tripName"),
			Description: doc.Text("tripDescription"),
			StartDate:   scenario.Date(doc.Text("startDate.iso8601")),
			EndDate:     scenario.Date(doc.Text("endDate.iso8601")),
		}
		e.world.Trips[keys.keyFor(trip.ID, doc.Text("tripName"))] = byID[trip.ID]
	}
	for _, pnr := range recordsOf[store.PNR](e.all) {
		if trip := byID[pnr.Trip]; trip != nil {
			trip.PNRs = append(trip.PNRs, fmt.Appendf(nil, `{"pnrId":%s,"data":%s}`, encode(pnr.ID), pnr.Doc))
		}
	}
}

func (e *exporter) webhooks() {
	e.world.Webhooks = map[string]*scenario.Webhook{}
	keys := newKeyMaker(e.before.Webhooks, func(hook *scenario.Webhook) string { return hook.ID })
	for _, s := range recordsOf[store.Subscription](e.all) {
		hook := &scenario.Webhook{
			Entry: scenario.Entry{ID: s.ID}, Name: s.Name, URL: s.URL,
			Events: s.Events, Headers: s.Headers, Active: s.Active,
		}
		if e.orgWith(s.Company) != nil {
			hook.Org = e.keys[s.Company]
		} else {
			hook.TMC = e.keys[s.Company]
		}
		if len(s.Secrets) > 0 {
			hook.Secret = s.Secrets[len(s.Secrets)-1]
		}
		if s.OAuth != nil {
			credentials := scenario.Credentials{ClientID: s.OAuth.ID, ClientSecret: s.OAuth.Secret}
			hook.OAuth = &scenario.WebhookOAuth{TokenURL: s.OAuth.TokenURL, Credentials: credentials}
		}
		e.world.Webhooks[keys.keyFor(s.ID, s.Name)] = hook
	}
}
