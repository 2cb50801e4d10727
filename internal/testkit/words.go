package testkit

import (
	"testing"
	"unsafe"
)

// GuardedWords returns n random words that start at an unreadable page, or end at one.
func GuardedWords(t testing.TB, n int, atEnd bool, seed int) []uint64 {
	memory := Guarded(t, 8*n)
	words := unsafe.Slice((*uint64)(unsafe.Pointer(&memory[0])), len(memory)/8)
	if atEnd {
		words = words[len(words)-n:]
	}
	r := Rand(seed)
	for i := range n {
		words[i] = r.Uint64()
	}
	return words[:n:n]
}
