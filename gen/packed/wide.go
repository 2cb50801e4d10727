package packed

import (
	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/internal/kernel/packed/layout"
)

func wideKernels(t emit.Target) []*emit.Func {
	return []*emit.Func{moveWords(t, true), moveWords(t, false), sumProducts(t)}
}

// moveWords describes Gather or Scatter. Each takes two words of an element at a
// time, and the last of an odd number together with the one before it again.
func moveWords(t emit.Target, gather bool) *emit.Func {
	name, doc := "Scatter", "undoes Gather."
	if gather {
		name, doc = "Gather", "puts word i of a Batch of elements in slot i. An element has size\nbytes, which are two or more words."
	}
	f := emit.NewFunc(t, name, "slots *uint64, elements *byte, size int", doc)
	slots, elements, size := f.Param("slots"), f.Param("elements"), f.Param("size")
	left, half := f.Copy(size), f.Copy(size)
	for n := 1; n < layout.Batch/2; n *= 2 {
		f.Add(half, half)
	}
	f.While(left, emit.AtLeast, 8, func() {
		f.If(left, emit.Equal, 8, func() {
			f.Advance(-8, elements)
			f.Advance(-layout.SlotBytes, slots)
		}, nil)
		// Each half of the batch has its own pointer, which halves the chain of additions.
		walkers := []*emit.Reg{f.Copy(elements), f.Copy(elements)}
		f.Add(walkers[1], half)
		f.Times(layout.SlotBytes/f.Bytes, func() {
			low, high := slots.At(0), slots.At(layout.SlotBytes)
			if !gather {
				f.Load(0, low)
				f.Load(1, high)
				zipWords(f, 2, 3, 0, 1)
			}
			for i, p := range walkers {
				next := func(lane int) emit.Mem {
					if lane > 0 {
						f.Add(p, size)
					}
					return p.At(0)
				}
				if gather {
					f.LoadLanes(emit.Vec(i), next)
				} else {
					f.StoreLanes(next, emit.Vec(2+i))
				}
				f.Add(p, size)
			}
			if gather {
				zipWords(f, 2, 3, 0, 1)
				f.Store(low, 2)
				f.Store(high, 3)
			}
			f.Advance(f.Bytes, slots)
		})
		f.Free(walkers...)
		f.Advance(layout.SlotBytes, slots)
		f.Advance(16, elements)
		f.Advance(-16, left)
	})
	return f
}

// zipWords sets low to the low words of the lanes of a and b, then high to their high words.
func zipWords(f *emit.Func, low, high, a, b emit.Vec) {
	f.Do(zipLow[8], low, a, b)
	f.Do(zipHigh[8], high, a, b)
}

// sumProducts describes an interpreter. A carry-less product is slow enough to
// hide the work of reading the table, so one small kernel serves every size.
func sumProducts(t emit.Target) *emit.Func {
	const (
		vectors            = 4 // of each slot at a time
		even, odd, high    = emit.Vec(0), emit.Vec(vectors), emit.Vec(2 * vectors)
		left, right, spare = emit.Vec(3 * vectors), emit.Vec(3*vectors + 1), emit.Vec(3*vectors + 2)
	)
	f := emit.NewFunc(t, "SumProducts", "slots *uint64, table *uint32, steps int", "runs one or more steps of a table on the slots.")
	slots := f.Param("slots")
	f.Times(layout.SlotBytes/(vectors*f.Bytes), func() {
		table, steps := f.PublicParam("table"), f.Param("steps")
		// withSlots reads n slots from the table.
		var withSlots func(n int, use func([]emit.Mem), known ...emit.Mem)
		withSlots = func(n int, use func([]emit.Mem), known ...emit.Mem) {
			if len(known) == n {
				f.Advance(4*n, table)
				use(known)
				return
			}
			offset := f.LoadInt(table.At(4*len(known)), 4)
			offsetBy(f, slots, offset, func(m emit.Mem) { withSlots(n, use, append(known, m)...) })
			f.Free(offset)
		}
		// each runs body on every vector of the next n slots.
		each := func(n int, body func(v emit.Vec, at func(slot int) emit.Mem)) {
			withSlots(n, func(slots []emit.Mem) {
				for v := range emit.Vec(vectors) {
					body(v, func(slot int) emit.Mem { return past(slots[slot], int(v)*f.Bytes) })
				}
			})
		}
		counted := func(n int, body func(v emit.Vec, at func(slot int) emit.Mem)) {
			count := f.LoadInt(table.At(0), 4)
			f.Advance(4, table)
			f.If(count, emit.NotEqual, 0, func() { f.Repeat(count, func() { each(n, body) }) }, nil)
			f.Free(count)
		}

		f.Repeat(steps, func() {
			for v := range 2 * emit.Vec(vectors) {
				f.Zero(v)
			}
			counted(4, func(v emit.Vec, at func(int) emit.Mem) {
				for i, factor := range []emit.Vec{left, right} {
					f.Load(factor, at(2*i))
					f.Accumulate(emit.Xor, factor, at(2*i+1), spare)
				}
				f.Do(mulLow, spare, left, right)
				f.Do(mulHigh, left, left, right)
				f.Do(emit.Xor, even+v, even+v, spare)
				f.Do(emit.Xor, odd+v, odd+v, left)
			})
			for v := range emit.Vec(vectors) {
				f.Do(zipHigh[8], high+v, even+v, odd+v)
				f.Do(zipLow[8], even+v, even+v, odd+v)
			}
			for _, word := range []emit.Vec{even, high} {
				counted(1, func(v emit.Vec, at func(int) emit.Mem) { f.Accumulate(emit.Xor, word+v, at(0), spare) })
				each(1, func(v emit.Vec, at func(int) emit.Mem) { f.Store(at(0), word+v) })
			}
		})
		f.Free(table, steps)
		f.Advance(vectors*f.Bytes, slots)
	})
	return f
}
