package bitslice_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"log"
	"os"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/ccma"
)

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	f, err := bitslice.ParseField("aes") // or "0x11b", or "x^8+x^4+x^3+x+1"
	must(err)
	x, y := f.NewVector(3), f.NewVector(3)
	must(bitslice.Pack(x, []byte{0x57, 0x53, 0x02}))
	must(bitslice.Pack(y, []byte{0x83, 0xca, 0x80}))

	products := make([]byte, 3)
	must(bitslice.Unpack(products, x.Mul(x, y)))
	fmt.Printf("% x\n", products)
	// Output: c1 01 1b
}

// The AES S-box is the inverse in GF(2^8), then an affine map on the bits.
func ExampleVector_Inv_aesSBox() {
	f, err := bitslice.ParseField("aes")
	must(err)
	box := make([]byte, 256)
	for i := range box {
		box[i] = byte(i)
	}
	x, s := f.NewVector(256), f.NewVector(256).Fill(bitslice.Element{0x63})
	must(bitslice.Pack(x, box))
	x.Inv(x)
	rotated := f.NewVector(256)
	for by := range 5 {
		for j := range 8 {
			rotated.SetPlane((j+by)%8, x.Plane(nil, j))
		}
		s.Add(s, rotated)
	}
	must(bitslice.Unpack(box, s))
	fmt.Printf("% x\n…\n% x\n", box[:16], box[240:])
	// Output:
	// 63 7c 77 7b f2 6b 6f c5 30 01 67 2b fe d7 ab 76
	// …
	// 8c a1 89 0d bf e6 42 68 41 99 2d 0f b0 54 bb 16
}

// Shamir's scheme splits a file into five shares, any three of which recover it.
// Each byte is the constant term of its own random polynomial of degree 2.
func Example_shamir() {
	file, err := os.ReadFile("doc.go")
	must(err)
	f, err := bitslice.ParseField("aes")
	must(err)
	secret, a, b := f.NewVector(len(file)), f.NewVector(len(file)), f.NewVector(len(file))
	must(bitslice.Pack(secret, file))
	must(a.Randomize(rand.Reader))
	must(b.Randomize(rand.Reader))

	shares := map[uint64]*bitslice.Vector{}
	for i := uint64(1); i <= 5; i++ {
		x := bitslice.Element{i}
		shares[i] = secret.Clone().AddScaled(x, a).AddScaled(f.Mul(x, x), b)
	}

	// Lagrange's formula gives the polynomials' values at 0.
	recovers := func(holders ...uint64) bool {
		sum := f.NewVector(len(file))
		for _, i := range holders {
			weight := f.One()
			for _, j := range holders {
				if j != i {
					weight = f.Mul(weight, f.Div(bitslice.Element{j}, bitslice.Element{i ^ j}))
				}
			}
			sum.AddScaled(weight, shares[i])
		}
		recovered := make([]byte, len(file))
		must(bitslice.Unpack(recovered, sum))
		return bytes.Equal(recovered, file)
	}
	fmt.Println(recovers(1, 4, 5), recovers(2, 3, 4), recovers(1, 2))
	// Output: true true false
}

func ExampleParseField() {
	for _, s := range []string{"GF(256)", "1 + t**3 + t**12", "233,74,0", "x^4+1"} {
		fmt.Println(bitslice.ParseField(s))
	}
	// Output:
	// x^8+x^4+x^3+x+1 <nil>
	// x^12+x^3+1 <nil>
	// x^233+x^74+1 <nil>
	// <nil> bitslice: field "x^4+1": x^4+1 is reducible: it is divisible by x+1
}

// Select with ZeroMask replaces the zeros of a vector without showing where they are.
func ExampleVector_Select() {
	f, err := bitslice.ParseField("gf16")
	must(err)
	x := f.NewVector(4)
	must(bitslice.Pack(x, []byte{7, 0, 9, 0}))
	fmt.Println(x.Select(x.ZeroMask(nil), f.NewVector(4).Fill(f.One()), x))
	// Output: [0x7 0x1 0x9 0x1]
}

// The AES field can multiply with 8 products in F_4, by interpolation on an elliptic curve.
func ExampleWithAlgorithm() {
	a, err := ccma.New(context.Background(), 4, 4, ccma.Config{Curve: "elliptic"})
	must(err)
	f, err := bitslice.ParseField("aes", bitslice.WithAlgorithm(a))
	must(err)
	x := f.NewVector(1).Fill(bitslice.Element{0x57})
	fmt.Println(a.Rank(), x.Scale(bitslice.Element{0x83}, x))
	// Output: 8 [0xc1]
}

// An element of F_16^2 is two coordinates of four bits.
func ExampleFieldOf() {
	a, err := ccma.New(context.Background(), 16, 2, ccma.Config{Curve: "line"})
	must(err)
	f, err := bitslice.FieldOf(a)
	must(err)
	x, y := f.NewVector(1).Fill(bitslice.Element{0x21}), f.NewVector(1).Fill(bitslice.Element{0x03})
	fmt.Printf("%v %d\n", x.Mul(x, y), a.Mul([]uint8{1, 2}, []uint8{3, 0}))
	// Output: [0x63] [3 6]
}
