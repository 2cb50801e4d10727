package engine

import (
	"math"

	"github.com/gfslice/gfslice/internal/kernel/planes"
	"github.com/gfslice/gfslice/internal/table"
)

// A multiplier multiplies one block in a field that has no fused kernel.
type multiplier interface {
	scratchWords() int
	mul(w *Work, z, x, y, scratch []uint64)
}

func (f *Field) newMultiplier() multiplier {
	switch {
	case f.Circuit != nil:
		return &byCircuit{f, table.Compile(f.Circuit, f.K)}
	case f.ToPower != nil:
		return &byPowerBasis{f, table.Linear(f.ToPower), table.Linear(f.FromPower)}
	}
	m := &byPolynomials{f: f, reduction: f.newReduction()}
	m.base, m.size = karatsubaPlan(f.K)
	return m
}

// byCircuit runs a circuit that was given at run time.
type byCircuit struct {
	f *Field
	t *table.Table
}

func (m *byCircuit) scratchWords() int { return m.t.ScratchWords() }
func (m *byCircuit) mul(_ *Work, z, x, y, scratch []uint64) {
	m.t.Run(m.f.Features, z, x, y, scratch)
}

// byPowerBasis changes to the power basis and back.
type byPowerBasis struct {
	f        *Field
	to, from *table.Table
}

func (m *byPowerBasis) scratchWords() int { return 2 * m.f.BlockWords() }
func (m *byPowerBasis) mul(w *Work, z, x, y, scratch []uint64) {
	a, b := scratch[:len(z)], scratch[len(z):]
	m.f.RunTable(m.to, w, a, x)
	m.f.RunTable(m.to, w, b, y)
	m.f.power.Mul(w, a, a, b)
	m.f.RunTable(m.from, w, z, a)
}

// byPolynomials takes the unreduced product by Karatsuba's method over one base
// kernel, which stays in the decoded-instruction cache, and then reduces it.
type byPolynomials struct {
	f         *Field
	base      planes.Polynomial
	size      int // k padded to base.N times a power of two
	reduction *table.Table
}

// karatsubaPlan chooses the base kernel and the padded size. Costs are in gates,
// as fitted to BenchmarkMul.
func karatsubaPlan(k int) (base planes.Polynomial, size int) {
	const callCost, halvingCost, paddingCost = 60, 10, 8 // the last two a plane
	least := math.Inf(1)
	for _, p := range planes.Polynomials {
		n, cost := p.N, 2.5*math.Pow(float64(p.N), 1.68)+callCost
		for n < k {
			n *= 2
			cost = 3*cost + halvingCost*float64(n) + 2*callCost
		}
		if n != k {
			cost += paddingCost*float64(n) + callCost
		}
		if cost < least {
			least, base, size = cost, p, n
		}
	}
	return base, size
}

// The scratch holds the product, on which the reduction works in place, the
// padded operands, and under 2·size planes for the levels of Karatsuba.
func (m *byPolynomials) scratchWords() int {
	return max(6*m.size*PlaneWords, m.reduction.ScratchWords())
}

func (m *byPolynomials) mul(_ *Work, z, x, y, scratch []uint64) {
	n := m.size * PlaneWords
	rest := scratch[2*n:]
	if len(x) < n {
		clear(rest[copy(rest, x):n])
		clear(rest[n+copy(rest[n:], y) : 2*n])
		x, y, rest = rest[:n], rest[n:2*n], rest[2*n:]
	}
	m.product(scratch, x, y, rest, n)
	m.reduction.Run(m.f.Features, z, nil, nil, scratch)
}

// product sets the first 2n words of z to the product of the first n of x and y.
func (m *byPolynomials) product(z, x, y, scratch []uint64, n int) {
	features := m.f.Features
	if n == m.base.N*PlaneWords {
		m.base.Mul(features, &z[0], &x[0], &y[0])
		return
	}
	// The sums go where the high product will, once they have been used.
	h, sums, middle := n/2, z[n:], scratch[:n]
	planes.KaratsubaSplit(features, &sums[0], &x[0], &y[0], h/PlaneWords)
	m.product(middle, sums, sums[h:], scratch[n:], h)
	m.product(z[n:], x[h:], y[h:], scratch[n:], h)
	m.product(z, x, y, scratch[n:], h)
	planes.KaratsubaJoin(features, &z[0], &middle[0], h/PlaneWords)
}
