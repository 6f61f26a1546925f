package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	sandbox "spotnana-sandbox"
)

// This file has the helpers that run the binary and other programs, and that restart a sandbox.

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

func needNode(t *testing.T, modules ...string) {
	_, err := exec.LookPath("node")
	need(t, err == nil, "Node")
	for _, module := range modules {
		_, err := os.Stat("../node_modules/" + module)
		need(t, err == nil, module+": run npm ci")
	}
}

func needCurl(t *testing.T) {
	_, err := exec.LookPath("curl")
	need(t, err == nil, "curl")
}

// shell runs commands from the console against this sandbox. A refused curl fails it.
func (b *box) shell(commands string) string {
	b.t.Helper()
	for i, role := range []string{console, server, idp, ui, portal, partner} {
		commands = strings.ReplaceAll(commands, "localhost:870"+strconv.Itoa(i),
			strings.TrimPrefix(b.urls[role], "http://"))
	}
	out, err := exec.Command("sh", "-ec", `curl() { command curl -sSf "$@"; }`+"\n"+commands).CombinedOutput()
	if err != nil {
		b.t.Fatalf("%s\n%v: %s", commands, err, out)
	}
	return string(out)
}

func runNodeScript(t *testing.T, args ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), "node", args...).CombinedOutput(); err != nil {
		t.Fatalf("node %s: %v\n%s", args[0], err, out)
	}
}

// A logBuffer can be read while a sandbox writes to it.
type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// A restartable sandbox is one whose scenario file a test saves again, while it runs or between two runs.
type restartable struct {
	*box
	dir string
	log *logBuffer
}

func startRestartable(t testing.TB, scenario string) *restartable {
	e := &restartable{dir: filepath.Join(t.TempDir(), "data"), log: &logBuffer{}}
	e.box = start(t, scenario, e.options)
	return e
}

func (e *restartable) options(o *sandbox.Options) { o.DataDir, o.Log = e.dir, e.log }

func (e *restartable) reload(scenario string) {
	e.t.Helper()
	before := len(e.log.String())
	equal(e.t, os.Rename(write(e.file+".new", scenario), e.file), nil)
	eventually(e.t, "the reload", func() bool {
		news := e.log.String()[before:]
		lacks(e.t, news, "the last good one stays")
		return strings.Contains(news, "Reloaded")
	})
}

func (e *restartable) restart(scenario string) {
	e.t.Helper()
	equal(e.t, e.Close(), nil)
	*e.box = *start(e.t, scenario, e.options)
}
