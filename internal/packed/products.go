package packed

import (
	"unsafe"

	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/kernel/packed/layout"
	"github.com/gfslice/gfslice/internal/matmul"
)

// The methods here apply a matrix over any field.

// scalings takes one scaling of a shard for each entry.
type scalings struct {
	plan    *Plan
	entries []uint64
}

// scalingRepays reports whether the matrix is too small to repay packing.
func scalingRepays(_ *Plan, rows, cols int) bool { return rows*cols/16 < rows+cols }

func newScalings(s Source, p *Plan) method { return scalings{p, s.entries()} }

func (m scalings) apply(c *call, w *worker, from, to int) {
	const elements = 512 // in a strip
	length, words := min(to-from, elements*c.size), c.f.Words()
	var sums []*byte // which wait until the sources have been read
	if c.inPlace {
		sums, _ = w.takeStrips(c.rows, length)
	}
	for n := 0; from < to; from += n {
		n = min(length, to-from)
		for i, p := range c.dst {
			sum := shard(p, from, from+n)
			if c.inPlace {
				sum = append(shard(sums[i], 0, n)[:0], sum...)
			}
			for j, q := range c.src {
				mode := layout.AddScaled
				if j == 0 && !c.add {
					mode = layout.Scale
				}
				m.plan.scale(mode, sum, m.entries[(i*c.cols+j)*words:][:words], shard(q, from, from+n))
			}
		}
		for i, p := range sums {
			copy(shard(c.dst[i], from, from+n), shard(p, 0, n))
		}
	}
}

// slicedProduct packs part of the shards into a matrix, and multiplies that.
type slicedProduct struct{ Source }

func newSlicedProduct(s Source, _ *Plan) method { return slicedProduct{s} }

func (m slicedProduct) apply(c *call, w *worker, from, to int) {
	switch c.wordBytes {
	case 1:
		multiplyShards[uint8](m.Source, c, w.Work, from, to)
	case 2:
		multiplyShards[uint16](m.Source, c, w.Work, from, to)
	case 4:
		multiplyShards[uint32](m.Source, c, w.Work, from, to)
	default:
		multiplyShards[uint64](m.Source, c, w.Work, from, to)
	}
}

// productWords is about the size of the packed parts of all the shards.
const productWords = 1 << 16

func multiplyShards[T engine.Word](s Source, c *call, w *engine.Work, from, to int) {
	f, mark := c.f, w.Mark()
	length := max(2, productWords/f.BlockWords()/len(c.shards)) * engine.BlockLanes * c.size
	for n := 0; from < to; from += n {
		n = min(length, to-from)
		words := func(p *byte) []T { return unsafe.Slice((*T)(unsafe.Pointer(&shard(p, from, to)[0])), n/c.wordBytes) }
		pack := func(shards []*byte) matmul.Matrix {
			m := matmul.Scratch(f, w, len(shards), n/c.size)
			for i, p := range shards {
				row := m.RowRange(i, i+1)
				matmul.Pack(f, w, &row, words(p))
			}
			return m
		}
		x := pack(c.src)
		var z matmul.Matrix
		if c.add {
			z = pack(c.dst)
		} else {
			z = matmul.Scratch(f, w, c.rows, x.Cols)
		}
		s.Multiplier.Mul(w, &z, s.Matrix, &x, c.add)
		for i, p := range c.dst {
			row := z.RowRange(i, i+1)
			matmul.Unpack(f, w, words(p), &row)
		}
		w.Reset(mark)
	}
}
