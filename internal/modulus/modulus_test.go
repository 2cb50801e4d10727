package modulus

import (
	"testing"

	"github.com/gfslice/gfslice/internal/gfq"
	"github.com/gfslice/gfslice/internal/testkit"
)

// search finds the default modulus by its definition.
func search(k int) gfq.Poly {
	if k == 1 {
		return FromExponents(1, 0)
	}
	for a := 1; a <= k/2; a++ { // a trinomial's mirror image is irreducible too
		if m := FromExponents(k, a, 0); gfq.GF2().Irreducible(m) {
			return m
		}
	}
	for a := 3; ; a++ {
		for b := 2; b < a; b++ {
			for c := 1; c < b; c++ {
				if m := FromExponents(k, a, b, c, 0); gfq.GF2().Irreducible(m) {
					return m
				}
			}
		}
	}
}

func checkDefaults(t *testing.T, from, to int) {
	for k := from; k <= to; k++ {
		if m, err := Default(k); err != nil || !m.Equal(search(k)) {
			t.Errorf("Default(%d) = %v, %v; want %v", k, m, err, search(k))
		}
	}
}

func TestSmallDefaults(t *testing.T) { checkDefaults(t, 1, 96) }

func TestLargeDefaults(t *testing.T) {
	testkit.Long(t)
	checkDefaults(t, 97, MaxDegree)
}

func TestNamesAreIrreducible(t *testing.T) {
	for _, named := range Names {
		if !gfq.GF2().Irreducible(FromExponents(named.Exponents...)) {
			t.Errorf("%s is reducible", named.Name)
		}
	}
}
