package bitmat

import "github.com/gfslice/gfslice/gen/emit"

// dotAhead is how far ahead in the matrix Dot prefetches, in bytes.
const dotAhead = 8 << 10

// dot keeps the sums of a small product of polynomials in registers while a row
// of the matrix streams past.
func dot(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "Dot", "sums, a, x *uint64, aPlanes, xPlanes, rows, blocks, sumsRow, aRow, aStride, xStride int",
		`adds to the sums of each row of a, for each of its blocks, the product of the
polynomials in the first planes of a and of x.
xPlanes is 1, 4 or, up to Form.DotPlanes, 8, and
aPlanes is no more than that. Strides are in bytes, between rows or blocks.`)
	sums, a, x := f.Param("sums"), f.Param("a"), f.Param("x")
	aPlanes, xPlanes, aStride, xStride := f.Param("aPlanes"), f.Param("xPlanes"), f.Param("aStride"), f.Param("xStride")
	eachRow := func(body func()) {
		loop(f, "rows", func() {
			f.Times(cellBytes/f.Bytes, body)
			f.Advance(-cellBytes, sums, a, x)
			f.AddParam(sums, "sumsRow")
			f.AddParam(a, "aRow")
		})
	}
	for _, n := range []int{1, 4, 8} {
		if n == 8 && t.Regs != 32 {
			break
		}
		factor, entry, term := emit.Vec(2*n-1), emit.Vec(3*n-1), emit.Vec(3*n)
		// from adds the terms of the planes of a from i on.
		var from func(i int, a *emit.Reg)
		from = func(i int, a *emit.Reg) {
			f.Load(entry, a.At(i*cellBytes))
			prefetch(f, a.At(i*cellBytes+dotAhead))
			for j := range emit.Vec(n) {
				if sum := emit.Vec(i) + j; f.Ternary() {
					f.Do(emit.XorAnd, sum, sum, entry, factor+j)
				} else {
					f.Do(emit.And, term, entry, factor+j)
					f.Do(emit.Xor, sum, sum, term)
				}
			}
			if i+1 < n {
				f.If(aPlanes, emit.AtLeast, i+2, func() { from(i+1, a) }, nil)
			}
		}
		f.If(xPlanes, emit.Equal, n, func() {
			eachRow(func() {
				for s := range factor {
					f.Load(s, sums.At(int(s)*cellBytes))
				}
				left, right := f.Copy(a), f.Copy(x)
				loop(f, "blocks", func() {
					for j := range n {
						f.Load(factor+emit.Vec(j), right.At(j*cellBytes))
					}
					from(0, left)
					f.Add(left, aStride)
					f.Add(right, xStride)
				})
				f.Free(left, right)
				for s := range factor {
					f.Store(sums.At(int(s)*cellBytes), s)
				}
				f.Advance(f.Bytes, sums, a, x)
			})
		}, nil)
	}
	return f
}
