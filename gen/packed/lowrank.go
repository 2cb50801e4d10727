package packed

import (
	"context"
	"fmt"

	"github.com/mmcloughlin/avo/x86"

	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/gen/flow"
	"github.com/gfslice/gfslice/gen/planes"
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

// An exchanger describes Exchange.
type exchanger struct {
	kernel
	*lowRank
	planes, dst, src, offset *emit.Reg
	before, after            func(flow.Value) flow.Value
}

// exchange takes turns between results and sources. Shards often start at the same
// place in a page, so that they all pass through the same few cache sets, one
// line at a time. Taking turns hides that behind the other side's work.
func (l *lowRank) exchange(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "Exchange", "planes *byte, dst, src **byte, maps *uint64, rows, cols, offset, add int",
		"works out rows groups of results from their planes, and writes or adds\n"+
			"them at the offset, each group's last shard first. In their place it puts the\n"+
			"planes of cols groups of sources, one ApplyUnit further on. Either count may be 0.\n"+
			"The two byte maps are for the sources and for the results. It prefetches from\n"+
			"one more group of each list than the larger count.")
	k := &exchanger{
		kernel: kernel{Func: f, working: 12}, lowRank: l,
		planes: f.Param("planes"), dst: f.PublicParam("dst"), src: f.PublicParam("src"), offset: f.Param("offset"),
	}
	sum := k.hold(k.Zero).home.(emit.Vec)
	pieces, image, tables := k.byteMaps(f.Param("maps").At(0), 2)
	byteMap := func(tables []*held) func(flow.Value) flow.Value {
		return func(x flow.Value) flow.Value {
			v := pieces([]flow.Value{x})
			return k.sum(len(v), func(i int) flow.Value { return image(tables[i], v[i]) })
		}
	}
	k.before, k.after = byteMap(tables), byteMap(tables[len(tables)/2:])

	rows, cols, add := f.Param("rows"), f.Param("cols"), f.Param("add")
	left := f.Copy(rows)
	f.Add(left, cols)
	turn := func(count *emit.Reg, body func()) {
		f.If(count, emit.NotEqual, 0, func() {
			f.Times(layout.ApplyUnit/f.Bytes, func() {
				k.graph(body)
				f.Advance(f.Bytes, k.planes, k.offset)
			})
			f.Advance(-layout.ApplyUnit, k.planes, k.offset)
			f.Advance(-1, count, left)
		}, nil)
	}
	f.While(left, emit.NotEqual, 0, func() {
		turn(rows, func() { k.results(add, sum) })
		f.Advance(8*8, k.dst)
		turn(cols, k.sources)
		f.Advance(8*8, k.src)
		f.Advance(layout.GroupBytes, k.planes)
	})
	return f
}

// fetch asks for the line that the other side's next turn needs from its shard i.
func (k *exchanger) fetch(list *emit.Reg, i, past int) {
	if k.Bytes == 64 {
		inShard(k.Func, list.At(8*i), k.offset, func(m emit.Mem) {
			m.Off += past
			k.X86(emit.Arity1(x86.PREFETCHT0), k.Addr(m))
		})
	}
}

func (k *exchanger) sources() {
	v := list(8, func(i int) flow.Value {
		return k.before(k.g.Produce(func(dst emit.Vec) {
			inShard(k.Func, k.src.At(8*i), k.offset, func(m emit.Mem) { k.Load(dst, past(m, layout.ApplyUnit)) })
			k.fetch(k.dst, i, 0)
		}))
	})
	planes.SwapBits(k.Func, k.g, v, 1)
	for i, plane := range k.g.Circuit(k.evaluate, v) {
		k.g.Store(k.planes.At((i+1)*layout.ApplyUnit), plane)
	}
}

func (k *exchanger) results(add *emit.Reg, sum emit.Vec) {
	for i := range 8 {
		k.fetch(k.src, i, layout.ApplyUnit)
	}
	v := k.g.Circuit(k.interpolate, list(layout.Rank, func(i int) flow.Value {
		return k.g.Load(k.planes.At(i * layout.ApplyUnit))
	}))
	planes.SwapBits(k.Func, k.g, v, 1)
	for i := len(v) - 1; i >= 0; i-- {
		k.g.Consume(k.after(v[i]), func(result emit.Vec) {
			inShard(k.Func, k.dst.At(8*i), k.offset, func(m emit.Mem) {
				k.If(add, emit.NotEqual, 0, func() {
					k.Load(sum, m)
					k.Do(emit.Xor, sum, sum, result)
					k.Store(m, sum)
				}, func() { k.Store(m, result) })
			})
		})
	}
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
