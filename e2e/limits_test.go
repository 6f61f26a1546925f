package e2e

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

func TestJSONIsBoundedInDepthAndListLength(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	trip := a.addTrip(a.id("users.acme-traveler"))
	post := func(ours string) reply {
		return a.do("POST /v3/trips/"+trip+"/pnrs", `{"bookingStatus":"CONFIRMED_STATUS","ours":`+ours+"}", sentAsJSON)
	}
	nested := func(opening, closing string, depth int) string {
		return strings.Repeat(opening, depth) + "1" + strings.Repeat(closing, depth)
	}
	post(nested("[", "]", 9999)).refused(400, "invalid_request", "more than 100 deep", "/ours/0/0")
	post(nested(`{"a":`, "}", 100)).refused(400, "invalid_request", "more than 100 deep")
	post("["+strings.Repeat("1,", 10_000)+"1]").refused(413, "too_large", "more than 10000 items", "/ours")
	a.do("GET /v3/trips/"+trip+"/detail").has("pnrs.#", "0")

	post(nested("[", "]", 99)).is(201)
	post("[" + strings.Repeat("1,", 9_999) + "1]").is(201)
	post(`"` + strings.Repeat("[,", 20_000) + `"`).is(201)
	a.do("GET /v3/trips/"+trip+"/detail").has("pnrs.#", "3")

	ids := strings.Split(strings.Repeat(a.acme+" ", 100_000), " ")
	a.do("POST /v2/invoicing/invoice-data", obj{"invoiceIds": ids}).refused(413, "too_large", "/invoiceIds")
}

func TestARequestReadsABoundedAmount(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	body := `{"tripName":"X","userId":{"id":"` + a.id("users.acme-traveler") + `"},"tripDescription":"` +
		strings.Repeat("x", 9<<20) + `"}`
	var trip string
	for range 6 {
		trip = a.do("POST /v2/trips", body, sentAsJSON).is(201).text("id")
	}
	list := func() reply {
		return a.do("POST /v3/trips/companies/"+a.acme+"/list", obj{"paginationRequestParams": obj{}})
	}
	list().refused(413, "too_large", "48 MiB", "fewer")
	a.do("DELETE /v3/trips/" + trip).is(204)
	list().is(200)
}

func TestLargeRequestsThatWaitHoldUpNoOthers(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	large := `{"tripName":"X","userId":{"id":"` + a.id("users.acme-traveler") + `"},"tripDescription":"` +
		strings.Repeat("x", 1<<20) + `"}`
	a.rule("{role: spotnana-server, when: {path: /v2/users}, delay: 1h}")
	for range 3 {
		go func() { _, _ = a.try(server, "POST /v2/users", a.token, large, sentAsJSON) }()

		slowSender := must(net.Dial("tcp", strings.TrimPrefix(a.urls[server], "http://")))
		defer slowSender.Close()
		must(io.WriteString(slowSender, "POST /v2/trips HTTP/1.1\r\nHost: x:1\r\nContent-Length: 2000000\r\n\r\n{"))
	}
	becomes(t, "three delays", "3", func() string {
		return a.control("GET rules").text("rules.0.hits")
	})
	a.do("POST /v2/trips", large, sentAsJSON).is(201)

	a.rule("{role: spotnana-server, when: {path: /v2/trips}, delay: 1ms}")
	a.do("POST /v2/trips", large, sentAsJSON).is(201)
}

func TestAHealthyReceiverLosesNoEventToAFastClient(t *testing.T) {
	t.Parallel()
	url := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		time.Sleep(100 * time.Millisecond)
	})
	world := "world:\n  webhooks:\n"
	for i := range 10 {
		world += fmt.Sprintf("    h%d: {tmc: wayfare, url: %q, events: [TRIP_DETAILS_V3]}\n", i, url)
	}
	a := newAdmin(start(t, world))
	large := obj{"tripName": "X", "userId": ref(a.id("users.acme-traveler")), "tripDescription": strings.Repeat("x", 1<<18)}
	for range 14 { // which makes 200 MiB of events, faster than they are taken
		a.book("air", "tripId", a.do("POST /v2/trips", large).is(201).text("id"))
	}
	a.deliveriesAre("state=pending", "0")
	a.control("GET webhooks").has("dropped", "0")
}

func TestACompressedBodyIsRefusedByName(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	plain := jsonText(obj{"tripName": "X", "userId": ref(a.id("users.acme-traveler"))})
	var gzipped, deflated bytes.Buffer
	for _, w := range []io.WriteCloser{gzip.NewWriter(&gzipped), zlib.NewWriter(&deflated)} {
		must(io.WriteString(w, plain))
		equal(t, w.Close(), nil)
	}
	post := func(body, encoding string) reply {
		return a.do("POST /v2/trips", body, sentAsJSON, header{"Content-Encoding": encoding})
	}
	post(gzipped.String(), "gzip").refused(400, "invalid_request", "compressed with gzip", "uncompressed")
	post(gzipped.String(), "").refused(400, "invalid_request", "compressed with gzip")
	post(deflated.String(), "Deflate").refused(400, "invalid_request", "compressed with deflate")
	a.call(server, tokenRoute, gzipped.String()).refused(400, "invalid_request", "compressed with gzip")
	post(plain, "utf-8").is(201)
	post(plain, "gzip").is(201)
}

func TestATripsDetailIsBounded(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	trip := a.do("POST /v2/trips", obj{
		"tripName": "X", "userId": ref(a.id("users.acme-traveler")), "tripDescription": strings.Repeat("x", 7<<20),
	}).is(201).text("id")
	for range 7 {
		a.do("POST /v3/trips/"+trip+"/pnrs", obj{"bookingStatus": "CONFIRMED_STATUS"}).is(201)
	}
	a.do("GET /v3/trips/"+trip+"/detail").refused(413, "too_large", "48 MiB")
}

// A worker reads the clock whenever it looks for work, so the clock's readings count its looks.
func TestSubscriptionsThatWaitToRetryAreIdle(t *testing.T) {
	t.Parallel()
	rc, world := newReceiver(t).answersWith(503), "world:\n  webhooks:\n"
	for i := range 10 {
		world += fmt.Sprintf("    h%d: {tmc: wayfare, url: %q, events: [TRAVELER_V2]}\n", i, rc.url)
	}
	var readings atomic.Int64
	a := newAdmin(start(t, world, func(o *sandbox.Options) {
		o.Now = func() time.Time { readings.Add(1); return time.Now() }
	}))
	a.addUser("ada@acme.example")
	a.deliveriesAre("state=retrying", "10")
	eventually(t, "half a second in which hardly anybody looks", func() bool {
		before := readings.Load()
		time.Sleep(500 * time.Millisecond)
		return readings.Load()-before < 10
	})
	rc.answersWith(200)
	a.advance("1h")
	a.deliveriesAre("state=delivered", "10")
}

func TestLimitsOnRequests(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.call(server, tokenRoute, strings.Repeat("x", 1<<20+1)).refused(413, "too_large", "1 MiB")
	b.call(server, "POST /v2/users", b.asAPIUser("backend"), obj{"x": make([]struct{}, 200_000)}).
		refused(413, "too_large", "brackets")
	b.call(server, "POST /v2/users", b.asAPIUser("backend"), obj{"padding": strings.Repeat("x", 2<<20)}).
		refused(400, "invalid_request")
	raw := func(role, request string) string {
		conn := must(net.Dial("tcp", strings.TrimPrefix(b.urls[role], "http://")))
		defer conn.Close()
		go func() { _, _ = io.WriteString(conn, request) }()
		status, _ := bufio.NewReader(conn).ReadString('\n')
		return status
	}
	contains(t, raw(server, "POST /v2/users HTTP/1.1\r\nHost: x\r\nContent-Length: 99999999999\r\n\r\n"), "413")
	contains(t, raw(console, "PUT /control/scenario HTTP/1.1\r\nHost: x\r\nContent-Length: 270000000\r\n\r\n"), "413")
	contains(t, raw(idp, "POST /login HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n100001\r\n"+strings.Repeat("x", 1<<20+1)+"\r\n0\r\n\r\n"), "413")
	t.Run("a client that reads only when it has sent everything gets the refusal", func(t *testing.T) {
		conn := must(net.Dial("tcp", strings.TrimPrefix(b.urls[server], "http://")))
		defer conn.Close()
		_, err := io.WriteString(conn, "POST /v2/documents HTTP/1.1\r\nHost: x\r\nContent-Length: 12000000\r\n\r\n"+
			strings.Repeat("x", 12_000_000))
		equal(t, err, nil)
		contains(t, must(bufio.NewReader(conn).ReadString('\n')), "413")
	})
	contains(t, raw(server, "GET / HTTP/1.1\r\nHost: x\r\nBig: "+strings.Repeat("x", 80<<10)+"\r\n\r\n"), "431")
	b.call(idp, "POST /login", sentAsJSON, strings.Repeat("[", 500_000)).refused(400, "invalid_request")
	// A client that never finishes its headers is cut off. Without that, this would wait for ever.
	lacks(t, raw(server, "GET / HTTP/1.1\r\n"), "200")
}

func TestManyLargeBodiesAtOnceAreAllAnswered(t *testing.T) {
	t.Parallel()
	b := start(t, "partner-server: {rules: [{when: {body: '*end'}, respond: {status: 202}}]}")
	body := strings.Repeat("x", 2<<20) + "end"
	equal(t, race(8, func(int) int { return must(b.try(portal, "POST /x", body)).status })[202], 8)
}
