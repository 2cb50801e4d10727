package bitslice_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/ref"
	"github.com/gfslice/gfslice/internal/testkit"
)

func mustField(t testing.TB, spec string, opts ...bitslice.Option) *bitslice.Field {
	t.Helper()
	f, err := bitslice.ParseField(spec, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func vectorOf(t testing.TB, f *bitslice.Field, elements []*big.Int) *bitslice.Vector {
	t.Helper()
	v := f.NewVector(len(elements))
	if err := bitslice.Pack(v, testkit.ToSlice[uint64](f.Degree(), elements)); err != nil {
		t.Fatal(err)
	}
	return v
}

func elementOf(f *bitslice.Field, a *big.Int) bitslice.Element {
	return testkit.ToSlice[uint64](f.Degree(), []*big.Int{a})
}

// expectVector fails unless v holds the elements, and nothing in its spare lanes.
func expectVector(t testing.TB, what string, v *bitslice.Vector, want []*big.Int) {
	t.Helper()
	k := v.Field().Degree()
	words := make([]uint64, len(want)*((k+63)/64))
	if err := bitslice.Unpack(words, v); err != nil {
		t.Fatal(err)
	}
	for i, got := range testkit.FromSlice(k, words) {
		if got.Cmp(want[i]) != 0 {
			t.Fatalf("%s, k=%d, length %d: element %d is %#x, want %#x", what, k, len(want), i, got, want[i])
		}
	}
	if !v.Equal(vectorOf(t, v.Field(), want)) {
		t.Fatalf("%s, k=%d, length %d: the lanes past the end are not zero", what, k, len(want))
	}
}

func expectElement(t testing.TB, what string, got bitslice.Element, want *big.Int) {
	t.Helper()
	if ref.FromWords(got).Cmp(want) != 0 {
		t.Fatalf("%s is %#x, want %#x", what, ref.FromWords(got), want)
	}
}

// expectPanic fails unless do panics with a message that has all the parts.
func expectPanic(t testing.TB, do func(), parts ...string) {
	t.Helper()
	defer func() {
		t.Helper()
		message := fmt.Sprint(recover())
		for _, part := range append(parts, "bitslice: ") {
			if !strings.Contains(message, part) {
				t.Errorf("panic %q lacks %q", message, part)
			}
		}
	}()
	do()
}
