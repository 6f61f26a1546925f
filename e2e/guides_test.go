//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
)

// TestTheGuidesWork follows each guide as a reader would, in one shell, in a folder that has the examples.
//
//   - An sh block is run. If it prints anything, the text block after it must show that, with … for any text.
//   - A block marked "sh background" is left running, and is ready once it prints a URL.
//   - A block whose first line is a comment with a file's name is saved as that file.
//   - <!-- files: PAGE --> saves the files of another guide.
//   - Blocks that call Docker or the Go tool are left out, except that the binary stands for go run.
func TestTheGuidesWork(t *testing.T) {
	t.Parallel()
	needNode(t)
	needCurl(t)
	for _, page := range append(must(filepath.Glob("../docs/*.md")), "../README.md") {
		if filepath.Base(page) == "architecture.md" {
			continue // its commands are for the project's developers
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			followPage(t, page)
		})
	}
}

// A guideStep is an sh block, with the output that the guide shows for it.
type guideStep struct{ commands, shown string }

const (
	endOfStep = "END-OF-STEP"
	// await TEXT FILES N waits until the files have N lines with that text.
	guidePrelude = `await() {
  tries=1200
  until [ "$(cat $2 | grep -c "$1")" -ge $3 ]; do tries=$((tries - 1)); [ $tries -gt 0 ]; sleep 0.1; done
}
`
)

func followPage(t *testing.T, page string) {
	folder := t.TempDir()
	equal(t, os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../examples")), nil)
	port := freePorts(8)
	pairs := []string{
		"go run ./cmd/sandbox", "sandbox",
		"localhost:3000", fmt.Sprint("localhost:", port+7),
		// On a busy machine a reload may take longer than the guide's pause.
		"sleep 1\n", `await Reloaded "running-*" $((reloads += 1))` + "\n",
	}
	for i := range 7 {
		pairs = append(pairs, fmt.Sprint("localhost:", 8700+i), fmt.Sprint("localhost:", port+i))
	}
	local := strings.NewReplacer(pairs...)
	text := local.Replace(readFile(page))
	saveFiles(folder, text)
	for _, other := range regexp.MustCompile(`<!-- files: (\S+) -->`).FindAllStringSubmatch(text, -1) {
		saveFiles(folder, local.Replace(readFile(filepath.Join("../docs", other[1]))))
	}

	steps := guideSteps(text)
	atLeast(t, "steps", len(steps), 1)
	script := guidePrelude
	for _, step := range steps {
		script += step.commands + "echo " + endOfStep + "\n"
	}
	printed := strings.Split(runGuide(t, folder, port, script), endOfStep+"\n")
	for i, step := range steps {
		if !showsOutput(step.shown, printed[i]) {
			t.Errorf("%s\nThe guide shows:\n%s\nIt printed:\n%.3000s", step.commands, step.shown, printed[i])
		}
	}
}

func saveFiles(folder, text string) {
	named := regexp.MustCompile(`^(?:#|//) (\S+\.\w+)\n`)
	for _, block := range codeBlocks(text) {
		if name := named.FindStringSubmatch(block.code); name != nil {
			write(filepath.Join(folder, name[1]), block.code)
		}
	}
}

func guideSteps(text string) (steps []guideStep) {
	blocks := codeBlocks(text)
	for i, block := range blocks {
		program, _, _ := strings.Cut(block.code, " ")
		if !strings.HasPrefix(block.language, "sh") || program == "docker" || program == "go" {
			continue
		}
		step := guideStep{commands: block.code}
		if block.language == "sh background" {
			step.commands = fmt.Sprintf(": > running-%d\n%s >> running-%[1]d 2>&1 &\nawait http:// running-%[1]d 1\n",
				i, strings.TrimSpace(block.code))
		}
		if i+1 < len(blocks) && blocks[i+1].language == "text" {
			step.shown = blocks[i+1].code
		}
		steps = append(steps, step)
	}
	return steps
}

// showsOutput tells whether the pieces between the lines and ellipses of shown were printed, in that order.
func showsOutput(shown, printed string) bool {
	if shown == "" {
		return strings.TrimSpace(printed) == ""
	}
	for piece := range strings.FieldsFuncSeq(shown, func(r rune) bool { return r == '…' || r == '\n' }) {
		var found bool
		if _, printed, found = strings.Cut(printed, piece); !found {
			return false
		}
	}
	return true
}

// runGuide runs a script that must succeed and cause no warning, and returns what it printed. The sandbox has seven
// ports from port on, and the partner's app the eighth.
func runGuide(t *testing.T, folder string, port int, script string) string {
	at := func(offset int) string { return fmt.Sprint("http://localhost:", port+offset) }
	shell := exec.Command("sh", "-ec", script)
	shell.Dir = folder
	shell.Env = append(os.Environ(),
		"PATH="+filepath.Dir(binary())+":"+os.Getenv("PATH"),
		fmt.Sprint("SANDBOX_PORT=", port), "SANDBOX_URL="+at(0),
		fmt.Sprint("PORT=", port+7), "SPOTNANA_API="+at(1), "SPOTNANA_UI="+at(3))
	output := must(os.Create(filepath.Join(folder, "output")))
	defer output.Close()
	shell.Stdout, shell.Stderr = output, output
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	err := shell.Run()
	_ = syscall.Kill(-shell.Process.Pid, syscall.SIGKILL) // what the guide left running

	printed, logs := readFile(output.Name()), ""
	for _, file := range must(filepath.Glob(filepath.Join(folder, "running-*"))) {
		logs += readFile(file)
	}
	if err != nil {
		t.Fatalf("%v:\n%s\n%s", err, printed, logs)
	}
	lacks(t, strings.ToLower(logs), "warning")
	return printed
}

// freePorts returns the first of some consecutive free ports, below those that the system hands out to other tests.
// It never gives a port twice, since its caller may not have bound it yet.
func freePorts(count int) int {
	for {
		first, free := int(nextPort.Add(int32(count))), 0
		for ; free < count; free++ {
			listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(first+free))
			if err != nil {
				break
			}
			listener.Close()
		}
		if free == count {
			return first
		}
	}
}

var nextPort = func() *atomic.Int32 {
	port := new(atomic.Int32)
	port.Store(20000 + rand.Int32N(10000))
	return port
}()
