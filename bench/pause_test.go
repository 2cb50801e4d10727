package bench

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/expo"
)

// hugeCalls returns calls on operands of 32 MiB, or matrices as slow, by name.
func hugeCalls(b *testing.B, k int) map[string]func() error {
	const bytes = 32 << 20
	f := oneCoreField(b, order(k), asm.Backends()[0])
	z, x, y := threeVectors(b, f, 8*bytes/k)
	s, t, e := randomSlice(1, 8, 1, bytes), make([]byte, bytes), randomExponents(k, 1)[0]
	n := 4096 / min(8, max(1, k/8))
	c, a := f.NewMatrix(n, n), randomMatrix(b, f, n, n, 1)
	transform := bitslice.NewTransform(randomMatrix(b, f, 64, 64, 2))
	from, to := slices.Collect(slices.Chunk(s, bytes/64)), slices.Collect(slices.Chunk(t, bytes/64))
	tall, other := f.NewMatrix(bytes/512/k, 4096), f.NewMatrix(bytes/512/k, 4096)
	mask, row, column := x.ZeroMask(nil), f.NewVector(4096), f.NewVector(tall.Rows())
	do := func(call func()) func() error { return func() error { call(); return nil } }
	return map[string]func() error{
		"none": do(func() {}), // the wait for a loop in Go, which is the system's own

		"Mul": do(func() { z.Mul(x, y) }), "Add": do(func() { z.Add(x, y) }), "Set": do(func() { z.Set(x) }),
		"Sqrt": do(func() { z.Sqrt(x) }), "Div": do(func() { z.Div(x, y) }), "Dot": do(func() { x.Dot(y) }),
		"Fill": do(func() { z.Fill(nil) }), "Equal": do(func() { x.Equal(y) }),
		"Planes": do(func() { z.SetPlane(0, x.Plane(mask, 0)) }), "Select": do(func() { z.Select(x.ZeroMask(mask), x, y) }),
		"MatSet": do(func() { tall.Set(other).Add(tall, other) }), "MulVec": do(func() { column.MulVec(other, row) }),
		"Pow":       do(func() { expo.Pow(z, x, e) }),
		"Pack":      func() error { return errors.Join(bitslice.Pack(z, s), bitslice.Unpack(t, z)) },
		"MatMul":    do(func() { c.Mul(a, a) }),
		"Transpose": do(func() { c.Transpose(a) }),
		"Rank":      do(func() { a.Rank() }),
		"MulSlice":  func() error { return bitslice.MulSlice(f, t, s, s) },
		"Scale":     func() error { return bitslice.AddScaledSlice(f, t, bitslice.Element{3}, s) },
		"Apply":     func() error { return bitslice.ApplySlices(transform, to, from) },
	}
}

// BenchmarkPause stops the world, as the garbage collector does, at random moments
// of huge calls. The longest wait includes whatever else the system was doing.
func BenchmarkPause(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("it takes two threads")
	}
	for _, k := range []int{8, 64, 1024} {
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			calls := hugeCalls(b, k)
			for _, name := range slices.Sorted(maps.Keys(calls)) {
				b.Run("op="+name, func(b *testing.B) { benchPause(b, calls[name]) })
			}
		})
	}
}

func benchPause(b *testing.B, call func() error) {
	err := call()
	var done atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		for err == nil && !done.Load() {
			err = call()
		}
	})
	var stats runtime.MemStats
	before := waits()
	for b.Loop() {
		for start, gap := time.Now(), time.Duration(200+rand.IntN(200))*time.Microsecond; time.Since(start) < gap; {
			continue
		}
		runtime.ReadMemStats(&stats)
	}
	after := waits()
	done.Store(true)
	if wg.Wait(); err != nil {
		b.Fatal(err)
	}
	var sorted []float64 // each is the top of its bucket
	for i, count := range after.Counts {
		sorted = append(sorted, slices.Repeat([]float64{1e9 * after.Buckets[i+1]}, int(count-before.Counts[i]))...)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(sorted[len(sorted)/2], "median-ns")
	b.ReportMetric(sorted[len(sorted)*99/100], "p99-ns")
	b.ReportMetric(sorted[len(sorted)-1], "max-ns")
}

// waits returns the runtime's record of how long the world took to stop.
func waits() *metrics.Float64Histogram {
	sample := []metrics.Sample{{Name: "/sched/pauses/stopping/other:seconds"}}
	metrics.Read(sample)
	return sample[0].Value.Float64Histogram()
}
