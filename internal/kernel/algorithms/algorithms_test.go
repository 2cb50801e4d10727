package algorithms

import (
	"slices"
	"testing"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/internal/isa"
	"github.com/gfslice/gfslice/internal/testkit"
)

// The tests of bitslice compare the kernels' results with the reference.
func TestKernelsStayInBounds(t *testing.T) {
	testkit.EachBackend(t, func(t *testing.T, b asm.Backend) {
		for i, k := range [len(catalogue)]int{8, 52} {
			run := func(s isa.Set, atEnd bool) []uint64 {
				z, x, y := testkit.GuardedWords(t, 16*k, atEnd, 0), testkit.GuardedWords(t, 16*k, atEnd, 1), testkit.GuardedWords(t, 16*k, atEnd, 2)
				catalogue[i].mul(s, &z[0], &x[0], &y[0], 2, 64*k)
				return z
			}
			for _, atEnd := range []bool{false, true} {
				if !slices.Equal(run(isa.Host().Within(isa.Tier(b)), atEnd), run(0, atEnd)) {
					t.Errorf("the kernel for k=%d differs from the portable one", k)
				}
			}
		}
	})
}
