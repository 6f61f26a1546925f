package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

var moneySeeds = flag.Int("money.seeds", 15, "how many bookings TestMoneyCannotGoWrong plays in each mode")

// thousandths sums the amounts at some paths exactly. One that is absent counts as nothing.
func thousandths(value any, paths ...string) (sum int64) {
	for _, path := range paths {
		if number, ok := dig(value, append(strings.Split(path, "."), "amount")...).(json.Number); ok {
			amount, _ := new(big.Rat).SetString(number.String())
			sum += amount.Mul(amount, big.NewRat(1000, 1)).Num().Int64()
		}
	}
	return sum
}

func fareIn(value any, path string) int64 { return thousandths(value, path+".base", path+".tax") }

func ticketsIn(pnr any) (tickets []any) {
	for _, traveler := range asList(dig(pnr, "airPnr", "travelerInfos")) {
		tickets = append(tickets, asList(dig(traveler, "tickets"))...)
	}
	return tickets
}

// wantMoneyAgrees wants every account that a PNR gives of its money to be the same, and no more back than was paid.
func wantMoneyAgrees(r reply) {
	r.t.Helper()
	pnr := r.editable()
	same := func(what string, got, want int64) {
		r.t.Helper()
		if got != want {
			r.t.Fatalf("%s: got %d thousandths, want %d, in %s", what, got, want, r.body)
		}
	}
	var fees, moved, charged, refunded int64
	for _, fee := range asList(pnr["serviceFees"]) {
		fees += fareIn(fee, "fare")
	}
	total := thousandths(pnr, "totalFare")
	same("totalFareAmount and serviceFees", fareIn(pnr, "totalFareAmount")+fees, total)
	for _, transaction := range asList(pnr["transactions"]) {
		for _, group := range asList(dig(transaction, "itemGroups")) {
			moved += fareIn(group, "totalAmountDiff")
			if details := asList(dig(group, "transactionFareDetails")); len(details) > 0 {
				same("transactionFareDetails",
					thousandths(details[len(details)-1], "amount"), fareIn(group, "totalAmountDiff"))
			}
		}
		for _, payment := range asList(dig(transaction, "ctc")) {
			if dig(payment, "isRefunded") == true {
				refunded += thousandths(payment, "amount")
			} else {
				charged += thousandths(payment, "amount")
			}
		}
	}
	if pnr["airPnr"] != nil && len(ticketsIn(pnr)) == 0 {
		total = fees // a flight is charged with its ticket
	}
	payments := append(asList(pnr["paymentInfo"]), nil)[0]
	same("transactions", moved, total)
	same("netCharge", thousandths(payments, "netCharge"), total)
	same("totalRefund", thousandths(payments, "totalRefund"), refunded)
	same("totalCharge less totalRefund", thousandths(payments, "totalCharge")-refunded, total)
	atMost(r.t, "what came back", refunded, charged)
	atLeast(r.t, "the base fare", thousandths(pnr, "totalFareAmount.base"), 0)
	atLeast(r.t, "the tax", thousandths(pnr, "totalFareAmount.tax"), 0)
	for _, ticket := range ticketsIn(pnr) {
		usedUp := fareIn(ticket, "refundInfo.refundAmount") + fareIn(ticket, "refundInfo.penalty")
		atMost(r.t, "a ticket's refund and penalty", usedUp, fareIn(ticket, "amount"))
	}
}

// A moneyRun takes one booking through random actions, cancellations and updates.
type moneyRun struct {
	*admin
	random *rand.Rand
	booked reply
	reads  []string // each version of the PNR that was read
}

func (p *moneyRun) amount() json.Number {
	return pick[json.Number](p.random, "0", "7", "333", "1000", "5000", "19.99", "0.125", "-40", "900000000", "1e30")
}

func (p *moneyRun) act() reply {
	action := pick(p.random, "ticket", "decline", "void", "refund", "exchange", "reschedule", "modify", "cancel")
	if allowed := asList(p.control("GET bookings/" + p.booked.text("pnrId")).value("actions")); len(allowed) > 0 {
		action = pick(p.random, allowed...).(string)
	}
	options := obj{}
	if field := map[string]string{"refund": "penalty", "exchange": "amount", "modify": "amount"}[action]; field != "" {
		options = pick(p.random, options, obj{field: p.amount()}, obj{"serviceFee": 3})
	}
	return p.box.act(p.booked, action, options)
}

func (p *moneyRun) cancel(pnr obj) reply {
	parts := [][2]string{{"PNR", p.booked.text("pnrId")}, {"JOURNEY", "0"}, {"JOURNEY", "1"}}
	for _, ticket := range ticketsIn(pnr) {
		parts = append(parts, [2]string{"TICKET", fmt.Sprint(dig(ticket, "ticketNumber"))})
	}
	part, terms := pick(p.random, parts...), pick(p.random, "FULL_REFUND", "PARTIAL_REFUND", "NO_REFUND", "FULL_CREDIT")
	var refunds []obj
	if terms == "PARTIAL_REFUND" {
		refunds = []obj{refundOf(0, p.booked.text("currency"))}
		within(refunds[0], "amount", "base")["amount"] = p.amount()
	}
	return p.do("POST "+pnrPath(p.booked)+"/cancel", cancelling(terms, part[0], part[1], refunds...))
}

// fieldsOf lists the objects within a value, each with the name of one of its fields, and that field's path.
func fieldsOf(value any, path string) (holders []obj, paths []string) {
	for _, item := range asList(value) {
		more, within := fieldsOf(item, path)
		holders, paths = append(holders, more...), append(paths, within...)
	}
	if object, ok := value.(obj); ok {
		for _, name := range sortedKeys(object) {
			more, within := fieldsOf(object[name], path+"."+name)
			holders, paths = append(append(holders, object), more...), append(append(paths, path+"."+name), within...)
		}
	}
	return holders, paths
}

var aboutMoney = regexp.MustCompile(`totalFare|tickets|[Rr]ate`)

// update sends back the PNR, or an earlier version of it, with some fields dropped or changed.
// Half of those that it picks are about money.
func (p *moneyRun) update(pnr obj, fits func(obj) bool) reply {
	latest := p.reads[len(p.reads)-1]
	sent := reply{t: p.t, body: pick(p.random, latest, latest, pick(p.random, p.reads...))}
	body := with(sent.editable(), "version", pnr["version"])
	for range p.random.IntN(4) {
		changed := reply{t: p.t, body: jsonText(body)}.editable()
		holders, paths := fieldsOf(changed, "")
		i := p.random.IntN(len(paths))
		for tries := 40 * p.random.IntN(2); tries > 0 && !aboutMoney.MatchString(paths[i]); tries-- {
			i = p.random.IntN(len(paths))
		}
		name := paths[i][strings.LastIndex(paths[i], ".")+1:]
		others := map[string]any{
			"status": pick(p.random, "ISSUED", "VOIDED", "REFUNDED"), "currencyCode": "EUR", "ticketNumber": "42",
			"tickets": append(asList(holders[i][name]), obj{"ticketNumber": "43"}), "flightStatus": "CONFIRMED",
		}
		if _, isNumber := holders[i][name].(json.Number); isNumber && name == "amount" {
			others[name] = p.amount()
		}
		if delete(holders[i], name); others[name] != nil && p.random.IntN(4) > 0 {
			holders[i][name] = others[name]
		}
		if fits(changed) { // what a client gets wrong outside of its money is stored as it was sent
			body = changed
		}
	}
	return p.do("PUT "+pnrPath(p.booked), body)
}

func TestMoneyCannotGoWrong(t *testing.T) {
	t.Parallel()
	j := needFiles(t)
	const pnrData = "trip.json#/components/schemas/PnrData"
	fits := func(pnr obj) bool { return j.validate("file:///"+pnrData, jsonText(pnr)) == nil }
	for mode, edit := range map[string]func(*sandbox.Options){"strict": strict, "lenient": byDefault} {
		b := start(t, newReceiver(t).world(""), edit)
		for seed := range *moneySeeds {
			t.Run(fmt.Sprint(mode, " seed ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(uint64(seed), uint64(len(mode))))
				p := &moneyRun{admin: newAdmin(b.in(t)), random: random}
				kind := pick(p.random, "air", "air", "air", "hotel", "car")
				p.booked = p.book(kind, "currency", []string{"USD", "JPY", "KWD"}[seed%3], "amount", 1001,
					"serviceFee", pick(p.random, 0, 10), "ticketed", kind != "air" || p.random.IntN(5) > 0)
				for range 8 {
					read := p.do("GET " + pnrPath(p.booked)).is(200)
					wantMoneyAgrees(read)
					equal(t, j.validate("file:///"+pnrData, read.body), nil)
					p.reads = append(p.reads, read.body)
					if r := p.step(read.editable(), fits); r.status >= 400 {
						atMost(t, "the status of "+r.line+", "+r.body, r.status, 499)
						sameText(t, p.do("GET "+pnrPath(p.booked)).body, read.body)
					}
				}
				p.invoicesAgree()
			})
		}
	}
}

func (p *moneyRun) step(pnr obj, fits func(obj) bool) (r reply) {
	switch p.random.IntN(5) {
	case 0:
		r = p.act()
	case 1:
		r = p.cancel(pnr)
	default:
		r = p.update(pnr, fits)
	}
	p.t.Log(r.line, r.status, r.header.Get("Sandbox-Hint"))
	return r
}

// invoicesAgree wants each invoice to have its event, and all of them to come to what was charged.
func (p *moneyRun) invoicesAgree() {
	pnr := p.do("GET " + pnrPath(p.booked))
	wantMoneyAgrees(pnr)
	var ids []string
	for _, info := range asList(pnr.value("invoiceInfos")) {
		ids = append(ids, dig(info, "invoiceId").(string))
	}
	events := p.control("GET webhooks?limit=200&pnrId="+p.booked.text("pnrId")).clean().each("deliveries", "operation")
	equal(p.t, strings.Count(events, "INVOICE_GENERATED"), len(ids))
	equal(p.t, len(asList(pnr.value("documents"))), len(ids))
	var billed int64
	if len(ids) > 0 {
		data := p.do("POST /v2/invoicing/invoice-data", obj{"invoiceIds": ids})
		for _, invoice := range asList(data.value("invoices")) {
			billed += fareIn(invoice, "data.invoiceAmount")
		}
	}
	equal(p.t, billed, thousandths(pnr.value("paymentInfo.0"), "netCharge"))
}
