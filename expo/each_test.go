package expo_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/expo"
	"github.com/gfslice/gfslice/internal/testkit"
)

func eachPower(f *bitslice.Field, xs, es []*big.Int) (want []*big.Int) {
	for i, x := range xs {
		want = append(want, referencePow(f, x, es[i]))
	}
	return want
}

// checkLanes checks PowEach, and a Base of xs[0], on exponents of so many bits.
func checkLanes(t testing.TB, f *bitslice.Field, bits int, xs, es []*big.Int, lengths ...int) {
	t.Helper()
	integers := must(bitslice.NewField(bits))(t)
	base := must(expo.NewBase(f, testkit.ToSlice[uint64](f.Degree(), xs[:1])))(t)
	want, wantFixed := eachPower(f, xs, es), eachPower(f, slices.Repeat(xs[:1], len(es)), es)
	for _, n := range lengths {
		z, x, e := f.NewVector(n), spread(t, f, n, xs), spread(t, integers, n, es)
		expo.PowEach(z, x, e)
		expect(t, "PowEach", z, want)
		base.Pow(z, e)
		expect(t, "Base.Pow", z, wantFixed)
		if bits == f.Degree() {
			z = spread(t, f, n, es)
			expo.PowEach(z, x, z)
			expect(t, "PowEach over its exponents", z, want)
			z = spread(t, f, n, es)
			base.Pow(z, z)
			expect(t, "Base.Pow over its exponents", z, wantFixed)
		}
		expo.PowEach(x, x, e)
		expect(t, "PowEach in place", x, want)
	}
}

func TestAnExponentInEachLane(t *testing.T) {
	for _, spec := range fieldSpecs() {
		t.Run(spec, func(t *testing.T) {
			testkit.EachBackend(t, func(t *testing.T, b asm.Backend) {
				f := must(bitslice.ParseField(spec, bitslice.WithBackend(b)))(t)
				k := f.Degree()
				for _, bits := range []int{k/3 + 1, k, 2*k + 3} {
					checkLanes(t, f, bits, someElements(k, 5), testkit.Elements(testkit.Rand(bits), bits, 5), 0, 5, 1025)
				}
			})
		})
	}
}

// Long exponents are reduced, which must keep 0 apart from the multiples of the order.
func TestEveryPairInASmallField(t *testing.T) {
	f := must(bitslice.NewField(3))(t)
	var xs, es []*big.Int
	for i := range int64(8 << 8) {
		xs, es = append(xs, big.NewInt(i%8)), append(es, big.NewInt(i/8))
	}
	checkLanes(t, f, 8, xs, es, len(xs))
	checkLanes(t, f, 8, xs[3:], es[3:], 50*512+1)
}

func TestBaseTooLarge(t *testing.T) {
	if _, err := expo.NewBase(must(bitslice.NewField(4))(t), bitslice.Element{16}); !errors.Is(err, bitslice.ErrTooLarge) {
		t.Errorf("the error is %v", err)
	}
}
