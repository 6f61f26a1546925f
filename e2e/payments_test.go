package e2e

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

const cardNumber, cardCVV = "4012888888881881", "7391"

// newCard returns the body that saves a card for some types of travel, with other fields in the card.
func newCard(other obj, travelTypes ...string) obj {
	card := obj{
		"company": "VISA",
		"name":    "Gil Guest",
		"number":  cardNumber,
		"cvv":     cardCVV,
		"label":   "Mine",
		"expiry":  obj{"expiryMonth": 12, "expiryYear": 2098},
		"address": obj{"addressLines": []string{"1 Rua Nova"}, "regionCode": "PT", "postalCode": "1000-001"},
	}
	maps.Copy(card, other)
	return obj{"paymentSourceInfo": obj{
		"paymentSource": obj{"type": "CARD", "card": card},
		"filter":        obj{"type": "PERSONAL", "travelTypes": travelTypes},
	}}
}

func TestPaymentSourcesHaveState(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	g := b.hotelGuest("acme-traveler")
	body := newCard(nil, "AIR")
	body["paymentSourceInfo"].(obj)["externalId"] = "ours-1"
	own := g.cards() + "/" + g.send("POST "+g.cards(), body).is(200).clean().has("status", "ACTIVE").text("id")
	g.send("POST "+g.cards(), body).refused(409, "conflict", "ours-1")
	g.send("GET "+own).at("paymentSource").has("paymentSource.card.number", "XXXXXXXXXXXX1881",
		"paymentSource.card.cvv", "", "externalId", "ours-1", "filter.travelTypes", "[AIR]")
	g.send("GET "+g.cards()).has("paymentSourceInfos.0.paymentSource.card.ownershipLabel", "CENTRAL")
	g.send("GET "+g.cards()+"?offset=1&limit=5").has("paymentSourceInfos.#", "1",
		"paginationParams.totalNumResults", "2")
	g.send("GET "+g.cards()+"?limit=11").refused(400, "invalid_request", "limit")

	change := func(card obj) obj { return obj{"paymentSourceInfo": obj{"paymentType": "CARD", "card": card}} }
	update := change(obj{"label": "Renamed"})
	update["filter"] = obj{"type": "PERSONAL", "travelTypes": []string{"HOTEL"}}
	g.send("PATCH "+own, update).is(200).clean()
	g.send("PATCH "+own, change(obj{"number": cardNumber})).refused(400, "invalid_request", "cannot be changed")
	g.send("GET "+own).at("paymentSource").has("paymentSource.card.label", "Renamed", "filter.travelTypes", "[HOTEL]",
		"paymentSource.card.address.regionCode", "PT", "paymentSource.card.number", "XXXXXXXXXXXX1881")

	g.send("POST "+g.cards(), newCard(obj{"expiry": obj{"expiryMonth": 1, "expiryYear": 2020}}, "ALL")).
		refused(400, "invalid_request", "card.expiry")
	b.call(server, "GET "+own, b.asUser("globex-traveler")).refused(403, "wrong_tenant")
	g.send("DELETE "+g.cards()+"/"+g.card).refused(403, "role_forbidden", "company card")
	g.send("DELETE " + own).is(200)
	g.send("GET "+own).refused(404, "not_found")
}

func TestACardsNumberAndCVVAreKeptNowhere(t *testing.T) {
	t.Parallel()
	data, log := t.TempDir(), must(os.Create(filepath.Join(t.TempDir(), "log")))
	t.Cleanup(func() { log.Close() })
	b := start(t, "", func(o *sandbox.Options) { o.DataDir, o.Log = data, log })
	b.rule(`{role: spotnana-server, when: {body: {paymentSourceInfo.paymentSource.card.cvv: "000"}}, delay: 1ms}`)
	b.rule(`{role: spotnana-server, when: {body: {paymentSourceInfo.paymentSource.card.number: "0"}}, delay: 1ms}`)
	g := b.hotelGuest("acme-traveler")
	mistyped := cardNumber[:15] + "2"
	good := jsonText(newCard(nil, "ALL"))
	seen := g.send("POST "+g.cards(), good, sentAsJSON).is(200).body
	misplaced := newCard(obj{"label": "Visa " + cardNumber, "name": cardNumber}, "ALL")
	seen += g.send("GET " + g.cards() + "/" + g.send("POST "+g.cards(), misplaced).is(200).text("id")).is(200).body
	for _, bad := range []string{
		strings.Replace(good, cardNumber, mistyped, 1),
		strings.Replace(good, `"`+cardNumber+`"`, cardNumber, 1),
		strings.Replace(good, `"`+cardCVV+`"`, cardCVV, 1),
		strings.Replace(good, cardCVV, cardCVV+"0", 1),
		strings.Replace(good, `"VISA"`, `"`+cardNumber+`"`, 1),
		strings.ReplaceAll(good, `"`, `'`),
		good[:len(good)-4],
	} {
		seen += g.send("POST "+g.cards(), bad, sentAsJSON).is(400).body
	}
	seen += g.send("POST /v2/cards?number="+cardNumber, form("cvv", cardCVV)).body
	seen += g.send("DELETE " + g.cards() + "/" + cardNumber).body
	fop := obj{"type": "CARD", "card": obj{"number": cardNumber, "cvv": cardCVV}}
	seen += g.send("POST /v3/trips/"+g.trip+"/pnrs",
		obj{"costToCustomer": obj{"payments": []obj{{"fop": fop}}}}).is(201).body

	for _, entry := range b.control("GET journal").items("entries") {
		seen += b.control("GET journal/" + entry.text("id")).body
	}
	contains(t, seen, "XXXXXXXXXXXX1881", "did not act")
	for _, name := range append(must(filepath.Glob(filepath.Join(data, "*"))), log.Name()) {
		seen += string(bytes.ToValidUTF8(must(os.ReadFile(name)), nil))
	}
	lacks(t, seen, cardNumber, mistyped)
	if leak := regexp.MustCompile(`.{0,60}(?:["'= ]|cvv.{0,5})` + cardCVV + `0?["'\\,]`).FindString(seen); leak != "" {
		t.Errorf("the CVV is in %q", leak)
	}
}
