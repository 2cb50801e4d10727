package eliminate

import (
	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/kernel/bitmat"
	"github.com/gfslice/gfslice/internal/matmul"
)

const planeWords = engine.PlaneWords

// A strip is one word of some rows, gathered 8 rows to a block, where pivots are
// taken one at a time.
type strip struct {
	*Elimination
	word, top, rows int
	blocks          []uint64
	column          []uint64 // scratch for a run of blocks
	row, inverse    []uint64 // and for one block each
}

// trialRows is enough for 64 pivots in all but one in 256 random matrices over GF(2).
const trialRows = 72

// reduceWord finds the pivots in 64 columns. It looks among the next few rows
// first, and brings the others up to date with one product. Only if that leaves
// a column without a pivot does it work on every row.
func (e *Elimination) reduceWord(word int) {
	defer e.w.Reset(e.w.Mark())
	cols, next := min(64, e.m.Cols-64*word), 0
	if first := len(e.Pivots); e.m.Rows > 2*trialRows {
		s := e.gather(word, first, min(trialRows, e.m.Rows-first))
		for next < cols && s.pivot(next) {
			next++
		}
		s.updateOthers(first, next)
		s.scatter()
	}
	if next < cols && len(e.Pivots) < e.m.Rows {
		s := e.gather(word, 0, e.m.Rows)
		for ; next < cols; next++ {
			s.pivot(next)
		}
		s.scatter()
	}
}

func (e *Elimination) gather(word, top, rows int) strip {
	size := e.f.BlockWords()
	s := strip{Elimination: e, word: word, top: top, rows: rows, blocks: e.w.Take((rows + 7) / 8 * size)}
	s.column, s.row, s.inverse = e.w.Take(max(size, 1024/size*size)), e.w.Take(size), e.w.Take(size)
	window := e.m.RowRange(top, top+rows)
	window.Gather(s.blocks, word)
	return s
}

func (s *strip) scatter() {
	window := s.m.RowRange(s.top, s.top+s.rows)
	window.Scatter(s.blocks, s.word)
}

// planes returns the words from plane 0 of row i to its last. They are planeWords apart.
func (s *strip) planes(i int) []uint64 {
	return s.blocks[i/8*s.f.BlockWords()+i%8:][:s.f.BlockWords()-7]
}

// updateOthers applies the pivots of the first count columns to the rows outside s.
func (s *strip) updateOthers(first, count int) {
	if count == 0 {
		return
	}
	// A row gains its entries times the pivot rows, and loses those entries.
	x := s.columns(s.word, s.word+1)
	factor := matmul.Zeros(s.f, s.w, x.Cols, x.Cols)
	for c := range count {
		from, to := s.planes(first-s.top+c), factor.Row(c)
		for j := range to {
			to[j] = from[j*planeWords] ^ s.one.Bit(j)<<c
		}
	}
	s.p.MulInPlace(s.w, &x, &factor)
}

// pivot clears column c with the first row that can, and reports whether there is one.
func (s *strip) pivot(c int) bool {
	bit, row := uint64(1)<<c, len(s.Pivots)-s.top
	found := s.find(row, bit)
	if found < 0 {
		return false
	}
	if found != row {
		a, b := s.planes(row), s.planes(found)
		for j := 0; j < len(a); j += planeWords {
			a[j], b[j] = b[j], a[j]
		}
		s.m.SwapRows(s.top+row, s.top+found)
	}
	s.Pivots, s.swaps = append(s.Pivots, 64*s.word+c), append(s.swaps, s.top+found)
	if s.f.K == 1 {
		clearBits(s.blocks, row, c)
	} else {
		s.clearColumn(s.planes(row), c)
	}
	return true
}

// find returns the first row, from the given one on, that is not zero at bit, or -1.
func (s *strip) find(row int, bit uint64) int {
	for ; row < s.rows; row++ {
		for j, planes := 0, s.planes(row); j < len(planes); j += planeWords {
			if planes[j]&bit != 0 {
				return row
			}
		}
	}
	return -1
}

// clearBits is clearColumn for GF(2), where a row is one word.
func clearBits(rows []uint64, row, c int) {
	pivot, shift := rows[row], uint(63-c)&63
	rest := pivot &^ (1 << c)
	for i := 0; i+4 <= len(rows); i += 4 {
		r := (*[4]uint64)(rows[i:])
		r[0] ^= rest & uint64(int64(r[0]<<shift)>>63)
		r[1] ^= rest & uint64(int64(r[1]<<shift)>>63)
		r[2] ^= rest & uint64(int64(r[2]<<shift)>>63)
		r[3] ^= rest & uint64(int64(r[3]<<shift)>>63)
	}
	rows[row] = pivot
}

// clearColumn divides the pivot row by its entry in column c, and adds multiples
// of it to the others.
func (s *strip) clearColumn(pivot []uint64, c int) {
	f, bit := s.f, uint64(1)<<c
	var entry engine.Scalar
	for j := range f.K {
		word := pivot[j*planeWords]
		entry[j/64] |= word >> c & 1 << (j % 64)
		pivot[j*planeWords] = word&^bit | s.one.Bit(j)<<c
	}
	if s.goal == Determinant {
		s.Product = f.MulScalars(s.Product, entry)
	}
	inverse := f.InvScalar(entry)
	f.Broadcast(s.inverse, &inverse)
	bitmat.Broadcast(f.Features, &s.row[0], &pivot[0], &bit, f.K, 8*planeWords, 1)
	f.Mul(s.w, s.row, s.row, s.inverse)

	// With 1 added at c, the same product also takes the old entries out of that
	// column, and turns a pivot row of just that 1 into the divided row.
	for j := range f.K {
		one := s.one.Bit(j) << c
		pivot[j*planeWords] = one
		if one != 0 {
			for i := range planeWords {
				s.row[j*planeWords+i] ^= one
			}
		}
	}
	for at := 0; at < len(s.blocks); at += len(s.column) {
		run := s.blocks[at:min(at+len(s.column), len(s.blocks))]
		bitmat.Spread(f.Features, &s.column[0], &run[0], &bit, len(run)/planeWords)
		f.MulAdd(s.w, run, s.column, s.row)
	}
}
