package main

import (
	"math"
	"testing"
)

func TestFillIn(t *testing.T) {
	const page = "a\n<!-- x -->\nold\n<!-- end -->\nb\n<!-- y -->\n<!-- end -->\n"
	got, err := fillIn(page, map[string]string{"x": "1\n", "y": "2\n"})
	if want := "a\n<!-- x -->\n1\n<!-- end -->\nb\n<!-- y -->\n2\n<!-- end -->\n"; err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if _, err := fillIn(page, map[string]string{"z": ""}); err == nil {
		t.Error("a section without a place passed")
	}
}

func TestTheFastestPeerCounts(t *testing.T) {
	r := newResults()
	r.record("axpy/8 slow", "2", "GB/s")
	r.record("axpy/8 fast", "4", "GB/s")
	r.record("axpy/8 fast", "1", "GB/s")
	if time, name := r.native("axpy/8", "absent", "slow", "fast"); time != 0.25 || name != "fast" {
		t.Errorf("got %s at %v ns a byte, want fast at 0.25", name, time)
	}
}

func TestLossesAreBold(t *testing.T) {
	for ours, want := range map[float64]string{1: "3×", 4: "**0.75×**", math.NaN(): ""} {
		c := lead("", func(string) float64 { return 3 }, func(string) float64 { return ours })
		if got := c.cell(""); got != want {
			t.Errorf("%v against 3 shows as %q, want %q", ours, got, want)
		}
	}
}
