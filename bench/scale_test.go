package bench

import (
	"fmt"
	"testing"

	"github.com/gfslice/gfslice/asm"
)

// BenchmarkLength times operands that leave the caches, up to 1 GiB each. Add
// shows what the memory alone allows. B/op is what a call allocates.
func BenchmarkLength(b *testing.B) {
	for _, k := range []int{8, 16, 24, 32, 52, 64, 128} {
		for _, n := range []int{1_000_000, 10_000_000, int(min(1<<33/int64(k), 1<<30))} {
			b.Run(fmt.Sprintf("k=%d/n=%d", k, n), func(b *testing.B) {
				z, x, y := threeVectors(b, oneCoreField(b, order(k), asm.Backends()[0]), n)
				for _, op := range []struct {
					name string
					run  func()
				}{{"Add", func() { z.Add(x, y) }}, {"Mul", func() { z.Mul(x, y) }}, {"Inv", func() { z.Inv(x) }}} {
					b.Run("op="+op.name, func(b *testing.B) {
						b.ReportAllocs()
						timeElements(b, n, op.run)
					})
				}
			})
		}
	}
}
