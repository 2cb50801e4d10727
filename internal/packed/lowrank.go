package packed

import (
	"math/bits"
	"slices"

	"github.com/gfslice/gfslice/internal/gfq"
	"github.com/gfslice/gfslice/internal/isa"
	kernels "github.com/gfslice/gfslice/internal/kernel/packed"
	"github.com/gfslice/gfslice/internal/kernel/packed/layout"
)

// lowRank applies a large matrix over GF(2^8) by a bilinear algorithm of rank 24.
// Each of its products is then a matrix over GF(2), and one byte map multiplies by
// an 8×8 tile of that. So 8×8 entries take 24 byte maps instead of 64.
type lowRank struct {
	features isa.Set
	maps     []uint64   // the byte maps of Exchange
	blocks   []mapBlock // whose rows and columns count shards
}

// lowRankSide bounds the sides of a block, and so the time of a call and the planes
// that must stay in the cache.
const lowRankSide = 128

func groupsOf(shards int) int { return (shards + 7) / 8 }

func suitsLowRank(p *Plan) bool { return p.kernel == kernels.Scale8 && p.f.K == 8 }

func lowRankRepays(p *Plan, rows, cols int) bool {
	// The cost of a group's trip to or from its planes, in byte maps.
	trip := 80
	if !p.f.Features.Has(isa.GFNI) {
		trip = 44
	}
	r, c := float64(groupsOf(rows)), float64(groupsOf(cols))
	return layout.Rank*r*c+float64(trip)*(r+c) < float64(rows)*float64(cols)
}

func matrixOfRows(rows []byte) *gfq.Matrix {
	m := gfq.NewMatrix(len(rows), 8)
	for i, row := range rows {
		for j := range 8 {
			m.Set(i, j, row>>j&1)
		}
	}
	return m
}

func newLowRank(s Source, p *Plan) method {
	gf2, features, entries := gfq.GF2(), p.f.Features, s.entries()
	toAES := intoAES(p.f)
	fromAES, _ := gf2.Inverse(toAES)
	in, out := gf2.MatMul(matrixOfRows(kernels.Before), toAES), gf2.MatMul(fromAES, matrixOfRows(kernels.After))
	m := &lowRank{features: features, maps: exchangeMaps(features, in, out)}
	forms := blockOf(toAES.Transpose(), 0, 0)
	rows, cols := s.Matrix.Rows, s.Matrix.Cols
	for row := 0; row < rows; row += lowRankSide {
		for col := 0; col < cols; col += lowRankSide {
			b := mapBlock{row: row, col: col, rows: min(lowRankSide, rows-row), cols: min(lowRankSide, cols-col)}
			for _, form := range kernels.Forms {
				b.addPlane(features, entries[row*cols+col:], cols, forms.of(form))
			}
			m.blocks = append(m.blocks, b)
		}
	}
	return byBytes{m, features, 1}
}

func exchangeMaps(features isa.Set, in, out *gfq.Matrix) (maps []uint64) {
	if !layout.Skews(features) {
		return appendMaps(nil, features, gfq.Stack(in, out), 2, 1)
	}
	var before, after, skews []*gfq.Matrix
	for i := range 8 {
		skew := bitsMoved(8, i)
		before, after, skews = append(before, gfq.GF2().MatMul(skew, in)), append(after, gfq.GF2().MatMul(out, skew)), append(skews, skew)
	}
	for _, m := range slices.Concat(before, after, skews) {
		maps = append(maps, slices.Repeat(appendMaps(nil, features, m, 1, 1), layout.Unit/8)...)
	}
	return maps
}

// addPlane appends the maps that multiply by a linear form of the entries.
func (b *mapBlock) addPlane(features isa.Set, entries []uint64, stride int, form byte) {
	for first, height := 0, 0; first < groupsOf(b.rows); first += height {
		height = layout.PlaneRows(features, groupsOf(b.rows)-first)
		for at := range height * groupsOf(b.cols) {
			row, col := 8*(first+at%height), 8*(at/height)
			var tile byteMap
			for i := range min(8, b.rows-row) {
				for j, entry := range entries[(row+i)*stride+col:][:min(8, b.cols-col)] {
					tile[j] |= byte(bits.OnesCount8(byte(entry)&form)&1) << i
				}
			}
			b.maps = tile.appendTo(b.maps, features)
		}
	}
}

func (m *lowRank) inPlace() bool { return len(m.blocks) == 1 }

// lowRankStrip is how much of each shard goes through all the blocks together.
const lowRankStrip = 4096

func (m *lowRank) run(w *worker, dst, src []*byte, from, to int, add bool) {
	defer w.Reset(w.Mark())
	most := groupsOf(max(m.blocks[0].rows, m.blocks[0].cols))
	planes := &take[byte](w.Work, most*layout.GroupBytes)[0]
	used := len(w.pointers)
	list := w.takePointers(16*most + layout.Rank)
	for n := 0; from < to; from += n {
		n = min(lowRankStrip, to-from)
		for i := range m.blocks {
			b := &m.blocks[i]
			rows, cols := groupsOf(b.rows), groupsOf(b.cols)
			fetches := (8*(rows+cols)-1)/layout.Rank + 1
			// The maps ignore the sources that fill up the last group. The results
			// that do are zero, and Exchange writes them before the true one.
			fillUp(list[:8*cols], src[b.col:][:b.cols])
			fillUp(list[8*cols:], dst[b.row:][:b.rows])
			sources, results, adds := &list[0], &list[8*cols], flag(add || b.col > 0)
			kernels.Exchange(m.features, planes, results, sources, &m.maps[0], 0, cols, from-layout.ApplyUnit, adds)
			for at := from; at < from+n; at += layout.ApplyUnit {
				kernels.ApplyPlanes(m.features, planes, &b.maps[0], rows, cols, sources, fetches, at+4*layout.ApplyUnit)
				kernels.Exchange(m.features, planes, results, sources, &m.maps[0], rows, cols*flag(at+layout.ApplyUnit < from+n), at, adds)
			}
		}
	}
	clear(list)
	w.pointers = w.pointers[:used]
}

// fillUp copies shards to list, and repeats the last of them to its end.
func fillUp(list, shards []*byte) {
	for i := copy(list, shards); i < len(list); i++ {
		list[i] = list[i-1]
	}
}
