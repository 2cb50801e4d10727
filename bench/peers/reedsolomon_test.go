package peers

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/klauspost/reedsolomon"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/isa"
	"github.com/gfslice/gfslice/internal/testkit"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A code is the Reed-Solomon code that reedsolomon.New makes by default. Shard i
// is the value at the element i of the polynomial of least degree through the data.
type code struct {
	testing.TB
	f *bitslice.Field
}

func newCode(t testing.TB, cpu testkit.CPU) code {
	f, err := bitslice.ParseField("rs", bitslice.WithBackend(cpu.Backend), bitslice.WithWorkers(1))
	check(t, err)
	return code{t, f}
}

// transform returns the map from some shards, as many as hold data, to others.
func (c code) transform(to, from []int) *bitslice.Transform {
	evaluation := func(shards []int) *bitslice.Matrix {
		points := make([]bitslice.Element, len(shards))
		for i, shard := range shards {
			points[i] = bitslice.Element{uint64(shard)}
		}
		m, err := c.f.Vandermonde(points, len(from))
		check(c, err)
		return m
	}
	interpolation := evaluation(from)
	check(c, interpolation.Inverse(interpolation))
	return bitslice.NewTransform(c.f.NewMatrix(len(to), len(from)).Mul(evaluation(to), interpolation))
}

func (c code) encoder(data, parity int) *bitslice.Transform {
	all := make([]int, data+parity)
	for i := range all {
		all[i] = i
	}
	return c.transform(all[data:], all[:data])
}

// peer returns their encoder, with no more than cpu's features.
func peer(t testing.TB, cpu testkit.CPU, data, parity int, options ...reedsolomon.Option) reedsolomon.Encoder {
	if !cpu.Features.Has(isa.AVX512) {
		options = append(options, reedsolomon.WithAVX512(false), reedsolomon.WithGFNI(false))
	}
	if !cpu.Features.Has(isa.GFNI) {
		options = append(options, reedsolomon.WithGFNI(false), reedsolomon.WithAVXGFNI(false))
	}
	if cpu.Features == 0 {
		options = append(options, reedsolomon.WithAVX2(false), reedsolomon.WithSSSE3(false),
			reedsolomon.WithSSE2(false), reedsolomon.WithNEON(false), reedsolomon.WithSVE(false))
	}
	encoder, err := reedsolomon.New(data, parity, options...)
	check(t, err)
	return encoder
}

func randomShards(count, size int) [][]byte {
	source, shards := rand.NewChaCha8([32]byte{}), make([][]byte, count)
	for i := range shards {
		shards[i] = make([]byte, size)
		_, _ = source.Read(shards[i]) // never fails
	}
	return shards
}

func pick(shards [][]byte, indices []int) (picked [][]byte) {
	for _, i := range indices {
		picked = append(picked, shards[i])
	}
	return picked
}

func TestInteroperatesWithReedSolomon(t *testing.T) {
	const size = 5003
	testkit.EachCPU(t, func(t *testing.T, cpu testkit.CPU) {
		c, r := newCode(t, cpu), testkit.Rand(1)
		for _, shape := range [][2]int{{1, 1}, {10, 4}, {17, 3}, {64, 64}, {200, 56}} {
			data, parity := shape[0], shape[1]
			encoder := peer(t, cpu, data, parity)
			ours, theirs := randomShards(data+parity, size), randomShards(data+parity, size)
			check(t, bitslice.ApplySlices(c.encoder(data, parity), ours[data:], ours[:data]))
			check(t, encoder.Encode(theirs))
			if !slices.EqualFunc(ours, theirs, bytes.Equal) {
				t.Fatalf("%d+%d: the parity differs", data, parity)
			}

			order := r.Perm(data + parity)
			kept, lost := order[:data], order[data:]
			damaged := slices.Clone(ours)
			for _, i := range lost {
				damaged[i] = nil
			}
			check(t, encoder.Reconstruct(damaged))
			if !slices.EqualFunc(damaged, ours, bytes.Equal) {
				t.Errorf("%d+%d: reedsolomon did not recover our shards %v", data, parity, lost)
			}
			recovered := randomShards(parity, size)
			check(t, bitslice.ApplySlices(c.transform(lost, kept), recovered, pick(theirs, kept)))
			if !slices.EqualFunc(recovered, pick(theirs, lost), bytes.Equal) {
				t.Errorf("%d+%d: we did not recover reedsolomon's shards %v", data, parity, lost)
			}
		}
	})
}

// BenchmarkEncode times both sides on the same 64 KiB shards, on one core and
// with the same instruction sets. It counts the bytes of the data shards.
//
// Past 10 shards reedsolomon uses GFNI only if it may start goroutines, so it is
// timed both ways, with GOMAXPROCS at 1. Compare with the faster.
func BenchmarkEncode(b *testing.B) {
	for _, shape := range [][2]int{
		{4, 2}, {6, 3}, {10, 4}, {17, 3}, {8, 8}, {10, 10}, {16, 16}, {32, 32}, {50, 20}, {64, 64}, {100, 10}, {128, 128}, {200, 56},
	} {
		b.Run(fmt.Sprintf("%d+%d", shape[0], shape[1]), func(b *testing.B) { benchEncode(b, shape[0], shape[1], 64<<10) })
	}
}

// BenchmarkShardSizes is BenchmarkEncode for 10+4 on shards of other sizes.
func BenchmarkShardSizes(b *testing.B) {
	for _, size := range []int{64, 1400, 10_000, 1 << 20} {
		b.Run(fmt.Sprint("bytes=", size), func(b *testing.B) { benchEncode(b, 10, 4, size) })
	}
}

func benchEncode(b *testing.B, data, parity, size int) {
	shards := randomShards(data+parity, size)
	time := func(b *testing.B, encode func() error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		check(b, encode())
		b.SetBytes(int64(data * size))
		for b.Loop() {
			_ = encode()
		}
	}
	testkit.EachCPU(b, func(b *testing.B, cpu testkit.CPU) {
		t := newCode(b, cpu).encoder(data, parity)
		b.Run("gfslice", func(b *testing.B) {
			time(b, func() error { return bitslice.ApplySlices(t, shards[data:], shards[:data]) })
		})
		for _, goroutines := range []int{1, 4} {
			encoder := peer(b, cpu, data, parity, reedsolomon.WithMaxGoroutines(goroutines))
			b.Run(fmt.Sprint("klauspost-goroutines=", goroutines), func(b *testing.B) {
				time(b, func() error { return encoder.Encode(shards) })
			})
		}
	})
}
