package circuit

import (
	"bytes"

	"github.com/gfslice/gfslice/internal/gfq"
)

// An Effort says how long the optimiser searches. It bounds steps, not time, so
// results are the same on every machine. Above Quick, time grows in proportion.
type Effort int

// The named efforts.
const (
	Quick    Effort = 0  // one greedy pass, for use at run time
	Normal   Effort = 1  // a fraction of a second for a matrix of 64×128
	Thorough Effort = 10 // for generated code
)

// quickPairWork bounds the sum of the squared row weights, which is what
// sharePairs takes time for, at effort Quick.
const quickPairWork = 300_000

// Linear returns a short program that maps x to m·x. It has m.Cols inputs and
// m.Rows outputs, and is the same on every call.
func Linear(f *gfq.Field, m *gfq.Matrix, effort Effort) *Program {
	if f.Q() == 2 && pairWork(m) > quickPairWork*(1+100*int64(effort)) {
		return shareTables(m)
	}
	return sharePairs(f, m, nil)
}

// pairWork returns the sum of the squared weights of the rows of m.
func pairWork(m *gfq.Matrix) int64 {
	var work int64
	for i := range m.Rows {
		weight := int64(m.Cols - bytes.Count(m.Row(i), []byte{0}))
		work += weight * weight
	}
	return work
}
