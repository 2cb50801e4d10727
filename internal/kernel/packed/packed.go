// Package packed holds the generated kernels on elements that lie side by side
// in memory, lowest byte first. Package layout defines their constants.
//
// Kernels only compute. The caller checks sizes, bounds the work of each call,
// and tells the race detector. Each takes first the features that it may use.
// None has a portable version: without SIMD, bit-slicing is faster.
package packed
