package e2e

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAResetOnAFullDiskChangesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	b, process := spawn(t, "--quiet", "--data", dir, "--scenario", keysLayer)
	// To the sandbox, a limit on the size of its files is a disk without room.
	setRoom := func(bytes uint64) {
		var limit unix.Rlimit
		equal(t, unix.Prlimit(process.Process.Pid, unix.RLIMIT_FSIZE, nil, &limit), nil)
		limit.Cur = min(bytes, limit.Max)
		equal(t, unix.Prlimit(process.Process.Pid, unix.RLIMIT_FSIZE, &limit, nil), nil)
	}
	fresh := b.allLists("backend")
	b.advance("2d")
	b.rule("{role: spotnana-ui, respond: {status: 500}}")
	b.control("POST layers", obj{"name": "shared-emails"})
	b.control("POST keys/spotnana-idp/rotate", obj{"dropOld": true})
	equal(t, b.trySend("Subject: x\n\ny", traveler), nil)
	a := newAdmin(b)
	a.addUser("ada@acme.example")
	state := func() string {
		return b.allLists("backend") + b.control("GET clock").text("offset") + b.control("GET mail").body +
			b.control("GET rules").body + b.control("GET scenario").body + b.call(idp,
			"GET /.well-known/jwks.json").body
	}
	before := state()

	setRoom(0)
	for _, line := range []string{"POST /control/reset", "PUT /control/scenario", "DELETE /control/scenario"} {
		hops := b.control("GET journal").text("total")
		b.call(console, line, "extends: none").refused(500, "internal_error", "disk", dir, "nothing was changed")
		b.control("GET journal").has("total", hops)
		sameText(t, state(), before)
	}
	a.do("POST /v2/companies", companyBody("X")).refused(500, "internal_error", "disk")

	setRoom(unix.RLIM_INFINITY)
	a.addUser("bob@acme.example")
	b.control("POST reset")
	sameText(t, b.allLists("backend"), fresh)
}

var peakMemory = flag.Bool("peak-memory", false, "run TestPeakMemory, which is slow")

// TestPeakMemory sends the binary much, but all within its limits. It must fit a container of 1 GB.
func TestPeakMemory(t *testing.T) {
	if !*peakMemory {
		t.Skip("give -peak-memory to run it")
	}
	for name, load := range map[string]func(*admin){
		"trips with 300 PNRs of 99 KB":       largeBookings,
		"32 bodies of 9 MiB at once":         largeBodies,
		"10,000 sign-ins with a 50 KB state": largeStates,
	} {
		t.Run(name, func(t *testing.T) {
			b, process := spawn(t, "--quiet")
			load(newAdmin(b))
			status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Process.Pid)))
			kibibytes := must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1])))
			t.Logf("%d MiB at the peak", kibibytes>>10)
			atMost(t, "peak memory", kibibytes<<10, 1e9-1)
		})
	}
}

func largeBookings(a *admin) {
	trip := a.addTrip(a.id("users.acme-traveler"))
	// Many small values are what costs most once decoded.
	remarks := make([]obj, 99_000/len(`{"a":{"b":1}},`))
	for i := range remarks {
		remarks[i] = obj{"a": obj{"b": 1}}
	}
	booking := jsonText(obj{"bookingStatus": "CONFIRMED_STATUS", "ourRemarks": remarks})
	for range 300 {
		a.do("POST /v3/trips/"+trip+"/pnrs", booking, sentAsJSON).is(201)
	}
	list := obj{"paginationRequestParams": obj{}, "includePnrSummaries": true}
	listed := race(16, func(int) int { return a.do("POST /v3/trips/companies/"+a.acme+"/list", list).status })
	equal(a.t, listed[200], 16)
	a.do("GET /v3/trips/" + trip + "/detail").is(200)
}

func largeBodies(a *admin) {
	body := jsonText(obj{
		"tripName":        "X",
		"tripDescription": strings.Repeat("x", 9<<20),
		"userId":          ref(a.id("users.acme-traveler")),
	})
	answered := race(32, func(int) int {
		return a.do("POST /v2/trips", body, sentAsJSON).status
	})
	equal(a.t, answered[201], 32)
}

func largeStates(a *admin) {
	signedIn := a.login(traveler, password).asUI("access_token")
	url := authorizeURL(a.uiClient(), "traveler@globex.example")
	url = strings.Replace(url, "the-state", strings.Repeat("x", 50_000), 1)
	for range 10_000 {
		a.call("", "GET "+url).is(302)
	}
	a.profile(signedIn).is(200)
}
