package bitslice_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/testkit"
)

func TestPack(t *testing.T) {
	t.Run("uint8", testPack[uint8])
	t.Run("uint16", testPack[uint16])
	t.Run("uint32", testPack[uint32])
	t.Run("uint64", testPack[uint64])
}

// testPack packs from slices that start at a guard page, end at one, or are
// misaligned, and reads the result with At, which shares no code with Pack.
func testPack[T bitslice.Word](t *testing.T) {
	size := int(unsafe.Sizeof(T(0)))
	testkit.EachBackend(t, func(t *testing.T, b asm.Backend) {
		for _, k := range pick([]int{5, 24, 65}, []int{1, 5, 8, 9, 16, 24, 32, 33, 64, 65, 128, 233}) {
			f := mustField(t, ordersOf(k)[0], bitslice.WithBackend(b))
			lanes := testkit.Elements(testkit.Rand(k), k, 131)
			for _, n := range pick([]int{0, 65, 1024}, []int{0, 1, 65, 511, 512, 513, 1024}) {
				want := repeated(lanes, n)
				words := testkit.ToSlice[T](k, want)
				memory := testkit.Guarded(t, (len(words)+3)*size)
				all := unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), len(memory)/size)
				for _, at := range []int{0, 1, 3, len(all) - len(words)} {
					s, v := all[at:at+len(words)], f.NewVector(n).Fill(f.One())
					copy(s, words)
					if err := bitslice.Pack(v, s); err != nil {
						t.Fatal(err)
					}
					for i := 0; i < n; i += 1 + min(at, 16) {
						expectElement(t, "an element", v.At(i), want[i])
					}
					clear(all)
					if err := bitslice.Unpack(s, v); err != nil || !slices.Equal(s, words) {
						t.Fatalf("k=%d, length %d at word %d does not unpack: error %v", k, n, at, err)
					}
					if clear(s); slices.Max(all) != 0 {
						t.Fatalf("k=%d, length %d at word %d: Unpack wrote outside", k, n, at)
					}
				}
			}
			if k%(8*size) != 0 {
				checkPackRefuses[T](t, f, lanes)
			}
		}
	})
}

func checkPackRefuses[T bitslice.Word](t *testing.T, f *bitslice.Field, lanes []num) {
	const n = 1100
	want := repeated(lanes, n)
	v, words := vectorOf(t, f, want), testkit.ToSlice[T](f.Degree(), want)
	per := len(words) / n
	for _, i := range []int{0, 1, 600, n - 1} {
		bad := make([]T, len(words))
		bad[i*per+per-1] = 1 << (f.Degree() % (8 * int(unsafe.Sizeof(T(0)))))
		if err := bitslice.Pack(v, bad); !errors.Is(err, bitslice.ErrTooLarge) || !strings.Contains(err.Error(), fmt.Sprintf("element %d ", i)) {
			t.Fatalf("k=%d, element %d too large: error %v", f.Degree(), i, err)
		}
	}
	if bitslice.Pack(v, words[1:]) == nil || bitslice.Unpack(words[per:], v) == nil {
		t.Fatal("no error for a short slice")
	}
	expectVector(t, "a refused Pack", v, want)
}
