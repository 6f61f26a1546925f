package e2e

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

// opensAndKeeps wants a sandbox to start on a folder, and to store a user there.
func opensAndKeeps(t *testing.T, dir string) {
	t.Helper()
	a := newAdmin(start(t, "", inFolder(dir)))
	a.do("GET /v2/users/" + a.addUser("ada@acme.example")).is(200)
	equal(t, a.Close(), nil)
}

// runSQL runs statements on a folder's database, as another program would.
func runSQL(t *testing.T, dir, statements string, args ...any) {
	t.Helper()
	db := must(sql.Open("sqlite", filepath.Join(dir, "sandbox.db")))
	defer db.Close()
	must(db.Exec(statements, args...))
}

func TestAFirstStartThatIsKilledLeavesAFolderThatOpens(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(21, 1))
	for range 25 {
		dir := t.TempDir()
		// The moments are counted from when the file appears, and most are soon after, where the schema is written.
		after := time.Duration(random.ExpFloat64() * float64(10*time.Millisecond))
		t.Run(after.String(), func(t *testing.T) {
			process := exec.Command(binary(), "--port", "0", "--data", dir, "--scenario", keysLayer)
			equal(t, process.Start(), nil)
			defer kill(process)
			for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Microsecond) {
				if _, err := os.Stat(filepath.Join(dir, "sandbox.db")); err == nil {
					break
				}
			}
			time.Sleep(after)
			kill(process)
			opensAndKeeps(t, dir)
		})
	}
}

func TestAFirstStartOnAFullDiskLeavesAFolderThatOpens(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("it needs Linux's limit on the size of files")
	}
	for _, blocks := range []int{0, 1, 8, 9, 40, 200} {
		t.Run(fmt.Sprint(blocks*512, " bytes of room"), func(t *testing.T) {
			dir, script := t.TempDir(), fmt.Sprintf(`ulimit -f %d; exec "$@"`, blocks)
			said, err := exec.Command("sh", "-c", script, "sh", binary(), "--port", "0", "--data", dir).CombinedOutput()
			fails(t, err)
			contains(t, string(said), "is full or failing")
			opensAndKeeps(t, dir)
		})
	}
}

func TestOnlyABlankDatabaseIsTakenOver(t *testing.T) {
	t.Parallel()
	t.Run("what an earlier release's interrupted start left", func(t *testing.T) {
		dir := t.TempDir()
		runSQL(t, dir, "BEGIN EXCLUSIVE; COMMIT")
		atLeast(t, "the file's size", len(snapshot(dir)), 4096)
		opensAndKeeps(t, dir)
	})
	for _, statements := range []string{"CREATE TABLE notes (text)", "PRAGMA application_id = 7", "PRAGMA user_version = 1"} {
		t.Run(statements, func(t *testing.T) {
			dir := t.TempDir()
			runSQL(t, dir, statements)
			before := snapshot(dir)
			_, err := sandbox.Start(t.Context(), sandbox.Options{DataDir: dir})
			contains(t, fmt.Sprint(err), "some other program's database")
			sameText(t, snapshot(dir), before)
		})
	}
}

func TestAFolderWithAVeryDeepPNROpens(t *testing.T) {
	t.Parallel()
	for _, depth := range []int{9997, 9999} {
		t.Run(fmt.Sprint(depth), func(t *testing.T) {
			dir := folderWith(t, readFile("testdata/released.db"))
			deep := strings.Repeat("[", depth) + `"the ] middle \""` + strings.Repeat("]", depth)
			runSQL(t, dir, `UPDATE records SET doc = CAST(replace(doc, '"doc":{', ?) AS BLOB) WHERE kind = 'pnr'`,
				`"doc":{"ours":`+deep+",")
			a := newAdmin(start(t, readFile("testdata/released.yaml"), inFolder(dir)))
			contains(t, a.do("GET /v3/trips/3264270037/detail").is(200).body, "the ] middle")
			a.do("DELETE /v3/trips/3264270037").is(204)
		})
	}
}
