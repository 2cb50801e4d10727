package ref_test

import (
	"math/big"
	"testing"

	"github.com/gfslice/gfslice/internal/ref"
	"github.com/gfslice/gfslice/internal/testkit"
)

func TestKnownAnswers(t *testing.T) {
	for _, known := range testkit.KnownFields(t) {
		if testing.Short() && known.K > 128 {
			continue
		}
		f := ref.New(known.Modulus.Int)
		for _, c := range known.Cases {
			a := c.A.Int
			for op, pair := range map[string][2]*big.Int{
				"product": {f.Mul(a, c.B.Int), c.Product.Int},
				"inverse": {f.Inv(a), c.Inverse.Int},
				"sqrt":    {f.Sqrt(a), c.Sqrt.Int},
				"trace":   {big.NewInt(int64(f.Trace(a))), big.NewInt(int64(c.Trace))},
				"power":   {f.Pow(a, c.E.Int), c.Power.Int},
				"words":   {ref.FromWords(f.Words(a)), a},
			} {
				if pair[0].Cmp(pair[1]) != 0 {
					t.Errorf("modulus %#x: %s of %#x is %#x, want %#x", f.Modulus, op, a, pair[0], pair[1])
				}
			}
		}
	}
}
