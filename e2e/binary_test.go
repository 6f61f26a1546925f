package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// binary builds the command once.
var binary = sync.OnceValue(func() string {
	dir := filepath.Join(scratch, "bin")
	if out, err := exec.Command("go", "build", "-o", dir+string(filepath.Separator), "../cmd/sandbox").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v: %s", err, out))
	}
	return filepath.Join(dir, "sandbox")
})

// spawn runs the binary on free ports, and waits for its ready file.
func spawn(t *testing.T, args ...string) (*box, *exec.Cmd) {
	t.Helper()
	return spawnWith(t, nil, args...)
}

// spawnWith is spawn with further environment variables.
func spawnWith(t *testing.T, env []string, args ...string) (*box, *exec.Cmd) {
	t.Helper()
	ready := filepath.Join(t.TempDir(), "ready.json")
	process := exec.Command(binary(), append([]string{"--port", "0", "--ready-file", ready}, args...)...)
	process.Dir, process.Stderr, process.Env = t.TempDir(), os.Stderr, append(os.Environ(), env...)
	equal(t, process.Start(), nil)
	t.Cleanup(func() { kill(process) })
	var info struct{ URLs map[string]string }
	eventually(t, "the ready file", func() bool {
		text, err := os.ReadFile(ready)
		return err == nil && json.Unmarshal(text, &info) == nil
	})
	return attach(t, info.URLs), process
}

func kill(process *exec.Cmd) {
	_ = process.Process.Kill()
	_ = process.Wait()
}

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

func TestLimitsOnRequests(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.call(server, tokenRoute, strings.Repeat("x", 1<<20+1)).refused(413, "too_large", "1 MiB")
	b.call(server, "POST /v2/users", b.asAPIUser("backend"), obj{"x": make([]struct{}, 200_000)}).refused(413, "too_large", "brackets")
	b.call(server, "POST /v2/users", b.asAPIUser("backend"), obj{"padding": strings.Repeat("x", 2<<20)}).refused(400, "invalid_request")
	raw := func(role, request string) string {
		conn := must(net.Dial("tcp", strings.TrimPrefix(b.urls[role], "http://")))
		defer conn.Close()
		go func() { _, _ = io.WriteString(conn, request) }()
		status, _ := bufio.NewReader(conn).ReadString('\n')
		return status
	}
	contains(t, raw(server, "POST /v2/users HTTP/1.1\r\nHost: x\r\nContent-Length: 99999999999\r\n\r\n"), "413")
	contains(t, raw(console, "PUT /control/scenario HTTP/1.1\r\nHost: x\r\nContent-Length: 270000000\r\n\r\n"), "413")
	contains(t, raw(idp, "POST /login HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n100001\r\n"+strings.Repeat("x", 1<<20+1)+"\r\n0\r\n\r\n"), "413")
	t.Run("a client that reads only when it has sent everything gets the refusal", func(t *testing.T) {
		conn := must(net.Dial("tcp", strings.TrimPrefix(b.urls[server], "http://")))
		defer conn.Close()
		_, err := io.WriteString(conn, "POST /v2/documents HTTP/1.1\r\nHost: x\r\nContent-Length: 12000000\r\n\r\n"+
			strings.Repeat("x", 12_000_000))
		equal(t, err, nil)
		contains(t, must(bufio.NewReader(conn).ReadString('\n')), "413")
	})
	contains(t, raw(server, "GET / HTTP/1.1\r\nHost: x\r\nBig: "+strings.Repeat("x", 80<<10)+"\r\n\r\n"), "431")
	b.call(idp, "POST /login", header{"Content-Type": "application/json"}, strings.Repeat("[", 500_000)).refused(400, "invalid_request")
	// A client that never finishes its headers is cut off. Without that, this would wait for ever.
	lacks(t, raw(server, "GET / HTTP/1.1\r\n"), "200")
}
