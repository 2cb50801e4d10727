package testkit

import (
	"runtime/debug"
	"testing"
)

// Allocations returns how often a call allocates in steady state. It holds off the
// garbage collector, since every sync.Pool allocates afresh after a collection.
func Allocations(call func()) float64 {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // waits for a collection under way
	call()
	return testing.AllocsPerRun(5, call)
}
