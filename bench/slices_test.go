package bench

import (
	"fmt"
	"testing"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/gfq"
	"github.com/gfslice/gfslice/internal/packed"
	"github.com/gfslice/gfslice/internal/testkit"
)

// elementBytes returns the size of an element in the narrowest words that hold it, or in uint64s.
func elementBytes(k int) int {
	size := 1
	for 8*size < min(k, 64) {
		size *= 2
	}
	return (k + 8*size - 1) / (8 * size) * size
}

// randomSlice returns n elements in bytes, padded to the given size.
func randomSlice(seed, k, size, n int) []byte {
	r, s := testkit.Rand(seed), make([]byte, n*size)
	for i := range s {
		s[i] = byte(r.Uint32() & (1<<min(8, max(0, k-i%size*8)) - 1))
	}
	return s
}

// sliceCalls holds each function, bound to its operands.
type sliceCalls struct{ add, mul, addScaled, inv, dot func() error }

func bindSlices[T bitslice.Word](f *bitslice.Field, n int) sliceCalls {
	k := f.Degree()
	operand := func(seed int) []T { return testkit.ToSlice[T](k, testkit.Elements(testkit.Rand(seed), k, n)) }
	z, x, y, c := operand(0), operand(1), operand(2), f.Inv(bitslice.Element{3})
	return sliceCalls{
		add:       func() error { return bitslice.AddSlice(f, z, x, y) },
		mul:       func() error { return bitslice.MulSlice(f, z, x, y) },
		addScaled: func() error { return bitslice.AddScaledSlice(f, z, c, x) },
		inv:       func() error { return bitslice.InvSlice(f, z, x) },
		dot: func() error {
			_, err := bitslice.DotSlice(f, x, y)
			return err
		},
	}
}

// benchSlices times one function, on the given bytes or else on a batch, for each
// field and CPU. A field is a degree or a name.
func benchSlices(b *testing.B, bytes int, fields []string, pick func(sliceCalls) func() error) {
	for _, name := range fields {
		var k int
		spec := name
		if _, err := fmt.Sscanf(name, "k=%d", &k); err == nil {
			spec = order(k)
		}
		b.Run(name, func(b *testing.B) {
			testkit.EachCPU(b, func(b *testing.B, cpu testkit.CPU) {
				f := oneCoreField(b, spec, cpu.Backend)
				size, n := elementBytes(f.Degree()), batch
				if bytes > 0 {
					n = bytes / size
				}
				bind := map[int]func(*bitslice.Field, int) sliceCalls{
					1: bindSlices[uint8], 2: bindSlices[uint16], 4: bindSlices[uint32], 8: bindSlices[uint64],
				}[min(size, 8)]
				timeCall(b, n*size, pick(bind(f, n)))
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(n), "ns/elem")
			})
		})
	}
}

// timeCall times a call on the given bytes, after one that builds its tables.
func timeCall(b *testing.B, bytes int, call func() error) {
	if err := call(); err != nil {
		b.Fatal(err)
	}
	b.SetBytes(int64(bytes))
	for b.Loop() {
		_ = call()
	}
}

var (
	wordFields  = []string{"k=8", "k=16", "k=32", "k=64", "k=128"}
	sliceFields = append([]string{"rs", "k=13", "k=52", "k=163", "k=233", "k=571", "k=1024"}, wordFields...)
)

func BenchmarkMulSlice(b *testing.B) {
	benchSlices(b, 0, sliceFields, func(c sliceCalls) func() error { return c.mul })
}

func BenchmarkAddScaledSlice(b *testing.B) {
	benchSlices(b, 16<<10, sliceFields, func(c sliceCalls) func() error { return c.addScaled })
}

func BenchmarkAddSlice(b *testing.B) {
	benchSlices(b, 16<<10, []string{"k=8"}, func(c sliceCalls) func() error { return c.add })
}

func BenchmarkInvSlice(b *testing.B) {
	benchSlices(b, 0, wordFields, func(c sliceCalls) func() error { return c.inv })
}

func BenchmarkDotSlice(b *testing.B) {
	benchSlices(b, 0, sliceFields, func(c sliceCalls) func() error { return c.dot })
}

func BenchmarkMulSlice64Bytes(b *testing.B) {
	benchSlices(b, 64, append([]string{"rs"}, wordFields...), func(c sliceCalls) func() error { return c.mul })
}

func BenchmarkAddScaledSlice64Bytes(b *testing.B) {
	benchSlices(b, 64, wordFields, func(c sliceCalls) func() error { return c.addScaled })
}

// BenchmarkRoutes times every route that can do a job on a []byte. The first is
// the one that the table of routes chooses, and should be the fastest.
func BenchmarkRoutes(b *testing.B) {
	for _, k := range []int{7, 8, 13, 16, 24, 29, 32, 52, 64, 65, 96, 127, 128, 163, 233, 256, 571} {
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			testkit.EachCPU(b, func(b *testing.B, cpu testkit.CPU) {
				f := engine.New(engine.Config{Modulus: gfq.DefaultModulus(k), Features: cpu.Features})
				size := (k + 7) / 8
				z, x, y := randomSlice(0, k, size, batch), randomSlice(1, k, size, batch), randomSlice(2, k, size, batch)
				for _, p := range packed.Candidates(f, packed.Products, 1) {
					b.Run("mul/"+p.Route(), func(b *testing.B) { timeElements(b, batch, func() { packed.Mul(p, z, x, y) }) })
				}
				for _, p := range packed.Candidates(f, packed.Scaling, 1) {
					b.Run("scale/"+p.Route(), func(b *testing.B) {
						timeElements(b, batch, func() { packed.Scale(p, z, []uint64{3}, x, true) })
					})
				}
			})
		})
	}
}
