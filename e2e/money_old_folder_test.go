package e2e

import (
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

// The last release with no ledger wrote testdata/bookings.db, and gave the replies in bookings.json. Each booking
// cost 1,000. Only the folder's keys were removed, since no private key is committed.
func TestBookingsWithNoLedgerReadAsTheyDidAndCanBeRefunded(t *testing.T) {
	t.Parallel()
	stored := reply{t: t, body: readFile("testdata/bookings.json")}
	dir := folderWith(t, readFile("testdata/bookings.db"))
	later := must(time.Parse(time.RFC3339, stored.text("now"))).Add(48 * time.Hour)
	open := func() *box {
		return start(t, "", strict, func(o *sandbox.Options) {
			o.DataDir, o.Now = dir, func() time.Time { return later }
		})
	}
	// The first start cancels each booking, and the second finds that nothing is left to refund.
	for _, first := range []bool{true, false} {
		b := open()
		for _, name := range sortedKeys(stored.value("bookings")) {
			t.Run(name, func(t *testing.T) {
				a, booked := newAdmin(b.in(t)), stored.at("bookings."+name)
				path := booked.text("path")
				if first {
					read := a.do("GET " + path).is(200)
					sameText(t, strings.ReplaceAll(jsonText(read.editable()), b.urls[server], "SERVER"),
						jsonText(booked.value("read")))
					a.do("PUT "+path, read.editable()).is(204).clean()
				}
				a.do("POST "+path+"/cancel", obj{"cancellationType": "FULL_REFUND"}).is(200)
				after := a.do("GET "+path).has("bookingStatus", "CANCELLED_STATUS",
					"paymentInfo.0.totalRefund.amount", booked.text("totalRefundAfterCancel"))
				wantMoneyAgrees(after)
			})
		}
		equal(t, b.Close(), nil)
	}
}
