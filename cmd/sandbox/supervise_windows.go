package main

import (
	"os"
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

func forwardedSignals() []os.Signal { return []os.Signal{os.Interrupt} }

func signalCode(os.Signal) int { return 130 }

// supervise runs a command to its end. The console sends it Ctrl-C itself. This process joins a job that
// the command and its children inherit, and that Windows ends when this process does.
func supervise(command *exec.Cmd, _ <-chan os.Signal) (code int, err error) {
	if job, err := windows.CreateJobObject(nil, nil); err == nil {
		var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
		limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
		// If either fails, the command still runs, and only its leftovers stay.
		_, _ = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
			uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
		_ = windows.AssignProcessToJobObject(job, windows.CurrentProcess())
	}
	if err := command.Start(); err != nil {
		return 0, err
	}
	_ = command.Wait() // its state says how it ended
	return command.ProcessState.ExitCode(), nil
}
