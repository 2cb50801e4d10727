// Package table runs Boolean circuits that are known only at run time, such as
// the reduction by a user's modulus, a linear map or a CCMA. It compiles a
// circuit into rows for the kernel planes.RunTable, which computes one plane a row.
package table

import (
	"github.com/gfslice/gfslice/internal/isa"
	"github.com/gfslice/gfslice/internal/kernel/planes"
)

const planeWords = 8

// A Table is a compiled circuit. It is immutable.
type Table struct {
	segments [][]uint32 // each is short enough for one assembly call
	x, y, z  int        // planes of each operand
	slots    int        // planes of scratch that the rows use
	cost     int
}

// Cost estimates the time of Run, in units of one plane read: about half a cycle
// with AVX-512.
func (t *Table) Cost() int { return t.cost }

// Outputs returns the number of planes that Run writes.
func (t *Table) Outputs() int { return t.z }

// ScratchWords returns the length of the scratch that Run needs.
func (t *Table) ScratchWords() int { return (t.slots + t.x + t.y) * planeWords }

// Run sets the planes of z to the circuit's outputs on one block. y is unused by
// a circuit of one operand. z may start where x or y does, but must not overlap
// them otherwise. The caller tells the race detector.
func (t *Table) Run(features isa.Set, z, x, y, scratch []uint64) {
	z, scratch = z[:t.z*planeWords], scratch[:t.ScratchWords()]
	if len(z) == 0 {
		return
	}
	// Rows write z while later rows still read the operands, so move an operand
	// that is z out of the way.
	operand := func(s []uint64, planes, spare int) *uint64 {
		if planes == 0 {
			return nil
		}
		if s = s[:planes*planeWords]; &s[0] != &z[0] {
			return &s[0]
		}
		copy(scratch[spare*planeWords:], s)
		return &scratch[spare*planeWords]
	}
	px, py := operand(x, t.x, t.slots), operand(y, t.y, t.slots+t.x)
	for _, segment := range t.segments {
		planes.RunTable(features, &z[0], px, py, &scratch[0], &segment[0])
	}
}
