package bitslice_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/testkit"
)

// bitSetOf returns the bit set of the elements that pass the test.
func bitSetOf(elements []num, test func(num) bool) []uint64 {
	set := make([]uint64, (len(elements)+63)/64)
	for i, a := range elements {
		if test(a) {
			set[i/64] |= 1 << (i % 64)
		}
	}
	return set
}

func TestPlanesAndMasks(t *testing.T) {
	const k = 11
	testkit.EachBackend(t, func(t *testing.T, b asm.Backend) {
		f := mustField(t, ordersOf(k)[0], bitslice.WithBackend(b))
		for _, n := range pick([]int{0, 65, 513}, []int{0, 1, 64, 65, 448, 512, 513, 33_000}) {
			r := testkit.Rand(n)
			xs, ys := testkit.Elements(r, k, n), testkit.Elements(r, k, n)
			x, y, z := vectorOf(t, f, xs), vectorOf(t, f, ys), f.NewVector(n)
			if !slices.Equal(x.ZeroMask(nil), bitSetOf(xs, func(a num) bool { return a.Sign() == 0 })) {
				t.Fatalf("the zero mask of %d is wrong", n)
			}
			var plane []uint64
			for j := range k {
				if plane = x.Plane(plane, j); !slices.Equal(plane, bitSetOf(xs, func(a num) bool { return a.Bit(j) == 1 })) {
					t.Fatalf("plane %d of %d is wrong", j, n)
				}
				if n%64 != 0 {
					plane[n/64] |= 1 << 63 // past the end, so to be ignored
				}
				z.SetPlane(j, plane)
			}
			expectVector(t, "SetPlane", z, xs)

			for i, a := range xs {
				if a.Bit(k-1) == 1 {
					ys[i] = a
				}
			}
			expectVector(t, "Select", z.Select(plane, x, y), ys)
			expectVector(t, "Select into x", z.Select(plane, z.Set(x), y), ys)
			expectVector(t, "Select into y", y.Select(plane, x, y), ys)
		}
	})
}

func TestEqualSeesEveryElement(t *testing.T) {
	testkit.EachBackend(t, func(t *testing.T, b asm.Backend) {
		f := mustField(t, "GF(2^67)", bitslice.WithBackend(b))
		for _, n := range []int{1, 100, 1600} {
			x, y := f.NewVector(n), f.NewVector(n)
			for i := n - 1; i >= 0; i -= 13 {
				a := elementOf(f, new(big.Int).Lsh(big.NewInt(1), uint(i%67)))
				if y.SetAt(i, a) != nil || x.Equal(y) || x.SetAt(i, a) != nil || !x.Equal(y) {
					t.Fatalf("element %d of %d", i, n)
				}
			}
		}
		if f.NewVector(1).Equal(f.NewVector(2)) || mustField(t, "aes").NewVector(1).Equal(mustField(t, "rs").NewVector(1)) {
			t.Error("vectors of different lengths or fields are equal")
		}
	})
}

func TestRandomize(t *testing.T) {
	v := mustField(t, "gf16").NewVector(4000)
	if err := v.Randomize(rand.NewChaCha8([32]byte{})); err != nil {
		t.Fatal(err)
	}
	var counts [16]int
	var elements []num
	for i := range v.Len() {
		counts[v.At(i)[0]]++
		elements = append(elements, new(big.Int).SetUint64(v.At(i)[0]))
	}
	if slices.Min(counts[:]) < 190 || slices.Max(counts[:]) > 310 { // four standard deviations
		t.Errorf("uneven counts: %v", counts)
	}
	if err := v.Randomize(bytes.NewReader(make([]byte, 100))); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a short reader gives error %v", err)
	}
	expectVector(t, "a failed Randomize", v, elements)

	short := v.Field().NewVector(3)
	if err := short.Randomize(bytes.NewReader(bytes.Repeat([]byte{0xf5, 0, 0, 0, 0, 0, 0, 0}, 4))); err != nil || short.String() != "[0xf 0x0 0xf]" {
		t.Errorf("the bytes give %v, error %v", short, err)
	}
}

func TestMistakesPanic(t *testing.T) {
	aes, rs := mustField(t, "aes"), mustField(t, "rs")
	z := aes.NewVector(5).Fill(bitslice.Element{7})
	for _, op := range laneOps {
		if op.name != "Fill" {
			expectPanic(t, func() { op.run(z, aes.NewVector(6), z, nil) }, "5 and 6")
			expectPanic(t, func() { op.run(z, rs.NewVector(5), z, nil) }, aes.String(), rs.String())
			expectPanic(t, func() { op.run(z, new(bitslice.Vector), z, nil) }, "not made by a Field")
		}
	}
	expectPanic(t, func() { z.Dot(aes.NewVector(6)) }, "Dot", "5 and 6")
	expectPanic(t, func() { z.At(5) }, "index 5", "length 5")
	expectPanic(t, func() { z.Plane(nil, 8) }, "plane 8")
	expectPanic(t, func() { z.SetPlane(0, nil) }, "0 words", "needs 1")
	expectPanic(t, func() { z.Select(make([]uint64, 2), z, z) }, "2 words", "needs 1")
	expectPanic(t, func() { aes.NewVector(-1) }, "negative")
	expectPanic(t, func() { mustField(t, "GF(2^1024)").NewVector(math.MaxInt) }, "too many")
	expectVector(t, "refused calls", z, repeated([]num{big.NewInt(7)}, 5))
}
