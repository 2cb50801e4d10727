package matmul

import (
	"math/bits"
	"sync"

	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/kernel/bitmat"
	"github.com/gfslice/gfslice/internal/parallel"
	"github.com/gfslice/gfslice/internal/table"
)

// A product by one vector reads each entry once, so nothing repays evaluation.
// Each row is a sum of products of polynomials. Its lanes are added up, and only
// then is it reduced, 512 rows at a time.

// dotDegree is the largest degree at which the schoolbook product, with nothing
// to reduce, beats the field's own.
const dotDegree = 64

// dotTables holds the linear maps round those sums.
type dotTables struct {
	reduce, toPower *table.Table // toPower is nil in the power basis
}

func newDotTables(f *engine.Field) *dotTables {
	t := &dotTables{reduce: table.Linear(reduction(f))}
	if f.ToPower != nil {
		t.toPower = table.Linear(f.ToPower)
	}
	return t
}

// dots is the product of a matrix by a vector.
type dots struct {
	p      *Multiplier
	tables *dotTables // nil above dotDegree
	a      Matrix
	z, x   []uint64 // whole blocks
	xBlock int      // words in a block of x, which has spare planes of zeros
}

var dotJobs sync.Pool

// MulVec sets z = a·x. z may be x, or a row of a.
func (p *Multiplier) MulVec(w *engine.Work, z *engine.Vector, a *Matrix, x *engine.Vector) {
	if a.Empty() {
		engine.Clear(z.Words)
		return
	}
	a.touch(false)
	f, size := p.Field, p.Field.BlockWords()
	d, ok := dotJobs.Get().(*dots)
	if !ok {
		d = new(dots)
	}
	blocks := ceilDiv(a.Rows, blockLanes)
	*d = dots{p: p, a: *a, z: w.Take(blocks * size), xBlock: size}
	if f.K <= dotDegree {
		d.tables = p.dots()
		if f.K > 1 {
			d.xBlock = roundUp(f.K, 4) * planeWords
		}
	}
	d.setVector(w, x)
	parallel.Run(d, min(blocks, f.WorkersFor(a.Size()/4)))
	if z.Commit(d.z); !z.Narrow() {
		engine.Copy(z.Words, d.z)
	}
	*d = dots{}
	dotJobs.Put(d)
}

// setVector lays x out to match the rows. Narrow rows are gathered 8 to a block,
// a word at a time, so each word of x then fills a block.
func (d *dots) setVector(w *engine.Work, x *engine.Vector) {
	f, size := d.p.Field, d.p.Field.BlockWords()
	blocks := ceilDiv(x.N, blockLanes)
	if x.Narrow() {
		blocks = x.Width
	}
	d.x = w.Take(blocks * d.xBlock)
	for b := range blocks {
		block := d.x[b*d.xBlock:][:d.xBlock]
		if x.Narrow() {
			for i := range size {
				block[i] = x.Words[i/planeWords*x.Width+b]
			}
		} else {
			copy(block, x.Words[b*size:][:size])
		}
		clear(block[size:])
		if d.tables != nil && d.tables.toPower != nil {
			f.RunTable(d.tables.toPower, w, block[:size], block[:size])
		}
	}
}

// Part computes some blocks of the result.
func (d *dots) Part(i, n int) {
	f, w, size := d.p.Field, engine.GetWork(), d.p.Field.BlockWords()
	planes := f.K
	if d.tables != nil {
		planes = 2*f.K - 1
	}
	totals := w.Take(planes * planeWords)
	from, to := parallel.Share(len(d.z)/size, i, n)
	for b := from; b < to; b++ {
		rows := d.a.RowRange(b*blockLanes, min((b+1)*blockLanes, d.a.Rows))
		clear(totals)
		if rows.Width < planeWords {
			d.narrowRows(w, totals, &rows)
		} else {
			d.wideRows(w, totals, &rows)
		}
		if z := d.z[b*size:][:size]; d.tables == nil {
			copy(z, totals)
		} else {
			mark := w.Mark()
			d.tables.reduce.Run(f.Features, z, totals, nil, w.Take(d.tables.reduce.ScratchWords()))
			w.Reset(mark)
		}
	}
	w.Release()
}

func parity(w uint64) uint64 { return uint64(bits.OnesCount64(w) & 1) }

// batch returns how many rows of that many words to take at a time, with room for their sums.
func (d *dots) batch(w *engine.Work, rowWords int) (rows int, sums stack) {
	stride := 2*d.xBlock - planeWords
	rows = max(1, runWords/(rowWords+stride))
	return rows, stack{w.Take(rows*stride + d.p.DotPlanes*planeWords), stride}
}

// wideRows sets lane i of totals to the sum for row i.
func (d *dots) wideRows(w *engine.Work, totals []uint64, a *Matrix) {
	defer w.Reset(w.Mark())
	most, sums := d.batch(w, a.Stride)
	for top := 0; top < a.Rows; top += most {
		rows := min(most, a.Rows-top)
		d.sum(w, sums, stack{a.Words[top*a.Stride:], a.Stride}, rows)
		for i := range rows {
			row, word, shift := sums.words[i*sums.stride:][:len(totals)], (top+i)>>6, (top+i)&63
			for j := 0; j+planeWords <= len(row); j += planeWords {
				s := (*[planeWords]uint64)(row[j:])
				totals[j+word] |= parity(s[0]^s[1]^s[2]^s[3]^s[4]^s[5]^s[6]^s[7]) << shift
			}
		}
	}
}

// narrowRows is wideRows for rows that fill no block. Each 8 become one wide row.
func (d *dots) narrowRows(w *engine.Work, totals []uint64, a *Matrix) {
	defer w.Reset(w.Mark())
	size := d.p.Field.BlockWords()
	most, sums := d.batch(w, a.Width*size)
	blocks := stack{w.Take(most * a.Width * size), a.Width * size}
	for top := 0; top < a.Rows; top += most * groupRows {
		part := a.RowRange(top, min(top+most*groupRows, a.Rows))
		groups := ceilDiv(part.Rows, groupRows)
		// The rows of a last, short group leave lanes that must come out as zero.
		clear(blocks.words[part.Rows/groupRows*blocks.stride:])
		for i := range part.Rows {
			to, row := blocks.words[i/groupRows*blocks.stride+i%groupRows:], part.Row(i)
			for word := range a.Width {
				for j, at := word, word*size; j < len(row); j, at = j+a.Width, at+planeWords {
					to[at] = row[j]
				}
			}
		}
		d.sum(w, sums, blocks, groups)
		for g := range groups {
			row, i := sums.words[g*sums.stride:][:len(totals)], top+g*groupRows
			for j := 0; j+planeWords <= len(row); j += planeWords {
				s := (*[planeWords]uint64)(row[j:])
				totals[j+i>>6] |= (parity(s[0]) | parity(s[1])<<1 | parity(s[2])<<2 | parity(s[3])<<3 |
					parity(s[4])<<4 | parity(s[5])<<5 | parity(s[6])<<6 | parity(s[7])<<7) << (i & 63)
			}
		}
	}
}

// sum sets the sums of some rows, which have no gaps between them, to those of the
// products of their blocks with the blocks of x.
func (d *dots) sum(w *engine.Work, sums, a stack, rows int) {
	f, size := d.p.Field, d.p.Field.BlockWords()
	clear(sums.words)
	if d.tables == nil {
		for i := range rows {
			for at := 0; at < a.stride; at += size {
				f.MulAdd(w, sums.words[i*sums.stride:][:size], a.words[i*a.stride+at:], d.x[at:at+size])
			}
		}
		return
	}
	// A run stays in the first cache while each part of the product reads it. A row
	// of more than one run is the only one in its batch.
	most, xPlanes := max(4, runWords/size), d.xBlock/planeWords
	for b, all := 0, a.stride/size; b < all; b += most {
		blocks, mark := min(most, all-b), w.Mark()
		run, x := a.words[b*size:][:rows*blocks*size], d.x[b*d.xBlock:]
		if t := d.tables.toPower; t != nil {
			converted := w.Take(len(run))
			f.RunTable(t, w, converted, run)
			run = converted
		}
		for j := 0; j < xPlanes; j += d.p.DotPlanes {
			n := min(d.p.DotPlanes, xPlanes-j)
			for i := 0; i < f.K; i += n {
				bitmat.Dot(f.Features, &sums.words[(i+j)*planeWords], &run[i*planeWords], &x[j*planeWords],
					min(n, f.K-i), n, rows, blocks, 8*sums.stride, 8*a.stride, 8*size, 8*d.xBlock)
			}
		}
		w.Reset(mark)
	}
}
