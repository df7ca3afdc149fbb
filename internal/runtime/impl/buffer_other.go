//go:build !linux

package impl

func preferHugePages(_, _ uintptr) {}
