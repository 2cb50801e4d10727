// Package matmul multiplies bit-sliced matrices over GF(2^k).
package matmul

import "github.com/gfslice/gfslice/internal/engine"

// A Multiplier holds what a field has prepared for products.
type Multiplier struct{ Field *engine.Field }

// New returns a multiplier for f.
func New(f *engine.Field) *Multiplier { return &Multiplier{f} }

// Mul sets z = a·b, or adds that. z must not overlap a or b.
func (p *Multiplier) Mul(w *engine.Work, z, a, b *Matrix, add bool) {
	if z.Empty() || a.Cols == 0 {
		if !add {
			z.Clear()
		}
		return
	}
	a.touch(false)
	direct(p.Field, w, z, a, b, add)
}

// MulInPlace adds z·b to z, which has at most 64 columns.
func (p *Multiplier) MulInPlace(w *engine.Work, z, b *Matrix) { p.Mul(w, z, z, b, true) }
