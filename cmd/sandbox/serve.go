package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	sandbox "spotnana-sandbox"
)

const defaultPort = 8700

const strictUsage = "refuse what breaks Spotnana's documents or an RFC, rather than warn of it"

type serveFlags struct {
	sandbox.Options
	listen, publicURLs []string
	readyFile          string
	quiet              bool
}

func serveCommand() *cobra.Command {
	f := serveFlags{Options: sandbox.Options{Port: defaultPort}}
	cmd := &cobra.Command{
		Use: "serve", Short: "Run every role", Args: takes(0, 0), PreRunE: fromEnvironment,
		RunE: func(cmd *cobra.Command, _ []string) error { return serve(cmd.Context(), f) },
	}
	f.add(cmd.Flags())
	return cmd
}

// add defines the flags. The port and quiet have the values of f unless they are given.
func (f *serveFlags) add(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringArrayVar(&f.Scenarios, "scenario", nil,
		"a built-in scenario or a file, as `NAME|FILE`; repeat it to layer several")
	flags.BoolVar(&f.Strict, "strict", false, strictUsage)
	addOpenAPIFlag(flags, &f.OpenAPI)
	flags.StringVar(&f.DataDir, "data", "", "keep the state in this `DIR`, rather than in memory")
	flags.StringVar(&f.Host, "host", "127.0.0.1", "the `ADDRESS` to listen on")
	flags.IntVar(&f.Port, "port", f.Port, "the first of seven ports; 0 takes free ones")
	flags.StringArrayVar(&f.listen, "listen", nil, "move one role, as `ROLE=[HOST]:PORT`")
	flags.StringVar(&f.BrowserHost, "browser-host", "",
		"the `NAME` by which browsers reach the sandbox, if back ends use another")
	flags.StringArrayVar(&f.publicURLs, "public-url", nil,
		"fix a role's URL, as `ROLE=URL`, behind a proxy or a random port mapping")
	flags.StringArrayVar(&f.AllowHosts, "allow-host", nil, "a further `NAME` under which the console answers")
	flags.StringVar(&f.ControlToken, "control-token", "", "lock the console's port with this `TOKEN`")
	flags.BoolVar(&f.TLS, "tls", false,
		"serve HTTPS, and SMTP with STARTTLS or implicit TLS; the made CA is at /control/ca.pem")
	addCertificateFlags(flags, &f.Options)
	flags.StringVar(&f.readyFile, "ready-file", "",
		"write the JSON of /control/info to this `FILE` once all ports serve")
	flags.BoolVar(&f.quiet, "quiet", f.quiet, "print no line for each request")
}

func addCertificateFlags(flags *pflag.FlagSet, options *sandbox.Options) {
	flags.StringVar(&options.TLSCertFile, "tls-cert", "", "serve TLS with the certificate in this PEM `FILE`")
	flags.StringVar(&options.TLSKeyFile, "tls-key", "", "the PEM `FILE` with that certificate's key")
}

func serve(ctx context.Context, f serveFlags) error {
	return f.whileServing(ctx, os.Stdout, func(s *sandbox.Sandbox) error {
		var described banner
		info, err := s.Info()
		if err == nil {
			err = json.Unmarshal(info, &described)
		}
		if err != nil {
			return failure{err}
		}
		fmt.Print(described.text(s.CA != nil))
		// Starting and making keys leave garbage, but too little to set off a collection in an idle sandbox.
		defer time.AfterFunc(time.Second, debug.FreeOSMemory).Stop()
		<-ctx.Done()
		return nil
	})
}

// whileServing starts a sandbox as the flags say, calls do, and stops the sandbox.
func (f serveFlags) whileServing(
	ctx context.Context, requestLog io.Writer, do func(*sandbox.Sandbox) error,
) (err error) {
	if f.Listen, err = byRole("--listen", f.listen); err != nil {
		return err
	}
	if f.PublicURLs, err = byRole("--public-url", f.publicURLs); err != nil {
		return err
	}
	f.Log = os.Stderr
	if !f.quiet {
		f.RequestLog = requestLog
	}
	s, err := start(ctx, f.Options)
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := s.Close(); closeErr != nil && err == nil {
			err = failure{closeErr}
		}
	}()
	if f.readyFile != "" {
		info, err := s.Info()
		if err != nil {
			return failure{err}
		}
		if err := writeAtomically(f.readyFile, info, readableByAll); err != nil {
			return fmt.Errorf("cannot write --ready-file %s: %w", f.readyFile, err)
		}
		defer os.Remove(f.readyFile) // a stale one would tell the next run's waiter that all is ready
	}
	return do(s)
}

// start starts a sandbox, and prints its warnings.
func start(ctx context.Context, options sandbox.Options) (*sandbox.Sandbox, error) {
	options.InContainer = inContainer()
	s, err := sandbox.Start(ctx, options)
	if errors.Is(err, sandbox.ErrInvalid) {
		return nil, err
	}
	if err != nil {
		return nil, failure{err}
	}
	warn(s.Warnings)
	return s, nil
}

// inContainer knows our own image by its variable, and any other by the file that Docker leaves.
func inContainer() bool {
	_, err := os.Stat("/.dockerenv")
	return err == nil || os.Getenv("SANDBOX_IN_CONTAINER") != ""
}

// byRole reads the values of a flag that takes ROLE=VALUE.
func byRole(flag string, pairs []string) (map[string]string, error) {
	values := map[string]string{}
	for _, pair := range pairs {
		name, value, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, fmt.Errorf("%s %s names no role. Write it as ROLE=VALUE, like mailbox=%[2]s", flag, pair)
		}
		values[name] = value
	}
	return values, nil
}

// The modes of the files that commands write.
const (
	readableByAll = 0o644
	ownerOnly     = 0o600
)

func writeAtomically(path string, content []byte, mode os.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path+".tmp", content, mode); err != nil {
		return err
	}
	err := os.Rename(path+".tmp", path)
	if err != nil {
		_ = os.Remove(path + ".tmp") // the rename's error is the one to report
	}
	return err
}
