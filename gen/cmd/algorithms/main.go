// Algorithms writes the generated files of internal/kernel/algorithms.
package main

import (
	"github.com/gfslice/gfslice/gen/algorithms"
	"github.com/gfslice/gfslice/gen/emit"
)

//go:generate go run . ../../../internal/kernel/algorithms

func main() { emit.Main(algorithms.Package) }
