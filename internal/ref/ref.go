// Package ref is the slow, obvious reference that the tests and the bench
// command judge everything else by. It shares no code with what it judges.
//
// An element of GF(2^k) is a big.Int whose bit i is the coefficient of x^i.
package ref

import "math/big"

// A Field is GF(2)[x] modulo an irreducible polynomial.
type Field struct {
	K       int
	Modulus *big.Int
}

// New returns the field of the given modulus, which it takes on trust.
func New(modulus *big.Int) *Field {
	return &Field{K: modulus.BitLen() - 1, Modulus: modulus}
}

// Add returns a+b.
func (f *Field) Add(a, b *big.Int) *big.Int { return new(big.Int).Xor(a, b) }

// Mul returns a·b, by Horner's rule on the bits of b.
func (f *Field) Mul(a, b *big.Int) *big.Int {
	z := new(big.Int)
	for i := b.BitLen() - 1; i >= 0; i-- {
		z.Lsh(z, 1)
		if z.Bit(f.K) == 1 {
			z.Xor(z, f.Modulus)
		}
		if b.Bit(i) == 1 {
			z.Xor(z, a)
		}
	}
	return z
}

// Pow returns a^e for any integer e. 0^0 is 1, and every other power of 0 is 0.
func (f *Field) Pow(a, e *big.Int) *big.Int {
	if e.Sign() < 0 {
		return f.Pow(f.Inv(a), new(big.Int).Neg(e))
	}
	z := big.NewInt(1)
	for i := e.BitLen() - 1; i >= 0; i-- {
		z = f.Mul(z, z)
		if e.Bit(i) == 1 {
			z = f.Mul(z, a)
		}
	}
	return z
}

// Inv returns 1/a, or 0 for 0, by Euclid's algorithm.
func (f *Field) Inv(a *big.Int) *big.Int {
	if a.Sign() == 0 {
		return new(big.Int)
	}
	// Modulo the modulus, s·a = u and t·a = v.
	u, s := new(big.Int).Set(a), big.NewInt(1)
	v, t := new(big.Int).Set(f.Modulus), new(big.Int)
	for u.BitLen() > 1 {
		if u.BitLen() < v.BitLen() {
			u, v, s, t = v, u, t, s
		}
		shift := uint(u.BitLen() - v.BitLen())
		u.Xor(u, new(big.Int).Lsh(v, shift))
		s.Xor(s, new(big.Int).Lsh(t, shift))
	}
	return s
}

// Sqrt returns the square root of a, which is a^(2^(k-1)).
func (f *Field) Sqrt(a *big.Int) *big.Int {
	z := new(big.Int).Set(a)
	for range f.K - 1 {
		z = f.Mul(z, z)
	}
	return z
}

// Trace returns a + a² + a⁴ + … + a^(2^(k-1)), which is 0 or 1.
func (f *Field) Trace(a *big.Int) uint {
	sum := new(big.Int)
	for range f.K {
		sum, a = f.Add(sum, a), f.Mul(a, a)
	}
	return sum.Bit(0)
}

// FromWords returns the number with the given little-endian words.
func FromWords(words []uint64) *big.Int {
	z := new(big.Int)
	for i := len(words) - 1; i >= 0; i-- {
		z.Lsh(z, 64).Or(z, new(big.Int).SetUint64(words[i]))
	}
	return z
}

// Words returns a as ceil(k/64) little-endian words.
func (f *Field) Words(a *big.Int) []uint64 {
	words := make([]uint64, (f.K+63)/64)
	for i := range a.BitLen() {
		words[i/64] |= uint64(a.Bit(i)) << (i % 64)
	}
	return words
}
