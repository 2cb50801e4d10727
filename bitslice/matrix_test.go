package bitslice_test

import (
	"math/rand/v2"
	"testing"
)

func TestMatrixInverseMultipliesToIdentity(t *testing.T) {
	for _, spec := range []string{"gf2", "aes", "GF(2^13)"} {
		f := mustField(t, spec)
		for _, n := range []int{1, 4, 70, 200, 520} {
			source := rand.NewChaCha8([32]byte{})
			a, z := f.NewMatrix(n, n), f.NewMatrix(n, n)
			for range 50 {
				if err := a.Randomize(source); err != nil {
					t.Fatal(err)
				}
				if z.Inverse(a) == nil {
					break
				}
			}
			if !z.Mul(z, a).Equal(f.Identity(n)) {
				t.Errorf("%s, n=%d: wrong inverse", spec, n)
			}
		}
	}
}
