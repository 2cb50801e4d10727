// Inverse writes the generated files of internal/kernel/inverse.
package main

import (
	"github.com/gfslice/gfslice/gen/emit"
	"github.com/gfslice/gfslice/gen/inverse"
)

//go:generate go run . ../../../internal/kernel/inverse

func main() { emit.Main(inverse.Package) }
