package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/testkit"
)

// side is that of the square matrices that the peers multiply.
const side = 1024

func fieldWithWorkers(b *testing.B, k, workers int) *bitslice.Field {
	f, err := bitslice.NewField(k, bitslice.WithWorkers(workers))
	if err != nil {
		b.Fatal(err)
	}
	return f
}

func randomMatrix(b *testing.B, f *bitslice.Field, rows, cols, seed int) *bitslice.Matrix {
	m := f.NewMatrix(rows, cols)
	if err := m.Randomize(rand.NewChaCha8([32]byte{byte(seed)})); err != nil {
		b.Fatal(err)
	}
	return m
}

// timeMatrix times op, after one call that builds its tables and grows its scratch,
// and another that touches all of that.
func timeMatrix(b *testing.B, op func()) {
	op()
	op()
	for b.Loop() {
		op()
	}
}

func benchMatMul(b *testing.B, f *bitslice.Field, rows, depth, cols int) {
	z, x, y := f.NewMatrix(rows, cols), randomMatrix(b, f, rows, depth, 1), randomMatrix(b, f, depth, cols, 2)
	timeMatrix(b, func() { z.Mul(x, y) })
}

// eachDegree runs body for each degree, with a field that keeps to one core.
func eachDegree(b *testing.B, degrees []int, body func(*testing.B, *bitslice.Field)) {
	for _, k := range degrees {
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) { body(b, fieldWithWorkers(b, k, 1)) })
	}
}

var (
	matrixDegrees = []int{1, 8, 16, 64}
	sweepDegrees  = []int{1, 2, 3, 4, 5, 8, 13, 16, 64}
)

// BenchmarkMatMul times the product of two 1024×1024 matrices on one core.
func BenchmarkMatMul(b *testing.B) {
	for _, k := range []int{1, 2, 4, 8, 13, 16, 32, 64, 128} {
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			testkit.EachCPU(b, func(b *testing.B, cpu testkit.CPU) {
				benchMatMul(b, oneCoreField(b, order(k), cpu.Backend), side, side, side)
			})
		})
	}
}

// BenchmarkMatMulWorkers times 2048×2048 matrices with one worker and with two.
func BenchmarkMatMulWorkers(b *testing.B) {
	for _, k := range matrixDegrees {
		for _, workers := range []int{1, 2} {
			b.Run(fmt.Sprintf("k=%d/workers=%d", k, workers), func(b *testing.B) {
				benchMatMul(b, fieldWithWorkers(b, k, workers), 2*side, 2*side, 2*side)
			})
		}
	}
}

// BenchmarkMatMulSizes sweeps square sizes, and gives the time for each of the n³ products.
func BenchmarkMatMulSizes(b *testing.B) {
	eachDegree(b, sweepDegrees, func(b *testing.B, f *bitslice.Field) {
		for _, n := range []int{4, 8, 12, 16, 24, 32, 48, 64, 65, 100, 128, 200, 256, 448, 500, 512, 513, 777, 1000, 1024, 1025, 1500, 2048, 2049, 3000, 4096} {
			b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
				benchMatMul(b, f, n, n, n)
				b.ReportMetric(1e3*float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(n)/float64(n*n), "ps/product")
			})
		}
	})
}

// BenchmarkMatMulScalars is the plain loop that a 4×4 product has to beat.
func BenchmarkMatMulScalars(b *testing.B) {
	eachDegree(b, sweepDegrees, func(b *testing.B, f *bitslice.Field) {
		const n = 4
		var z, x, y [n * n]uint64
		if err := bitslice.UnpackMatrix(x[:], randomMatrix(b, f, n, n, 1)); err != nil {
			b.Fatal(err)
		}
		y = x
		top, tail := f.Degree()-1, f.Modulus().SetBit(f.Modulus(), 64, 0).Uint64()
		for b.Loop() {
			for i := range z {
				z[i] = 0
				for l := range n {
					u, v := x[i/n*n+l], y[l*n+i%n]
					for range top + 1 {
						z[i] ^= u & -(v & 1)
						u, v = u<<1^tail&-(u>>(top&63)&1), v>>1
					}
				}
			}
		}
	})
}

var thinShapes = [][3]int{{4, 10, 1 << 16}, {32, 32, 1 << 14}, {1 << 16, 4, 4}, {1, side, side}, {side, side, 1}, {side, side, 64}, {side, 8, side}}

func eachThinShape(b *testing.B, body func(b *testing.B, f *bitslice.Field, rows, depth, cols int)) {
	eachDegree(b, matrixDegrees, func(b *testing.B, f *bitslice.Field) {
		for _, s := range thinShapes {
			b.Run(fmt.Sprintf("shape=%dx%dx%d", s[0], s[1], s[2]), func(b *testing.B) { body(b, f, s[0], s[1], s[2]) })
		}
	})
}

// BenchmarkMatMulShapes times products with a short side.
func BenchmarkMatMulShapes(b *testing.B) { eachThinShape(b, benchMatMul) }

// BenchmarkTransformApply times the same shapes with the left matrix prepared.
func BenchmarkTransformApply(b *testing.B) {
	eachThinShape(b, func(b *testing.B, f *bitslice.Field, rows, depth, cols int) {
		t, dst, src := bitslice.NewTransform(randomMatrix(b, f, rows, depth, 1)), f.NewMatrix(rows, cols), randomMatrix(b, f, depth, cols, 2)
		timeMatrix(b, func() { t.Apply(dst, src) })
	})
}

// BenchmarkMatInverse inverts a 1024×1024 matrix, to compare with BenchmarkMatMul.
func BenchmarkMatInverse(b *testing.B) {
	eachDegree(b, []int{1, 2, 4, 8, 13, 16, 32, 64}, func(b *testing.B, f *bitslice.Field) {
		z, a := f.NewMatrix(side, side), f.NewMatrix(side, side)
		for seed := 0; z.Inverse(a) != nil; seed++ {
			a = randomMatrix(b, f, side, side, seed)
		}
		for b.Loop() {
			if err := z.Inverse(a); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// BenchmarkMatTranspose transposes a 1024×1024 matrix.
func BenchmarkMatTranspose(b *testing.B) {
	eachDegree(b, matrixDegrees, func(b *testing.B, f *bitslice.Field) {
		z, a := f.NewMatrix(side, side), randomMatrix(b, f, side, side, 1)
		timeMatrix(b, func() { z.Transpose(a) })
	})
}

// BenchmarkMatVec multiplies a vector by a matrix of about 128 MiB, which is larger
// than the cache. "read" only reads as many bytes, with the library's widest loads.
func BenchmarkMatVec(b *testing.B) {
	const bytes = 128 << 20
	b.Run("read", func(b *testing.B) {
		f := fieldWithWorkers(b, 8, 1)
		x := randomMatrix(b, f, 1, bytes, 1).Row(0)
		b.SetBytes(bytes)
		timeMatrix(b, func() { x.Sum() })
	})
	eachDegree(b, []int{1, 3, 4, 8, 11, 13, 16, 64}, func(b *testing.B, f *bitslice.Field) {
		for _, cols := range []int{256, 1024, 8192} {
			b.Run(fmt.Sprint("cols=", cols), func(b *testing.B) {
				rows := 8 * bytes / f.Degree() / cols
				z, a, x := f.NewVector(rows), randomMatrix(b, f, rows, cols, 1), randomMatrix(b, f, 1, cols, 2).Row(0)
				b.SetBytes(int64(rows * cols / 8 * f.Degree()))
				timeMatrix(b, func() { z.MulVec(a, x) })
			})
		}
	})
}
