package packed

import (
	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/kernel/packed/layout"
)

func isWide(f *engine.Field, _ int) ([]uint64, bool) { return nil, f.K > 64 && f.ToPower == nil }

// A slot is the index of one word of a batch of elements. See package layout.
type slot int

// wideTables holds the programs of SumProducts for a field of n-word elements.
type wideTables struct {
	n int
	// The first slots of the operands, which have n each, and of the unreduced
	// product, which has 2n. The result replaces x.
	x, y, z, product slot
	slots            int
	constants        []slotConstant

	mul, mulAdd        program // x = x·y and x = z + x·y
	accumulate, reduce program // product += x·y, and x = product mod m
}

type slotConstant struct {
	at   slot
	word uint64
}

type program struct {
	table []uint32
	steps int
}

// zeroSlot is never written, and discard never read.
const (
	zeroSlot slot = iota
	discard
	firstFreeSlot
)

// A term stands for (a+b)·(c+d).
type term [4]slot

// A half is what becomes of one word of a step's sum.
type half struct {
	plus []slot
	to   slot
}

func (p *program) step(terms []term, low, high half) {
	add := func(slots ...slot) {
		for _, s := range slots {
			p.table = append(p.table, uint32(s*layout.SlotBytes))
		}
	}
	p.table = append(p.table, uint32(len(terms)))
	for _, t := range terms {
		add(t[:]...)
	}
	for _, h := range []half{low, high} {
		p.table = append(p.table, uint32(len(h.plus)))
		add(h.plus...)
		add(h.to)
	}
	p.steps++
}

func (t *wideTables) take(n int) slot {
	t.slots += n
	return slot(t.slots - n)
}

func newWideTables(f *engine.Field) *wideTables {
	t := &wideTables{n: f.Words(), slots: int(firstFreeSlot), constants: []slotConstant{{zeroSlot, 0}}}
	t.x, t.y, t.z, t.product = t.take(t.n), t.take(t.n), t.take(t.n), t.take(2*t.n)
	scratch := t.take(2*t.n + 1)
	words := (2*f.K-2)/64 + 1 // in a product
	m, v := t.polynomial(wordsOf(f.Modulus)), t.polynomial(reciprocal(f, 64*words))

	t.multiply(&t.mul, scratch, words, false)
	t.multiply(&t.mulAdd, scratch, words, false)
	t.multiply(&t.accumulate, scratch, words, true)
	for _, p := range []*program{&t.mul, &t.mulAdd, &t.reduce} {
		// Barrett's reduction, which is exact for polynomials. The quotient is the
		// part of product·v from the given word up.
		quotient, carry := scratch, scratch+slot(t.n)
		byConstant(p, t.product, words, v, words, t.n, quotient, carry, nil)
		addends := []slot{t.product}
		if p == &t.mulAdd {
			addends = append(addends, t.z)
		}
		byConstant(p, quotient, t.n, m, 0, t.n, t.x, carry, addends)
	}
	return t
}

// polynomial gives a slot to each word of a constant that is more than 1.
func (t *wideTables) polynomial(words []uint64) []slotConstant {
	list := make([]slotConstant, len(words))
	for i, w := range words {
		if list[i].word = w; w > 1 {
			list[i].at = t.take(1)
			t.constants = append(t.constants, list[i])
		}
	}
	return list
}

// multiply makes the first words of x·y with n(n+1)/2 products. With d_i = x_i·y_i,
// x_i·y_j + x_j·y_i is (x_i+x_j)·(y_i+y_j) + d_i + d_j, so each column takes a
// run of the d_i, which is the difference of two running sums.
func (t *wideTables) multiply(p *program, scratch slot, words int, accumulate bool) {
	n := slot(t.n)
	low, high, carry := scratch, scratch+n, scratch+2*n
	for i := range n {
		l, h := half{to: low + i}, half{to: high + i}
		if i > 0 {
			l.plus, h.plus = []slot{low + i - 1}, []slot{high + i - 1}
		}
		p.step([]term{{t.x + i, zeroSlot, t.y + i, zeroSlot}}, l, h)
	}
	for column := range slot(words) {
		var terms []term
		for i, j := max(0, column-n+1), min(column, n-1); i < j; i, j = i+1, j-1 {
			terms = append(terms, term{t.x + i, t.x + j, t.y + i, t.y + j})
		}
		l, h := half{to: t.product + column}, half{to: carry}
		if column > 0 {
			l.plus = append(l.plus, carry)
		}
		if accumulate {
			l.plus = append(l.plus, l.to)
		}
		for _, sum := range []slot{min(column, n-1), column - n} {
			if sum >= 0 && column < 2*n-1 {
				l.plus, h.plus = append(l.plus, low+sum), append(h.plus, high+sum)
			}
		}
		p.step(terms, l, h)
	}
}

// byConstant sets count slots at dst to the words, from first on, of a·c, plus
// the addends. a has the given number of words. Words of c that are 0 or 1 cost no product.
func byConstant(p *program, a slot, words int, c []slotConstant, first, count int, dst, carry slot, addends []slot) {
	carried := false
	for column := max(0, first-1); column < first+count; column++ {
		var terms []term
		l := half{to: dst + slot(column-first)}
		for j, constant := range c {
			switch i := column - j; {
			case i < 0 || i >= words || constant.word == 0:
			case constant.word == 1:
				l.plus = append(l.plus, a+slot(i))
			default:
				terms = append(terms, term{a + slot(i), zeroSlot, constant.at, zeroSlot})
			}
		}
		if carried {
			l.plus = append(l.plus, carry)
		}
		for _, addend := range addends {
			l.plus = append(l.plus, addend+slot(column-first))
		}
		if carried = len(terms) > 0; column >= first {
			p.step(terms, l, half{to: carry})
		} else if carried {
			p.step(terms, half{to: discard}, half{to: carry})
		}
	}
}
