//go:build unix && !linux

package main

import "syscall"

// Only Linux lets a process adopt orphans. Elsewhere the command's process group must do.

func adoptOrphans(*syscall.SysProcAttr) {}

func livingOrphans(int) []int { return nil }
