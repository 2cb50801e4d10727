// Package eliminate does Gauss-Jordan elimination on bit-sliced matrices, by
// halves, so that nearly all of the work is matrix products. It branches on
// entries, so it is not constant-time.
//
// It works in place. Once a column has a pivot it would hold a unit vector, so it
// holds instead the matching column of the row operations so far: the multiples
// of the pivot row that every row has received. One product then applies the
// operations of a whole range of columns to any others.
package eliminate

import (
	"math/bits"
	"sync"

	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/matmul"
)

// An Elimination is a matrix that has been reduced, in scratch memory.
type Elimination struct {
	// Pivots lists the pivot column of each row that has one.
	Pivots []int
	// Product is that of the pivots: the determinant, if the matrix has an inverse.
	Product engine.Scalar

	p     *matmul.Multiplier
	f     *engine.Field
	w     *engine.Work
	m     matmul.Matrix
	swaps []int // the row that each pivot row was exchanged with
	one   engine.Scalar
	goal  Goal
}

// A Goal says what an elimination is for, so that it can leave out the rest.
type Goal int

// The goals.
const (
	Echelon     Goal = iota // Pivots, Reduced and NullSpace
	Determinant             // those and Product
	Operations              // Pivots, Inverse and Solve
)

var pool sync.Pool

// Run eliminates a copy of a. Call Release when done with the result.
func Run(p *matmul.Multiplier, a *matmul.Matrix, goal Goal) *Elimination {
	e, ok := pool.Get().(*Elimination)
	if !ok {
		e = new(Elimination)
	}
	f, w := p.Field, engine.GetWork()
	*e = Elimination{Pivots: e.Pivots[:0], swaps: e.swaps[:0], p: p, f: f, w: w, m: a.Clone(w), one: f.One(), goal: goal}
	e.Product = e.one
	if !a.Empty() {
		e.reduce(0, a.RowWords(), goal == Operations)
	}
	return e
}

// Release gives back the memory of e.
func (e *Elimination) Release() {
	e.w.Release()
	*e = Elimination{Pivots: e.Pivots, swaps: e.swaps}
	pool.Put(e)
}

// columns returns a window on a range of words of every row.
func (e *Elimination) columns(from, to int) matmul.Matrix {
	return e.m.ColRange(64*from, min(64*to, e.m.Cols))
}

// reduce finds the pivots in a range of words. With compose, it leaves their
// columns holding the operations of the whole range.
func (e *Elimination) reduce(from, to int, compose bool) {
	first := len(e.Pivots)
	if first == e.m.Rows {
		return
	}
	if to-from <= e.baseWords() {
		for word := from; word < to; word++ {
			e.reduceWord(word, from, to)
		}
		return
	}
	// Cutting at a power of two keeps each window within a block, or aligned to one.
	middle := from + 1<<(bits.Len(uint(to-from-1))-1)
	left, right := e.columns(from, middle), e.columns(middle, to)
	e.reduce(from, middle, true)
	e.apply(&right, from, first)
	second := len(e.Pivots)
	e.reduce(middle, to, compose)
	if compose && second > first {
		e.apply(&left, middle, second)
	}
}

// baseWords returns the width, from BenchmarkMatInverse, up to which it is quicker
// to update a whole range for each word than to halve it. Over GF(2) there is
// nothing to reconstruct, and so a wide update costs little.
func (e *Elimination) baseWords() int {
	if e.f.K == 1 {
		return planeWords
	}
	return planeWords / 2
}

// apply does to x the row operations of the pivots from first on, which lie in
// the words from the given one on.
func (e *Elimination) apply(x *matmul.Matrix, word, first int) {
	pivots := e.Pivots[first:]
	if len(pivots) == 0 || x.Empty() {
		return
	}
	defer e.w.Reset(e.w.Mark())
	// Columns without a pivot meet rows of zeros. A long range goes in parts, which
	// keeps a wide matrix of low rank from needing a huge square.
	const partWords = 64
	rows := matmul.Zeros(e.f, e.w, len(pivots), x.Cols)
	whole := pivots[len(pivots)-1]-64*word == len(pivots)-1 && len(pivots)%64 == 0
	for i := range pivots {
		rows.MoveRow(i, x, first+i)
	}
	if whole {
		operations := e.columns(word, word+len(pivots)/64)
		e.p.Mul(e.w, x, &operations, &rows, true)
		return
	}
	for i := 0; i < len(pivots); {
		from, end := max(word, pivots[i]/engine.BlockLanes*engine.PlaneWords), i
		for end < len(pivots) && pivots[end]/64 < from+partWords && (end == i || pivots[end]-pivots[end-1] < engine.BlockLanes) {
			end++
		}
		mark, operations := e.w.Mark(), e.columns(from, pivots[end-1]/64+1)
		spaced := matmul.Zeros(e.f, e.w, operations.Cols, x.Cols)
		for ; i < end; i++ {
			spaced.MoveRow(pivots[i]-64*from, &rows, i)
		}
		e.p.Mul(e.w, x, &operations, &spaced, true)
		e.w.Reset(mark)
	}
}
