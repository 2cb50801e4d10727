package asm_test

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/internal/isa"
	"github.com/gfslice/gfslice/internal/testkit"
)

// TestWhatRuns prints what the other tests can reach here. It fails if
// GFSLICE_REQUIRE names more, or GFSLICE_BEST another best back end.
func TestWhatRuns(t *testing.T) {
	t.Logf("%s: back ends %v; features %v", isa.CPUName(), asm.Backends(), isa.Host())
	if want := os.Getenv("GFSLICE_BEST"); want != "" && asm.Backends()[0].String() != want {
		t.Errorf("the best back end should be %s", want)
	}
	testkit.EachBackend(t, func(t *testing.T, b asm.Backend) {
		if got, err := asm.ParseBackend(" " + strings.ToUpper(b.String())); got != b || err != nil {
			t.Errorf("ParseBackend gives %v, %v", got, err)
		}
	})
	testkit.EachCPU(t, func(t *testing.T, c testkit.CPU) {
		if best := asm.Backends()[0]; best != c.Backend {
			t.Errorf("the best back end is %v", best)
		}
	})
}

// The environment is read once, so each case is a process.
func TestEnvironment(t *testing.T) {
	if os.Getenv("GFSLICE_TEST_CHILD") != "" {
		b, err := asm.Default()
		fmt.Printf("default %v, error %v\n", b, err)
		return
	}
	if testing.Short() {
		t.Skip("an emulated process cannot start another")
	}
	cases := map[string]string{
		"GFSLICE_BACKEND=":        fmt.Sprintf("default %v, error <nil>", asm.Backends()[0]),
		"GFSLICE_BACKEND=Generic": "default generic, error <nil>",
		"GFSLICE_BACKEND=sse9":    `GFSLICE_BACKEND: asm: unknown back end "sse9"`,
	}
	if runtime.GOARCH == "amd64" {
		cases["GFSLICE_BACKEND=neon"] = "neon is not usable"
		cases["GODEBUG=cpu.avx2=off"] = "default generic, error <nil>"
		cases["GODEBUG=cpu.all=off"] = "default generic, error <nil>"
	}
	if slices.Contains(asm.Backends(), asm.AVX2) {
		cases["GODEBUG=cpu.avx512f=off"] = "default avx2, error <nil>"
		cases["GODEBUG=cpu.avx512bw=off"] = "default avx2, error <nil>"
	}
	for setting, want := range cases {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestEnvironment$")
		child.Env = append(os.Environ(), "GFSLICE_TEST_CHILD=1", "GFSLICE_BACKEND=", setting)
		if out, err := child.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Errorf("with %s: %s(error %v); want %q", setting, out, err, want)
		}
	}
}

func ExampleBackends() {
	list := asm.Backends()
	fmt.Println("the last resort is", list[len(list)-1])
	// Output: the last resort is generic
}
