package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"time"
)

const bookedWorld = `world:
  users:
    u{n}: {count: %d, org: acme, email: "u{n}@acme.example"}
  trips:
    t{n}: {count: %[1]d, user: "u{n}", startDate: +14d, bookings: [{kind: air}]}
`

// export compares seeding, exporting and loading ten times as many users with a flight each, for which a ratio
// of 10 is linear. Then it compares a reset to the larger export with a start on it.
func (b *bench) export() error {
	const many, few = 10_000, 1_000
	rounds := min(b.rounds, 3)
	file := func(name string, users int) string { return filepath.Join(b.dir, fmt.Sprint(name, users, ".yaml")) }
	on := func(name string, users int) server { return b.sandbox("--scenario", file(name, users)) }
	for _, users := range []int{many, few} {
		if err := os.WriteFile(file("booked", users), fmt.Appendf(nil, bookedWorld, users), 0o600); err != nil {
			return err
		}
	}
	starting := func(name string) func(users int) (float64, error) {
		return func(users int) (float64, error) { return b.timeToServing(on(name, users)) }
	}
	exporting := func(users int) (took float64, err error) {
		s := on("booked", users)
		err = b.whileServing(func() error {
			began := time.Now()
			text, err := fetch(http.MethodGet, s.url("/control/export"), nil, "")
			took = millis(time.Since(began))
			if err != nil {
				return err
			}
			return os.WriteFile(file("export", users), text, 0o600)
		}, s)
		return took, err
	}
	for _, row := range []struct {
		what    string
		measure func(users int) (float64, error)
	}{
		{"a start that books for", starting("booked")},
		{"exporting", exporting},
		{"a start on the export of", starting("export")},
	} {
		with := func(users int) contender {
			return contender{name: fmt.Sprint(users, " users"), measure: func() (float64, error) {
				return row.measure(users)
			}}
		}
		what := fmt.Sprintf("%s %d users with a booking each, ms", row.what, many)
		if err := compare(what, "%.0f", rounds, with(many), with(few)); err != nil {
			return err
		}
	}
	return b.resetToExport(rounds, file("export", many))
}

func (b *bench) resetToExport(rounds int, export string) error {
	running, second := b.sandbox("--scenario", export), b.second("--scenario", export)
	second.name = "a start"
	start := second.contender(b.timeToServing)
	reset := contender{name: "a reset", measure: func() (float64, error) {
		for i := range 20 {
			booking := fmt.Sprintf(`{"user": "u%d", "tripId": "t%[1]d", "kind": "hotel"}`, i+1)
			if _, err := running.control("bookings", booking); err != nil {
				return 0, err
			}
		}
		return running.timeControl("reset", "")
	}}
	return b.whileServing(func() error {
		return compare("reset to that export, after 20 new bookings, ms", "%.1f", rounds, reset, start)
	}, running)
}
