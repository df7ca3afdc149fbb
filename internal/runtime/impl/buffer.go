package impl

import "unsafe"

// NewBuffer returns an empty buffer for a file's text, which is about to be filled.
func NewBuffer(capacity int) []byte {
	const hugePage = 2 << 20
	buffer := make([]byte, capacity)
	if capacity >= 4*hugePage {
		// Faulting in small pages takes several times as long as the copying.
		start := int(-uintptr(unsafe.Pointer(&buffer[0])) % hugePage)
		preferHugePages(buffer[start : start+(capacity-start)/hugePage*hugePage])
	}
	return buffer[:0]
}

// TextOf returns a buffer as a string. The caller must not change it afterwards.
func TextOf(buffer []byte) string { return unsafe.String(unsafe.SliceData(buffer), len(buffer)) }
