package impl

import "syscall"

func preferHugePages(address, length uintptr) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, length, syscall.MADV_HUGEPAGE) // a kernel without them refuses, which costs only time
}
