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
	// BeforeEvaluate takes an element to what Evaluate works on.
	BeforeEvaluate = %#v
	// AfterInterpolate takes what Interpolate works out to an element.
	AfterInterpolate = %#v
)
`, rows(l.forms), rows(l.in), rows(l.out))
}

func (l *lowRank) kernels(t emit.Target) []*emit.Func {
	return []*emit.Func{l.evaluateKernel(t), applyPlanes(t), l.interpolateKernel(t)}
}

// A grouper describes a pass between shards and planes.
type grouper struct {
	kernel
	planes, shards, offset *emit.Reg
	mapByte                func(flow.Value) flow.Value
}

func newGrouper(t emit.Target, name, moreParams, doc string) *grouper {
	f := emit.NewFunc(t, name, "planes *byte, shards **byte, byteMap *uint64, groups, offset"+moreParams+" int", doc)
	k := &grouper{kernel{Func: f, working: 12}, f.Param("planes"), f.PublicParam("shards"), f.Param("offset"), nil}
	pieces, image, tables := k.byteMaps(f.Param("byteMap").At(0), 1)
	k.mapByte = func(x flow.Value) flow.Value {
		v := pieces([]flow.Value{x})
		return k.sum(len(v), func(i int) flow.Value { return image(tables[i], v[i]) })
	}
	return k
}

// eachVector finishes the kernel, with a graph for one vector of a group.
func (k *grouper) eachVector(body func()) *emit.Func {
	k.Repeat(k.Param("groups"), func() {
		k.Times(layout.ApplyUnit/k.Bytes, func() {
			k.graph(body)
			k.Advance(k.Bytes, k.planes, k.offset)
		})
		k.Advance(-layout.ApplyUnit, k.offset)
		k.Advance(layout.GroupBytes-layout.ApplyUnit, k.planes)
		k.Advance(8*8, k.shards)
	})
	return k.Func
}

func (l *lowRank) evaluateKernel(t emit.Target) *emit.Func {
	k := newGrouper(t, "Evaluate", "", "fills the planes of some groups from the images of their shards\nunder a byte map.")
	return k.eachVector(func() {
		v := list(8, func(i int) flow.Value {
			return k.mapByte(k.g.Produce(func(dst emit.Vec) {
				inShard(k.Func, k.shards.At(8*i), k.offset, func(m emit.Mem) { k.Load(dst, m) })
			}))
		})
		planes.SwapBits(k.Func, k.g, v, 1)
		for i, plane := range k.g.Circuit(l.evaluate, v) {
			k.g.Store(k.planes.At((i+1)*layout.ApplyUnit), plane)
		}
	})
}

func (l *lowRank) interpolateKernel(t emit.Target) *emit.Func {
	k := newGrouper(t, "Interpolate", ", add", "works out the shards of some groups from their products, and\n"+
		"writes or adds their images under a byte map, each group's last shard first.")
	add, sum := k.Param("add"), k.hold(k.Zero).home.(emit.Vec)
	return k.eachVector(func() {
		v := k.g.Circuit(l.interpolate, list(layout.Rank, func(i int) flow.Value {
			return k.g.Load(k.planes.At(i * layout.ApplyUnit))
		}))
		planes.SwapBits(k.Func, k.g, v, 1)
		for i := len(v) - 1; i >= 0; i-- {
			k.g.Consume(k.mapByte(v[i]), func(result emit.Vec) {
				inShard(k.Func, k.shards.At(8*i), k.offset, func(m emit.Mem) {
					k.If(add, emit.NotEqual, 0, func() {
						k.Load(sum, m)
						k.Do(emit.Xor, sum, sum, result)
						k.Store(m, sum)
					}, func() { k.Store(m, result) })
				})
			})
		}
	})
}

// applyPlanes describes the products. They leave the memory system idle, so they
// also fetch what the next Evaluate and Interpolate will need.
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
