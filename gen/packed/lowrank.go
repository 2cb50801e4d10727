package packed

import (
	"context"
	"fmt"

	"github.com/mmcloughlin/avo/x86"

	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/internal/circuit"
	"github.com/gfslice/gfslice/internal/gfq"
	"github.com/gfslice/gfslice/internal/kernel/packed/layout"
	"github.com/gfslice/gfslice/internal/lowrank"
)

// A lowRank is the AES field's algorithm of lowest rank, with each linear map
// factored into a byte map, which a change of field needs anyway, and a circuit
// that has an identity matrix in it.
type lowRank struct {
	forms, in, out        *gfq.Matrix
	evaluate, interpolate *circuit.Program
}

func newLowRank() *lowRank {
	gf2 := gfq.GF2()
	algorithm, err := lowrank.Build(context.Background(), gf2, gfq.DefaultModulus(8))
	if err != nil || algorithm.Rank != layout.Rank {
		panic(fmt.Sprint("packed: no algorithm of the expected rank: ", err))
	}
	forms, out := algorithm.Flatten()
	// factor writes m as square·reduced.
	factor := func(m *gfq.Matrix) (square, reduced *gfq.Matrix) {
		reduced = m.Clone()
		var columns [][]uint8
		for _, pivot := range gf2.Echelon(reduced, m.Cols) {
			columns = append(columns, m.Col(pivot))
		}
		return gfq.FromRows(m.Rows, columns).Transpose(), reduced
	}
	in, evaluate := factor(forms.Transpose())
	out, interpolate := factor(out)
	return &lowRank{
		forms, in.Transpose(), out,
		circuit.Linear(gf2, evaluate.Transpose(), circuit.Normal), circuit.Linear(gf2, interpolate, circuit.Normal),
	}
}

// tables returns the Go source of the matrices that the caller needs.
func (l *lowRank) tables() string {
	rows := func(m *gfq.Matrix) []byte {
		list := make([]byte, m.Rows)
		for i := range list {
			for j, bit := range m.Row(i) {
				list[i] |= bit << j
			}
		}
		return list
	}
	return fmt.Sprintf(`// The matrices of the algorithm of low rank, a byte to a row.
var (
	// Forms takes an element of the AES field to its factor in each product.
	Forms = %#v
	// Before takes an element to what Exchange makes planes from.
	Before = %#v
	// After takes what Exchange works out from planes to an element.
	After = %#v
)
`, rows(l.forms), rows(l.in), rows(l.out))
}

func (l *lowRank) kernels(t emit.Target) []*emit.Func {
	return []*emit.Func{l.exchange(t), applyPlanes(t)}
}

// applyPlanes describes the products. They leave the memory system idle, so they
// also fetch what the next Exchange will need.
func applyPlanes(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "ApplyPlanes", "planes *byte, maps *uint64, rows, cols int, shards **byte, fetches, offset int",
		"makes each plane of rows groups from that of cols groups. For each plane\n"+
			"and each run of PlaneRows results, the maps are listed column by column. With each\n"+
			"plane it also prefetches from the next fetches shards, at the offset.")
	first, offset := f.Param("planes"), f.Param("offset")
	f.Times(layout.ApplyUnit/(applyVectors*f.Bytes), func() {
		plane, maps, shards := f.Copy(first), f.Param("maps"), f.PublicParam("shards")
		f.Times(layout.Rank, func() {
			if f.Arch == emit.AMD64 {
				fetches := f.Param("fetches")
				f.Repeat(fetches, func() {
					inShard(f, shards.At(0), offset, func(m emit.Mem) { prefetch(f, x86.PREFETCHT1, m) })
					f.Advance(8, shards)
				})
				f.Free(fetches)
			}
			left, dst := f.Param("rows"), f.Copy(plane)
			f.Advance(layout.ApplyUnit, plane)
			for rows := layout.PlaneRows(t.Features, layout.ApplyRows(t.Features)); rows > 0; rows /= 2 {
				f.While(left, emit.AtLeast, rows, func() {
					src := f.Copy(plane)
					a := applier{f, rows, maps, func(use func(emit.Mem)) {
						use(src.At(0))
						f.Advance(layout.GroupBytes, src)
					}}
					a.sumColumns()
					for row := range rows {
						a.eachVector(row, dst.At(row*layout.GroupBytes), a.store)
					}
					f.Advance(rows*layout.GroupBytes, dst)
					f.Advance(-rows, left)
					f.Free(src)
				})
			}
			f.Free(left, dst)
		})
		f.Free(plane, maps, shards)
		f.Advance(applyVectors*f.Bytes, first, offset)
	})
	return f
}
