package bitmat

import "github.com/gfslice/gfslice/gen/emit"

// combine returns the kernel for a linear map between long planes. A strip is
// several vectors, so reading the table costs little beside the XORs.
func combine(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "Combine", "z, x, slots *uint64, table *uint32, strips, inputs, zStride, xStride int",
		`runs a linear map on one or more strips. For each, it copies a strip of each of
the first inputs planes of x to the first slots, and then follows the table.
The package's comment describes that. Strides are in bytes, between planes.`)
	z, x, slots := f.Param("z"), f.Param("x"), f.Param("slots")
	width := stripBytes
	if f.Arch == emit.Portable {
		width = cellBytes // which is all that its registers hold
	}
	sums := emit.Vec(width / f.Bytes)
	each := func(p *emit.Reg, body func(emit.Vec, emit.Mem)) {
		for v := range sums {
			body(v, p.At(int(v)*f.Bytes))
		}
	}
	store := func(v emit.Vec, at emit.Mem) { f.Store(at, v) }
	fetchNext := func(p *emit.Reg) {
		for off := 0; off < stripBytes; off += cellBytes {
			prefetch(f, p.At(stripBytes+off))
		}
	}
	// past runs body on base + offset.
	past := func(base, offset *emit.Reg, body func(p *emit.Reg)) {
		p := f.Copy(base)
		f.Add(p, offset)
		body(p)
		f.Free(p)
	}
	zStride := f.Param("zStride")
	row := func(table, terms *emit.Reg) {
		slot, plane, first := f.LoadInt(table.At(4), 4), f.LoadInt(table.At(8), 4), f.LoadInt(table.At(12), 4)
		past(slots, first, func(p *emit.Reg) { each(p, f.Load) })
		f.Free(first)
		f.Advance(16, table)
		f.While(terms, emit.AtLeast, 2, func() {
			term := f.LoadInt(table.At(0), 4)
			past(slots, term, func(p *emit.Reg) {
				each(p, func(v emit.Vec, at emit.Mem) { f.Accumulate(emit.Xor, v, at, sums+v) })
			})
			f.Free(term)
			f.Advance(4, table)
			f.Advance(-1, terms)
		})
		f.If(slot, emit.NotEqual, 0, func() { past(slots, slot, func(p *emit.Reg) { each(p, store) }) }, nil)
		f.If(plane, emit.NotEqual, 0, func() {
			f.Advance(-1, plane)
			f.Scale(plane, zStride)
			past(z, plane, func(p *emit.Reg) { each(p, store); fetchNext(p) })
		}, nil)
		f.Free(slot, plane)
	}
	loop(f, "strips", func() {
		f.Times(stripBytes/width, func() {
			from, to, inputs := f.Copy(x), f.Copy(slots), f.Param("inputs")
			f.While(inputs, emit.NotEqual, 0, func() {
				each(from, f.Load)
				each(to, store)
				fetchNext(from)
				f.AddParam(from, "xStride")
				f.Advance(stripBytes, to)
				f.Advance(-1, inputs)
			})
			f.Free(from, to, inputs)

			table := f.PublicParam("table")
			terms := f.LoadInt(table.At(0), 4)
			f.While(terms, emit.NotEqual, 0, func() {
				row(table, terms)
				next := f.LoadInt(table.At(0), 4)
				f.Assign(terms, next)
				f.Free(next)
			})
			f.Free(table, terms)
			f.Advance(width, z, x, slots)
		})
		f.Advance(-stripBytes, slots)
	})
	return f
}
