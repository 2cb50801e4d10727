package ccma_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/gfslice/gfslice/ccma"
)

// Karatsuba's method is the smallest case: F_4 over F_2, by the places ∞, 0 and 1.
func ExampleNew() {
	a, err := ccma.New(context.Background(), 2, 2, ccma.Config{})
	if err != nil {
		log.Fatal(err)
	}
	left, _, out := a.Matrices()
	fmt.Println(a)
	fmt.Println(left, out)
	fmt.Printf("%d\n", a.Mul([]uint8{0, 1}, []uint8{0, 1})) // x·x = 1 + x
	// Output:
	// F_2^2, rank 3, on the line
	// [[0 1] [1 0] [1 1]] [[1 1 0] [0 1 1]]
	// [1 1]
}

// F_256 over F_4 in eight products, on the curve of Baum and Shokrollahi.
func ExampleNew_elliptic() {
	point := func(x, y uint8) ccma.Place { return ccma.Place{P: []uint8{x, 1}, Y: []uint8{y}} }
	a, err := ccma.New(context.Background(), 4, 4, ccma.Config{
		Curve:   "y^2+y=x^3+1",
		Modulus: []uint8{2, 2, 2, 1, 1},
		Root:    []uint8{1, 0, 1, 2},
		Divisor: []ccma.Place{{P: []uint8{2, 1, 1}}},
		Places:  []ccma.Place{{}, point(0, 2), point(0, 3), point(1, 0), point(1, 1), point(2, 0), point(2, 1), point(3, 0)},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", a.Counts())
	fmt.Printf("%d\n", a.Mul([]uint8{0, 1, 0, 0}, []uint8{0, 0, 0, 1})) // x·x³
	// Output:
	// {Bilinear:8 Scalar:38 Additions:51 Nonzero:71}
	// [2 2 2 1]
}

func ExampleLoad() {
	a, err := ccma.New(context.Background(), 16, 13, ccma.Config{Curve: "hyperelliptic", Basis: ccma.NormalBasis})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := a.Save(&file); err != nil {
		log.Fatal(err)
	}
	fmt.Println(ccma.Load(&file))
	// Output: F_16^13, rank 27, on y^2+y=x^5 <nil>
}

func ExampleNewTable() {
	a, err := ccma.New(context.Background(), 2, 8, ccma.Config{}) // the field of AES
	if err != nil {
		log.Fatal(err)
	}
	table, err := ccma.NewTable(a, 4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", table.Mul([]uint8{1, 1, 1, 0, 1, 0, 1, 0}, []uint8{1, 1, 0, 0, 0, 0, 0, 1})) // 0x57·0x83 = 0xc1
	// Output: [1 0 0 0 0 0 1 1]
}

// F_16 over F_4, in whichever basis gives the shortest program.
func ExampleAlgorithm_Optimize() {
	a, err := ccma.New(context.Background(), 4, 2, ccma.Config{})
	if err != nil {
		log.Fatal(err)
	}
	short, err := a.Optimize(context.Background(), ccma.OptimizeOptions{})
	if err != nil {
		log.Fatal(err)
	}
	steps := short.Operations()
	fmt.Println(steps.Bilinear, "products,", steps.Scalar, "scaling,", steps.Additions, "additions")
	// Output: 3 products, 1 scaling, 4 additions
}

func ExampleAlgorithm_Circuit() {
	a, err := ccma.Best(context.Background(), 2, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := a.Circuit().WriteListing(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// # z = x*y in F_2^2: 3 AND, 4 XOR, depth 3
	// # Modulus: x^2+x+1
	// # Basis element i: x^i
	// t0 = x0 ^ x1
	// t1 = y0 ^ y1
	// t2 = t0 & t1
	// t3 = x1 & y1
	// t4 = x0 & y0
	// t5 = t3 ^ t4
	// t6 = t4 ^ t2
	// z0 = t5
	// z1 = t6
}
