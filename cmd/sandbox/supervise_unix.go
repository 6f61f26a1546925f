//go:build unix

package main

import (
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func forwardedSignals() []os.Signal {
	return []os.Signal{
		syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGUSR2,
	}
}

// signalCode returns the exit code that a shell gives a command which a signal has ended.
func signalCode(s os.Signal) int { return 128 + int(s.(syscall.Signal)) }

// supervise runs a command to its end, passes signals on to it, and then ends whatever it has left running.
//
// The command gets a process group of its own, by which all that it starts can be reached. At a terminal it
// stays in ours, since only the foreground group may read there. The terminal then sends it Ctrl-C itself.
func supervise(command *exec.Cmd, signals <-chan os.Signal) (code int, err error) {
	foreground, err := unix.IoctlGetInt(int(os.Stdin.Fd()), unix.TIOCGPGRP)
	atTerminal := err == nil && int32(foreground) == int32(syscall.Getpgrp())
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: !atTerminal}
	adoptOrphans(command.SysProcAttr)
	if err := command.Start(); err != nil {
		return 0, err
	}
	target := -command.Process.Pid // to kill(2), a negative id is a process group
	if atTerminal {
		target = command.Process.Pid
	}
	ended := make(chan struct{})
	go func() {
		_ = command.Wait() // its state says how it ended
		close(ended)
	}()
	for {
		select {
		case s := <-signals:
			sentByTerminal := atTerminal && (s == syscall.SIGINT || s == syscall.SIGQUIT)
			if !sentByTerminal {
				_ = syscall.Kill(target, s.(syscall.Signal)) // it may have just ended
			}
		case <-time.After(time.Second):
			livingOrphans(command.Process.Pid) // for its collecting of those that have ended
		case <-ended:
			endLeftovers(min(target, 0))
			if status := command.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
				return signalCode(status.Signal()), nil
			}
			return command.ProcessState.ExitCode(), nil
		}
	}
}

// endLeftovers asks the adopted processes to end, and kills those that take too long. It does the same to a process
// group, given by its negative id, unless that is 0.
func endLeftovers(group int) {
	const patience = 2 * time.Second
	asked := map[int]bool{}
	for began := time.Now(); time.Since(began) < 2*patience; time.Sleep(10 * time.Millisecond) {
		left := livingOrphans(0)
		if group != 0 && syscall.Kill(group, 0) == nil {
			left = append(left, group)
		}
		if left == nil {
			return
		}
		for _, id := range left {
			if time.Since(began) > patience {
				_ = syscall.Kill(id, syscall.SIGKILL) // it may have just ended
			} else if !asked[id] {
				_ = syscall.Kill(id, syscall.SIGTERM)
			}
			asked[id] = true
		}
	}
}
