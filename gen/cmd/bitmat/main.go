// Bitmat writes the generated files of internal/kernel/bitmat.
package main

import (
	"github.com/gfslice/gfslice/gen/bitmat"
	"github.com/gfslice/gfslice/gen/emit"
)

//go:generate go run . ../../../internal/kernel/bitmat

func main() { emit.Main(bitmat.Package) }
