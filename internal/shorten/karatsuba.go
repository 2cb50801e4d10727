package shorten

import (
	"github.com/gfslice/gfslice/internal/bilinear"
	"github.com/gfslice/gfslice/internal/circuit"
	"github.com/gfslice/gfslice/internal/gfq"
)

// Karatsuba returns Karatsuba's algorithm for the extension of degree n of f, as
// a baseline. Of the irreducible trinomials and the default modulus of GF(2^n),
// or failing those the first irreducible, it takes the cheapest to reduce by.
func Karatsuba(f *gfq.Field, n int) (*bilinear.Algorithm, error) {
	if err := bilinear.CheckSize(f, n); err != nil {
		return nil, err
	}
	var modulus gfq.Poly
	var reduction *circuit.Program
	consider := func(p gfq.Poly) {
		if !f.Irreducible(p) {
			return
		}
		r := circuit.Greedy(f, f.Powers(gfq.Poly{1}, gfq.Monomial(1), p, 2*n-1), nil)
		if circuit.Shortest(reduction, r) == r {
			modulus, reduction = p, r
		}
	}
	consider(gfq.DefaultModulus(n))
	for middle := 1; middle < n; middle++ {
		for c := range f.Vectors(2) {
			p := gfq.Monomial(n)
			p[0], p[middle] = c[0], c[1]
			consider(p)
		}
	}
	if modulus == nil {
		for p := range f.Irreducibles(n) {
			consider(p)
			break
		}
	}
	b := circuit.NewBuilder(f, 2*n)
	product := b.Karatsuba(b.Inputs()[:n], b.Inputs()[n:])
	return bilinear.FromProgram(modulus, gfq.Identity(n), b.Finish(b.Inline(reduction, product)))
}
