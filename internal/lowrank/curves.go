package lowrank

import "github.com/gfslice/gfslice/internal/gfq"

// Curves lists the curves that lower some rank.
var Curves = []Curve{
	{2, []gfq.Poly{{0, 1}}, gfq.Poly{1, 0, 1, 1}, []int{2, 3, 4, 2, 4, 7}},
	{16, []gfq.Poly{{1}}, gfq.Poly{0, 0, 0, 0, 0, 1}, []int{33}},
	{16, []gfq.Poly{{1}, {}}, gfq.Poly{0, 0, 0, 0, 0, 1}, []int{65}},
}
