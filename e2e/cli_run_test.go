//go:build unix

package e2e

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// runCommand returns sandbox run with some flags and a shell script, which finds the binary on its path.
func runCommand(script string, flags ...string) *exec.Cmd {
	args := append([]string{"run", "--scenario", "default", "--scenario", keysLayer}, flags...)
	command := exec.Command(binary(), append(args, "--", "sh", "-c", script)...)
	command.Env = append(os.Environ(), "PATH="+filepath.Dir(binary())+":"+os.Getenv("PATH"))
	return command
}

func TestRunGivesTheCommandItsSandbox(t *testing.T) {
	t.Parallel()
	command := runCommand(`sandbox book acme-traveler air >/dev/null && sandbox export | grep -c '^# THIS FILE HOLDS'
echo $SANDBOX_URL $SPOTNANA_API_URL $SPOTNANA_IDP_URL $SPOTNANA_UI_URL $SMTP_HOST $SMTP_PORT; cat; exit 7`,
		"--control-token", "locked")
	command.Stdin = strings.NewReader("typed")
	out, _ := command.Output() // the exit code is judged below
	matches(t, string(out), `^1\n(http://localhost:\d+ ){4}localhost \d+\ntyped$`)
	equal(t, command.ProcessState.ExitCode(), 7)

	missing := exec.Command(binary(), "run", "no-such-program", "--its-flag")
	out, _ = missing.CombinedOutput()
	contains(t, string(out), "cannot run no-such-program")
	equal(t, missing.ProcessState.ExitCode(), 127)
}

// underRun holds a sandbox open under sandbox run until finish is called, which returns the summary and exit code.
func underRun(t *testing.T, flags ...string) (b *box, finish func() (string, int)) {
	t.Helper()
	command, summary := runCommand("echo $SANDBOX_URL $SPOTNANA_API_URL; cat", flags...), &strings.Builder{}
	stdin, stdout := must(command.StdinPipe()), must(command.StdoutPipe())
	command.Stderr = summary
	equal(t, command.Start(), nil)
	t.Cleanup(func() { kill(command) })
	urls := strings.Fields(must(bufio.NewReader(stdout).ReadString('\n')))
	return attach(t, map[string]string{console: urls[0], server: urls[1]}), func() (string, int) {
		equal(t, stdin.Close(), nil)
		_ = command.Wait() // the caller judges the exit code
		return summary.String(), command.ProcessState.ExitCode()
	}
}

func TestRunSumsUpAcrossResets(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		warnings, exit int
		flags          []string
	}{
		"warnings alone fail nothing": {warnings: 2},
		"--fail-on-warning":           {warnings: 2, exit: 1, flags: []string{"--fail-on-warning"}},
		"advice is no warning":        {flags: []string{"--fail-on-warning"}},
	} {
		t.Run(name, func(t *testing.T) {
			b, finish := underRun(t, c.flags...)
			b.call(server, "POST /get-auth-token",
				obj{"clientId": "sandbox-legacy", "clientSecret": "sandbox-legacy-secret"})
			for range c.warnings {
				trip := obj{"tripName": "Oslo", "userId": obj{"id": b.id("users.acme-traveler")}, "colour": "red"}
				b.call(server, "POST /v2/trips", b.asAPIUser("backend"), trip).warns("unknown_field", "colour")
				b.control("POST reset")
			}
			summary, exit := finish()
			contains(t, summary, "warnings: "+strconv.Itoa(c.warnings), "advice deprecated_token_route")
			equal(t, strings.Count(summary, "(2×): "), c.warnings/2)
			equal(t, exit, c.exit)
		})
	}
}

func TestRunPassesOnSignalsAndLeavesNothingRunning(t *testing.T) {
	t.Parallel()
	detach := ""
	if runtime.GOOS == "linux" {
		detach = "setsid"
	}
	for name, c := range map[string]struct {
		script string
		exit   int
	}{
		"the sandbox serves while the command winds up": {`trap 'sandbox health && exit 3' TERM`, 3},
		"a signal that ends the command":                {":", 128 + int(syscall.SIGTERM)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			command := runCommand(c.script + "\n" + detach + ` sh -c 'trap "" TERM; echo $$; exec sleep 120' & wait`)
			stdout := bufio.NewReader(must(command.StdoutPipe()))
			equal(t, command.Start(), nil)
			leftover := must(strconv.Atoi(strings.TrimSpace(must(stdout.ReadString('\n')))))
			equal(t, command.Process.Signal(syscall.SIGTERM), nil)
			must(io.ReadAll(stdout)) // which ends only once nothing holds it open
			_ = command.Wait()       // the exit code is judged below
			equal(t, command.ProcessState.ExitCode(), c.exit)
			equal(t, syscall.Kill(leftover, 0), error(syscall.ESRCH))
		})
	}
}

func TestTheVitestExample(t *testing.T) {
	t.Parallel()
	needNode(t, "vitest")
	command := exec.Command(binary(), "run", "--strict", "--fail-on-warning", "--scenario",
		"examples/vitest/world.yaml",
		"--", "npx", "--no", "--", "vitest", "run", "--root", "examples/vitest", "--testTimeout", "60000", "--no-cache")
	command.Dir, command.Env = "..", append(os.Environ(), "NO_COLOR=1")
	out, err := command.CombinedOutput()
	contains(t, string(out), "3 passed", "warnings: 0, advice: 0")
	equal(t, err, nil)
}
