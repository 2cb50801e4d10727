package bitslice_test

import (
	"fmt"
	"log"

	"github.com/gfslice/gfslice/bitslice"
)

func ExampleMulSlice() {
	f, err := bitslice.ParseField("aes")
	if err != nil {
		log.Fatal(err)
	}
	x, y := []byte{0x57, 0x57, 0x02}, []byte{0x83, 0x13, 0x80}
	if err := bitslice.MulSlice(f, x, x, y); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", x)
	// Output: c1 fe 1b
}

func ExampleAddScaledSlice() {
	f, err := bitslice.ParseField("x^4+x+1")
	if err != nil {
		log.Fatal(err)
	}
	sum, x := []byte{1, 1, 1}, bitslice.Element{0b10}
	if err := bitslice.AddScaledSlice(f, sum, x, []byte{0, 0b11, 0b1000}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%04b\n", sum)
	fmt.Println(bitslice.AddScaledSlice(f, sum, x, []byte{0, 16, 0}))
	// Output:
	// [0001 0111 0010]
	// bitslice: AddScaledSlice: element 1 of x is too large for GF(2^4) [x^4+x+1]: it has more than 4 bits
}

func ExampleDotSlice() {
	f, err := bitslice.ParseField("x^128+x^7+x^2+x+1")
	if err != nil {
		log.Fatal(err)
	}
	// Each element takes two words: this is x^64·x^64 + 1·x.
	sum, err := bitslice.DotSlice(f, []uint64{0, 1, 1, 0}, []uint64{0, 1, 2, 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%#x\n", sum)
	// Output: [0x85 0x0]
}

// The two parity shards of RAID 6, and their update after a data shard changes.
func ExampleApplySlices() {
	f, err := bitslice.ParseField("rs")
	if err != nil {
		log.Fatal(err)
	}
	transform := func(cols int, entries ...byte) *bitslice.Transform {
		a := f.NewMatrix(2, cols)
		if err := bitslice.PackMatrix(a, entries); err != nil {
			log.Fatal(err)
		}
		return bitslice.NewTransform(a)
	}
	data, parity := [][]byte{{1, 0}, {1, 1}, {1, 0x40}}, [][]byte{{0, 0}, {0, 0}}
	if err := bitslice.ApplySlices(transform(3, 1, 1, 1, 1, 2, 4), parity, data); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", parity)

	// Shard 1 goes from {1, 1} to {0, 1}. Its column of the matrix is 1, 2.
	if err := bitslice.ApplyAddSlices(transform(1, 1, 2), parity, [][]byte{{1, 0}}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", parity)
	// Output:
	// [0141 071f]
	// [0041 051f]
}
