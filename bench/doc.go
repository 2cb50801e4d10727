// Package bench holds the benchmarks, one file for each area. Their names suit
// benchstat: -col /backend, for one, sets the back ends side by side.
package bench
