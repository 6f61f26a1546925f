package main

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// adoptOrphans makes this process the parent of whatever the command leaves behind, even in another session.
// It also has the command ended if this process is killed.
func adoptOrphans(attributes *syscall.SysProcAttr) {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // without it, the process group must do
	runtime.LockOSThread()                                  // the signal comes when the starting thread ends
	attributes.Pdeathsig = syscall.SIGTERM
}

// livingOrphans returns the children of this process but for the command, and collects those that have ended.
func livingOrphans(command int) (living []int) {
	self := strconv.Itoa(os.Getpid())
	paths, _ := filepath.Glob("/proc/[0-9]*/stat") // the pattern is well formed
	for _, path := range paths {
		stat, _ := os.ReadFile(path) // the process may be gone
		// The state and the parent's id follow the name, which stands in brackets and may hold anything.
		fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
		id, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
		if len(fields) < 2 || fields[1] != self || id == command {
			continue
		}
		if ended, err := syscall.Wait4(id, nil, syscall.WNOHANG, nil); ended == 0 && err == nil {
			living = append(living, id)
		}
	}
	return living
}
