package packed

import (
	"slices"

	"github.com/gfslice/gfslice/internal/engine"
	"github.com/gfslice/gfslice/internal/isa"
	kernels "github.com/gfslice/gfslice/internal/kernel/packed"
)

// A route is one way to do some jobs.
type route struct {
	name   string
	kernel kernel
	jobs   []Job
	needs  isa.Set // any one of these features
	// width is the size in bytes of the kernel's elements. It also serves elements
	// of a multiple of that size, since the rest of those is zero.
	width int
	// constants returns what the kernel needs for a field, if it suits the field.
	constants func(f *engine.Field, width int) (_ []uint64, suits bool)
}

const (
	shuffles  = isa.AVX2 | isa.NEON
	carryless = isa.PCLMULQDQ | isa.PMULL
)

var (
	multiplying = []Job{Products}
	scaling     = []Job{Scaling}
	both        = []Job{Products, Scaling}
)

// routes lists the routes, fastest first: a job takes the first that can do it.
// BenchmarkRoutes times each against those that it displaces.
var routes = []route{
	{"maps8", scale8, scaling, shuffles, 1, scaleConstants},
	{"maps16", scale16, scaling, shuffles, 2, scaleConstants},
	{"maps32", scale32, scaling, shuffles, 4, scaleConstants},

	{"aes", aes, multiplying, isa.GFNI, 1, isAES},
	{"subfield8", rank1On8, []Job{Products, Inverses}, isa.GFNI, 1, embedding},
	{"points8", rank2On8, multiplying, isa.GFNI, 1, atPoints},
	{"tower16", rank3On16, multiplying, isa.GFNI, 2, tower},
	{"points16", rank4On16, multiplying, isa.GFNI, 2, atPoints},

	{"sparse32", sparse32, both, isa.PCLMULQDQ, 4, ifFull(sparseShifts)},
	{"sparse32-short", sparse32Short, both, isa.PCLMULQDQ, 4, sparseShifts},
	{"points32", rank8On32, multiplying, isa.GFNI, 4, atPoints},
	{"barrett32", barrett32, both, carryless, 4, barrettConstants},

	{"sparse64", sparse64, both, isa.PCLMULQDQ, 8, ifFull(sparseShifts)},
	{"sparse64-short", sparse64Short, both, isa.PCLMULQDQ, 8, sparseShifts},
	{"barrett64", barrett64, both, carryless, 8, ifFull(barrettConstants)},
	{"barrett64-short", barrett64Short, both, carryless, 8, barrettConstants},

	{"fold128", fold128, both, carryless, 16, ifFull(foldConstant)},
	{"ghash", fold128Reflected, both, carryless, 16, ifFull(reflectedFoldConstant)},
	{"words", wide, both, carryless, 0, isWide},

	{"bit-sliced", bitSliced, nil, 0, 0, nil}, // can do anything
}

// RouteNames lists the routes.
func RouteNames() []string {
	names := make([]string, len(routes))
	for i, r := range routes {
		names[i] = r.name
	}
	return names
}

func choose(f *engine.Field, job Job, wordBytes int) *Plan {
	for i := 0; ; i++ {
		if p := routes[i].plan(f, job, wordBytes); p != nil {
			return p
		}
	}
}

// Candidates returns a plan for every route that can do a job, the chosen one first.
func Candidates(f *engine.Field, job Job, wordBytes int) []*Plan {
	var plans []*Plan
	for i := range routes {
		if p := routes[i].plan(f, job, wordBytes); p != nil {
			plans = append(plans, p)
		}
	}
	return plans
}

// plan returns nil if r cannot do the job.
func (r *route) plan(f *engine.Field, job Job, wordBytes int) *Plan {
	words := (f.K-1)/(8*wordBytes) + 1
	size := words * wordBytes
	p := &Plan{route: r, f: f, size: size, Words: words, Full: f.K == 8*size}
	if r.kernel == bitSliced {
		return p
	}
	fits := r.width == 0 || f.K <= 8*r.width && size%r.width == 0
	if !fits || f.Features&r.needs == 0 || !slices.Contains(r.jobs, job) {
		return nil
	}
	var suits bool
	if p.constants, suits = r.constants(f, r.width); !suits {
		return nil
	}
	if len(p.constants) > 0 {
		p.first = &p.constants[0]
	}
	if r.kernel == wide {
		p.tables = newWideTables(f)
	}
	return p
}

// ifFull restricts a route to fields whose elements fill its width.
func ifFull(constants func(*engine.Field, int) ([]uint64, bool)) func(*engine.Field, int) ([]uint64, bool) {
	return func(f *engine.Field, width int) ([]uint64, bool) {
		if f.K != 8*width {
			return nil, false
		}
		return constants(f, width)
	}
}

// A kernel is named by a number, since a call through a func value would move
// the caller's slices to the heap.
type kernel uint8

const (
	bitSliced kernel = iota
	wide
	scale8
	scale16
	scale32
	aes
	rank1On8
	rank2On8
	rank3On16
	rank4On16
	rank8On32
	sparse32
	sparse32Short
	barrett32
	sparse64
	sparse64Short
	barrett64
	barrett64Short
	fold128
	fold128Reflected
)

// call runs p's kernel once.
func (p *Plan) call(z, x, y *byte, bytes, mode int) {
	switch features, c := p.f.Features, p.first; p.kernel {
	case scale8:
		kernels.Scale8(features, z, x, y, c, bytes, mode)
	case scale16:
		kernels.Scale16(features, z, x, y, c, bytes, mode)
	case scale32:
		kernels.Scale32(features, z, x, y, c, bytes, mode)
	case aes:
		kernels.AES(features, z, x, y, c, bytes, mode)
	case rank1On8:
		kernels.Rank1On8(features, z, x, y, c, bytes, mode)
	case rank2On8:
		kernels.Rank2On8(features, z, x, y, c, bytes, mode)
	case rank3On16:
		kernels.Rank3On16(features, z, x, y, c, bytes, mode)
	case rank4On16:
		kernels.Rank4On16(features, z, x, y, c, bytes, mode)
	case rank8On32:
		kernels.Rank8On32(features, z, x, y, c, bytes, mode)
	case sparse32:
		kernels.Sparse32(features, z, x, y, c, bytes, mode)
	case sparse32Short:
		kernels.Sparse32Short(features, z, x, y, c, bytes, mode)
	case barrett32:
		kernels.Barrett32(features, z, x, y, c, bytes, mode)
	case sparse64:
		kernels.Sparse64(features, z, x, y, c, bytes, mode)
	case sparse64Short:
		kernels.Sparse64Short(features, z, x, y, c, bytes, mode)
	case barrett64:
		kernels.Barrett64(features, z, x, y, c, bytes, mode)
	case barrett64Short:
		kernels.Barrett64Short(features, z, x, y, c, bytes, mode)
	case fold128:
		kernels.Fold128(features, z, x, y, c, bytes, mode)
	case fold128Reflected:
		kernels.Fold128Reflected(features, z, x, y, c, bytes, mode)
	}
}
