package bitslice

import (
	"fmt"

	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/matmul"
)

// Add sets z = a + b, which is also a - b.
func (z *Matrix) Add(a, b *Matrix) *Matrix {
	a.f.mustMatch("Add", b.f)
	if a.Rows() != b.Rows() || a.Cols() != b.Cols() {
		panic(fmt.Sprintf("bitslice: Add: matrices of different shapes, %s and %s", a.shape(), b.shape()))
	}
	z.mustHoldResult("Add", a, a.Rows(), a.Cols())
	if !z.m.Empty() {
		z.m.Add(z.f.eng, &a.m, &b.m)
	}
	return z
}

// apartFrom returns the entries of m, copied to w if they are those of z.
func (m *Matrix) apartFrom(z *Matrix, w *engine.Work) matmul.Matrix {
	if len(m.m.Words) > 0 && len(z.m.Words) > 0 && &m.m.Words[0] == &z.m.Words[0] {
		return m.m.Clone(w)
	}
	return m.m
}

// mustHoldProduct panics unless a·b exists and fits z.
func (z *Matrix) mustHoldProduct(op string, a, b *Matrix) {
	a.f.mustMatch(op, b.f)
	if a.Cols() != b.Rows() {
		panic(fmt.Sprintf("bitslice: %s: cannot multiply a %s matrix by a %s one", op, a.shape(), b.shape()))
	}
	z.mustHoldResult(op, a, a.Rows(), b.Cols())
}

func (z *Matrix) product(op string, a, b *Matrix, add bool) *Matrix {
	z.mustHoldProduct(op, a, b)
	w := engine.GetWork()
	left, right := a.apartFrom(z, w), b.apartFrom(z, w)
	z.f.multiplier().Mul(w, &z.m, &left, &right, add)
	w.Release()
	return z
}

// Mul sets z = a·b. Its time depends on the shapes, and not on the entries. The
// first large product in a field also builds the field's algorithm.
func (z *Matrix) Mul(a, b *Matrix) *Matrix { return z.product("Mul", a, b, false) }

// MulAdd sets z += a·b, as [Matrix.Mul] would compute it.
func (z *Matrix) MulAdd(a, b *Matrix) *Matrix { return z.product("MulAdd", a, b, true) }

// Transpose sets z to the transpose of a.
func (z *Matrix) Transpose(a *Matrix) *Matrix {
	z.mustHoldResult("Transpose", a, a.Cols(), a.Rows())
	w := engine.GetWork()
	from := a.apartFrom(z, w)
	matmul.Transpose(z.f.eng, w, &z.m, &from)
	w.Release()
	return z
}
