package testkit

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// required reports whether GFSLICE_REQUIRE (names and commas) lists name.
func required(name string) bool {
	return slices.Contains(strings.Split(os.Getenv("GFSLICE_REQUIRE"), ","), name)
}

// NeedProgram skips the test unless the named program is on the path, or fails it
// if GFSLICE_REQUIRE lists that name.
func NeedProgram(t testing.TB, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		if required(name) {
			t.Fatalf("%s is required, but: %v", name, err)
		}
		t.Skipf("%s is not installed; with it in GFSLICE_REQUIRE this would be a failure", name)
	}
}

// Long skips the test unless GFSLICE_LONG is 1.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("GFSLICE_LONG") != "1" {
		t.Skip("a long test: set GFSLICE_LONG=1 to run it")
	}
}
