//go:build !(linux || darwin)

package testkit

import "testing"

// Guarded skips the test: guard pages need Linux or macOS.
func Guarded(t testing.TB, _ int) []byte {
	t.Skip("guard pages need Linux or macOS")
	return nil
}
