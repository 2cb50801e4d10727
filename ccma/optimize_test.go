package ccma_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gfslice/gfslice/ccma"
	"github.com/gfslice/gfslice/internal/ref"
	"github.com/gfslice/gfslice/internal/testkit"
)

// briefly optimises a, but stops after the given number of stages.
func briefly(t *testing.T, a *ccma.Algorithm, stages int, o ccma.OptimizeOptions) *ccma.Algorithm {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(done, _, _ int) {
		if done == stages {
			cancel()
		}
	}
	b, err := a.Optimize(ctx, o)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// checkSavedProgram runs the program that a saves, with nothing but the
// reference's arithmetic, and compares its steps with a.Operations.
func checkSavedProgram(t *testing.T, a *ccma.Algorithm) {
	t.Helper()
	var file struct {
		Program [][3]json.RawMessage
		Outputs []int
	}
	data := savedForm(t, a)
	if err := json.Unmarshal(data, &file); err != nil {
		t.Fatal(err)
	}
	base, rng := ref.NewExtension(a.BaseModulus(), []uint8{0, 1}), testkit.Rand(a.N())
	times := func(u, v uint8) uint8 { return base.Mul([]uint8{u}, []uint8{v})[0] }
	for range 8 {
		var values, z []uint8
		for range 2 * a.N() {
			values = append(values, uint8(rng.IntN(a.Q())))
		}
		var counts ccma.Counts
		for _, step := range file.Program {
			u, v := number(t, string(step[1])), number(t, string(step[2]))
			switch string(step[0]) {
			case `"add"`:
				values, counts.Additions = append(values, values[u]^values[v]), counts.Additions+1
			case `"mul"`:
				values, counts.Bilinear = append(values, times(values[u], values[v])), counts.Bilinear+1
			case `"scale"`:
				values, counts.Scalar = append(values, times(uint8(u), values[v])), counts.Scalar+1
			default:
				t.Fatalf("%v: unknown step %s", a, step[0])
			}
		}
		for _, v := range file.Outputs {
			z = append(z, values[v])
		}
		expectProduct(t, a, values[:a.N()], values[a.N():2*a.N()], z)
		if counts != a.Operations() {
			t.Fatalf("%v: the saved program has %+v, but Operations is %+v", a, counts, a.Operations())
		}
	}
	if b, err := ccma.Load(bytes.NewReader(data)); err != nil || !bytes.Equal(savedForm(t, b), data) {
		t.Errorf("%v, saved and loaded, is %v: %v", a, b, err)
	}
}

// expectProduct fails unless z is x·y in a's basis, by plain arithmetic modulo Q.
func expectProduct(t *testing.T, a *ccma.Algorithm, x, y, z []uint8) {
	t.Helper()
	field, basis := ref.NewExtension(a.BaseModulus(), a.Modulus()), a.Basis()
	if got, want := field.Element(basis, z), field.Mul(field.Element(basis, x), field.Element(basis, y)); !slices.Equal(got, want) {
		t.Fatalf("%v: %v·%v gives the element %v, want %v", a, x, y, got, want)
	}
}

func TestOptimizeKeepsWhatItIsTold(t *testing.T) {
	a := construct(t, 4, 4, ccma.Config{Curve: "elliptic", Basis: ccma.NormalBasis})
	before := savedForm(t, a)
	for _, o := range []ccma.OptimizeOptions{{}, {KeepModulus: true}, {KeepBasis: true}} {
		b := briefly(t, a, 20, o)
		checkAgainstReference(t, b, 1)
		checkSavedProgram(t, b)
		if b.Rank() != 8 || b.Operations().Total() >= a.Operations().Total() {
			t.Errorf("%+v: %+v became %+v", o, a.Operations(), b.Operations())
		}
		sameModulus, sameBasis := slices.Equal(a.Modulus(), b.Modulus()), reflect.DeepEqual(a.Basis(), b.Basis())
		if !sameModulus && (o.KeepModulus || o.KeepBasis) || sameBasis != o.KeepBasis {
			t.Errorf("%+v: modulus %v and basis %v", o, b.Modulus(), b.Basis())
		}
		if o.KeepBasis && b.String() != a.String() {
			t.Errorf("%v became %v", a, b)
		}
	}
	if !bytes.Equal(before, savedForm(t, a)) {
		t.Error("Optimize changed its receiver")
	}
}

func TestOptimizeSeedAndEffort(t *testing.T) {
	a := construct(t, 8, 3, ccma.Config{})
	run := func(seed uint64) []byte { return savedForm(t, briefly(t, a, 12, ccma.OptimizeOptions{Seed: seed})) }
	if first := run(1); !bytes.Equal(first, run(1)) || bytes.Equal(first, run(2)) {
		t.Error("the seed does not decide the result")
	}
	for _, effort := range []int{-1, 1<<20 + 1} {
		if _, err := a.Optimize(t.Context(), ccma.OptimizeOptions{Effort: effort}); err == nil || !strings.Contains(err.Error(), fmt.Sprint("effort ", effort)) {
			t.Errorf("effort %d: got %v", effort, err)
		}
	}
	checkSavedProgram(t, briefly(t, a, 3, ccma.OptimizeOptions{Effort: 1 << 20}))
}

func TestOptimizeCancelledFromTheStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := construct(t, 16, 5, ccma.Config{Curve: "elliptic"})
	if b, err := a.Optimize(ctx, ccma.OptimizeOptions{}); err != nil || b.String() != a.String() || b.Operations() != a.Operations() {
		t.Errorf("%v became %v: %v", a, b, err)
	}
}

// TestRecords holds the default search to the counts in docs/records.md.
func TestRecords(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct {
		curve             string
		q, n, rank, steps int
	}{
		{"line", 4, 4, 8, 37}, {"elliptic", 4, 4, 8, 40}, {"line", 16, 13, 29, 352}, {"hyperelliptic", 16, 13, 27, 505}, {"line", 2, 54, 294, 2982},
	} {
		t.Run(fmt.Sprintf("q=%d,n=%d,%s", c.q, c.n, c.curve), func(t *testing.T) {
			a, err := construct(t, c.q, c.n, ccma.Config{Curve: c.curve}).Optimize(t.Context(), ccma.OptimizeOptions{})
			if err != nil {
				t.Fatal(err)
			}
			checkSavedProgram(t, a)
			if a.Rank() > c.rank || a.Operations().Total() > c.steps {
				t.Errorf("%v in %d steps, want at most rank %d and %d steps", a, a.Operations().Total(), c.rank, c.steps)
			}
		})
	}
}
