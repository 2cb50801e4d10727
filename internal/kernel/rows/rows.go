// Package rows defines the table from which planes.RunTable runs a circuit. The
// generator and the table's compiler both read it.
//
// A table is a list of 32-bit words. It holds runs of rows, and ends with a 0.
// A run starts with four words: the number of its rows, their kind, the operand
// that they read and the operand that they write. Each row is then the byte
// offset of the plane to write, followed by those of the planes to read.
package rows

// A kind from 0 to MaxTerms is the XOR of that many planes; And is the AND of two.
const (
	MaxTerms = 8
	And      = MaxTerms + 1
)

// The operands. A run reads Scratch, X or Y, and writes Scratch or Z.
const (
	Scratch = iota
	X
	Y
	Z
)
