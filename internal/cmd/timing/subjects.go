package main

import (
	"encoding/binary"
	"math/big"
	"math/rand/v2"

	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/expo"
)

// A subject is an operation on secret bytes. Only run is timed.
type subject struct {
	name  string
	bytes int
	load  func(secret []byte)
	run   func()
}

// control multiplies 64 bytes by themselves, taking a short cut on one of them if it is 0.
func control() subject {
	data := make([]byte, 64)
	return subject{"control", len(data), func(secret []byte) { copy(data, secret) }, func() {
		for i, a := range data {
			if i == 0 && a == 0 {
				continue
			}
			var product byte
			for b, n := a, 0; n < 8; n++ {
				product ^= a & -(b >> n & 1)
				a = a<<1 ^ 0x1b&-(a>>7)
			}
			data[i] = product
		}
	}}
}

// subjects lists the operations that docs/safety.md calls constant-time, for a
// field whose degree is a multiple of 8.
func subjects(f *bitslice.Field) []subject {
	const n, side = 1024, 32 // n = side²
	size := f.Degree() / 8
	z, x, y := f.NewVector(n), f.NewVector(n), f.NewVector(n)
	zs, xs, ys := make([]byte, n*size), make([]byte, n*size), make([]byte, n*size)
	zm, xm, ym := f.NewMatrix(side, side), f.NewMatrix(side, side), f.NewMatrix(side, side)
	c, mask := make(bitslice.Element, (size+7)/8), make([]uint64, n/64)
	load := func(secret []byte) {
		copy(ys, secret[copy(xs, secret):])
		check(bitslice.Pack(x, xs))
		check(bitslice.Pack(y, ys))
		check(bitslice.PackMatrix(xm, xs))
		check(bitslice.PackMatrix(ym, ys))
		copy(c, y.At(0))
		for i := range mask {
			mask[i] = binary.LittleEndian.Uint64(xs[8*i:])
		}
	}

	public := f.NewMatrix(4, 4)
	check(public.Randomize(rand.NewChaCha8([32]byte{})))
	transform, quarter := bitslice.NewTransform(public), len(xs)/4
	var from, to [][]byte
	for i := range 4 {
		from, to = append(from, xs[i*quarter:][:quarter]), append(to, zs[i*quarter:][:quarter])
	}
	plan, err := expo.NewPlan(f, big.NewInt(0x5eed_1234), expo.Auto)
	check(err)
	base, err := expo.NewBase(f, bitslice.Element{7})
	check(err)
	conversion, err := bitslice.NewConversion(f.NormalBasis(), f)
	check(err)
	normal, row, column := f.NormalBasis().NewVector(n), zm.Row(0), ym.Row(0)
	coefficients := []bitslice.Element{c, c, c}

	var list []subject
	add := func(name string, run func()) { list = append(list, subject{name, 2 * n * size, load, run}) }
	add("Pack", func() { check(bitslice.Pack(z, xs)) })
	add("Unpack", func() { check(bitslice.Unpack(zs, x)) })
	add("Mul", func() { z.Mul(x, y) })
	add("Sqrt", func() { z.Sqrt(x) })
	add("Div", func() { z.Div(x, y) })
	add("Scale", func() { z.Scale(c, x) })
	add("Horner", func() { z.Horner(coefficients, x) })
	add("Dot", func() { x.Dot(y) })
	add("Equal", func() { x.Equal(y) })
	add("Select", func() { z.Select(x.ZeroMask(mask), x, y) })
	add("Conversion", func() { conversion.Apply(normal, x) })
	add("Field.Div", func() { f.Div(c, c) })
	add("Plan.Pow", func() { plan.Pow(z, x) })
	add("PowEach", func() { expo.PowEach(z, x, y) })
	add("Base.Pow", func() { base.Pow(z, y) })
	add("Matrix.Mul", func() { zm.Mul(xm, ym) })
	add("MulVec", func() { row.MulVec(xm, column) })
	add("MulSlice", func() { check(bitslice.MulSlice(f, zs, xs, ys)) })
	add("ScaleSlice", func() { check(bitslice.ScaleSlice(f, zs, c, xs)) })
	add("InvSlice", func() { check(bitslice.InvSlice(f, zs, xs)) })
	add("ApplySlices", func() { check(bitslice.ApplySlices(transform, to, from)) })
	return list
}
