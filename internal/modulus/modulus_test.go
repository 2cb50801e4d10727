package modulus

import (
	"flag"
	"testing"

	"github.com/gfslice/gfslice/internal/gfq"
	"github.com/gfslice/gfslice/internal/testkit"
)

var every = flag.Int("every", 17, "TestLargeDefaults repeats the search at every such degree; 1 takes two minutes")

// checkDefaults checks that the stored moduli are irreducible, and that every so
// many are the first by the definition.
func checkDefaults(t *testing.T, from, to, every int) {
	for k := from; k <= to; k++ {
		m, err := Default(k)
		if err != nil || m.Degree() != k || !gfq.GF2().Irreducible(m) {
			t.Errorf("Default(%d) = %v, %v, which is not irreducible of that degree", k, m, err)
		}
		if k%every != 0 {
			continue
		}
		if want := gfq.DefaultModulus(k); !m.Equal(want) {
			t.Errorf("Default(%d) = %v, want %v", k, m, want)
		}
	}
}

func TestSmallDefaults(t *testing.T) { checkDefaults(t, 1, 96, 1) }

func TestLargeDefaults(t *testing.T) {
	testkit.Long(t)
	checkDefaults(t, 97, MaxDegree, *every)
}

func TestNamesAreIrreducible(t *testing.T) {
	for _, named := range Names {
		if !gfq.GF2().Irreducible(FromExponents(named.Exponents...)) {
			t.Errorf("%s is reducible", named.Name)
		}
	}
}
