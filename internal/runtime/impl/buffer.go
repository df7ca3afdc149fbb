package impl

import "unsafe"

// NewBuffer returns an empty buffer for a file's text, which is about to be filled.
func NewBuffer(capacity int) []byte { return MakeLarge[byte](capacity)[:0] }

// TextOf returns a buffer as a string. The caller must not change it afterwards.
func TextOf(buffer []byte) string { return unsafe.String(unsafe.SliceData(buffer), len(buffer)) }
