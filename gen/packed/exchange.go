package packed

import (
	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/gen/flow"
	"github.com/gfslice/gfslice/gen/planes"
	"github.com/gfslice/gfslice/internal/kernel/packed/layout"
)

// An exchanger describes Exchange.
type exchanger struct {
	kernel
	*lowRank
	planes, dst, src, offset *emit.Reg
	vectors                  int // of each shard in one graph
	// toBits takes a vector of each of 8 shards to their 8 bits, and toShards back.
	toBits, toShards func(v []flow.Value)
}

// exchange takes turns between results and sources. Shards often start at the same
// place in a page, so that they all pass through the same few cache sets, one
// line at a time. Taking turns hides that behind the other side's work.
func (l *lowRank) exchange(t emit.Target) *emit.Func {
	f := emit.NewFunc(t, "Exchange", "planes *byte, dst, src **byte, maps *uint64, rows, cols, offset, add int",
		"works out rows groups of results from their planes, and writes or adds\n"+
			"them at the offset, each group's last shard first. In their place it puts the\n"+
			"planes of cols groups of sources, one ApplyUnit further on. Either count may be 0.\n"+
			"The byte maps are for the sources, then for the results.")
	k := &exchanger{
		kernel: kernel{Func: f, working: 12}, lowRank: l, vectors: 1,
		planes: f.Param("planes"), dst: f.PublicParam("dst"), src: f.PublicParam("src"), offset: f.Param("offset"),
	}
	sum := k.hold(k.Zero).home.(emit.Vec)
	if layout.Skews(t.Features) {
		k.bySkewing(f.Param("maps"))
	} else {
		k.byShifting(f.Param("maps"))
	}

	rows, cols, add := f.Param("rows"), f.Param("cols"), f.Param("add")
	left := f.Copy(rows)
	f.Add(left, cols)
	turn := func(count *emit.Reg, body func()) {
		f.If(count, emit.NotEqual, 0, func() {
			times := layout.ApplyUnit / (k.vectors * f.Bytes)
			f.Times(times, func() {
				k.graph(body)
				if times > 1 {
					f.Advance(k.vectors*f.Bytes, k.planes, k.offset)
				}
			})
			if times > 1 {
				f.Advance(-layout.ApplyUnit, k.planes, k.offset)
			}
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

func (k *exchanger) byShifting(maps *emit.Reg) {
	pieces, image, tables := k.byteMaps(maps.At(0), 2)
	mapAll := func(v []flow.Value, tables []*held) {
		for i := range v {
			p := pieces(v[i : i+1])
			v[i] = k.sum(len(p), func(j int) flow.Value { return image(tables[j], p[j]) })
		}
	}
	k.toBits = func(v []flow.Value) {
		mapAll(v, tables)
		planes.SwapBits(k.Func, k.g, v, 1)
	}
	k.toShards = func(v []flow.Value) {
		planes.SwapBits(k.Func, k.g, v, 1)
		mapAll(v, tables[len(tables)/2:])
	}
}

// bySkewing transposes without shifts. Once bit j of vector i is at place i XOR j,
// it only has to move to vector j, and then from that place to place i.
func (k *exchanger) bySkewing(maps *emit.Reg) {
	k.vectors = 2
	var skews [8]*held
	for i := 1; i < len(skews); i++ {
		skews[i] = k.hold(func(dst emit.Vec) { k.Load(dst, maps.At((16+i)*k.Bytes)) })
	}
	masks := map[int]*held{1: k.repeated(0xaaaaaaaaaaaaaaaa), 2: k.repeated(0xcccccccccccccccc), 4: k.repeated(0xf0f0f0f0f0f0f0f0)}
	mapAll := func(v []flow.Value, first int) {
		for i := range v {
			v[i] = k.g.Op(affine, v[i], k.g.Load(maps.At((first+i)*k.Bytes)))
		}
	}
	skewAll := func(v []flow.Value) {
		for i := 1; i < len(v); i++ {
			v[i] = k.with(affine, v[i], skews[i])
		}
	}
	move := func(v []flow.Value) {
		for bit := 1; bit < len(v); bit *= 2 {
			for i := range v {
				if j, mask := i|bit, k.get(masks[bit]); i != j {
					v[i], v[j] = k.g.Op(emit.Insert, v[i], v[j], mask), k.g.Op(emit.Insert, v[j], v[i], mask)
				}
			}
		}
	}
	k.toBits = func(v []flow.Value) { mapAll(v, 0); move(v); skewAll(v) }
	k.toShards = func(v []flow.Value) { skewAll(v); move(v); mapAll(v, 8) }
}

// sources and results take the vectors of a shard together, since those are in
// different cache sets.
func (k *exchanger) sources() {
	bits := make([][]flow.Value, k.vectors)
	for i := range 8 {
		for v := range bits {
			bits[v] = append(bits[v], k.g.Produce(func(dst emit.Vec) {
				inShard(k.Func, k.src.At(8*i), k.offset, func(m emit.Mem) { k.Load(dst, past(m, layout.ApplyUnit+v*k.Bytes)) })
			}))
		}
	}
	for v := range bits {
		k.toBits(bits[v])
		for i, plane := range k.g.Circuit(k.evaluate, bits[v]) {
			k.g.Store(k.planes.At((i+1)*layout.ApplyUnit+v*k.Bytes), plane)
		}
	}
}

func (k *exchanger) results(add *emit.Reg, sum emit.Vec) {
	shards := make([][]flow.Value, k.vectors)
	for v := range shards {
		shards[v] = k.g.Circuit(k.interpolate, list(layout.Rank, func(i int) flow.Value {
			return k.g.Load(k.planes.At(i*layout.ApplyUnit + v*k.Bytes))
		}))
		k.toShards(shards[v])
	}
	for i := 7; i >= 0; i-- {
		for v := range shards {
			k.g.Consume(shards[v][i], func(result emit.Vec) {
				inShard(k.Func, k.dst.At(8*i), k.offset, func(m emit.Mem) {
					m = past(m, v*k.Bytes)
					k.If(add, emit.NotEqual, 0, func() {
						k.Load(sum, m)
						k.Do(emit.Xor, sum, sum, result)
						k.Store(m, sum)
					}, func() { k.Store(m, result) })
				})
			})
		}
	}
}
