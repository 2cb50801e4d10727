package main

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gfslice/gfslice/internal/testkit"
)

// A figure gives a time for each row of a table.
type figure = func(row string) float64

// A column has a heading, and text for each row.
type column struct {
	heading string
	cell    func(row string) string
}

func table(first string, rows string, columns ...column) string {
	text := "| " + first + " |"
	for _, c := range columns {
		text += " " + c.heading + " |"
	}
	text += "\n|---|" + strings.Repeat("---:|", len(columns)) + "\n"
	for row := range strings.FieldsSeq(rows) {
		text += "| " + row + " |"
		for _, c := range columns {
			text += " " + c.cell(row) + " |"
		}
		text += "\n"
	}
	return text
}

// number rounds to three digits.
func number(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

func shown(heading string, f figure, convert func(float64) float64) column {
	return column{heading, func(row string) string { return number(convert(f(row))) }}
}

func ns(t float64) float64   { return t }
func ms(t float64) float64   { return t / 1e6 }
func rate(t float64) float64 { return 1 / t } // GB/s, from ns a byte

// ratio divides one time by another.
func ratio(heading string, a, b figure) column {
	return shown(heading, func(row string) float64 { return a(row) / b(row) }, ns)
}

// lead shows how many times faster we are than a peer, and marks where we lose.
func lead(heading string, peer, ours figure) column {
	return column{heading, func(row string) string {
		switch v := peer(row) / ours(row); {
		case v < 1:
			return "**" + number(v) + "×**"
		case v >= 1:
			return number(v) + "×"
		}
		return ""
	}}
}

func fastest(figures ...figure) figure {
	return func(row string) float64 {
		least := math.NaN()
		for _, f := range figures {
			if t := f(row); t < least || math.IsNaN(least) {
				least = t
			}
		}
		return least
	}
}

var (
	libraries = []string{"ntl", "openssl", "gf-complete", "isa-l", "m4ri", "m4rie"}
	loops     = []string{"gfni-512", "vpclmul-512", "pclmul-128"}
	allPeers  = slices.Concat(libraries, loops)
)

// peer is the fastest of the given peers on a workload, in which a row's name replaces @.
func (r *results) peer(workload string, peers []string) figure {
	return func(row string) float64 {
		t, _ := r.native(strings.ReplaceAll(workload, "@", row), peers...)
		return t
	}
}

// named shows that peer's time with its name.
func (r *results) named(heading, workload string, peers []string, convert func(float64) float64) column {
	return column{heading, func(row string) string {
		t, name := r.native(strings.ReplaceAll(workload, "@", row), peers...)
		return strings.TrimSpace(name + " " + number(convert(t)))
	}}
}

// bestCPU is the kind of processor that this one is.
func bestCPU() testkit.CPU { return testkit.CPUs[slices.IndexFunc(testkit.CPUs, testkit.CPU.Usable)] }

// backendColumns has a column for each kind of processor or back end in names.
func (r *results) backendColumns(benchmark, unit string, convert func(float64) float64, names []string) (columns []column) {
	for _, name := range names {
		columns = append(columns, shown(name, r.bench(benchmark+name, unit), convert))
	}
	return columns
}

// backends lists those that can run here, best first.
func backends() (names []string) {
	for _, c := range testkit.CPUs {
		if c.Usable() {
			names = append(names, c.Backend.String())
		}
	}
	return slices.Compact(names)
}

// matrixCPUs lists the kinds of processor that can run here and differ in their matrix kernels.
func matrixCPUs() (names []string) {
	for _, c := range testkit.CPUs {
		if c.Usable() && c.Name != "avx2-vpclmul" && c.Name != "neon-pmull" {
			names = append(names, c.Name)
		}
	}
	return names
}

const (
	productDegrees = "8 13 16 32 52 64 128 233 571"
	powerDegrees   = "8 13 16 24 32 52 64 128 233"
	matrixDegrees  = "1 4 8 16 32 64"
)

// tables returns the measured sections of the page, by name.
func tables(r *results) map[string]string {
	cpu, backend := bestCPU().Name, backends()[0]
	best := func(benchmark string) figure { return r.bench(benchmark+"/backend="+backend, perElement) }
	mul, mulSlice := best("Mul/k=@"), r.bench("MulSlice/k=@/cpu="+cpu, perElement)
	long, pow, inv := best("LongMul/k=@"), best("Pow/k=@"), best("Inv/k=@")
	matMul := r.bench("MatMul/k=@/cpu="+matrixCPUs()[0], perCall)
	scale := r.bench("AddScaledSlice/k=@/cpu="+cpu, perByte)
	return map[string]string{
		"products": table("k", productDegrees, append(r.backendColumns("Mul/k=@/backend=", perElement, ns, backends()),
			r.named("Fastest library", "mul/@", libraries, ns),
			lead("Lead", r.peer("mul/@", libraries), mul),
			lead("Lead of avx2", r.peer("mul/@", libraries), r.bench("Mul/k=@/backend=avx2", perElement)))...),
		"slices": table("k", productDegrees,
			shown("`MulSlice`, ns", mulSlice, ns), r.named("Fastest peer", "mul/@", allPeers, ns), lead("Lead", r.peer("mul/@", allPeers), mulSlice),
			shown("`AddScaledSlice`, GB/s", scale, rate), r.named("Peer", "axpy/@", libraries, rate), lead("Lead", r.peer("axpy/@", libraries), scale)),
		"erasure": erasureTable(r, cpu),
		"powers": table("k", powerDegrees,
			shown("`Pow`", pow, ns), lead("Lead over NTL", r.peer("exp/@", libraries), pow), ratio("In products", pow, long),
			shown("`Inv`", inv, ns), lead("Lead over NTL", r.peer("inv/@", libraries), inv), ratio("In products", inv, long),
			ratio("`Div` in products", best("Div/k=@"), long)),
		"methods": table("Method", "Auto SquareAndMultiply VonZurGathen",
			shown("65,536 elements, ns each", r.bench("PowMethods/n=65536/method=@", perElement), ns),
			shown("One element, ns", r.bench("PowMethods/n=1/method=@", perElement), ns)),
		"matrices": table("k", matrixDegrees, append(r.backendColumns("MatMul/k=@/cpu=", perCall, ms, matrixCPUs()),
			r.named("Library", "matmul/@/1024", libraries, ms), lead("Lead", r.peer("matmul/@/1024", libraries), matMul),
			r.named("Tiled loop", "matmul/@/1024", loops, ms), lead("Lead", r.peer("matmul/@/1024", loops), matMul))...),
		"elimination": table("k", "1 8 16 64",
			ratio("`Inverse` at 1024, in products", r.bench("MatInverse/k=@", perCall), matMul),
			ratio("Gain of two workers at 2048", r.bench("MatMulWorkers/k=@/workers=1", perCall), r.bench("MatMulWorkers/k=@/workers=2", perCall)),
			ratio("`MulVec` on 128 MiB, in reads of it: 1024 columns", r.bench("MatVec/k=@/cols=1024", perByte), r.bench("MatVec/read", perByte)),
			ratio("8192 columns", r.bench("MatVec/k=@/cols=8192", perByte), r.bench("MatVec/read", perByte))),
		"algorithms": table("Method", "generated table optimised folded karatsuba single singleTable",
			shown("F_4^4, elliptic", algorithm(r, "F4^4"), ns), shown("F_16^13, genus 2", algorithm(r, "F16^13"), ns),
			lead("Lead over NTL at k = 52", r.peer("mul/52", libraries), algorithm(r, "F16^13"))),
		"moduli": table("k", "13 16 24 31 32 48 64",
			shown("Sparse", best("MulSparse/k=@"), ns), shown("Dense", best("MulDense/k=@"), ns)),
		"packing": table("k", "8 16 32 64 128",
			shown("`Pack`, ns", best("Pack/k=@/op=Pack"), ns), ratio("In copies", best("Pack/k=@/op=Pack"), r.bench("Pack/k=@/op=copy", perElement)),
			shown("`Unpack`, ns", best("Pack/k=@/op=Unpack"), ns), ratio("In copies", best("Pack/k=@/op=Unpack"), r.bench("Pack/k=@/op=copy", perElement))),
	}
}

// algorithm is the time of a method, on the best back end if it uses one.
func algorithm(r *results, field string) figure {
	return func(method string) float64 {
		name := "Algorithm/field=" + field + "/method=@"
		if !strings.HasPrefix(method, "single") {
			name += "/backend=" + backends()[0]
		}
		return r.bench(name, perElement)(method)
	}
}

func erasureTable(r *results, cpu string) string {
	ours := func(cpu string) figure { return r.bench("Encode/@/cpu="+cpu+"/gfslice", perByte) }
	klauspost := func(cpu string) figure {
		name := "Encode/@/cpu=" + cpu + "/klauspost-goroutines="
		return fastest(r.bench(name+"1", perByte), r.bench(name+"4", perByte))
	}
	isal := func(shape string) float64 {
		data, parity, _ := strings.Cut(shape, "+")
		return r.peer("matvec/8/"+parity+"x"+data, libraries)("")
	}
	return table("Data+parity", "4+2 10+4 17+3 16+16 32+32 50+20 64+64 200+56",
		shown("`ApplySlices`", ours(cpu), rate), shown("klauspost", klauspost(cpu), rate), shown("ISA-L", isal, rate),
		lead("Lead", fastest(klauspost(cpu), isal), ours(cpu)),
		shown("Ours on AVX2", ours("avx2"), rate), shown("klauspost on AVX2", klauspost("avx2"), rate), lead("Lead", klauspost("avx2"), ours("avx2")))
}
