package main

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// preferHugePages asks for huge pages under the first part of the heap. Many
// distributions give them only on request, and faulting in small pages takes
// longer than compiling AP242 does. The block is never touched, so it costs no
// memory, and the collection hands its addresses back to the allocator.
func preferHugePages(part uint64) {
	var system syscall.Sysinfo_t
	var addresses syscall.Rlimit
	if syscall.Sysinfo(&system) != nil || syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) != nil {
		return
	}
	// A block that the kernel refuses would end the program.
	const share = 16
	size := min(part, uint64(system.Totalram)*uint64(system.Unit)/share, addresses.Cur/share) //nolint:unconvert // narrower on 32-bit systems

	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // only a hint
	runtime.GC()
}
