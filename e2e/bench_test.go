package e2e

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

const noRateLimit = "spotnana-server: {rateLimit: off}\n"

func manyUsers(n int) string {
	var text strings.Builder
	text.WriteString("world:\n  users:\n")
	for i := range n {
		fmt.Fprintf(&text, "    u%d: {org: acme, email: u%[1]d@acme.example, name: User %[1]d}\n", i)
	}
	return text.String()
}

// manyRules gives rules that must all be tried, since none matches.
func manyRules(n int) string {
	var text strings.Builder
	text.WriteString("spotnana-server:\n  rules:\n")
	for i := range n {
		fmt.Fprintf(&text, "    - {when: {path: /v2/users/*, header: {X-Worker: w%d}}, respond: {status: 503}}\n", i)
	}
	return text.String()
}

func atEachSize(b *testing.B, run func(b *testing.B, scenario string)) {
	for _, size := range [][2]string{
		{"default", ""},
		{"users=1000", manyUsers(1000)}, {"users=10000", manyUsers(10_000)},
		{"rules=100", manyRules(100)}, {"rules=1000", manyRules(1000)},
	} {
		b.Run(size[0], func(b *testing.B) { run(b, size[1]) })
	}
}

func inParallel(b *testing.B, fn func()) {
	b.ReportAllocs()
	b.SetParallelism(8)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			fn()
		}
	})
}

// BenchmarkStart leaves out the making of keys.
func BenchmarkStart(b *testing.B) {
	atEachSize(b, func(b *testing.B, scenario string) {
		options := sandbox.Options{Scenarios: []string{write(filepath.Join(b.TempDir(), "scenario.yaml"), scenario), keysLayer}}
		for b.Loop() {
			equal(b, must(sandbox.Start(b.Context(), options)).Close(), nil)
		}
	})
}

func BenchmarkReset(b *testing.B) {
	atEachSize(b, func(b *testing.B, scenario string) {
		s := start(b, scenario)
		for b.Loop() {
			s.control("POST reset")
		}
	})
}

// BenchmarkLayer lays a layer and resets. The first changes only settings, and the second adds records.
func BenchmarkLayer(b *testing.B) {
	for _, name := range []string{"jwt-subject", "shared-emails"} {
		b.Run(name, func(b *testing.B) {
			s := start(b, manyUsers(10_000))
			for b.Loop() {
				s.control("POST layers", obj{"name": name})
				s.control("POST reset")
			}
		})
	}
}

func BenchmarkGatedGet(b *testing.B) {
	atEachSize(b, func(b *testing.B, scenario string) {
		s := start(b, scenario)
		line, caller := "GET /v2/users/"+s.id("users.acme-traveler"), s.asAPIUser("backend")
		inParallel(b, func() { s.call(server, line, caller).is(200) })
	})
}

func BenchmarkFindUser(b *testing.B) {
	atEachSize(b, func(b *testing.B, scenario string) {
		s := start(b, scenario)
		caller := s.asAPIUser("backend")
		inParallel(b, func() { s.call(server, "GET /v2/users?email="+traveler, caller).is(200) })
	})
}

func BenchmarkToken(b *testing.B) {
	s := start(b, noRateLimit)
	inParallel(b, func() { s.token("backend").is(200) })
}

func (b *box) sendNote(text string) error {
	return b.trySend("From: portal@wayfare.example\r\nTo: "+traveler+"\r\nSubject: Your trip\r\n\r\n"+text, traveler)
}

func BenchmarkMail(b *testing.B) {
	s, text := start(b, ""), strings.Repeat("Your trip is booked.\r\n", 40)
	inParallel(b, func() { equal(b, s.sendNote(text), nil) })
}

// startFull gives a sandbox with 10,000 each of requests, mails and users.
func startFull(b *testing.B) *box {
	s, text := start(b, manyUsers(10_000)), strings.Repeat("Your trip is booked.\r\n", 40)
	line, caller := "GET /v2/users/"+s.id("users.acme-traveler"), s.asAPIUser("backend")
	for range 10_000 {
		equal(b, s.sendNote(text), nil)
		s.call(server, line, caller).is(200)
	}
	return s
}

// BenchmarkFullConsole times what the console's pages ask for.
func BenchmarkFullConsole(b *testing.B) {
	s := startFull(b)
	for _, route := range []string{
		"journal?brief=true&fold=true&limit=100",
		"journal?brief=true&fold=true&limit=100&search=nowhere",
		"journal?fold=true&limit=0&refused=true",
		"flows?brief=true",
		"advice",
		"mail?brief=true&limit=100",
		"mail?q=nowhere",
		"data/users",
		"data/users?q=nowhere",
		"info",
	} {
		b.Run(route, func(b *testing.B) {
			for b.Loop() {
				s.in(b).control("GET " + route)
			}
		})
	}
}
