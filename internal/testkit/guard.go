//go:build linux || darwin

package testkit

import (
	"syscall"
	"testing"
)

// Guarded returns at least n zeroed bytes, a whole number of pages, with an
// unreadable page on each side. Cut an operand from the start of it to catch an
// access before the operand, and from the end to catch one after.
func Guarded(t testing.TB, n int) []byte {
	page := syscall.Getpagesize()
	size := (n/page + 1) * page
	all, err := syscall.Mmap(-1, 0, size+2*page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := syscall.Munmap(all); err != nil {
			t.Error(err)
		}
	})
	for _, guard := range [][]byte{all[:page], all[page+size:]} {
		if err := syscall.Mprotect(guard, syscall.PROT_NONE); err != nil {
			t.Fatal(err)
		}
	}
	return all[page : page+size : page+size]
}
