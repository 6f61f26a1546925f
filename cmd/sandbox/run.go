package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"os/signal"

	"github.com/spf13/cobra"

	sandbox "spotnana-sandbox"
	"spotnana-sandbox/internal/role"
)

// An exitCode ends the program with that code, and nothing more to say.
type exitCode int

func (code exitCode) Error() string { return fmt.Sprint("exit code ", int(code)) }

func runCommand() *cobra.Command {
	f := serveFlags{quiet: true}
	var failOnWarning bool
	cmd := &cobra.Command{
		Use:   "run [flags] -- COMMAND [ARGUMENT...]",
		Short: "Run a command, such as your tests, beside a sandbox of its own",
		Long: "Start a sandbox on free ports, run a command, and stop both. The command gets SANDBOX_URL, " +
			"SPOTNANA_API_URL,\nSPOTNANA_IDP_URL, SPOTNANA_UI_URL, SMTP_HOST and SMTP_PORT. Its exit code is passed " +
			"on, and the warnings\nand advice of the whole run are summed up.",
		Example: "  sandbox run --strict --fail-on-warning -- npm test",
		PreRunE: fromEnvironment,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("there is no command to run. Usage: " + cmd.UseLine())
			}
			return run(cmd.Context(), f, args, failOnWarning)
		},
	}
	cmd.Flags().BoolVar(&failOnWarning, "fail-on-warning", false, "exit 1 if the run had a warning")
	f.add(cmd.Flags())
	cmd.Flags().SetInterspersed(false) // the command's flags are its own, even without --
	return cmd
}

func run(interrupted context.Context, f serveFlags, args []string, failOnWarning bool) error {
	signals := make(chan os.Signal, 8)
	signal.Notify(signals, forwardedSignals()...)
	defer signal.Stop(signals)
	f.SumUp = true
	// A signal is for the command, which may need the sandbox while it winds up.
	return f.whileServing(context.WithoutCancel(interrupted), os.Stderr, func(s *sandbox.Sandbox) error {
		if len(signals) > 0 {
			return exitCode(signalCode(<-signals))
		}
		command := exec.Command(args[0], args[1:]...)
		command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
		command.Env = append(os.Environ(), environment(s, f.ControlToken)...)
		code, err := supervise(command, signals)
		if err != nil {
			fmt.Fprintf(os.Stderr, "cannot run %s: %v\n", args[0], err)
			return cannotRun(err)
		}
		summary, warnings := s.Summary()
		fmt.Fprint(os.Stderr, summary)
		switch {
		case code != 0:
			return exitCode(code)
		case warnings > 0 && failOnWarning:
			return failure{errors.New("the run had warnings, and --fail-on-warning is set")}
		}
		return nil
	})
}

// cannotRun returns the exit code that a shell gives for a command which it cannot start.
func cannotRun(err error) exitCode {
	const notExecutable, notFound = 126, 127
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		return notFound
	}
	return notExecutable
}

// environment returns the variables that tell the command where its sandbox is.
func environment(s *sandbox.Sandbox, controlToken string) []string {
	smtp, _ := url.Parse(s.URLs[role.Mailbox]) // the sandbox has checked its URLs
	variables := []string{
		"SANDBOX_URL=" + s.URLs[role.Console],
		"SPOTNANA_API_URL=" + s.URLs[role.SpotnanaServer],
		"SPOTNANA_IDP_URL=" + s.URLs[role.SpotnanaIdP],
		"SPOTNANA_UI_URL=" + s.URLs[role.SpotnanaUI],
		"SMTP_HOST=" + smtp.Hostname(),
		"SMTP_PORT=" + smtp.Port(),
	}
	if controlToken != "" {
		variables = append(variables, "SANDBOX_CONTROL_TOKEN="+controlToken)
	}
	return variables
}
