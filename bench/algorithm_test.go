package bench

import (
	"testing"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/ccma"
	"github.com/gfslice/gfslice/internal/testkit"
)

// BenchmarkAlgorithm times the papers' two instances in column blocks, beside the
// default circuit for a field of the same size and beside one product at a time.
func BenchmarkAlgorithm(b *testing.B) {
	benchAlgorithm(b, "F4^4", 4, 4, 8, "elliptic")
	benchAlgorithm(b, "F16^13", 16, 13, 52, "hyperelliptic")
}

func benchAlgorithm(b *testing.B, name string, q, n, k int, curve string) {
	build := func(b *testing.B, c ccma.Config) *ccma.Algorithm {
		a, err := ccma.New(b.Context(), q, n, c)
		if err != nil {
			b.Fatal(err)
		}
		return a
	}
	a := build(b, ccma.Config{Curve: curve})
	inColumns := func(method string, prepare func(*testing.B) func(...bitslice.Option) (*bitslice.Field, error)) {
		b.Run("field="+name+"/method="+method, func(b *testing.B) {
			newField := prepare(b)
			testkit.EachBackend(b, func(b *testing.B, backend asm.Backend) {
				f, err := newField(bitslice.WithBackend(backend), bitslice.WithWorkers(1))
				if err != nil {
					b.Fatal(err)
				}
				z, x, y := threeVectors(b, f, batch)
				timeElements(b, batch, func() { z.Mul(x, y) })
			})
		})
	}
	type maker = func(...bitslice.Option) (*bitslice.Field, error)
	fieldOf := func(a *ccma.Algorithm) maker {
		return func(opts ...bitslice.Option) (*bitslice.Field, error) { return bitslice.FieldOf(a, opts...) }
	}
	ordinary := func(first ...bitslice.Option) maker {
		return func(opts ...bitslice.Option) (*bitslice.Field, error) {
			return bitslice.NewField(k, append(opts, first...)...)
		}
	}
	inColumns("generated", func(*testing.B) maker { return fieldOf(a) })
	inColumns("table", func(b *testing.B) maker { return fieldOf(build(b, ccma.Config{Curve: curve, Basis: ccma.NormalBasis})) })
	inColumns("optimised", func(b *testing.B) maker {
		short, err := a.Optimize(b.Context(), ccma.OptimizeOptions{})
		if err != nil {
			b.Fatal(err)
		}
		return fieldOf(short)
	})
	inColumns("folded", func(*testing.B) maker { return ordinary(bitslice.WithAlgorithm(a)) })
	inColumns("karatsuba", func(*testing.B) maker { return ordinary() })

	x := make([]uint8, n)
	for i := range x {
		x[i] = uint8((5*i + 3) % q)
	}
	b.Run("field="+name+"/method=single", func(b *testing.B) { timeElements(b, 1, func() { a.Mul(x, x) }) })
	b.Run("field="+name+"/method=singleTable", func(b *testing.B) {
		table, err := ccma.NewTable(a, 2)
		if err != nil {
			b.Fatal(err)
		}
		timeElements(b, 1, func() { table.Mul(x, x) })
	})
}
