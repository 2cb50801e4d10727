package planes

import (
	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/internal/kernel/rows"
)

// runTable returns the kernel that runs a circuit known only at run time.
// Package rows describes its table.
func runTable(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "RunTable", "z, x, y, scratch *uint64, table *uint32",
		"runs the circuit in table on one block. Package rows describes the table.")
	z, x, y, scratch, table := f.Param("z"), f.Param("x"), f.Param("y"), f.Param("scratch"), f.PublicParam("table")
	src, dst := f.Copy(scratch), f.Copy(scratch)
	count := f.LoadInt(table.At(0), 4)
	f.While(count, emit.NotEqual, 0, func() {
		from := f.LoadInt(table.At(8), 4)
		f.Assign(src, scratch)
		f.If(from, emit.NotEqual, rows.Scratch, func() {
			f.Assign(src, x)
			f.If(from, emit.Equal, rows.Y, func() { f.Assign(src, y) }, nil)
		}, nil)
		f.Free(from)
		to := f.LoadInt(table.At(12), 4)
		f.Assign(dst, scratch)
		f.If(to, emit.Equal, rows.Z, func() { f.Assign(dst, z) }, nil)
		f.Free(to)

		kind := f.LoadInt(table.At(4), 4)
		f.Advance(16, table)
		bisect(f, kind, 0, rows.And+1, func(kind int) {
			f.Repeat(count, func() { row(f, kind, dst, src, table) })
		})
		f.Free(kind)
		next := f.LoadInt(table.At(0), 4)
		f.Assign(count, next)
		f.Free(next)
	})
	return f
}

// bisect runs body(i) for the i in [from, to) that r equals.
func bisect(f *emit.Func, r *emit.Reg, from, to int, body func(int)) {
	if to-from == 1 {
		body(from)
		return
	}
	middle := (from + to) / 2
	f.If(r, emit.Less, middle, func() { bisect(f, r, from, middle, body) }, func() { bisect(f, r, middle, to, body) })
}

// row computes one plane, and moves table past its entry.
func row(f *emit.Func, kind int, dst, src, table *emit.Reg) {
	op, terms := emit.Xor, kind
	if kind == rows.And {
		op, terms = emit.And, 2
	}
	columns := emit.Vec(planeBytes / f.Bytes)
	// each calls body on every column of the plane that entry i of the row names.
	each := func(base *emit.Reg, i int, body func(emit.Vec, emit.Mem)) {
		offset := f.LoadInt(table.At(4*i), 4)
		at := emit.Mem{Base: base, Index: offset}
		if f.Arch == emit.ARM64 {
			at = past(f, base, offset).At(0)
			defer f.Free(at.Base)
		}
		for c := range columns {
			at.Off = int(c) * f.Bytes
			body(c, at)
		}
		f.Free(offset)
	}
	if terms == 0 {
		for c := range columns {
			f.Zero(c)
		}
	} else {
		each(src, 1, f.Load)
	}
	for i := 2; i <= terms; i++ {
		each(src, i, func(c emit.Vec, at emit.Mem) { f.Accumulate(op, c, at, columns+c) })
	}
	each(dst, 0, func(c emit.Vec, at emit.Mem) { f.Store(at, c) })
	f.Advance(4*(terms+1), table)
}
