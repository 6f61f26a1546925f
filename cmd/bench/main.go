// Command bench measures the real binary beside raw RSA signing and the peers that are installed.
// Run it from the root of a clone. All its load goes to servers that it starts on loopback.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// A bench is one run of the benchmark, with its flags.
type bench struct {
	ctx     context.Context
	dir     string // for the binary and the servers' files
	peers   string
	openAPI string
	against string
	only    string
	port    int
	rounds  int
	load    time.Duration
}

func main() {
	var b bench
	flag.StringVar(&b.peers, "peers", "", "the `DIR` in which npm has installed oauth2-mock-server, wiremock and Prism")
	flag.StringVar(&b.openAPI, "openapi", "", "the `DIR` with Spotnana's OpenAPI files")
	flag.StringVar(&b.against, "against", "", "another build's `BINARY`, to compare starts, memory and tokens with")
	flag.StringVar(&b.only, "only", "", "run only the measures with these `NAMES`, joined by commas")
	flag.IntVar(&b.port, "port", 18700, "the first of thirty free ports")
	flag.IntVar(&b.rounds, "rounds", 5, "how often each load is run; starts are run five times as often")
	flag.DurationVar(&b.load, "time", 3*time.Second, "how long each load lasts, in whole seconds")
	flag.Parse()

	if err := b.run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func (b *bench) run() (err error) {
	if b.rounds < 1 || b.load < time.Second {
		return errors.New("-rounds must be at least 1, and -time at least 1s")
	}
	measures, err := b.chosen()
	if err != nil {
		return err
	}
	if _, err := exec.LookPath("wrk"); err != nil {
		return errors.New("wrk, which makes the HTTP load, is not on the path. Install it")
	}
	var stop context.CancelFunc
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if b.dir, err = os.MkdirTemp("", "sandbox-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	build := exec.CommandContext(b.ctx, "go", "build", "-trimpath", "-o", b.binary(), "./cmd/sandbox")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build the sandbox (%w). Run this from the root of a clone:\n%s", err, output)
	}

	fmt.Printf("%s, %s/%s, %d cores. Medians, with the range in brackets.\n\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	fmt.Println("| Measure | Sandbox | Beside | Its figure | Ratio |\n|---|---|---|---|---|")
	for _, m := range measures {
		if err := m.run(); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) binary() string { return filepath.Join(b.dir, "sandbox") }

// scenario writes a scenario file, and returns the flags that load it.
func (b *bench) scenario(name, text string) (flags []string, err error) {
	file := filepath.Join(b.dir, name+".yaml")
	return []string{"--scenario", file}, os.WriteFile(file, []byte(text), 0o600)
}

// A measure prints one or more rows.
type measure struct {
	name string
	run  func() error
}

func (b *bench) measures() []measure {
	return []measure{
		{name: "first-token", run: b.firstToken},
		{name: "openapi-token", run: b.firstTokenWithFiles},
		{name: "openapi-detail", run: b.firstTripDetail},
		{name: "ports", run: b.allPorts},
		{name: "memory", run: b.idleMemory},
		{name: "tokens", run: b.tokens},
		{name: "gate", run: b.gatedGets},
		{name: "searches", run: b.searches},
		{name: "search-memory", run: b.searchMemory},
		{name: "mail", run: b.mail},
		{name: "reset", run: b.reset},
		{name: "reset-large", run: b.largeReset},
		{name: "export", run: b.export},
		{name: "pages", run: b.pages},
		{name: "companies", run: b.companies},
		{name: "webhooks", run: b.webhooks},
		{name: "webhooks-hanging", run: b.hangingReceiver},
	}
}

// chosen returns the measures that -only names, or all.
func (b *bench) chosen() (chosen []measure, err error) {
	all := b.measures()
	if b.only == "" {
		return all, nil
	}
	names := sliceutil.Map(all, func(m measure) string { return m.name })
	for name := range strings.SplitSeq(b.only, ",") {
		i := slices.Index(names, strings.TrimSpace(name))
		if i < 0 {
			return nil, fmt.Errorf("-only: there is no measure %q. There are %s", name, strings.Join(names, ", "))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

// A contender gives one figure each time it is measured. Without measure, it is not
// installed, and without a name it was not asked for.
type contender struct {
	name    string
	measure func() (float64, error)
}

// compare prints a row for each contender after the first, which is the sandbox.
// They take turns, so that a busy machine slows all alike.
func compare(what, format string, rounds int, all ...contender) error {
	figures := make([][]float64, len(all))
	for range rounds {
		for i, c := range all {
			if c.measure == nil {
				continue
			}
			figure, err := c.measure()
			if err != nil {
				return fmt.Errorf("%s, %s: %w", what, c.name, err)
			}
			figures[i] = append(figures[i], figure)
		}
	}
	summary := func(figures []float64) (median float64, text string) {
		slices.Sort(figures)
		median = figures[len(figures)/2]
		return median, fmt.Sprintf(format+" ("+format+"–"+format+")", median, figures[0], figures[len(figures)-1])
	}
	ours, oursText := summary(figures[0])
	for i, c := range all[1:] {
		if c.name == "" {
			continue
		}
		if c.measure == nil {
			fmt.Printf("| %s | %s | %s | not installed | |\n", what, oursText, c.name)
			continue
		}
		theirs, theirsText := summary(figures[i+1])
		fmt.Printf("| %s | %s | %s | %s | %.3g |\n", what, oursText, c.name, theirsText, ours/theirs)
	}
	return nil
}
