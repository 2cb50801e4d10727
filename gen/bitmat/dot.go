package bitmat

import (
	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/gen/flow"
	"github.com/gfslice/gfslice/gen/planes"
)

// dotAhead is how far ahead in the matrix Dot prefetches, in bytes.
const dotAhead = 8 << 10

// dot keeps the sums of a small product of polynomials in registers while a row
// of the matrix streams past.
func dot(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "Dot", "sums, a, x *uint64, aPlanes, xPlanes, rows, blocks, sumsRow, aRow, aPlane, aStride, xStride int",
		`adds to the sums of each row of a, for each of its blocks, the product of the
polynomials in the first planes of a and of x.
xPlanes is 1, 4 or, up to Form.DotPlanes, 8, and
aPlanes is no more than that. Strides are in bytes, between rows, planes or blocks.`)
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
			f.Load(entry, a.At(0))
			prefetch(f, a.At(dotAhead))
			for j := range emit.Vec(n) {
				if sum := emit.Vec(i) + j; f.Ternary() {
					f.Do(emit.XorAnd, sum, sum, entry, factor+j)
				} else {
					f.Do(emit.And, term, entry, factor+j)
					f.Do(emit.Xor, sum, sum, term)
				}
			}
			if i+1 < n {
				f.If(aPlanes, emit.AtLeast, i+2, func() { f.AddParam(a, "aPlane"); from(i+1, a) }, nil)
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
					plane := f.Copy(left)
					from(0, plane)
					f.Free(plane)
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

// fold is a transposition that adds the two halves of each swap, and so keeps one.
func fold(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "Fold", "z, x *uint64, planes, xRow, unit int",
		`folds each of one or more planes of 8 rows, xRow bytes apart, into one plane of z.
unit is 1 or 8 bits. In every 8 units of z, unit i is the sum of those 8 of row i.`)
	z, x, stride, unit := f.Param("z"), f.Param("x"), f.Param("xRow"), f.Param("unit")
	for _, bits := range []int{1, 8} {
		f.If(unit, emit.Equal, bits, func() {
			loop(f, "planes", func() {
				f.Times(cellBytes/f.Bytes, func() {
					g, row, v := flow.New(f), f.Copy(x), make([]flow.Value, 8)
					for i := range v {
						v[i] = g.Produce(func(r emit.Vec) { f.Load(r, row.At(0)); f.Add(row, stride) })
					}
					for half := 4; half > 0; half /= 2 {
						for i := range half {
							pair := []flow.Value{v[i], v[i+half]}
							planes.SwapBits(f, g, pair, half*bits)
							v[i] = g.Xor(pair[0], pair[1])
						}
					}
					g.Store(z.At(0), v[0])
					g.Emit()
					f.Free(row)
					f.Advance(f.Bytes, z, x)
				})
			})
		}, nil)
	}
	return f
}
