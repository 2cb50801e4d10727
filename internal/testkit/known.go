package testkit

import (
	_ "embed"
	"encoding/json"
	"math/big"
	"strings"
	"testing"
)

//go:embed testdata/known_answers.json
var knownAnswers []byte

// A Number is an integer that JSON holds as a hexadecimal or decimal string.
type Number struct{ *big.Int }

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	n.Int = new(big.Int)
	return n.UnmarshalText([]byte(strings.Trim(string(text), `"`)))
}

// A KnownField is a field with results computed by PARI/GP.
type KnownField struct {
	Name    string // empty if the field has none
	K       int
	Modulus Number
	Cases   []struct {
		A, B, Product Number
		Inverse, Sqrt Number // of A
		Trace         uint   // of A
		E, Power      Number // A^E
	}
}

// KnownFields returns the known answers.
func KnownFields(t testing.TB) []KnownField {
	var file struct{ Fields []KnownField }
	if err := json.Unmarshal(knownAnswers, &file); err != nil || len(file.Fields) == 0 {
		t.Fatalf("reading the known answers: %d fields, error %v", len(file.Fields), err)
	}
	return file.Fields
}
