package ref

import "math/big"

// An Extension is F_q[x] modulo a monic irreducible polynomial. An element is a
// slice of n coefficients, lowest first, each an element of the base field.
type Extension struct {
	Base    *Field
	Modulus []uint8
}

// NewExtension returns the extension of GF(2)[a]/baseModulus by modulus. It
// takes both on trust.
func NewExtension(baseModulus int, modulus []uint8) *Extension {
	return &Extension{Base: New(big.NewInt(int64(baseModulus))), Modulus: modulus}
}

// addScaled returns z + c·x.
func (e *Extension) addScaled(z []uint8, c uint8, x []uint8) []uint8 {
	sum := make([]uint8, len(z))
	for i := range sum {
		sum[i] = z[i] ^ uint8(e.Base.Mul(big.NewInt(int64(c)), big.NewInt(int64(x[i]))).Uint64())
	}
	return sum
}

// Mul returns a·b, by Horner's rule on the coefficients of b.
func (e *Extension) Mul(a, b []uint8) []uint8 {
	n := len(e.Modulus) - 1
	z := make([]uint8, n)
	for i := n - 1; i >= 0; i-- {
		timesX := append([]uint8{0}, z...)
		z = e.addScaled(timesX, timesX[n], e.Modulus)[:n]
		z = e.addScaled(z, b[i], a)
	}
	return z
}

// Element returns the element with the given coordinates in a basis.
func (e *Extension) Element(basis [][]uint8, coordinates []uint8) []uint8 {
	z := make([]uint8, len(e.Modulus)-1)
	for i, c := range coordinates {
		z = e.addScaled(z, c, basis[i])
	}
	return z
}
