package bitslice_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gfslice/gfslice/asm"
	"github.com/gfslice/gfslice/bitslice"
	"github.com/gfslice/gfslice/internal/testkit"
)

var spellings = map[string][]string{
	"x^8+x^4+x^3+x+1": {
		"aes", " AES\n", "0x11b", "0X11B", "0x011b", "0x11bULL", "11Bh", "283", "0b1_0001_1011", "100011011", "0o433",
		"8,4,3,1,0", "[8 4 3 1 0]", "(0, 1, 3, 4, 8)", "{8, 4, 3, 1, 0}", "X^8 + X^4 + X^3 + X + 1", "1+t+t**3+t**4+t**8",
		"z^{8} + z^{4} + z^{3} + z + 1", "$x^8+x^4+x^3+x^1+x^0$", "x⁸ + x⁴ + x³ + x + 1", "m(x) = x^8+x^4+x^3+x+1", "x8 + x4 + x3 + x + 1",
		"α^8+α^4+α^3+α+1 = 0", "\ufeffx^8\u00a0+ x^4 + x^3 + x + 1\r\n", "GF(2^8)", "gf(256)", "GF(2**8)", "GF(2⁸)", `\mathbb{F}_{2^8}`,
		"F_256", "GF(16^2)", "GF(2)[x]/(x^8+x^4+x^3+x+1)",
	},
	"x^4+x+1": {
		"x^4 = x+1", "α⁴ = α + 1", "x4 = x + 1", "x^4+x = 1", "0 = x^4+x+1", "p = x^4+x+1", "POLY = 0x13", "x = 0x13", "p1(x) = (x^4+x+1)",
		"(x^4)+(x)+(1)", "(x^4+x+1) = 0", "GF(2)[x]/(x^(4)+x^(1)+x^(0))", "GF(2)[x]/(0x13)", "0010011", "GF(2^4) = 0x13", "poly = 19",
	},
	"x^2+x+1 basis 0x2,0x3": {"X^2+X+1 BASIS 0X2,0X3", "gf4\tbasis\n2,\r\n                3\n"},
	"ghash":                 {`"GHASH"`, "\ufeffghash\r\n"},
	"x+1":                   {"gf2", "GF(2)", "3", "1,0"},
	"x":                     {"x", "0x2"},
	"x^12+x^3+1":            {"McEliece12", "mceliece-12", "x¹²+x³+1"},
	"x^233+x^74+1":          {"B-233", "233 74 0"},
}

func TestParseField(t *testing.T) {
	for want, list := range spellings {
		for _, s := range append(list, want) {
			if f, err := bitslice.ParseField(s); err != nil || f.String() != want {
				t.Errorf("ParseField(%q) = %v, %v; want %s", s, f, err, want)
			}
		}
	}
	for _, known := range testkit.KnownFields(t) {
		if known.Name != "" && mustField(t, known.Name).Modulus().Cmp(known.Modulus.Int) != 0 {
			t.Errorf("%s is not %#x", known.Name, known.Modulus.Int)
		}
	}
}

var badFields = map[string]string{
	"":                           "empty",
	"0x1b":                       "write 0x11b",
	"0x87":                       "0x187 (x^8) or 0x100000000000000000000000000000087 (x^128)",
	"11b":                        "write 0x11b",
	"8":                          "GF(2^8)",
	"x^8+1":                      "divisible by x+1",
	"8,4,3,1":                    "constant term",
	"x^4+x^4+1":                  "twice",
	"x^4+y+1":                    "two letters",
	"x^2+2x+2":                   "characteristic 2",
	"GF(3^5)":                    "characteristic 2",
	"GF(255)":                    "characteristic 2",
	"GF(2^1025)":                 "from 1 to 1024",
	"GF(2^0)":                    "from 1 to 1024",
	"x^99999999999999999999+1":   "from 1 to 1024",
	"1":                          "from 1 to 1024",
	"0":                          "zero polynomial",
	"x^-1+1":                     "negative",
	"x^8 = x^4+x+1":              "reducible",
	"x^4 = y+1":                  "two letters",
	"(1+x)^3+x":                  "multiply it out",
	"(x^2+1)(x+1)":               "multiply it out",
	"GF(2)[x]/((1+x)^3+x)":       "multiply it out",
	"m = 13":                     "GF(2^13)",
	"GF(2^8) = 0x13":             "does not define",
	"0433":                       "octal",
	"[1,0,1,1]":                  "not coefficients",
	"K-233":                      "b233",
	"x^3++1":                     "cannot read",
	"rijndael":                   "the names are gf2",
	"x^2+x+1 basis 0x1":          "has 2 elements",
	"x^2+x+1 basis 0x3,0x3":      "dependent",
	"x^2+x+1 basis 0x1,0x4":      "at most 2 bits",
	strings.Repeat("x+", 40_000): "too long",
}

func TestBadFields(t *testing.T) {
	for s, want := range badFields {
		if _, err := bitslice.ParseField(s); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 400 {
			t.Errorf("ParseField(%.40q): error %v, want a short one with %q", s, err, want)
		}
	}
	for _, k := range []int{-1, 0, 1025} {
		if _, err := bitslice.NewField(k); err == nil || !strings.Contains(err.Error(), fmt.Sprint("degree ", k)) {
			t.Errorf("NewField(%d): error %v", k, err)
		}
	}
}

func TestOptions(t *testing.T) {
	for _, b := range []asm.Backend{asm.Generic, asm.NEON, asm.AVX2, asm.AVX512, 200} {
		f, err := bitslice.NewField(8, bitslice.WithBackend(b), bitslice.Option{})
		if usable := slices.Contains(asm.Backends(), b); usable != (err == nil) || usable && f.Backend() != b || !usable && !strings.Contains(err.Error(), b.String()) {
			t.Errorf("back end %v, usable %v: error %v", b, usable, err)
		}
	}
	if _, err := bitslice.NewField(8, bitslice.WithWorkers(0)); err == nil {
		t.Error("no error for 0 workers")
	}
}

// FuzzParseField checks that whatever is accepted is a field, and prints as itself.
func FuzzParseField(f *testing.F) {
	for s := range badFields {
		f.Add(s[:min(len(s), 50)])
	}
	for _, list := range spellings {
		for _, s := range list {
			f.Add(s)
		}
	}
	f.Fuzz(func(t *testing.T, s string) {
		field, err := bitslice.ParseField(s)
		if err != nil {
			return
		}
		if again := mustField(t, field.String()); !again.NewVector(0).Equal(field.NewVector(0)) {
			t.Fatalf("%q prints as %q, which is another field", s, field)
		}
		// Modulo a reducible polynomial, some a has a^(2^k) ≠ a or no inverse.
		if k := field.Degree(); k <= 64 {
			o := refOf(field)
			for _, a := range testkit.Elements(testkit.Rand(k), k, 4) {
				if o.Mul(o.Mul(a, a), o.Inv(a)).Cmp(a) != 0 {
					t.Fatalf("%q is not a field", s)
				}
			}
		}
	})
}
