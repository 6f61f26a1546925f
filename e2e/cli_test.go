package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestCommandLine(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: "testdata/commands",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Dir(binary())+string(filepath.ListSeparator)+env.Getenv("PATH"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits CODE ARGS... runs the command, and wants that exit code.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if err := ts.Exec("sandbox", args[1:]...); fmt.Sprint(err) != "exit status "+args[0] {
					ts.Fatalf("got %v, want exit status %s", err, args[0])
				}
			},
			// await FILE waits for a ready file, and points the commands at that sandbox.
			"await": func(ts *testscript.TestScript, _ bool, args []string) {
				eventually(t, args[0], func() bool {
					_, err := os.Stat(ts.MkAbs(args[0]))
					return err == nil
				})
				ts.Setenv("SANDBOX_URL", reply{t: t, body: ts.ReadFile(args[0])}.text("urls.console"))
			},
		},
	})
}

func TestSIGTERMEndsEverythingThatIsOpen(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no SIGTERM")
	}
	b, process := spawn(t)
	b.rule("{role: spotnana-server, delay: 1h}")
	b.rule("{role: mailbox, delay: 1h}")
	stream, err := b.client.Get(b.urls[console] + "/control/events")
	equal(t, err, nil)
	defer stream.Body.Close()
	idle := must(net.Dial("tcp", b.smtp()))
	defer idle.Close()
	go func() { _, _ = b.try(server, tokenRoute) }()
	b.signUp(traveler, password).is(202)
	becomes(t, "both delays", "1 1", func() string {
		return b.control("GET rules").each("rules", "hits")
	})
	equal(t, process.Process.Signal(syscall.SIGTERM), nil)
	equal(t, process.Wait(), nil)
}

func TestTheBookCommand(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	run := func(args ...string) string {
		command := exec.Command(binary(), append([]string{"book"}, args...)...)
		command.Env = append(command.Environ(), "SANDBOX_URL="+b.urls[console])
		out, _ := command.CombinedOutput()
		return strings.TrimSpace(string(out))
	}
	pnr := run("acme-traveler", "air", "--to", "LHR", "--amount", "820.50")
	contains(t, run(pnr, "refund", "--penalty", "50", "--json"), "TICKET_REFUNDED")
	b.control("GET bookings/"+pnr).has("title", "SFO → LHR", "total", "50")
	contains(t, run(pnr, "refund"), "REFUNDED", "cannot take")
	contains(t, run("acme-traveler", "hotle"), `"hotel"`)
	contains(t, run("acme-traveler", "air", "--penalty", "5"), "air takes no --penalty", "--fee", "--no-ticket")
	contains(t, run(pnr, "exchange", "--to", "LHR"), "It takes --start, --end, --amount, --fee")
	contains(t, run("acme-traveler", "car", "--end", "2001-01-01"), "--end is 2001-01-01", "a --start too")
	b.call(console, "POST /control/layers", obj{"name": "hard-approval"})
	contains(t, run("acme-traveler", "air"), "awaits a hard approval")
}
