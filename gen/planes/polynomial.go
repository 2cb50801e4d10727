package planes

import (
	"fmt"

	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/gen/flow"
	"github.com/gfslice/gfslice/internal/circuit"
)

// polynomialSizes are the sizes that have an unreduced product. Every other size
// is padded to one of these times a power of two; 18, 21, 26 and 30 suit the
// degrees of the NIST curves.
var polynomialSizes = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 21, 24, 26, 30, 32}

func addPolynomial(p *emit.Package, t emit.Target) {
	for _, n := range polynomialSizes {
		f := emit.NewFunc(t, fmt.Sprint("Poly", n), "z, x, y *uint64",
			fmt.Sprintf("sets the %d planes at z, the last of them zero, to the unreduced product\nof the %d at x and y, which z must not overlap.", 2*n, n))
		z, x, y := f.Param("z"), f.Param("x"), f.Param("y")
		var circuits []*circuit.Program
		for _, r := range recipes(n) {
			circuits = append(circuits, build(2*n, func(b *circuit.Builder, in []circuit.Value) []circuit.Value {
				return padded(r.product(b, in[:n], in[n:], nil), 2*n)
			}))
		}
		plan := Cheapest(f, circuits,
			func(g *flow.Graph) []flow.Value { return append(Load(g, x, n), Load(g, y, n)...) },
			func(g *flow.Graph, out []flow.Value) { Store(g, z, out) })
		EachColumn(f, plan.Emit, z, x, y)
		p.Add("polynomial", f)
	}
}
