package engine

import "math/bits"

// inverseState holds what a field has prepared for inversion.
type inverseState struct{}

// Inv sets z = 1/x, taking 1/0 to be 0.
func (f *Field) Inv(w *Work, z, x []uint64) {
	if f.K == 1 {
		copy(z, x)
		return
	}
	defer w.Reset(w.Mark())
	size := f.BlockWords()
	a, b := w.Take(size), w.Take(size)
	for i := 0; i < len(z); i += size {
		// Itoh and Tsujii: a is x^(2^ones - 1), and 1/x is its square for ones = k-1.
		x := x[i : i+size]
		copy(a, x)
		for bit, ones := bits.Len(uint(f.K-1))-2, 1; bit >= 0; bit-- {
			copy(b, a)
			for range ones {
				f.Square(w, b, b)
			}
			f.Mul(w, a, a, b)
			if ones *= 2; (f.K-1)>>bit&1 == 1 {
				f.Square(w, a, a)
				f.Mul(w, a, a, x)
				ones++
			}
		}
		f.Square(w, z[i:i+size], a)
	}
}

// Div sets z = x/y, taking x/0 to be 0.
func (f *Field) Div(w *Work, z, x, y []uint64) {
	defer w.Reset(w.Mark())
	size := f.BlockWords()
	inverse := w.Take(size)
	for i := 0; i < len(z); i += size {
		f.Inv(w, inverse, y[i:i+size])
		f.Mul(w, z[i:i+size], x[i:i+size], inverse)
	}
}
