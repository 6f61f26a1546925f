package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// A storedItem is one document that the API stores and gives back.
type storedItem struct {
	name, write, read string
	body              obj
	at, want          string // a path in what is read, and the text there
}

func storedItems(b *box) []storedItem {
	org := b.id("orgs.acme")
	company, user := " /v2/companies/"+org+"/", " /v2/users/"+b.id("users.acme-traveler")+"/"
	setting := func(path string, body obj, at, want string) storedItem {
		return storedItem{path, "PUT" + company + path, "GET" + company + path, body, at, want}
	}
	posted := func(name, path string, body obj, at, want string) storedItem {
		return storedItem{name, "POST" + path, "GET" + path, body, at, want}
	}
	tiers := []obj{{
		"allowedEntityTypes": []string{"COMPANY"},
		"bookingType":        "AIR",
		"preferenceTiers":    []obj{{"level": "TIER_1", "label": "Best", "showLabel": true}},
	}}
	admin := b.id("users.acme-admin")
	return []storedItem{
		setting("travel-content-config", obj{"airConfig": obj{}}, "airConfig", "map[]"),
		setting("white-label-config?companyRole=ORG", obj{"companyName": "Zoë <b>"}, "companyName", "Zoë <b>"),
		setting("managers-config?companyRole=ORG", obj{"accountManagers": []obj{{"id": admin}}},
			"accountManagers.0.id", admin),
		setting("color-config?companyRole=ORG",
			obj{"profileColors": []obj{{"title": "PROFILE_TIER_GOLD_COLOR", "color": "#ffd700"}}},
			"profileColors.0.color", "#ffd700"),
		setting("tier-config", obj{"tiers": []obj{{"name": "VIP", "tier": "SEAT1A"}}}, "tiers.0.name", "VIP"),
		setting("stealth-config", obj{"stealthModes": []obj{{"stealthType": "STEALTH_TYPE_1", "label": "Board"}}},
			"stealthModes.0.label", "Board"),
		setting("enrollment-config", obj{"termsAndConditions": "Be kind."}, "termsAndConditions", "Be kind."),
		setting("preference-tiers", obj{"preferenceTiersPerBookingType": tiers},
			"preferenceTiersPerBookingType.0.preferenceTiers.0.label", "Best"),
		{
			name:  "features",
			write: "PATCH" + company + "features",
			read:  "GET" + company + "features",
			body:  obj{"featuresToUpdate": []obj{{"name": "PAYMENT_ADD_CARD", "value": "false"}}},
			at:    "features.0.enabled",
			want:  "false",
		},
		posted("service charge", " /v2/license/company/"+org+"/service-charge/per-trip",
			obj{"config": obj{"charges": []obj{{"amount": 12.5, "currencyCode": "EUR"}}}}, "config.charges.0.amount", "12.5"),
		posted("question", company+"questions", customQuestion("Why?"), "elements.0.name", "Why?"),
		posted("agent note", " /v2/trips/"+b.id("trips.acme-new-york")+"/agent-notes", obj{"note": "Aisle, please"},
			"agentNotes.0.note", "Aisle, please"),
		posted("favourite", user+"favorites", obj{"type": "HOTEL", "displayName": "The Grand"},
			"favorites.0.favorite.displayName", "The Grand"),
	}
}

func customQuestion(name string) obj {
	return obj{"name": name, "questionFormat": "INPUT_BOX", "isRequired": true, "isDisabled": false}
}

func TestASettingWarnsThatThereAreNoApplications(t *testing.T) {
	t.Parallel()
	needFiles(t)
	a := newAdmin(start(t, "", withFiles))
	a.do("GET /v2/companies/"+a.acme+"/color-config?companyRole=ORG&applicationId=false").
		is(200).warns("unsupported", "no applications")
}

func TestWhatIsStoredCanBeReadBackByItsTenantAlone(t *testing.T) {
	t.Parallel()
	needFiles(t)
	data := t.TempDir()
	withData := inFolder(data)
	b := start(t, "", withFiles, withData)
	items := storedItems(b)
	each := func(stage string, check func(b *box, item storedItem)) {
		for _, item := range items {
			t.Run(stage+"/"+item.name, func(t *testing.T) { check(b.in(t), item) })
		}
	}
	isThere := func(b *box, item storedItem) {
		b.call(server, item.read, b.asUser("acme-traveler")).is(200).clean().has(item.at, item.want)
	}
	isAbsent := func(b *box, item storedItem) {
		equal(b.t, b.call(server, item.read, b.asAPIUser("backend")).text(item.at), "")
	}

	each("at first", isAbsent)
	each("written", func(b *box, item storedItem) {
		b.call(server, item.write, b.asAPIUser("northwind-backend"), item.body).refused(403, "wrong_tenant")
		b.call(server, item.write, b.asAPIUser("backend"), item.body).clean().succeeds()
		b.call(server, item.read, b.asUser("globex-traveler")).refused(403, "wrong_tenant")
		isThere(b, item)
	})
	must(0, b.Close())
	b = start(t, "", withFiles, withData)
	each("after a restart", isThere)
	b.control("POST reset")
	each("after a reset", isAbsent)
}

func TestAQuestionIsReadReplacedAndDeletedByItsID(t *testing.T) {
	t.Parallel()
	needFiles(t)
	b := start(t, "", withFiles)
	auth, all := b.asAPIUser("backend"), " /v2/companies/"+b.id("orgs.acme")+"/questions"
	id := b.call(server, "POST"+all, auth, customQuestion("Why?")).is(200).text("id")
	one := all + "/" + id

	b.call(server, "PUT"+one, auth, withFields(customQuestion("What for?"), obj{"id": id})).is(200).clean()
	b.call(server, "PUT"+one, auth, withFields(customQuestion("Lost"), obj{"id": nobody})).
		refused(400, "invalid_request", "same")
	b.call(server, "PUT"+one, auth).refused(400, "invalid_request", "empty")
	b.call(server, "GET"+one, auth).is(200).has("id", id, "name", "What for?")
	b.call(server, "GET /v2/companies/"+b.id("orgs.globex")+"/questions/"+id, auth).refused(404, "not_found", id)
	b.call(server, "DELETE"+one, b.asUser("acme-traveler")).refused(403, "role_forbidden")
	b.call(server, "DELETE"+one, auth).is(200)
	b.call(server, "DELETE"+one, auth).refused(404, "not_found", "lists those")
}

func TestIDsInAStoredBodyStayWithinTheTenant(t *testing.T) {
	t.Parallel()
	needFiles(t)
	b := start(t, "", withFiles)
	all := " /v2/companies/" + b.id("orgs.acme") + "/questions"
	askOf := func(org string, auth header) reply {
		entity := obj{"id": b.control("GET info").text("world.orgs." + org + ".legalEntityId")}
		conditions := obj{"travelerConditions": obj{"legalEntities": []obj{entity}}}
		return b.call(server, "POST"+all, auth, withFields(customQuestion("Why?"), obj{"matchConditions": conditions}))
	}
	const field = "matchConditions.travelerConditions.legalEntities[0].id"
	askOf("globex", b.asUser("acme-admin")).refused(403, "wrong_tenant", field, "may not reach")
	askOf("globex", b.asAPIUser("backend")).refused(403, "wrong_tenant", field, "stored for")
	askOf("acme", b.asUser("acme-admin")).is(200)
	b.call(server, "GET"+all, b.asUser("acme-admin")).has("length", "1")

	other := b.control("POST bookings", obj{"user": "globex-traveler", "kind": "car"}).text("pnrId")
	notes := "POST /v2/trips/" + b.id("trips.acme-new-york") + "/agent-notes"
	b.call(server, notes, b.asAPIUser("backend"), obj{"note": "Hi", "pnrId": other}).
		refused(400, "invalid_request", "pnrId")
}

func TestFavouritesAreFilteredAndBounded(t *testing.T) {
	t.Parallel()
	needFiles(t)
	b := start(t, "", withFiles)
	auth, all := b.asUser("acme-traveler"), " /v2/users/"+b.id("users.acme-traveler")+"/favorites"
	for i := range 200 {
		favourite := obj{"type": []string{"HOTEL", "AIR"}[i%2], "displayName": fmt.Sprint("Place ", i)}
		b.call(server, "POST"+all, auth, favourite).is(200)
	}
	b.call(server, "POST"+all, auth, obj{"type": "AIR", "displayName": "One more"}).refused(409, "conflict", "200")
	large := obj{"type": "AIR", "displayName": strings.Repeat("x", 300<<10)}
	b.call(server, "POST"+all, auth, large).refused(413, "too_large", "256 KiB")

	found := b.call(server, "GET"+all+"?types=AIR&query=place+19", auth).is(200).clean()
	equal(t, found.each("favorites", "favorite.displayName"),
		"Place 19 Place 191 Place 193 Place 195 Place 197 Place 199")
	b.call(server, "DELETE"+all+"/"+found.text("favorites.0.favorite.favoriteId"), auth).is(200)
	b.call(server, "GET"+all, auth).has("favorites.#", "199")
}
