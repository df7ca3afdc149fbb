//go:build !linux

package impl

func preferHugePages([]byte) {}
