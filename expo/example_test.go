package expo_test

import (
	"fmt"
	"log"
	"math/big"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/expo"
)

// vector returns the given elements of GF(2^k).
func vector(k int, elements ...uint64) *bitslice.Vector {
	f, err := bitslice.NewField(k)
	if err != nil {
		log.Fatal(err)
	}
	v := f.NewVector(len(elements))
	if err := bitslice.Pack(v, elements); err != nil {
		log.Fatal(err)
	}
	return v
}

func ExamplePow() {
	x := vector(4, 0, 1, 2, 3) // modulo x⁴+x+1
	z := x.Field().NewVector(x.Len())
	for _, e := range []int64{4, -1, 0, 15} {
		expo.Pow(z, x, big.NewInt(e))
		fmt.Println(e, z)
	}
	// Output:
	// 4 [0x0 0x1 0x3 0x2]
	// -1 [0x0 0x1 0x9 0xe]
	// 0 [0x1 0x1 0x1 0x1]
	// 15 [0x0 0x1 0x1 0x1]
}

func ExamplePlan() {
	x := vector(8, 0x53, 0x02) // the field of AES
	plan, err := expo.NewPlan(x.Field(), big.NewInt(254), expo.ItohTsujii)
	if err != nil {
		log.Fatal(err)
	}
	plan.Pow(x, x)
	fmt.Println(x, "in", plan.Counts().Products, "products")
	// Output: [0xca 0x8d] in 4 products
}

func ExamplePowEach() {
	x := vector(4, 2, 2, 3, 0)
	e := vector(32, 3, 1_500_000_004, 2, 0) // exponents of 32 bits
	expo.PowEach(x, x, e)
	fmt.Println(x)
	// Output: [0x8 0x3 0x5 0x1]
}

func ExampleBase() {
	z := vector(4, 0, 1, 2, 3, 4, 5)
	base, err := expo.NewBase(z.Field(), bitslice.Element{2})
	if err != nil {
		log.Fatal(err)
	}
	base.Pow(z, z)
	fmt.Println(z)
	// Output: [0x1 0x2 0x4 0x8 0x3 0x6]
}
