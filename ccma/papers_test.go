package ccma_test

import (
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/gfslice/gfslice/ccma"
)

type recordedProduct struct{ X, Y, Z, XY, XYZ []uint8 }

type paperInstance struct {
	Name           string
	Q, N, Rank     int
	Config         ccma.Config
	Basis          [][]uint8
	Counts         *ccma.Counts
	TD, TD2, R, T1 [][]uint8
	One            []uint8
	Products       []recordedProduct
	Triple         *recordedProduct
}

type paperData struct {
	Instances []paperInstance
	F2        []struct {
		N, Rank        int
		Places         []ccma.Place
		Moduli         [][]uint8
		Power, Generic []int // additions, for each modulus
		Products       []recordedProduct
	}
}

func readPapers(t *testing.T) (papers paperData) {
	t.Helper()
	data, err := os.ReadFile("testdata/papers.json")
	if err == nil {
		err = json.Unmarshal(data, &papers)
	}
	if err != nil || len(papers.Instances) != 17 || len(papers.F2) != 6 {
		t.Fatalf("read %d and %d instances: %v", len(papers.Instances), len(papers.F2), err)
	}
	return papers
}

func paperNamed(t *testing.T, name string) paperInstance {
	instances := readPapers(t).Instances
	return instances[slices.IndexFunc(instances, func(p paperInstance) bool { return p.Name == name })]
}

func construct(t testing.TB, q, n int, c ccma.Config) *ccma.Algorithm {
	t.Helper()
	a, err := ccma.New(t.Context(), q, n, c)
	if err != nil {
		t.Fatalf("q=%d n=%d %+v: %v", q, n, c, err)
	}
	return a
}

func expectMatrix(t *testing.T, name string, got, want [][]uint8) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s = %v, want %v", name, got, want)
	}
}

func expectProducts(t *testing.T, a *ccma.Algorithm, products []recordedProduct) {
	t.Helper()
	for _, p := range products {
		if got := a.Mul(p.X, p.Y); !slices.Equal(got, p.XY) {
			t.Errorf("%v·%v = %v, want %v", p.X, p.Y, got, p.XY)
		}
	}
}

func TestPaperInstances(t *testing.T) {
	for _, p := range readPapers(t).Instances {
		t.Run(p.Name, func(t *testing.T) {
			a := construct(t, p.Q, p.N, p.Config)
			if p.Basis != nil {
				var err error
				if a, err = a.WithBasis(p.Basis); err != nil {
					t.Fatal(err)
				}
			}
			if a.Rank() != p.Rank || p.Counts != nil && a.Counts() != *p.Counts {
				t.Errorf("rank %d and counts %+v, want %d and %+v", a.Rank(), a.Counts(), p.Rank, p.Counts)
			}
			if p.TD2 == nil {
				p.TD2 = p.TD
			}
			e := a.Evaluation()
			expectMatrix(t, "TD", e.TD, p.TD)
			expectMatrix(t, "TD2", e.TD2, p.TD2)
			expectMatrix(t, "R", e.R, p.R)
			expectProducts(t, a, p.Products)
			checkForms(t, a)
			if x := p.Triple; x != nil {
				expectMatrix(t, "T1", a.T1(), p.T1)
				expectMatrix(t, "1 and xyz", [][]uint8{a.One(), a.Mul3(x.X, x.Y, x.Z)}, [][]uint8{p.One, x.XYZ})
			}
		})
	}
}

func TestLineOverF2(t *testing.T) {
	for _, row := range readPapers(t).F2 {
		for i, modulus := range row.Moduli {
			power := construct(t, 2, row.N, ccma.Config{Modulus: modulus})
			generic := construct(t, 2, row.N, ccma.Config{Modulus: modulus, Basis: ccma.GenericBasis})
			got := [3]int{power.Rank(), power.Counts().Additions, generic.Counts().Additions}
			if want := [3]int{row.Rank, row.Power[i], row.Generic[i]}; got != want {
				t.Errorf("modulus %v: rank and additions %v, want %v", modulus, got, want)
			}
			if places := power.Evaluation().Places; !slices.EqualFunc(places, row.Places, func(a, b ccma.Place) bool { return slices.Equal(a.P, b.P) }) {
				t.Errorf("n=%d: places %v, want %v", row.N, places, row.Places)
			}
			if i == 0 {
				expectProducts(t, power, row.Products)
			}
		}
	}
}

// The paper prints 614 scalar products, having left one element unscaled.
func TestGenericBasisOverF16(t *testing.T) {
	c := paperNamed(t, "line_f16_13/generic").Config
	c.Basis = ccma.GenericBasis
	if got := construct(t, 16, 13, c).Counts(); got.Scalar != 613 || got.Additions != 705 {
		t.Errorf("counts %+v, want 613 scalar products and 705 additions", got)
	}
}

// Given nothing but q, n and a name, New reaches the ranks of the papers.
func TestNamedCurvesReachPublishedRanks(t *testing.T) {
	for _, c := range []struct {
		curve      string
		q, n, rank int
	}{
		{"elliptic", 4, 4, 8}, {"line", 4, 4, 8}, {"line", 16, 13, 29}, {"line", 2, 54, 303},
		{"hyperelliptic", 16, 13, 27}, {"hyperelliptic", 16, 14, 29}, {"hyperelliptic", 16, 15, 31}, {"hyperelliptic", 16, 16, 33},
	} {
		for seed := range uint64(2) {
			if a := construct(t, c.q, c.n, ccma.Config{Curve: c.curve, Seed: seed}); a.Rank() != c.rank {
				t.Errorf("%+v, seed %d: got %v", c, seed, a)
			}
		}
	}
}

func TestSearchesBeatThePapers(t *testing.T) {
	total, nonzero := ccma.Counts.Total, func(c ccma.Counts) int { return c.Nonzero }
	for _, c := range []struct {
		q, n            int
		config          ccma.Config
		figure          func(ccma.Counts) int
		rank, published int
	}{
		{4, 4, ccma.Config{Curve: "elliptic", Basis: ccma.SparseBasis}, nonzero, 8, 52},
		{4, 4, ccma.Config{Basis: ccma.SearchedBasis}, total, 8, 51},
		{16, 13, ccma.Config{Basis: ccma.SearchedBasis}, total, 29, 939},
		{2, 54, ccma.Config{Basis: ccma.SearchedBasis}, total, 303, 8703},
	} {
		if testing.Short() && c.n > 4 {
			continue
		}
		a := construct(t, c.q, c.n, c.config)
		if got := c.figure(a.Counts()); a.Rank() != c.rank || got > c.published {
			t.Errorf("%v: %d, want rank %d and at most %d", a, got, c.rank, c.published)
		}
		checkAgainstReference(t, a, 1)
	}
}

// With Q, D and the places fixed, an exhaustive search gives 52 as the least N_s.
func TestBasisSearchFindsTheOptimum(t *testing.T) {
	c := paperNamed(t, "elliptic_f4_4/baum_shokrollahi").Config
	c.Basis = ccma.SparseBasis
	if got := construct(t, 4, 4, c).Counts().Nonzero; got != 52 {
		t.Errorf("N_s = %d, want 52", got)
	}
}
