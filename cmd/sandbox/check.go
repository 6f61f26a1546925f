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

func checkCommand() *cobra.Command {
	var options sandbox.Options
	var junit string
	var failOnSkip bool
	cmd := &cobra.Command{
		Use: "check [SCENARIO...]", Short: "Run a scenario's checks on a fresh instance", Args: takes(0, math.MaxInt),
		RunE: func(cmd *cobra.Command, layers []string) error {
			options.Scenarios = append(options.Scenarios, layers...)
			return runChecks(cmd.Context(), options, junit, failOnSkip)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&options.Scenarios, "scenario", nil, "the same as an argument, `NAME|FILE`")
	flags.StringVar(&junit, "junit", "", "also write the results to this `FILE`, as JUnit XML")
	flags.BoolVar(&options.Strict, "strict", false, strictUsage)
	addOpenAPIFlag(flags, &options.OpenAPI)
	flags.BoolVar(&failOnSkip, "fail-on-skip", false, "exit 1 if a check was skipped, too")
	flags.IntVar(&options.Port, "port", 0,
		"the first of seven ports, if your systems must know them; 0 takes free ones")
	flags.StringVar(&options.Host, "host", "127.0.0.1",
		"the `ADDRESS` to listen on, if your systems call the sandbox from elsewhere")
	flags.StringVar(&options.BrowserHost, "browser-host", "", "the `NAME` in the redirect URIs that your IdP is sent")
	flags.BoolVar(&options.TLS, "tls", false, "serve HTTPS, for an IdP that takes only such redirect URIs")
	addCertificateFlags(flags, &options)
	return cmd
}

func runChecks(ctx context.Context, options sandbox.Options, junit string, failOnSkip bool) error {
	s, err := start(ctx, options)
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
	if junit != "" {
		document, err := report.JUnit()
		if err == nil {
			err = writeAtomically(junit, document, readableByAll)
		}
		if err != nil {
			return fmt.Errorf("cannot write --junit %s: %w", junit, err)
		}
	}
	if report.Count(check.Failed) > 0 {
		return failure{errors.New("some checks failed")}
	}
	if failOnSkip && report.Count(check.Skipped) > 0 {
		return failure{errors.New("some checks were skipped, and --fail-on-skip is set")}
	}
	return nil
}
