package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"

	"github.com/spf13/cobra"

	sandbox "spotnana-sandbox"
	"spotnana-sandbox/internal/check"
	"spotnana-sandbox/internal/role"
)

type checkFlags struct {
	sandbox.Options
	junit      string
	failOnSkip bool
}

func checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use: "check [SCENARIO...]", Short: "Run a scenario's checks on a fresh instance", Args: takes(0, math.MaxInt),
		RunE: func(cmd *cobra.Command, layers []string) error {
			f.Scenarios = append(f.Scenarios, layers...)
			return runChecks(cmd.Context(), f)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.Scenarios, "scenario", nil, "the same as an argument, `NAME|FILE`")
	flags.StringVar(&f.junit, "junit", "", "also write the results to this `FILE`, as JUnit XML")
	flags.BoolVar(&f.Strict, "strict", false, strictUsage)
	addOpenAPIFlag(flags, &f.OpenAPI)
	flags.BoolVar(&f.failOnSkip, "fail-on-skip", false, "exit 1 if a check was skipped, too")
	flags.IntVar(&f.Port, "port", 0,
		"the first of seven ports, if your systems must know them; 0 takes free ones")
	flags.StringVar(&f.Host, "host", "127.0.0.1",
		"the `ADDRESS` to listen on, if your systems call the sandbox from elsewhere")
	flags.StringVar(&f.BrowserHost, "browser-host", "", "the `NAME` in the redirect URIs that your IdP is sent")
	flags.BoolVar(&f.TLS, "tls", false, "serve HTTPS, for an IdP that takes only such redirect URIs")
	addCertificateFlags(flags, &f.Options)
	return cmd
}

func runChecks(ctx context.Context, f checkFlags) error {
	s, err := start(ctx, f.Options)
	if err != nil {
		return err
	}
	defer s.Close()
	var report check.Report
	if err := (remote{url: s.URLs[role.Console]}).call(ctx, http.MethodPost, "checks", nil, &report); err != nil {
		return err
	}
	if len(report.Results) == 0 {
		return errors.New("the scenario has no checks, so nothing was tried. " +
			"Add some under checks, like {flow: iframe}")
	}
	fmt.Print(report)
	if f.junit != "" {
		document, err := report.JUnit()
		if err == nil {
			err = writeAtomically(f.junit, document, readableByAll)
		}
		if err != nil {
			return fmt.Errorf("cannot write --junit %s: %w", f.junit, err)
		}
	}
	if report.Count(check.Failed) > 0 {
		return failure{errors.New("some checks failed")}
	}
	if f.failOnSkip && report.Count(check.Skipped) > 0 {
		return failure{errors.New("some checks were skipped, and --fail-on-skip is set")}
	}
	return nil
}
