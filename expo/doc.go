// Package expo raises bit-sliced vectors of GF(2^k) to powers.
//
//   - [Pow] raises every element to one public exponent, by the cheapest method.
//   - A [Plan] does the same for an exponent that is used many times, or by a
//     [Method] of your choice, and counts its work.
//   - [PowEach] raises each element to an exponent of its own, which may be secret.
//   - A [Base] raises one public element to many exponents, which may be secret.
//
// An exponent may be any integer. 0^0 is 1, and every other power of 0 is 0,
// negative ones included. No branch or address depends on an element of a vector.
//
// Raising to a power of two is linear over GF(2), so on bit planes it takes only
// XORs in any basis, and only a renaming of planes in a normal one. The cost of a
// power is therefore mostly its other products: about k/4 for a random exponent.
// docs/powers.md describes the methods.
//
// [ABBR] is K. Atighehchi, S. Ballet, A. Bonnecaze and R. Rolland, "On
// Chudnovsky-based arithmetic algorithms in finite fields", Math. Comp. 86, 2017.
package expo
