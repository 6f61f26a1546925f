// Command sandbox runs a stand-in for the Spotnana travel platform, and talks to a running one.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/version"
)

// The exit codes besides 0.
const (
	exitFailed = 1
	exitUsage  = 2 // a wrong call or a bad file
)

// A failure is an error that is not the caller's mistake, and exits with exitFailed. Any other exits with exitUsage.
type failure struct{ error }

func main() {
	tuneCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := newCommand().ExecuteContext(ctx)
	stop()
	if err == nil {
		return
	}
	if code, isCode := errors.AsType[exitCode](err); isCode {
		os.Exit(int(code))
	}
	fmt.Fprintln(os.Stderr, err)
	if _, failed := errors.AsType[failure](err); failed {
		os.Exit(exitFailed)
	}
	os.Exit(exitUsage)
}

func newCommand() *cobra.Command {
	root := serveCommand()
	root.Use, root.Args, root.Version = "sandbox", unknownCommand, version.String()
	root.Long = `A stand-in for the Spotnana travel platform, to test against. Not affiliated with Spotnana.

Sign in, provision users, search, book, approve and get signed webhooks, with no account. It plays
Spotnana's server, IdP and UI, a partner's server and IdP, and a mailbox. A scenario file sets up
your own users and systems, and makes any of it fail on purpose.

With no command, it serves, with its console at http://localhost:8700.
Every flag of serve is also a variable: --ready-file is SANDBOX_READY_FILE.`
	root.Example = `  sandbox --strict --scenario world.yaml
  sandbox run --strict --scenario world.yaml -- npm test
  sandbox otp ann@acme.example`
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w. See %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(
		serveCommand(), runCommand(), checkCommand(), validateCommand(), scenariosCommand(),
		tokenCommand(), otpCommand(), bookCommand(), exportCommand(), healthCommand(), versionCommand(),
	)
	return root
}

// variable returns the name and the value of a flag's environment variable, SANDBOX_<FLAG>.
func variable(flag string) (name, value string) {
	name = "SANDBOX_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
	// Kubernetes sets SANDBOX_PORT to a tcp:// URL if a service is called sandbox.
	value = os.Getenv(name)
	if strings.HasPrefix(value, "tcp://") {
		value = ""
	}
	return name, value
}

// fromEnvironment gives each flag that is not on the command line its variable's
// value. A flag that can be repeated takes a list with commas.
func fromEnvironment(cmd *cobra.Command, _ []string) (err error) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		name, value := variable(flag.Name)
		if flag.Changed || value == "" || flag.Name == "help" || flag.Name == "version" {
			return
		}
		values := []string{value}
		if flag.Value.Type() == "stringArray" {
			values = strings.Split(value, ",")
		}
		for _, each := range values {
			if flag.Value.Set(strings.TrimSpace(each)) != nil {
				err = fmt.Errorf("%s is %q, which is no %s", name, value, flag.Value.Type())
			}
		}
	})
	return err
}

func unknownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	names := sliceutil.Map(root.Commands(), (*cobra.Command).Name)
	return fmt.Errorf("unknown command %q. %s To run a scenario: sandbox --scenario %[1]s",
		args[0], suggest.Choice(args[0], names))
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Args: cobra.NoArgs,
		Run: func(*cobra.Command, []string) {
			fmt.Printf("sandbox %s (%s, %s/%s)\n", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}

// takes requires from least to most arguments, and shows the usage otherwise.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("wrong number of arguments. Usage: %s", cmd.UseLine())
		}
		return nil
	}
}

func warn[T any](warnings []T) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
}
